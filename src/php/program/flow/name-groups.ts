import { argumentsOf, calleeOf, callTaking } from '../../syntax/calls.js';
import { PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { withoutBrackets } from '../../syntax/nodes.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { assignmentTo, occurrencesOf, parameterFor, scopeOf } from '../../syntax/variables.js';
import type { Move, Onward, SinkKind } from './onward.js';
import { isOpenScope, writeAt } from './places.js';
import { spread } from './sinks.js';
import { arrayKeyedBy, comparedWith } from './text-uses.js';

export interface GroupRules {
  /** `name`: an expression gives a class's name, whichever that is then. `fixed`: a text that no renaming bears on. */
  roleOf: (origin: Node) => 'name' | 'fixed' | undefined;
  /** Whether a text is part of no name that changes, before or after. */
  isInNoName: (text: string) => boolean;
  /** Whether a call only tests its first two arguments for equality. */
  testsEquality: (call: Node) => boolean;
}

const MAX_PLACES = 50;
const MAX_MEMBERS = 200;
const NO_TEXT = ['null', 'boolean', 'integer'];
const SEARCHES_ARRAY = /^(in_array|array_search)$/;
const SEARCHES_TEXT = /^(strr?i?pos|str_(contains|starts_with|ends_with))$/;
const DECLARES_HOLDER = ['static_variable_declaration', 'property_element'];

/**
 * The names that one name meets, in comparisons or as keys of one array, with those that they meet in turn.
 * Absent unless that and finding a class is all that happens to any of them. If all get new names, nobody can tell.
 */
export function groupOf(name: Node, onward: Onward, rules: GroupRules): Node[] | undefined {
  const members = new Set([name]);
  const from = (move: Move): Iterable<Move | SinkKind> => {
    const rivals = move.isCallable ? undefined : rivalsOf(move, onward, rules);
    if (!rivals) return onward.from(move);
    for (const origin of rivals.flatMap((rival) => originsOf(rival, onward))) {
      const role = rules.roleOf(origin);
      if (role === undefined) return ['unknown'];
      if (role === 'name') members.add(origin);
    }
    return [];
  };
  for (const node of members) {
    if (members.size > MAX_MEMBERS || rules.roleOf(node) !== 'name') return undefined;
    for (const stop of spread({ from }, [{ node, depth: 0, isCallable: false, guesses: 0 }], MAX_PLACES))
      if ('kind' in stop && stop.kind !== 'class') return undefined;
  }
  return [...members];
}

/** All the expressions whose names must be renamed alike for this place to do what it did, if it only compares. */
function rivalsOf({ node, depth }: Move, onward: Onward, rules: GroupRules): Node[] | undefined {
  const { call, index = Infinity } = callTaking(node) ?? {};
  if (call) {
    const pair = argumentsOf(call).slice(0, 2);
    const callee = calleeOf(call) ?? '';
    const sought = index === 0 && SEARCHES_TEXT.test(callee) ? stringValueOf(pair[1]) : undefined;
    if (sought !== undefined && rules.isInNoName(sought)) return [];
    if (index < 2 && (SEARCHES_ARRAY.test(callee) || rules.testsEquality(call))) return pair;
  }
  const array = depth === 0 ? arrayKeyedBy(node) : undefined;
  if (array) return keysOf(array, onward);
  const others = call || node.parent?.operator === '<=>' ? [] : comparedWith(node);
  return others.length > 0 ? [node, ...others] : undefined;
}

/** All keys of a local or private static array that starts empty, and that nothing ever sees whole. */
function keysOf(array: Node, { members }: Onward): Node[] | undefined {
  const property = array.is(PROPERTY_ACCESS_TYPES) ? members.placesOf(array) : undefined;
  const isHidden = property?.isPrivate === true && property.isStatic && !property.isUntraced;
  if (!isHidden && !isLocal(array)) return undefined;
  const places = property ? [...property.reads(), ...property.writes()] : occurrencesOf(array);
  const keys: Node[] = [];
  for (const place of [...places, ...(property?.declarations.flatMap(({ children }) => children[0] ?? []) ?? [])]) {
    const holder = place.parent?.is(DECLARES_HOLDER) ? place.parent : assignmentTo(place);
    const key = callTaking(place) ? place.parent?.parent?.children[0]?.children[0] : place.parent?.children[1];
    if (key && arrayKeyedBy(key) === place) keys.push(key);
    else if (!holder?.children.slice(1).every(isEmpty)) return undefined;
  }
  return keys;
}

function isEmpty({ type, children }: Node): boolean {
  return type === 'null' || (type === 'array_creation_expression' && children.length === 0);
}

function isLocal(node: Node): boolean {
  if (node.type !== 'variable_name' || /^\$(_[A-Z]+|GLOBALS|this)$/.test(node.text)) return false;
  const isCaptured = ({ parent }: Node): boolean => parent?.type === 'anonymous_function_use_clause';
  return !isOpenScope(scopeOf(node)) && !parameterFor(node) && !occurrencesOf(node).some(isCaptured);
}

/**
 * The very expressions whose value one has, or has as items. Unlike sources, they are places to edit, so the search
 * passes nothing that changes a text, and stays in its function.
 */
function originsOf(expression: Node, onward: Onward, seen: Set<Node> = new Set()): Node[] {
  const node = withoutBrackets(expression);
  const inAll = (nodes: readonly Node[]): Node[] => nodes.flatMap((each) => originsOf(each, onward, seen));
  if (seen.has(node) || node.is(NO_TEXT)) return [];
  seen.add(node);
  if (node.type === 'conditional_expression') return inAll(node.children.slice(-2));
  if (node.type === 'assignment_expression') return inAll(node.children.slice(-1));
  const items = node.type === 'array_creation_expression' ? node.children : undefined;
  if (items?.every(({ children }) => children.length === 1)) return inAll(items.flatMap(({ children }) => children));
  if (!isLocal(node) || seen.size > MAX_MEMBERS) return [node];

  const places = occurrencesOf(node);
  const writes = places.flatMap((place) => writeAt(place) ?? []);
  const isPlain = writes.length > 0 && writes.every(({ values, keys = [] }) => values && keys.length === 0);
  const isTraced = isPlain && !places.some((place) => onward.members.mayBeSetByCall(place));
  return isTraced ? inAll(writes.flatMap(({ values = [] }) => values)) : [node];
}
