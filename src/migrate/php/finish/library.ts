import fs from 'node:fs';
import path, { posix } from 'node:path';
import { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { LEGACY_MAP, type LegacyEntry, readLegacyMap } from '../../../php/legacy-map.js';
import { toSource } from '../../../php/literals.js';
import { foldCase, isIdentifier, isLegalClassName, shortNameOf } from '../../../php/names.js';
import { readNameMap } from '../../name-map.js';
import type { Codebase } from '../codebase.js';

/** What a library's migration did to one of its classes. */
export type LibraryName = Pick<LegacyEntry, 'from' | 'to' | 'isHeld'>;

/** A folder inside a project that holds a migrated library. */
export interface Library {
  folder: string;
  /** Those of its map, by old name in lower case. */
  entries: Map<string, LegacyEntry>;
}

/** Reads a name map, or a library's own `legacy-names/map.php`. */
export function readLibraryMap(file: string): LibraryName[] {
  if (!file.endsWith('.php')) return entriesOfNameMap(file);
  const nextStep = `Name the library's ${LEGACY_MAP}, or a map from \`--write-map\`.`;
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new ModwrightError('invalid-map', `${file}: there is no such file.`, nextStep);
  // A copy of the map may lie anywhere, under any name.
  const tree = new Tree(path.dirname(path.resolve(file)));
  try {
    tree.write(LEGACY_MAP, fs.readFileSync(file));
    return readLegacyMap(tree)?.entries ?? [];
  } catch (error) {
    if (!(error instanceof ModwrightError)) throw error;
    const message = error.message.replace(LEGACY_MAP, () => file);
    throw new ModwrightError(error.code, message, error.code === 'newer-format' ? error.nextStep : nextStep);
  }
}

export function migratedLibrariesIn({ tree, listing }: Codebase): Library[] {
  const maps = [...listing.own, ...listing.foreign].filter((file) => file.endsWith(`/${LEGACY_MAP}`));
  return maps.map((file) => {
    const folder = posix.dirname(posix.dirname(file));
    const entries = readLegacyMap(new Tree(path.join(tree.root, folder)))?.entries ?? [];
    return { folder, entries: new Map(entries.map((entry) => [foldCase(entry.from), entry])) };
  });
}

function entriesOfNameMap(file: string): LibraryName[] {
  return [...readNameMap(file).names].flatMap(([from, written]) => {
    const to = written?.replace(/^\\/, '');
    if (to === undefined) return [];
    if (to.split('\\').every(isIdentifier) && isLegalClassName(shortNameOf(to)))
      return { from: toSource(from), to: toSource(to), isHeld: false };
    const message = `${file}: "${written}", the new name of ${from}, is not a PHP class name.`;
    throw new ModwrightError('invalid-map', message, 'Use the map with which the library was migrated.');
  });
}
