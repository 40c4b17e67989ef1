import { isAmong } from '../../../frameworks/index.js';
import { foldCase } from '../../../php/names.js';
import { isTestFile } from '../../../php/php-files.js';
import type { Codebase } from '../codebase.js';
import type { Candidate, Renaming } from '../migration.js';
import type { PhpVersion } from '../php-version.js';

/** The names as they are after the run, with the classes that earlier runs moved. */
export function renamingOf(codebase: Codebase, moving: readonly Candidate[], php: PhpVersion): Renaming {
  const { classes, legacy } = codebase;
  const earlier = legacy.entries.filter(({ isHeld, to }) => !isHeld && classes.find(to));
  const newNames = new Map([...earlier, ...moving].map(({ from, to }) => [foldCase(from), to]));
  const coming = new Set(moving.map(({ to }) => foldCase(to)));
  const exists = (name: string): boolean => coming.has(foldCase(name)) || classes.has(name);
  return { newNames, exists, php, hasDocblockReader: hasDocblockReader(codebase) };
}

/** In other people's code, only a reader from before namespaces counts: newer ones resolve imports. */
function hasDocblockReader({ own, foreign }: Codebase): boolean {
  const predatesImports = foreign.filter(({ facts }) =>
    facts.classes.some(({ name }) => !name.includes('\\') && !isAmong('passiveClasses', name)),
  );
  return [...own, ...predatesImports].some(
    ({ path, facts }) => !isTestFile(path) && facts.nameReads.some(({ kind }) => kind === 'docblock'),
  );
}
