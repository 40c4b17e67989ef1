import { foldCase } from '../../../php/names.js';
import type { Codebase } from '../codebase.js';
import type { Candidate, Renaming } from '../migration.js';
import type { PhpVersion } from '../php-version.js';
import { docblockReadersOf } from './docblock-readers.js';

/** The names as they are after the run, with the classes that earlier runs moved. */
export function renamingOf(codebase: Codebase, moving: readonly Candidate[], php: PhpVersion): Renaming {
  const { classes, legacy } = codebase;
  const earlier = legacy.entries.filter(({ isHeld, to }) => !isHeld && classes.find(to));
  const newNames = new Map([...earlier, ...moving].map(({ from, to }) => [foldCase(from), to]));
  const coming = new Set(moving.map(({ to }) => foldCase(to)));
  const exists = (name: string): boolean => coming.has(foldCase(name)) || classes.has(name);
  return { newNames, exists, php, ...docblockReadersOf(codebase.program) };
}
