import { memoize } from '../../../../collections.js';
import type { Move, Onward, SinkKind } from '../../../../php/program/flow/onward.js';
import { spread } from '../../../../php/program/flow/sinks.js';
import { argumentsOf, calleeOf, callsIn, callTaking } from '../../../../php/syntax/calls.js';
import { ownerOf } from '../../../../php/syntax/namespaces.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { parameterFor, scopeOf } from '../../../../php/syntax/variables.js';

const ZERO_BYTE = /^\\(0{1,3}|x0?0|u\{0+\})$/;
const ZERO_BYTE_IN_PATTERN = /\\(x00|0(?!\d))/;
const IGNORES_KEYS = /^(count|sizeof|empty|array_values|implode|join|in_array)$/;
const TAKES_ALL_KEYS =
  /^(json_encode|serialize|http_build_query|print_r|var_export|array_(keys|(diff|intersect)_(key|assoc)))$/;
const COMPARISON = /^[=!]==?$/;
const MAY_BE_CAST = ['cast_expression', 'variable_name', 'member_access_expression'];
const TESTS_OBJECT = ['is_object', 'get_class', 'spl_object_hash', 'spl_object_id'];
const GIVES_BACK = ['return_statement', 'arrow_function'];
const REACH = 15;

/**
 * What its own function does with the keys of an array.
 * `all`: it lists, encodes or compares them. `some`: it loops over them, or returns the array.
 * `other`: it hands the array on, or picks from it. `values`: it takes only those, from a variable.
 * `none`: it takes only those, at once.
 */
export function useOfKeys(array: Node, onward: Onward): 'all' | 'some' | 'other' | 'values' | 'none' {
  if (ignoresKeys(array)) return 'none';
  const from = (move: Move): Iterable<Move | SinkKind> =>
    move.depth > 0 && !leaves(move.node) && scopeOf(move.node) === scopeOf(array) ? onward.from(move) : [];
  const stops = [...spread({ from }, [{ node: array, depth: 1, isCallable: false, guesses: 0 }], REACH)];
  const places = stops.flatMap((stop) => ('kind' in stop || stop.depth === 0 ? [] : stop.node));
  if (places.some(takesAllKeys)) return 'all';
  if (places.some((place) => takesKey(place) || place.parent?.is(GIVES_BACK))) return 'some';
  const isKeptInVariable = ({ parent }: Node): boolean =>
    parent?.type === 'assignment_expression' && parent.field('left')?.type === 'variable_name';
  const uses = places.filter((place) => !isKeptInVariable(place));
  const isFollowed = uses.length > 0 && stops.every((stop) => !('kind' in stop) || stop.kind !== 'unknown');
  return isFollowed && uses.every(ignoresKeys) ? 'values' : 'other';
}

function leaves({ parent }: Node): boolean {
  return parent?.is(['argument', ...GIVES_BACK]) || parent?.field('left')?.type === 'member_access_expression';
}

function takesKey({ parent }: Node): boolean {
  return parent?.type === 'foreach_statement' && parent.children[1]?.type === 'pair';
}

function ignoresKeys(array: Node): boolean {
  const { call, index } = callTaking(array) ?? {};
  // Only a key with a zero byte finds a private property.
  if (index === 1 && /^(array_)?key_exists$/.test(calleeOf(call) ?? '')) return !spellsZeroByte(array);
  const isLoop = array.parent?.type === 'foreach_statement';
  return isLoop ? !takesKey(array) : IGNORES_KEYS.test(calleeOf(call) ?? '');
}

function takesAllKeys(array: Node): boolean {
  const { parent } = array;
  const isCompared = COMPARISON.test(parent?.operator ?? '') && parent?.children.every((side) => side.is(MAY_BE_CAST));
  return isCompared === true || TAKES_ALL_KEYS.test(calleeOf(callTaking(array)?.call) ?? '');
}

/** Whether the function around a cast shows that it expects an object. */
export function handlesObject(operand: Node, { parent }: Node): boolean {
  if (operand.type !== 'variable_name') return false;
  if (/^\$(obj|object|entity|instance|model)$/i.test(operand.text)) return true;
  const parameter = parameterFor(operand);
  const isReturned = parameter !== undefined && parent?.is(GIVES_BACK) === true;
  return isReturned || /object/i.test(parameter?.field('type')?.text ?? '') || isGivenTo(operand, ...TESTS_OBJECT);
}

export function isTakenForArray(value: Node): boolean {
  return isGivenTo(value, 'is_array') && !isGivenTo(value, ...TESTS_OBJECT);
}

/** Anywhere in its function. */
function isGivenTo(value: Node, ...functions: string[]): boolean {
  return callsIn(scopeOf(value), ...functions).some((call) => argumentsOf(call)[0]?.text === value.text);
}

/** In the class or the function around a node. Code that takes the keys of private properties apart has to. */
export function spellsZeroByte(node: Node): boolean {
  return hasZeroByte(ownerOf(node) ?? scopeOf(node));
}

const hasZeroByte = memoize((scope: Node): boolean => {
  const hasEscape = scope.descendants('escape_sequence', '', (text) => ZERO_BYTE.test(text)).length > 0;
  const isInPattern = scope.descendants('string', '', (text) => ZERO_BYTE_IN_PATTERN.test(text)).length > 0;
  return hasEscape || isInPattern || callsIn(scope, 'chr').some((call) => argumentsOf(call)[0]?.text === '0');
});
