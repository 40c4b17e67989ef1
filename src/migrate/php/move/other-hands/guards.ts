import { memoize } from '../../../../collections.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import type { DeclaredClass } from '../../../../php/program/classes.js';
import { hoistingOf } from '../../../../php/program/loading/hoisting.js';
import type { Program } from '../../../../php/program/program.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import { FUNCTION_TYPES } from '../../../../php/syntax/node-types.js';
import { exactTextOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';

const EXISTENCE_TESTS = ['class_exists', 'interface_exists', 'trait_exists'].map(MENTION.call);

/** The tests for a class that a file spells out, by its name in lower case. */
const existenceTestsIn = memoize((file: PhpFile): Map<string, Node> => {
  const calls = file.mentionsOf(...EXISTENCE_TESTS);
  return new Map(calls.map((call) => [foldCase(exactTextOf(argumentsOf(call)[0]) ?? '').replace(/^\\/, ''), call]));
});

/** In lower case, the classes that a file declares or includes only if no other code has declared them. */
export function guardedIn(file: PhpFile, { classes, includes }: Program): string[] {
  const names = [...existenceTestsIn(file).keys()];
  const loaded = new Set(names.length > 0 ? [file.path, ...includes.allTargetsOf(file)] : []);
  return names.filter((name) => name !== '' && loaded.has(classes.find(name)?.file.path ?? ''));
}

/** As in `if (class_exists('Acme_Db')) return;` above a class that PHP declares before its file starts to run. */
export function earlyExitBefore({ file, declaration }: DeclaredClass): Node | undefined {
  const test = existenceTestsIn(file).get(foldCase(declaration.name));
  if (!test || test.start > declaration.start || hoistingOf(file, declaration) === 'never') return undefined;
  const statement = test.closest(FUNCTION_TYPES) ? undefined : test.closest('if_statement');
  return statement?.descendants('return_statement', FUNCTION_TYPES).length ? test : undefined;
}
