import { type Span, spansIn } from '../../../../changes/text-edits.js';
import { memoize } from '../../../../collections.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import type { DeclaredClass } from '../../../../php/program/classes.js';
import { hoistingOf } from '../../../../php/program/loading/hoisting.js';
import type { Program } from '../../../../php/program/program.js';
import { argumentsOf, CALL_TYPES, calleeOf } from '../../../../php/syntax/calls.js';
import { FUNCTION_TYPES } from '../../../../php/syntax/node-types.js';
import { wordOf } from '../../../../php/syntax/nodes.js';
import { exactTextOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';

const EXISTENCE_TESTS = ['class_exists', 'interface_exists', 'trait_exists'].map(MENTION.call);

const GUARD_CALL =
  /^(defined|(function|class|interface)_exists|count|get_included_files|die|exit|header|http_response_code)$/;
const PLACE_BOUND = /^__(file|dir|namespace)__$/;

function isExistenceTest(callee: string): boolean {
  return EXISTENCE_TESTS.includes(MENTION.call(callee));
}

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

/** Such as `defined('ABSPATH') || exit;`, which keeps a direct request from printing an error with the server's path. */
export interface AccessGuard extends Span {
  /** Whether it means the same at the top of another file, in a namespace. */
  canTravel: boolean;
}

/** The statements above a file's first class that may end it. One that stands back for another copy of a class is none. */
export const accessGuardsOf = memoize((file: PhpFile): AccessGuard[] => {
  const { statements, classes, references } = file.facts;
  const above = statements.filter(({ kind, end }) => /^(setup|code)$/.test(kind) && end <= (classes[0]?.start ?? 0));
  return above.flatMap(({ start, end }) => {
    const node = file.nodeAt({ start, end });
    const calls = node.descendants(CALL_TYPES, FUNCTION_TYPES).map((call) => calleeOf(call) ?? '');
    const words = node.descendants('name').map(wordOf);
    const ends = node.descendants(['exit_statement', 'return_statement'], FUNCTION_TYPES).length > 0;
    const standsBack = classes.some(({ name }) => existenceTestsIn(file).has(foldCase(name)));
    if (!(words.includes('die') || words.includes('exit') || ends) || (standsBack && calls.some(isExistenceTest)))
      return [];
    const isSelfContained =
      node.descendants('variable_name').length === 0 && !words.some((word) => PLACE_BOUND.test(word ?? ''));
    const namesClass = spansIn({ start, end }, references).length > 0;
    return {
      start,
      end,
      canTravel: isSelfContained && !namesClass && calls.every((callee) => GUARD_CALL.test(callee)),
    };
  });
});
