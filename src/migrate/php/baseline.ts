import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { readLegacyMap } from '../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { foldCase } from '../../php/names.js';
import { isJsonObject, readJsonObject } from '../../project/json-file.js';
import type { Codebase } from './codebase.js';
import { type Outcome, type Place, takeStock } from './stock.js';

const BASELINE_FILE = 'modwright-baseline.json';

const VERSION = 1;

/** What `migrate status --check` accepts. docs/after-migration.md has the format. */
interface Baseline {
  classes: string[];
  /** For each old name, how often each file spells it out. */
  names: Record<string, Record<string, number>>;
}

/** Accepts the legacy classes and old names that the project has once the tree is applied. With none, there is no file. */
export function recordBaseline(codebase: Codebase, outcomes?: ReadonlyMap<PhpFile, Outcome>): void {
  const { classes, names } = takeStock(codebase, readLegacyMap(codebase.tree)?.entries ?? [], outcomes);
  const baseline: Baseline = {
    classes: [...new Set(classes.map(({ name }) => name))].sort(),
    names: Object.fromEntries([...names.keys()].sort().map((name) => [name, countByFile(names.get(name) ?? [])])),
  };
  writeBaseline(codebase.tree, baseline);
}

/** Drops the old names that no longer exist. */
export function forgetInBaseline(tree: Tree, retired: readonly string[]): void {
  const baseline = readBaseline(tree);
  const gone = retired.filter((name) => Object.hasOwn(baseline.names, name));
  for (const name of gone) delete baseline.names[name];
  if (gone.length > 0) writeBaseline(tree, baseline);
}

/** The legacy classes and uses of old names that the baseline does not accept. Code may move between files freely. */
export function newSinceBaseline(codebase: Codebase): Finding[] {
  const baseline = readBaseline(codebase.tree);
  const { classes, names } = takeStock(codebase, codebase.legacy.entries);
  const lineOf = (file: string, offset: number): number =>
    lineAt(codebase.tree.readText(file, SOURCE_ENCODING) ?? '', offset);
  const accepted = new Set(baseline.classes.map(foldCase));
  const findings = classes
    .filter(({ name, file }) => !accepted.has(foldCase(name)) && !codebase.isExcluded(file))
    .map(({ name, file, offset }) => ({
      code: 'new-legacy-class',
      file,
      line: lineOf(file, offset),
      message: `${name} is new, and has no namespace. \`modwright migrate namespaces\` gives it one.`,
    }));
  for (const { from, to } of codebase.legacy.entries) {
    const places = names.get(from) ?? [];
    const allowed = baseline.names[from] ?? {};
    if (places.length <= Object.values(allowed).reduce((sum, count) => sum + count, 0)) continue;
    const counts = countByFile(places);
    for (const { file, offset } of places) {
      const [count = 0, before = 0] = [counts[file], allowed[file]];
      if (count <= before || codebase.isExcluded(file)) continue;
      const which =
        before > 0 ? ` This file had it ${before} ${before === 1 ? 'time' : 'times'}, and now ${count}.` : '';
      findings.push({
        code: 'new-old-name',
        file,
        line: lineOf(file, offset),
        message: `${from} is an old name: use ${to}.${which}`,
      });
    }
  }
  return findings;
}

function countByFile(places: readonly Place[]): Record<string, number> {
  const counts = new Map<string, number>();
  for (const { file } of places) counts.set(file, (counts.get(file) ?? 0) + 1);
  return Object.fromEntries(counts);
}

function readBaseline(tree: Tree): Baseline {
  const json = readJsonObject(tree, BASELINE_FILE);
  if (!json) return { classes: [], names: {} };
  const { version, classes, names } = json;
  if (typeof version === 'number' && version > VERSION) {
    throw new ModwrightError(
      'newer-format',
      `${BASELINE_FILE} was written by a newer Modwright (format ${version}).`,
      'Upgrade Modwright.',
    );
  }
  const isCounts = (counts: unknown): boolean => isJsonObject(counts) && Object.values(counts).every(Number.isInteger);
  const hasClasses = Array.isArray(classes) && classes.every((name) => typeof name === 'string');
  if (version !== VERSION || !hasClasses || !isJsonObject(names) || !Object.values(names).every(isCounts)) {
    throw new ModwrightError(
      'invalid-baseline',
      `${BASELINE_FILE} is not as Modwright wrote it.`,
      'Restore it from version control, or write it again with `modwright migrate status --accept`.',
    );
  }
  return { classes, names: names as Baseline['names'] };
}

function writeBaseline(tree: Tree, { classes, names }: Baseline): void {
  if (classes.length + Object.keys(names).length === 0) tree.delete(BASELINE_FILE);
  else tree.write(BASELINE_FILE, `${JSON.stringify({ version: VERSION, classes, names }, null, 2)}\n`);
}
