import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { SOURCE_ENCODING, toSource } from './literals.js';
import { quotePhp } from './names.js';
import { returnedBy, wordOf } from './syntax/nodes.js';
import { tryToParse } from './syntax/parser.js';
import { stringValueOf } from './syntax/strings.js';
import type { Node } from './syntax/tree.js';

/** Where a migration puts what keeps old names working. docs/formats.md describes its files. */
export const LEGACY_FOLDER = 'legacy-names';
export const LEGACY_AUTOLOAD = `${LEGACY_FOLDER}/autoload.php`;
export const LEGACY_MAP = `${LEGACY_FOLDER}/map.php`;
/** The names of the tests, which a release does without. */
export const LEGACY_TEST_MAP = `${LEGACY_FOLDER}/map-dev.php`;
export const LEGACY_MAPS = [LEGACY_MAP, LEGACY_TEST_MAP];

/** Format 2 adds `naming` and the map of the tests. */
const FORMAT = 2;
const KEYS = ['format', 'deprecations', 'moved', 'held'];

export interface LegacyEntry {
  from: string;
  to: string;
  /** What to require to get the class, from the project's root. Empty if no one file will do. */
  file: string;
  /** Whether Composer found the class by its old name, so that `file` is loaded for that name too. */
  isComposerLoaded: boolean;
  /** A held class keeps its declaration, and has the new name as an alias. */
  isHeld: boolean;
  isForTests?: boolean;
}

export interface LegacyMap {
  entries: LegacyEntry[];
  deprecations: boolean;
  /** The rule by which the project's new names are made. */
  naming?: string;
  /** The new names of the tests that moved without a shim. */
  unaliased?: string[];
}

type Parse = (source: string, file: string) => Node | undefined;

/** Reads the maps without running them. A code formatter may have been over them. */
export function readLegacyMap(tree: Tree, parse: Parse = (source) => tryToParse(source)): LegacyMap | undefined {
  const shipped = readMap(tree, LEGACY_MAP, parse);
  const tests = shipped && readMap(tree, LEGACY_TEST_MAP, parse);
  if (!tests) return shipped;
  const entries = [...shipped.entries, ...tests.entries.map((entry) => ({ ...entry, isForTests: true }))];
  return { ...shipped, entries, unaliased: tests.unaliased };
}

/** What cannot be read is refused: it would be lost on the next write. */
function readMap(tree: Tree, path: string, parse: Parse): LegacyMap | undefined {
  const source = tree.readText(path, SOURCE_ENCODING);
  if (source === undefined) return undefined;
  const refuse = (): never => {
    const next = 'Restore it from version control; or, if the file is your own, rename its folder.';
    throw new ModwrightError('invalid-legacy-map', `${path} is not as Modwright wrote it.`, next);
  };
  const textOf = (node: Node | undefined): string => stringValueOf(node) ?? refuse();
  const itemsOf = (array: Node | undefined): [key: string | undefined, value: Node | undefined][] =>
    array?.type === 'array_creation_expression'
      ? array.children.map(({ children }) => [stringValueOf(children.at(-2)), children.at(-1)])
      : refuse();

  const root = parse(source, path);
  const parts = new Map(itemsOf(root && returnedBy(root)[0]));
  const format = Number(parts.get('format')?.text);
  if (format > FORMAT) {
    const cause = `${path} was written by a newer Modwright (format ${format}).`;
    throw new ModwrightError('newer-format', cause, 'Upgrade Modwright.');
  }
  const added = format === FORMAT ? [path === LEGACY_MAP ? 'naming' : 'unaliased'] : [];
  const isKnown = (key: string | undefined): boolean => [...KEYS, ...added].includes(key ?? '');
  if (!(format >= 1) || !parts.has('deprecations') || ![...parts.keys()].every(isKnown)) refuse();
  const entries = ['moved', 'held'].flatMap((group) =>
    itemsOf(parts.get(group)).map(([from = refuse(), value]): LegacyEntry => {
      const [first, second, third] = itemsOf(value).map(([, item]) => item);
      const file = Buffer.from(textOf(second), SOURCE_ENCODING).toString();
      return { from, to: textOf(first), file, isComposerLoaded: wordOf(third) === 'true', isHeld: group === 'held' };
    }),
  );
  const [naming, unaliased] = [parts.get('naming'), parts.get('unaliased')];
  return {
    entries,
    deprecations: wordOf(parts.get('deprecations')) === 'true',
    naming: naming && textOf(naming),
    unaliased: unaliased && itemsOf(unaliased).map(([, name]) => textOf(name)),
  };
}

/** The content of each map, by its path. There is none for the tests where it would be empty. */
export function formatLegacyMaps(map: LegacyMap): Map<string, Buffer | undefined> {
  const { entries, deprecations, naming, unaliased = [] } = map;
  const [shipped, tests] = [
    entries.filter(({ isForTests }) => !isForTests),
    entries.filter(({ isForTests }) => isForTests),
  ];
  const hasTests = tests.length + unaliased.length > 0;
  // Earlier releases go on reading a map that has nothing new to them.
  const head = [`    'format' => ${hasTests || naming ? FORMAT : 1},`, `    'deprecations' => ${deprecations},`];
  const rule = naming ? [`    'naming' => ${quotePhp(naming)},`] : [];
  const spared = [
    '    // Nothing names these tests, so they have no old name. Later runs look for merged code in them.',
    ...listOf('unaliased', unaliased.map(quotePhp).sort()),
  ];
  const ofTests = [...head, ...groupsOf(tests), ...(unaliased.length > 0 ? spared : [])];
  return new Map([
    [LEGACY_MAP, fileOf('class name', [...head, ...rule, ...groupsOf(shipped)])],
    [LEGACY_TEST_MAP, hasTests ? fileOf('class name in the tests', ofTests) : undefined],
  ]);
}

function groupsOf(entries: readonly LegacyEntry[]): string[] {
  const sorted = entries.toSorted((a, b) => (a.from < b.from ? -1 : 1));
  const itemOf = ({ from, to, file, isComposerLoaded }: LegacyEntry): string =>
    `${quotePhp(from)} => array(${quotePhp(to)}, ${quotePath(file)}${isComposerLoaded ? ', true' : ''})`;
  return [
    ...listOf('moved', sorted.filter(({ isHeld }) => !isHeld).map(itemOf)),
    ...listOf('held', sorted.filter(({ isHeld }) => isHeld).map(itemOf)),
  ];
}

function listOf(key: string, items: readonly string[]): string[] {
  if (items.length === 0) return [`    '${key}' => array(),`];
  return [`    '${key}' => array(`, ...items.map((item) => `        ${item},`), '    ),'];
}

function fileOf(subject: string, body: readonly string[]): Buffer {
  const about = `// For each old ${subject}: its new name, its file, and whether Composer loaded it.`;
  const lines = ['<?php', '', about, '// Generated by Modwright; do not edit.', '', 'return array(', ...body, ');'];
  return Buffer.from(`${lines.join('\n')}\n`, SOURCE_ENCODING);
}

/** A path as a PHP string, for source that is held as one character per byte. */
export function quotePath(path: string): string {
  return quotePhp(toSource(path));
}
