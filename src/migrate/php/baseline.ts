import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { groupsOf } from '../../collections.js';
import { ModwrightError } from '../../errors.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import type { LegacyEntry } from '../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { foldCase } from '../../php/names.js';
import { isJsonObject, readJsonObject } from '../../project/json-file.js';
import type { Codebase } from './codebase.js';
import { type Outcome, type Place, takeStock } from './stock.js';

const BASELINE_FILE = 'modwright-baseline.json';

const VERSION = 1;

/** What `migrate status --check` accepts. docs/formats.md has the format. */
interface Baseline {
  classes: string[];
  /** For each old name, how often each file spells it out. */
  names: Record<string, Record<string, number>>;
}

/** Accepts the legacy classes and old names that the project has once the tree is applied. With none, there is no file. */
export function recordBaseline(codebase: Codebase, entries: LegacyEntry[], outcomes?: Map<PhpFile, Outcome>): void {
  const { classes, names } = takeStock(codebase, entries, outcomes);
  writeBaseline(codebase.tree, {
    classes: [...new Set(classes.map(({ name }) => name))].sort(),
    names: Object.fromEntries([...names.keys()].sort().map((name) => [name, countByFile(names.get(name) ?? [])])),
  });
}

/** Drops the old names that no longer exist. */
export function forgetInBaseline(tree: Tree, retired: readonly LegacyEntry[]): void {
  const baseline = readBaseline(tree);
  const gone = retired.filter(({ from }) => Object.hasOwn(baseline.names, from));
  for (const { from } of gone) delete baseline.names[from];
  if (gone.length > 0) writeBaseline(tree, baseline);
}

/** The legacy classes and uses of old names that the baseline does not accept. Code may move between files freely. */
export function newSinceBaseline(codebase: Codebase): Finding[] {
  const baseline = readBaseline(codebase.tree);
  const { classes, names } = takeStock(codebase, codebase.legacy.entries);
  const findings: Finding[] = [];
  const report = (code: string, { file, offset }: Place, message: string): void => {
    if (codebase.isExcluded(file)) return;
    findings.push({ code, file, line: lineAt(codebase.tree.readText(file, SOURCE_ENCODING) ?? '', offset), message });
  };
  const accepted = new Set(baseline.classes.map(foldCase));
  for (const place of classes.filter(({ name }) => !accepted.has(foldCase(name)))) {
    const message = `${place.name} is new, and has no namespace. \`modwright migrate namespaces\` gives it one.`;
    report('new-legacy-class', place, message);
  }
  for (const { from, to } of codebase.legacy.entries) {
    const places = names.get(from) ?? [];
    const allowed = baseline.names[from] ?? {};
    if (places.length <= Object.values(allowed).reduce((sum, count) => sum + count, 0)) continue;
    const counts = countByFile(places);
    for (const place of places) {
      const [count = 0, before = 0] = [counts[place.file], allowed[place.file]];
      const times = before === 1 ? 'time' : 'times';
      const which = before > 0 ? ` This file had it ${before} ${times}, and now ${count}.` : '';
      if (count > before) report('new-old-name', place, `${from} is an old name: use ${to}.${which}`);
    }
  }
  return findings;
}

function countByFile(places: readonly Place[]): Record<string, number> {
  return Object.fromEntries(groupsOf(places, ({ file }) => file).map(([file, { length }]) => [file, length]));
}

function readBaseline(tree: Tree): Baseline {
  const json = readJsonObject(tree, BASELINE_FILE);
  if (!json) return { classes: [], names: {} };
  const { version, classes, names } = json;
  if (typeof version === 'number' && version > VERSION) {
    const message = `${BASELINE_FILE} was written by a newer Modwright (format ${version}).`;
    throw new ModwrightError('newer-format', message, 'Upgrade Modwright.');
  }
  const isCounts = (counts: unknown): boolean => isJsonObject(counts) && Object.values(counts).every(Number.isInteger);
  const hasClasses = Array.isArray(classes) && classes.every((name) => typeof name === 'string');
  if (version !== VERSION || !hasClasses || !isJsonObject(names) || !Object.values(names).every(isCounts)) {
    const nextStep = 'Restore it from version control, or write it again with `modwright migrate status --accept`.';
    throw new ModwrightError('invalid-baseline', `${BASELINE_FILE} is not as Modwright wrote it.`, nextStep);
  }
  return { classes, names: names as Baseline['names'] };
}

function writeBaseline(tree: Tree, { classes, names }: Baseline): void {
  if (classes.length + Object.keys(names).length === 0) tree.delete(BASELINE_FILE);
  else tree.write(BASELINE_FILE, `${JSON.stringify({ version: VERSION, classes, names }, null, 2)}\n`);
}
