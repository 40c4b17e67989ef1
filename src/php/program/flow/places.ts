import { memoize } from '../../../collections.js';
import { isByReference } from '../../facts/mentions.js';
import { argumentsOf, calleeOf, callTaking } from '../../syntax/calls.js';
import { FUNCTION_TYPES, INCLUDE_TYPES, PARAMETER_TYPES } from '../../syntax/node-types.js';
import { withoutBrackets } from '../../syntax/nodes.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';

/** What an occurrence of a variable or a property stores there. */
export interface Write {
  /** Absent where only running the code would tell. */
  values?: Node[];
  /** Array keys that it stores as well. */
  keys?: Node[];
  /** How many arrays deeper than in `values` it lies afterwards. */
  depth: number;
}

const SHARES_ITS_VARIABLE = [
  'global_declaration',
  'static_variable_declaration',
  'by_ref',
  'reference_assignment_expression',
];
const SEES_ALL_VARIABLES = /^(compact|extract|get_defined_vars|func_get_args?|eval)$/;
const OPENING_TYPES = ['function_call_expression', 'dynamic_variable_name', ...INCLUDE_TYPES];
const CLOSED_TYPES = FUNCTION_TYPES.filter((type) => type !== 'arrow_function');

/** Absent where a variable or a property is only read. */
export function writeAt(place: Node): Write | undefined {
  const keys: Node[] = [];
  let [target, depth] = [place, 0];
  for (; target.parent?.type === 'subscript_expression' && target.parent.start === target.start; depth++) {
    target = target.parent;
    keys.push(...target.children.slice(1));
  }
  for (; target.parent && unpacks(target.parent); target = target.parent) {
    if (target.parent.type === 'list_literal') depth--;
  }
  const { parent } = target;
  if (!parent) return undefined;
  if (parent.type.endsWith('assignment_expression') && target.role === 'left') {
    const keepsValue = parent.type === 'assignment_expression' || parent.operator === '??=' || parent.operator === '+=';
    return { values: keepsValue ? parent.children.slice(1) : undefined, keys, depth };
  }
  if (parent.type === 'foreach_statement' && parent.children[0] !== target)
    return { values: parent.children.slice(0, 1), depth: depth - 1 };
  const isLoopedByReference = parent.type === 'foreach_statement' && takesReference(parent.children[1]);
  if (isLoopedByReference || parent.is(SHARES_ITS_VARIABLE)) return { depth };
  const taking = callTaking(target);
  const isPushed = taking?.index === 0 && /^array_(push|unshift)$/.test(calleeOf(taking.call) ?? '');
  return isPushed ? { values: argumentsOf(taking.call).slice(1), depth: depth + 1 } : undefined;
}

function takesReference(target: Node | undefined): boolean {
  return target?.type === 'by_ref' || target?.childOf('by_ref') !== undefined;
}

/** A `list()`, or a part of what follows `as` in a loop. */
function unpacks(node: Node): boolean {
  const isInLoop = node.parent?.is(['pair', 'foreach_statement']) === true;
  return node.is(['list_literal', 'pair']) || (node.type === 'by_ref' && isInLoop);
}

/** Whether an occurrence ties a variable to another, which may be anywhere. */
export function isShared({ parent }: Node): boolean {
  if (parent?.is(PARAMETER_TYPES)) return isByReference(parent);
  return parent?.is(SHARES_ITS_VARIABLE) ?? false;
}

/** Whether an occurrence takes nothing out of its variable or property. */
export function isOnlyWritten(place: Node): boolean {
  const { parent } = place;
  const isDeclared = place.role === 'name' && parent?.is([...PARAMETER_TYPES, 'catch_clause']);
  if (isDeclared || parent?.type === 'unset_statement') return true;
  const isReplaced = writeAt(place)?.values !== undefined;
  return isReplaced && parent?.type !== 'augmented_assignment_expression';
}

/** Whether code that does not name a scope's variables can read and set them. */
export const isOpenScope = memoize((scope: Node): boolean => {
  if (scope.type === 'program') return true;
  return scope.descendants(OPENING_TYPES, CLOSED_TYPES).some((node) => {
    if (node.type === 'function_call_expression') return SEES_ALL_VARIABLES.test(calleeOf(node) ?? '');
    // A fixed file that is included once is taken to load a class.
    const [path] = node.type.endsWith('_once_expression') ? node.children : [];
    return stringValueOf(path && withoutBrackets(path)) === undefined;
  });
});
