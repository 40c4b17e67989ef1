import { castTypeOf, giversOf } from '../../facts/name-givers.js';
import { calleeOf, callTaking, METHOD_CALL_TYPES } from '../../syntax/calls.js';
import { classNamedBy } from '../../syntax/namespaces.js';
import { PARAMETER_TYPES, PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf } from '../../syntax/variables.js';
import { type Form, type Move, moved } from './onward.js';
import { writeAt } from './places.js';

// The shapes of code that `ObjectSteps` looks for.

export const ACCESS_TYPES = [...METHOD_CALL_TYPES, ...PROPERTY_ACCESS_TYPES];
/** They call their first argument with the others. */
export const CALLS_FIRST = ['call_user_func', 'call_user_func_array', 'array_map'];
const BUILDS_NAME = /^(sprintf|[lr]?trim|ucfirst|ucwords|implode|str_replace)$/;
const NAME_GIVERS = giversOf('value', 'list');
const TAKES_PATH_APART = /^(dirname|basename|pathinfo|substr|(str|preg)_replace)$/;

/** Where code goes through all the properties of an object, as a serializer does. */
export function* partsTakenAt(move: Move): Iterable<Move> {
  const { node, depth } = move;
  const { parent } = node;
  const call = callTaking(node)?.call;
  if (!parent || depth > 0) return;
  if (call && calleeOf(call) === 'get_object_vars') yield { ...as('part', move, call), depth: 1 };
  if (castTypeOf(parent) === 'array') yield { ...as('part', move, parent), depth: 1 };
  if (call && calleeOf(call) === '->getvalue') yield as('part', move, call);
  const isComputed = node.role === 'object' && parent.is(ACCESS_TYPES) && nameOf(parent) === undefined;
  if (isComputed && node.text !== '$this') yield as('part', move, parent);
}

/** The longer text that a string becomes a part of. */
export function textAround(node: Node): Node | undefined {
  const { parent } = node;
  const call = callTaking(node)?.call;
  if (parent?.operator === '.' || parent?.type === 'encapsed_string') return parent;
  return BUILDS_NAME.test(calleeOf(call) ?? '') ? call : undefined;
}

export function isOnlyRead(variable: Node): boolean {
  return variable.text !== '$this' && !writeAt(variable) && !variable.parent?.is(PARAMETER_TYPES);
}

export function readerOf(callee: string | undefined): 'name' | 'ancestor-name' | undefined {
  if (!NAME_GIVERS.includes(callee ?? '')) return undefined;
  return /parent|class_/.test(callee ?? '') ? 'ancestor-name' : 'name';
}

export function as(form: Form, move: Move, node: Node): Move {
  return { ...moved(move, node), depth: 0, form };
}

export function reflectionMadeBy(call: Node): Form | undefined {
  const created = call.type === 'object_creation_expression' ? (classNamedBy(call.children[0]) ?? '') : '';
  if (/Reflection_?(Class|Object|Enum)$/i.test(created)) return 'class';
  return /Reflection_?(Method|Property|Function|Parameter)$/i.test(created) ? 'member' : undefined;
}

export function isInstanceProperty(target: Node | undefined): boolean {
  return target?.type === 'subscript_expression'
    ? isInstanceProperty(target.children[0])
    : target?.type === 'member_access_expression';
}

/** To find a template beside a class, say. A path that only goes into a message or a cache's key can change. */
export function isPathTakenApart(path: Node): boolean {
  const [variable] = path.parent?.type === 'assignment_expression' ? path.parent.children : [];
  const uses = variable?.type === 'variable_name' ? occurrencesOf(variable) : [path];
  return uses.some((use) => TAKES_PATH_APART.test(calleeOf(callTaking(use)?.call) ?? ''));
}

/** The place of the parameter that a value goes to, however it is passed. `isRest`: it may go to any later one too. */
export function positionOf(value: Node): { index: number | undefined; isRest: boolean } {
  const taking = callTaking(value);
  // `$object[$key] = $value` and `$object->key = $value` pass these two.
  if (!taking) return { index: value.parent?.type === 'subscript_expression' ? 0 : 1, isRest: false };
  const callee = calleeOf(taking.call) ?? '';
  const index = taking.index && taking.index - Number(CALLS_FIRST.includes(callee));
  return { index, isRest: value.type === 'variadic_unpacking' || callee === 'call_user_func_array' };
}
