import path from 'node:path';
import { isLink, leavesProject } from '../../changes/paths.js';
import type { Finding } from '../../changes/plan.js';
import type { Tree } from '../../changes/tree.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER, LEGACY_TEST_MAP } from '../../php/legacy-map.js';
import { hasPhpExtension } from '../../php/php-files.js';
import { addEntry, type Gate, gatesOf, removeEntry } from '../../project/gates.js';
import { readJsonObject } from '../../project/json-file.js';
import type { Rule } from '../../project/rule-files.js';
import { SETTINGS_FILE } from '../../project/settings-file.js';
import type { Codebase } from './codebase.js';
import { LEGACY_STUBS, RUNTIME_FILES } from './runtime.js';

const SHIMS = `${LEGACY_FOLDER}/`;
const RECORDS = [SETTINGS_FILE, 'modwright-baseline.json'];

/** A rule that spells out one of our names was written on purpose. */
const NAMES_OURS = /legacy-names|modwright/i;

/** Files that list what a release holds, in forms that Modwright does not edit. */
const FILE_LISTS = ['modman', 'package.xml', 'package2.xml', 'box.json', 'box.json.dist'];

export interface Shipping {
  findings: Finding[];
  notes: string[];
}

/**
 * Sees to it that the shims get into each commit and release that has the code which needs them, and our other files
 * into no release. Call it last, with the map as the run leaves it.
 */
export function shipShims(codebase: Codebase): Shipping {
  const { tree, legacy } = codebase;
  const tests = legacy.entries.filter(({ isForTests }) => isForTests);
  const edited = tree.changes().map(({ file }) => file);
  const users = [...edited, ...legacy.entries.map(({ file }) => file)].filter(
    (file) => hasPhpExtension(file) && !file.startsWith(SHIMS) && !leavesProject(file),
  );
  const shipping: Shipping = { findings: fileListFindings(tree), notes: [] };
  for (const gate of gatesOf(tree)) {
    const isCommit = gate.guards === 'commit';
    const ruleAgainst = gate.open();
    if (!isCommit && users.every(ruleAgainst)) continue;
    const records = isCommit ? RECORDS.filter((file) => tree.isChanged(file) && tree.exists(file)) : [];
    for (const file of records.filter(ruleAgainst)) admit(codebase, gate, file, [file]);
    const hasTests = isCommit || tests.some(({ file }) => file === '' || !ruleAgainst(file));
    if (hasTests && tree.isChanged(LEGACY_TEST_MAP)) readmit(tree, gate, LEGACY_TEST_MAP);
    const unneeded = [LEGACY_STUBS, ...(hasTests ? [] : [LEGACY_TEST_MAP])];
    const shims = RUNTIME_FILES.filter((file) => !unneeded.includes(file) && tree.exists(file));
    const rule = shims.map(gate.open()).find(Boolean);
    if (rule && admit(codebase, gate, SHIMS, shims)) {
      const loss = isCommit ? 'git would ignore' : 'a release would lack';
      shipping.notes.push(`${gate.file} gains an exception for ${SHIMS}, which ${loss}.`);
    } else if (rule) shipping.findings.push(findingOf(gate, rule));
    const ours = [...unneeded, ...RECORDS.filter((file) => isOnlyOurs(tree, file))];
    shipping.notes.push(...leaveOut(codebase, gate, ours));
  }
  return shipping;
}

/** Only a run that writes the shims does so, and so a line that the user takes out stays out until the next one. */
function leaveOut({ tree, isExcluded }: Codebase, gate: Gate, files: readonly string[]): string[] {
  if (!RUNTIME_FILES.some((file) => tree.isChanged(file))) return [];
  if (isExcluded(gate.file) || isLink(path.join(tree.root, gate.file))) return [];
  const ruleAgainst = gate.open();
  const shipped = files.filter((file) => tree.exists(file) && !ruleAgainst(file));
  const entries = shipped.flatMap((file) => gate.exclusionOf?.(file) ?? []);
  for (const entry of entries) addEntry(tree, gate, entry);
  return entries.length > 0 ? [`${gate.file} keeps out of releases: ${shipped.join(', ')}.`] : [];
}

