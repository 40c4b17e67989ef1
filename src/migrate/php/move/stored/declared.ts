import { UsageError } from '../../../../errors.js';
import { classesIn, methodOf } from '../../../../php/program/classes.js';
import { callsIn } from '../../../../php/syntax/calls.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { globMatcher } from '../../../../project/files.js';
import type { Codebase } from '../../codebase.js';
import type { Evidence } from './evidence.js';

/** How a string spells the zero byte on each side of the class name in the key of a private property. */
const ZERO_BYTE = /\\(0|x00)/;

/** A slip in `--stored` would silently take the protection away. */
export function assertEachMatches(storedGlobs: readonly string[], { own, legacy }: Codebase): void {
  if (storedGlobs.length === 0) return;
  const names = own.flatMap(({ path, facts }) => [path, ...facts.classes.map(({ name }) => name)]);
  const known = [...names, ...legacy.entries.map(({ from }) => from)];
  const unused = storedGlobs.find((glob) => !known.some(globMatcher([glob])));
  if (unused === undefined) return;
  throw new UsageError(
    `--stored ${unused} matches no class and no PHP file of the project.`,
    'Give a class such as Acme_Cart, a pattern such as "Acme_Model_*", or a path from the top of the project.',
  );
}

export function namedByFlag(storedGlobs: readonly string[], { own }: Codebase): Evidence[] {
  if (storedGlobs.length === 0) return [];
  const isNamed = globMatcher(storedGlobs);
  return own
    .flatMap(classesIn)
    .filter(({ file, declaration }) => isNamed(declaration.name) || isNamed(file.path))
    .map(({ file, declaration }) => ({ name: declaration.name, site: file.nodeAt(declaration) }));
}

/** `__sleep` can name a private property of a parent only by its whole key. */
export function spellingKeys({ own, classes }: Codebase): Evidence[] {
  return own.flatMap(classesIn).flatMap((member) => {
    const hook = methodOf(member, '__sleep');
    const [site] = hook
      ? [...hook.descendants(STRING_TYPES, '', (text) => ZERO_BYTE.test(text)), ...callsIn(hook, 'chr')]
      : [];
    if (!site) return [];
    return classes
      .lineageOf(member)
      .members.map(({ declaration }) => ({ name: declaration.name, isExact: true, site }));
  });
}
