import fs from 'node:fs';
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import type { Include } from '../../php/facts/facts.js';
import { HELPER_CLASS } from '../../php/facts/helper.js';
import {
  formatLegacyMaps,
  LEGACY_AUTOLOAD,
  LEGACY_FOLDER,
  LEGACY_MAP,
  LEGACY_MAPS,
  LEGACY_TEST_MAP,
  type LegacyEntry,
  type LegacyMap,
} from '../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import type { Classes } from '../../php/program/classes.js';
import type { Codebase } from './codebase.js';
import { writeSource } from './migration.js';

export const LEGACY_STUBS = `${LEGACY_FOLDER}/stubs.php`;
const TEMPLATES = new URL('../../../templates/', import.meta.url);

/** The helper classes beside `LegacyName`, each in a template of its name. A project gets those that it calls. */
const OPTIONAL_HELPERS = fs
  .readdirSync(new URL(LEGACY_FOLDER, TEMPLATES))
  .flatMap((file) => /^([A-Z]\w+)\.php$/.exec(file)?.[1] ?? [])
  .filter((name) => name !== HELPER_CLASS)
  .sort();

/** Every copy of `LegacyName` keeps one map for each folder, so this one spells the folder another way. */
const LOADER_OF_TESTS = `
// The old names of the tests. A release may be without them.
if (function_exists('class_alias') && is_file(dirname(__FILE__) . '/${basename(LEGACY_TEST_MAP)}')) {
    LegacyName::register(dirname(__FILE__) . '/..', require dirname(__FILE__) . '/${basename(LEGACY_TEST_MAP)}');
}
`;

export const RUNTIME_FILES = [
  ...LEGACY_MAPS,
  LEGACY_STUBS,
  LEGACY_AUTOLOAD,
  ...[HELPER_CLASS, ...OPTIONAL_HELPERS].map(fileOfHelper),
];

/**
 * Writes the folder that keeps old names working. Call it once the sources are written.
 * The folder is left as it is while the maps stay the same and no helper is missing or outdated.
 */
export function writeRuntime({ tree, legacy, classes, listing }: Codebase, map: LegacyMap): void {
  const before = tree.exists(LEGACY_MAP) ? formatLegacyMaps(legacy) : undefined;
  const changed = [...formatLegacyMaps(map)].filter(
    ([file, content]) => !isDeepStrictEqual(content, before?.get(file)),
  );
  const isThere = (name: string): boolean => tree.exists(fileOfHelper(name));
  const called = helpersCalledIn(tree.changes().flatMap(({ file }) => tree.read(file) ?? []));
  const helper = fileOfHelper(HELPER_CLASS);
  const isCurrent = revisionOf(tree.readText(helper, SOURCE_ENCODING) ?? '') >= revisionOf(templateOf(helper));
  if (changed.length === 0 && called.every(isThere) && isCurrent) return;

  const optional = OPTIONAL_HELPERS.filter((name) => called.includes(name) || isThere(name));
  const helpers = [HELPER_CLASS, ...optional];
  const isInFolder = (file: string): boolean => file.toLowerCase().startsWith(`${LEGACY_FOLDER}/`);
  const stranger = tree.exists(LEGACY_MAP) ? undefined : listing.own.find(isInFolder);
  const taken = helpers.find((name) => classes.find(name)) ?? HELPER_CLASS;
  const obstacle = classes.find(taken)?.file.path ?? stranger;
  if (obstacle !== undefined) {
    const message = `${obstacle} is in the way: the shims need the folder ${LEGACY_FOLDER}/ and the class name ${taken}.`;
    throw new ModwrightError('runtime-name-taken', message, 'Rename it, then run the command again.');
  }
  for (const file of helpers.map(fileOfHelper)) tree.write(file, templateOf(file));
  const hasTests = map.entries.some(({ isForTests }) => isForTests);
  const loaders = [...optional.map(loaderOf), hasTests ? LOADER_OF_TESTS : ''];
  tree.write(LEGACY_AUTOLOAD, templateOf(LEGACY_AUTOLOAD) + loaders.join(''));
  for (const [file, content] of changed) {
    if (content) tree.write(file, content);
    else tree.delete(file);
  }
  writeStubs(tree, map.entries, classes);
}

export function isMapChanged(tree: Tree): boolean {
  return LEGACY_MAPS.some((file) => tree.isChanged(file));
}

/** The first helpers had none. A code formatter may have been over the file, so its text cannot be compared. */
function revisionOf(helper: string): number {
  return Number(/\bREVISION\s*=\s*(\d+)/.exec(helper)?.[1] ?? 1);
}

/** The optional helpers that some sources may call. A search of text, which only chooses the files to copy. */
export function helpersCalledIn(sources: readonly (Buffer | string)[]): string[] {
  return OPTIONAL_HELPERS.filter((name) => sources.some((source) => source.includes(`${name}::`)));
}

export function fileOfHelper(name: string): string {
  return `${LEGACY_FOLDER}/${name}.php`;
}

function templateOf(file: string): string {
  return fs.readFileSync(new URL(file, TEMPLATES), 'utf8');
}

/** Each helper has a test of its own, since the package that brought `LegacyName` may have no other. */
function loaderOf(name: string): string {
  return `if (!class_exists('${name}', false)) {\n    require dirname(__FILE__) . '/${name}.php';\n}\n`;
}

/** Declarations of the old names that never run, so that IDEs and analysers see them as deprecated. */
function writeStubs(tree: Tree, entries: readonly LegacyEntry[], classes: Classes): void {
  const stubs = entries
    .filter(({ isHeld, isForTests }) => !isHeld && !isForTests)
    .sort((a, b) => (a.from < b.from ? -1 : 1))
    .map((entry) => `    /** @deprecated Use \\${entry.to} */\n    ${stubOf(entry, classes)}\n`);
  const notice = '// For IDEs and static analysers; never loaded. Generated by Modwright; do not edit.';
  if (stubs.length === 0) tree.delete(LEGACY_STUBS);
  else writeSource(tree, LEGACY_STUBS, `<?php\n\n${notice}\n\nif (false) {\n${stubs.join('\n')}}\n`);
}

function stubOf({ from, to }: LegacyEntry, classes: Classes): string {
  const declaration = (classes.find(from) ?? classes.find(to))?.declaration;
  if (declaration?.kind === 'trait') return `trait ${from} { use \\${to}; }`;
  if (declaration?.kind === 'interface') return `interface ${from} extends \\${to} {}`;
  return `${declaration?.isAbstract ? 'abstract ' : ''}class ${from} extends \\${to} {}`;
}

/** Whether an include loads the shims, be they the project's or a library's. */
export function loadsRuntime({ path }: Include): boolean {
  return path.text.endsWith(LEGACY_AUTOLOAD);
}
