import { memoize } from '../../../collections.js';
import type { PhpFile } from '../../facts/php-file.js';
import { CALL_TYPES, calleeOf, callsIn } from '../../syntax/calls.js';
import { topLevelOf } from '../../syntax/namespaces.js';
import { CLASS_TYPES, FUNCTION_TYPES } from '../../syntax/node-types.js';
import { wordOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';

const DECLARATION_TYPES = [...CLASS_TYPES, ...FUNCTION_TYPES];
const ENDING_TYPES = ['exit_statement', 'name'];
const ACTING_TYPES = [...CALL_TYPES, 'shell_command_expression'];
/** The calls that a file of declarations makes when it loads. Any other may be the start of a program. */
const HARMLESS_CALL =
  /^(isset|(class|interface|trait|enum|function|method|file)_exists|class_alias|defined?|dirname|realpath|is_file|[gs]et_include_path|version_compare|phpversion|extension_loaded|spl_autoload_register|trigger_error|sprintf|die|exit)$/;

function mayExit(statement: Node): boolean {
  const isExit = (node: Node): boolean =>
    node.type === 'exit_statement' || ['exit', 'die'].includes(wordOf(node) ?? '');
  return [statement, ...statement.descendants(ENDING_TYPES, DECLARATION_TYPES)].some(isExit);
}

/** Whether a top-level statement may end its file early. */
export function mayStop(statement: Node): boolean {
  const returns =
    statement.type === 'return_statement' || statement.descendants('return_statement', DECLARATION_TYPES).length > 0;
  return !statement.is(DECLARATION_TYPES) && (returns || mayExit(statement));
}

/** As in `defined('APP') or die`, by which a file refuses to run alone. */
export function isAccessGuard(statement: Node): boolean {
  const test = statement.field('condition') ?? statement.children[0]?.field('left');
  const tests = test !== undefined && (calleeOf(test) === 'defined' || callsIn(test, 'defined').length > 0);
  return tests && mayExit(statement);
}

/** A file's first statement that is no `declare`, `namespace` or `use`. */
export function firstStatementOf(file: PhpFile): Node | undefined {
  const first = file.facts.statements.find(({ kind }) => kind !== 'declare' && kind !== 'use');
  return first && topLevelOf(file.root).find(({ start }) => start === first.start);
}

/** Whether loading a file may do more than declare things and test its surroundings. */
export const runsCode = memoize((file: PhpFile): boolean => {
  if (!file.facts.statements.some(({ kind }) => kind === 'code')) return false;
  return file.root
    .descendants(ACTING_TYPES, DECLARATION_TYPES)
    .some((call) => !HARMLESS_CALL.test(calleeOf(call) ?? ''));
});
