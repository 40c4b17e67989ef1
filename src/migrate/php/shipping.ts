import path from 'node:path';
import { isLink, leavesProject } from '../../changes/paths.js';
import type { Finding } from '../../changes/plan.js';
import type { Tree } from '../../changes/tree.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../php/legacy-map.js';
import { hasPhpExtension } from '../../php/php-files.js';
import { addEntry, type Gate, gatesOf, removeEntry } from '../../project/gates.js';
import type { Rule } from '../../project/rule-files.js';
import type { Codebase } from './codebase.js';
import { RUNTIME_FILES } from './runtime.js';

const SHIMS = `${LEGACY_FOLDER}/`;
const RECORDS = ['modwright.json', 'modwright-baseline.json'];

/** A rule that spells out one of our names was written on purpose. */
const NAMES_OURS = /legacy-names|modwright/i;

/** Files that list what a release holds, in forms that Modwright does not edit. */
const FILE_LISTS = ['modman', 'package.xml', 'package2.xml', 'box.json', 'box.json.dist'];

export interface Shipping {
  findings: Finding[];
  notes: string[];
}

/** Sees to it that the shims get into each commit and release that has the code which needs them. Call it last. */
export function shipShims(codebase: Codebase): Shipping {
  const { tree, legacy } = codebase;
  const shims = RUNTIME_FILES.filter((file) => !file.endsWith('/stubs.php') && tree.exists(file));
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
    const rule = shims.map(ruleAgainst).find(Boolean);
    if (!rule) continue;
    if (admit(codebase, gate, SHIMS, shims)) {
      const loss = isCommit ? 'git would ignore' : 'a release would lack';
      shipping.notes.push(`${gate.file} gains an exception for ${SHIMS}, which ${loss}.`);
    } else shipping.findings.push(findingOf(gate, rule));
  }
  return shipping;
}

/** Takes out what `shipShims` has added for the shims. */
export function unshipShims(tree: Tree): void {
  for (const gate of gatesOf(tree))
    if (!isLink(path.join(tree.root, gate.file)))
      gate.entriesFor(SHIMS).forEach((each) => removeEntry(tree, gate, each));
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
