import { UsageError } from '../../../../errors.js';
import { placeOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { classesIn, methodOf } from '../../../../php/program/classes.js';
import { callsIn } from '../../../../php/syntax/calls.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { globMatcher } from '../../../../project/files.js';
import type { Codebase } from '../../codebase.js';
import { type Evidence, placeOfNode } from './evidence.js';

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
    .flatMap(({ file, declaration: { name, start } }) =>
      isNamed(name) || isNamed(file.path) ? { name, place: placeOf(file, start) } : [],
    );
}

/** A class that says how it is serialized expects to be. */
export function withHooks(file: PhpFile): Evidence[] {
  return file.facts.classes.flatMap(({ name, methods }) =>
    methods.flatMap((method) =>
      /^__(sleep|wakeup)$/i.test(method.name) ? { name, place: placeOf(file, method.start) } : [],
    ),
  );
}

/** `__sleep` can name a private property of a parent only by its whole key. */
export function spellingKeys(file: PhpFile): Evidence[] {
  return classesIn(file).flatMap((member) => {
    const hook = methodOf(member, '__sleep');
    const zeros = hook
      ? [...hook.descendants(STRING_TYPES, '', (text) => ZERO_BYTE.test(text)), ...callsIn(hook, 'chr')]
      : [];
    return zeros.map((zero) => ({ name: member.declaration.name, place: placeOfNode(zero) }));
  });
}
