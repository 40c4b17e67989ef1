import { memoize, memoizeByName } from '../../../collections.js';
import type { PhpFile } from '../../facts/php-file.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf } from '../../syntax/variables.js';
import type { ProgramParts } from '../knowledge.js';
import type { Passage } from './indirect-handovers.js';

/** Chooses the files to look at. */
const USES_GLOBALS = /\$GLOBALS|\bglobal\s+\$/;

/** Whether an expression is a global variable that the project never sets, and so belongs to its host. */
export function isHostGlobal(node: Node | undefined, program: ProgramParts): boolean {
  const isDeclared = (use: Node): boolean => use.parent?.type === 'global_declaration';
  if (!node || (node.type === 'variable_name' && !occurrencesOf(node).some(isDeclared))) return false;
  const name = variableNameOf(node);
  return name !== undefined && !isAssignedIn(program)(name);
}

/** The values that a file puts into its host's global arrays. */
export function hostArrayWritesIn(file: PhpFile, program: ProgramParts): Passage[] {
  const assignments = USES_GLOBALS.test(file.source) ? file.root.descendants('assignment_expression') : [];
  return assignments.flatMap((call) => {
    const [target, ...given] = call.children;
    let array = target?.type === 'subscript_expression' ? target.children[0] : undefined;
    while (array?.type === 'subscript_expression' && variableNameOf(array) === undefined) array = array.children[0];
    const isHosts = array && isHostGlobal(array, program);
    return isHosts ? { definitions: [], undeclared: `$${array && variableNameOf(array)}`, call, given } : [];
  });
}

function variableNameOf(node: Node): string | undefined {
  const [array, key] = node.type === 'subscript_expression' ? node.children : [];
  if (array?.text === '$GLOBALS') return stringValueOf(key);
  return node.type === 'variable_name' ? node.text.slice(1) : undefined;
}

const isAssignedIn = memoize(({ files }: ProgramParts) =>
  memoizeByName((name) => files.own.some((file) => file.source.includes(name) && assignedIn(file).has(name))),
);

const assignedIn = memoize(
  ({ root }: PhpFile) =>
    new Set(
      root.descendants('assignment_expression').map(({ children: [target] }) => target && variableNameOf(target)),
    ),
);
