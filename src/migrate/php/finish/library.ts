import fs from 'node:fs';
import path, { posix } from 'node:path';
import { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { LEGACY_MAP, type LegacyEntry, readLegacyMap } from '../../../php/legacy-map.js';
import { foldCase, isIdentifier, isLegalClassName, shortNameOf } from '../../../php/names.js';
import { toSource } from '../../../php/literals.js';
import { readNameMap } from '../../name-map.js';

/** What a library's migration did to one of its classes. */
export type LibraryName = Pick<LegacyEntry, 'from' | 'to' | 'isHeld'>;

/** Reads a name map, or a library's own `legacy-names/map.php`. */
export function readLibraryMap(file: string): LibraryName[] {
  if (!file.endsWith('.php')) return entriesOfNameMap(file);
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new ModwrightError(
      'invalid-map',
      `${file}: there is no such file.`,
      `Name the library's ${LEGACY_MAP}, or a map from \`--write-map\`.`,
    );
  // A copy of the map may lie anywhere, under any name.
  const tree = new Tree(path.dirname(path.resolve(file)));
  try {
    tree.write(LEGACY_MAP, fs.readFileSync(file));
    return readLegacyMap(tree)?.entries ?? [];
  } catch (error) {
    if (!(error instanceof ModwrightError)) throw error;
    throw new ModwrightError(
      error.code,
      error.message.replace(LEGACY_MAP, () => file),
      error.code === 'newer-format'
        ? error.nextStep
        : `Name the library's ${LEGACY_MAP}, or a map from \`--write-map\`.`,
    );
  }
}

/** The folders inside a project that hold a migrated library, with the entries of its map by old name in lower case. */
export function migratedLibrariesIn(root: string, files: readonly string[]): Map<string, Map<string, LegacyEntry>> {
  const folders = files
    .filter((file) => file.endsWith(`/${LEGACY_MAP}`))
    .map((file) => posix.dirname(posix.dirname(file)));
  return new Map(
    folders.map((folder) => [
      folder,
      new Map(readLegacyMap(new Tree(path.join(root, folder)))?.entries.map((entry) => [foldCase(entry.from), entry])),
    ]),
  );
}

function entriesOfNameMap(file: string): LibraryName[] {
  return [...readNameMap(file).names].flatMap(([from, written]) => {
    const to = written?.replace(/^\\/, '');
    if (to === undefined) return [];
    if (!to.split('\\').every(isIdentifier) || !isLegalClassName(shortNameOf(to)))
      throw new ModwrightError(
        'invalid-map',
        `${file}: "${written}", the new name of ${from}, is not a PHP class name.`,
        'Use the map with which the library was migrated.',
      );
    return { from: toSource(from), to: toSource(to), isHeld: false };
  });
}
