import { foldCase } from '../names.js';
import { NAME_TYPES } from './node-types.js';
import { nameOf, wordOf } from './nodes.js';
import type { Node } from './tree.js';

export const METHOD_CALL_TYPES = ['member_call_expression', 'nullsafe_member_call_expression'];
export const CALL_TYPES = [
  'function_call_expression',
  'scoped_call_expression',
  'object_creation_expression',
  ...METHOD_CALL_TYPES,
];

const STATEMENT_TYPES = ['throw_expression', 'expression_statement', 'compound_statement'];

/** In lower case: `strlen` for a function, `->run` for a method, `::make` for a static one, `new name` for a class. */
export function calleeOf(call: Node | undefined): string | undefined {
  const [first] = call?.is(CALL_TYPES) ? call.children : [];
  if (!call || !first) return undefined;
  if (call.type === 'function_call_expression') return first.is(NAME_TYPES) ? wordOf(first) : undefined;
  if (call.type === 'object_creation_expression') return first.is(NAME_TYPES) ? `new ${wordOf(first)}` : undefined;
  const name = nameOf(call);
  return name && (call.type === 'scoped_call_expression' ? '::' : '->') + foldCase(name);
}

/** The values that a call or `new` passes. */
export function argumentsOf(call: Node): Node[] {
  const list = (call.childOf('anonymous_class') ?? call).childOf('arguments');
  return list?.children.map((argument) => argument.children.at(-1) ?? argument) ?? [];
}

/** Whether each argument goes to the parameter at its own position: none is named or unpacked. */
export function passesInOrder(call: Node): boolean {
  return argumentsOf(call).every((value) => !value.type.startsWith('variadic') && !value.parent?.field('name'));
}

/** The call that a node is a whole argument of. A named argument has no index. */
export function callTaking({ parent: argument }: Node): { call: Node; index: number | undefined } | undefined {
  const list = argument?.type === 'argument' ? argument.parent : undefined;
  const call = list?.parent?.type === 'anonymous_class' ? list.parent.parent : list?.parent;
  if (!argument || !list || !call) return undefined;
  return { call, index: argument.field('name') ? undefined : list.children.indexOf(argument) };
}

/** The calls of these global functions below a node. */
export function callsIn(node: Node, ...functions: string[]): Node[] {
  return node.descendants('function_call_expression').filter((call) => functions.includes(calleeOf(call) ?? ''));
}

/** Whether a node is part of what is thrown or logged as an error. */
export function isInError(node: Node): boolean {
  const statement = node.closest(STATEMENT_TYPES);
  const [first] = statement?.type === 'expression_statement' ? statement.children : [];
  const call = first?.type === 'error_suppression_expression' ? first.children[0] : first;
  return statement?.type === 'throw_expression' || ['trigger_error', 'error_log'].includes(calleeOf(call) ?? '');
}