function readmit(tree: Tree, gate: Gate, file: string): void {
  const entry = gate.exclusionOf?.(file);
  if (entry && !isLink(path.join(tree.root, gate.file))) removeEntry(tree, gate, entry);
}

/** Settings for scaffolding are of use to whoever starts from a release. */
function isOnlyOurs(tree: Tree, file: string): boolean {
  const keys = file === SETTINGS_FILE ? Object.keys(readJsonObject(tree, file) ?? {}) : [];
  return keys.every((key) => /^(version|\$schema|migrate\w*)$/.test(key));
}

/** Lets a new file at the root into each commit and release that has one of the files that need it. */
export function shipFile(codebase: Codebase, file: string, users: readonly string[]): void {
  for (const gate of gatesOf(codebase.tree)) {
    const ruleAgainst = gate.open();
    if (ruleAgainst(file) && !users.every(ruleAgainst)) admit(codebase, gate, file, [file]);
  }
}

/** Takes out what `shipShims` has added for the shims. */
export function unshipShims(tree: Tree): void {
  for (const gate of gatesOf(tree)) {
    if (!isLink(path.join(tree.root, gate.file)))
      gate.entriesFor(SHIMS).forEach((each) => removeEntry(tree, gate, each));
    for (const file of [LEGACY_STUBS, LEGACY_TEST_MAP, ...RECORDS]) if (!tree.exists(file)) readmit(tree, gate, file);
  }
}

/** Why a class must not move from one file to another: only one of the two would be committed or released. */
export function gateKeeperOf(tree: Tree): (from: string, to: string) => string | undefined {
  const gates = gatesOf(tree).map(({ guards, open }) => ({ guards, ruleAgainst: open() }));
  return (from, to) => {
    for (const { guards, ruleAgainst } of gates) {
      const [before, after] = [ruleAgainst(from), ruleAgainst(to)];
      if (after && guards === 'commit') return `git would ignore that file (${after.place})`;
      if (after && !before) return `a release would lack that file (${after.place})`;
      if (before && !after) return `a release would have that file, and leaves this one out (${before.place})`;
    }
    return undefined;
  };
}

/** Adds exceptions until the files pass. Where that fails, the gate's file stays as it was. */
function admit({ tree, isExcluded }: Codebase, gate: Gate, place: string, files: readonly string[]): boolean {
  const isDeliberate = files.map(gate.open()).some((rule) => rule && NAMES_OURS.test(rule.pattern));
  if (isDeliberate || isExcluded(gate.file) || isLink(path.join(tree.root, gate.file))) return false;
  const original = tree.read(gate.file);
  // Not every tool that reads this file knows exceptions, so it gets one only if it has some.
  if (gate.file === '.distignore' && !/^!/m.test(original?.toString() ?? '')) return false;
  for (const entry of gate.entriesFor(place)) {
    addEntry(tree, gate, entry);
    if (!files.some(gate.open())) return true;
  }
  if (original) tree.write(gate.file, original);
  else tree.delete(gate.file);
  return false;
}

function findingOf({ guards }: Gate, { pattern, place }: Rule): Finding {
  const [, file = place, line = '1'] = /^(.*):(\d+)$/.exec(place) ?? [];
  const loss = guards === 'commit' ? `git ignore ${SHIMS}` : `a release leave out ${SHIMS}`;
  const message = `The rule ${pattern} makes ${loss}, without which the migrated code cannot run. Add an exception for that folder.`;
  return { code: 'not-shipped', file, line: Number(line), message };
}

function fileListFindings(tree: Tree): Finding[] {
  if (!tree.exists(LEGACY_AUTOLOAD)) return [];
  const scripts = tree.readText('package.json') ?? '';
  // Without a list in package.json, that command packs a fixed set of folders.
  const hasFixedList = scripts.includes('plugin-zip') && !scripts.includes('"files"');
  return [...FILE_LISTS, ...(hasFixedList ? ['package.json'] : [])].flatMap((file) => {
    if (tree.readText(file)?.includes(LEGACY_FOLDER) !== false) return [];
    const message = `This file decides what a release holds, and does not name ${SHIMS}, without which the migrated code cannot run. Add that folder, and any new class files.`;
    return { code: 'not-shipped', file, line: 1, message };
  });
}
