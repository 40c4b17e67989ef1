import type { Finding } from '../../changes/plan.js';
import type { Tree } from '../../changes/tree.js';
import { groupsOf } from '../../collections.js';
import { attempt, ModwrightError } from '../../errors.js';
import { isJsonObject, type JsonObject, readJsonObject } from '../../project/json-file.js';
import type { Language } from '../types.js';

const BASELINE_FILE = 'modwright-baseline.json';

const FIRST_VERSION = 1;
/** A baseline gets this version only if it has a part for scripts, which the first would drop. */
const VERSION = 2;

/** What `migrate status --check` accepts in one language. docs/formats.md has the format. */
interface Baseline {
  classes: string[];
  /** For each old name, how often each file spells it out. */
  names: Record<string, Record<string, number>>;
}

/** The legacy classes of a project, and by old name the places that spell it out. */
export interface Stock<Place extends NamedPlace> {
  classes: readonly Place[];
  names: ReadonlyMap<string, readonly Place[]>;
}

export interface NamedPlace {
  name: string;
  file: string;
}

/** Accepts what the project has. With nothing to accept, there is no file. */
export function acceptStock(tree: Tree, language: Language, { classes, names }: Stock<NamedPlace>): void {
  const baseline = {
    classes: [...new Set(classes.map(({ name }) => name))].sort(),
    names: Object.fromEntries([...names.keys()].sort().map((name) => [name, countByFile(names.get(name) ?? [])])),
  };
  writeBaselines(tree, { ...readBaselines(tree, { isRenewed: true }), [language]: baseline });
}

/** Drops the old names that no longer exist. */
export function forgetInBaseline(tree: Tree, language: Language, retired: readonly string[]): void {
  const baselines = readBaselines(tree);
  const { names } = baselines[language];
  const gone = retired.filter((name) => Object.hasOwn(names, name));
  for (const name of gone) delete names[name];
  if (gone.length > 0) writeBaselines(tree, baselines);
}

/** The legacy classes and uses of old names that the baseline does not accept. Code may move between files freely. */
export function beyondBaseline<Place extends NamedPlace>(
  tree: Tree,
  language: Language,
  { classes, names }: Stock<Place>,
  { moved, lineOf }: { moved: readonly { from: string; to: string }[]; lineOf: (place: Place) => number },
): Finding[] {
  const baseline = readBaselines(tree)[language];
  const findings: Finding[] = [];
  const report = (code: string, place: Place, message: string): void =>
    void findings.push({ code, file: place.file, line: lineOf(place), message });
  const keyOf = (name: string): string => (language === 'php' ? name.toLowerCase() : name);
  const accepted = new Set(baseline.classes.map(keyOf));
  for (const place of classes.filter(({ name }) => !accepted.has(keyOf(name)))) {
    const message = `${place.name} is new, and has no namespace. \`modwright migrate namespaces\` gives it one.`;
    report('new-legacy-class', place, message);
  }
  for (const { from, to } of moved) {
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

function countByFile(places: readonly NamedPlace[]): Record<string, number> {
  return Object.fromEntries(groupsOf(places, ({ file }) => file).map(([file, { length }]) => [file, length]));
}

/** @param isRenewed The file is about to be written, which is how a damaged one is repaired. */
function readBaselines(tree: Tree, { isRenewed = false } = {}): Record<Language, Baseline> {
  const empty = (): Baseline => ({ classes: [], names: {} });
  const json = isRenewed ? attempt(() => readJsonObject(tree, BASELINE_FILE)) : readJsonObject(tree, BASELINE_FILE);
  if (!json) return { php: empty(), js: empty() };
  const { version, classes, names, scripts = empty() } = json;
  if (typeof version === 'number' && version > VERSION) {
    const message = `${BASELINE_FILE} was written by a newer Modwright (format ${version}).`;
    throw new ModwrightError('newer-format', message, 'Upgrade Modwright.');
  }
  const php = { classes, names };
  const isKnown = version === FIRST_VERSION || version === VERSION;
  if (isKnown && isBaseline(php) && isBaseline(scripts)) return { php, js: scripts };
  if (isRenewed) return { php: empty(), js: empty() };
  const nextStep = 'Restore it from version control, or write it again with `modwright migrate status --accept`.';
  throw new ModwrightError('invalid-baseline', `${BASELINE_FILE} is not as Modwright wrote it.`, nextStep);
}

function isBaseline(json: unknown): json is Baseline {
  const { classes, names } = isJsonObject(json) ? json : ({} as JsonObject);
  const isCounts = (counts: unknown): boolean => isJsonObject(counts) && Object.values(counts).every(Number.isInteger);
  const hasClasses = Array.isArray(classes) && classes.every((name) => typeof name === 'string');
  return hasClasses && isJsonObject(names) && Object.values(names).every(isCounts);
}

function writeBaselines(tree: Tree, { php, js }: Record<Language, Baseline>): void {
  const isEmpty = ({ classes, names }: Baseline): boolean => classes.length + Object.keys(names).length === 0;
  const json = isEmpty(js) ? { version: FIRST_VERSION, ...php } : { version: VERSION, ...php, scripts: js };
  if (isEmpty(php) && isEmpty(js)) tree.delete(BASELINE_FILE);
  else tree.write(BASELINE_FILE, `${JSON.stringify(json, null, 2)}\n`);
}
