import type { NameRead } from '../../../../php/facts/facts.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { mayStillHold } from '../../../../php/program/flow/order.js';
import { writeAt } from '../../../../php/program/flow/places.js';
import type { Sink } from '../../../../php/program/flow/sinks.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { arrayKeyedBy, comparedWith, endsOfText, type TextEndKind } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { PARAMETER_TYPES, PROPERTY_ACCESS_TYPES } from '../../../../php/syntax/node-types.js';
import { nameOf, withoutBrackets } from '../../../../php/syntax/nodes.js';
import { piecesOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { assignmentsOf, assignmentTo, occurrencesOf, parameterFor, scopeOf } from '../../../../php/syntax/variables.js';
import { type Mend, type Scene, some } from './scene.js';

const REACH = 20;
const KEEPS_NAME = /^([lr]?trim|strto(lower|upper)|md5|sha1|crc32)$/;
const TESTS_WHOLE = /^(in_array|array_search|str(case)?cmp|)$/;
const SEARCHES_ARRAY = /^(in_array|array_search)$/;
const TAKES = { name: /string|mixed/i, names: /array|iterable|mixed/i };
const FIRST_WITH_ITEM_OF_CALL = 504;
const MAY_HOLD_NAME = /class|type|name|key|id\b|\(/i;
const DECLARES_ARRAY = ['property_element', 'const_element'];

/**
 * Names that are read keep their old value, so a registry stays keyed by old names. A name that a caller passes in,
 * to look up there or to compare with one, goes through the helper too, and then either name will do.
 *
 * @param isKept Whether an expression is made to give an old name.
 */
export function mendRegistries(scene: Scene, isKept: (file: PhpFile, read: NameRead) => boolean): Mend[] {
  const { own } = scene.codebase;
  return own.flatMap((file) =>
    (scene.program.files.isTest(file.path) ? [] : file.facts.nameReads).flatMap((read) => {
      if (!/^(value|own|written|list)$/.test(read.kind) || !isKept(file, read)) return [];
      const name = file.nodeAt(read);
      const ends = [...endsOfText(scene.steps, name, Number(read.kind === 'list'), REACH)];
      const met = ends.filter(({ node }) => isAboutClasses(node, name)).flatMap((end) => mendEnd(end, scene));
      return read.kind === 'list' ? [...mendArray(name, scene), ...met] : met;
    }),
  );
}

/** A function that takes any string, such as that of a general cache, keeps no registry of classes. */
function isAboutClasses(end: Node, name: Node): boolean {
  return scopeOf(end) === scopeOf(name) || (fileOf(end) === fileOf(name) && MAY_HOLD_NAME.test(end.text));
}

function mendEnd({ kind, node }: Sink<TextEndKind>, scene: Scene): Mend[] {
  const array = kind === 'key' ? arrayKeyedBy(node) : undefined;
  if (array) return mendArray(array, scene);
  if (kind !== 'compared' || !TESTS_WHOLE.test(calleeOf(callTaking(node)?.call) ?? '')) return [];
  return comparedWith(node).flatMap((other) => {
    const { call, index } = callTaking(other) ?? {};
    const how = index === 1 && SEARCHES_ARRAY.test(calleeOf(call) ?? '') ? 'names' : 'name';
    return other.is(PROPERTY_ACCESS_TYPES)
      ? fromCaller([other], how, scene)
      : fromCaller(parametersIn(other), how, scene);
  });
}

/** Each key under which anything is filed or looked up in an array, and the array itself where a caller gives it. */
function mendArray(array: Node, scene: Scene): Mend[] {
  let [base, depth] = [array, 0];
  for (; base.type === 'subscript_expression' && base.children[0]; depth++) base = base.children[0];
  const places = placesOf(base, scene);
  const keys = places.flatMap((place) => keyInto(place, depth) ?? []).flatMap((key) => parametersIn(key));
  const assigned = places.flatMap((place) => parametersIn(assignmentTo(place)?.field('right')));
  // A parameter is given its value by no statement.
  const found = base.is(PROPERTY_ACCESS_TYPES) ? scene.codebase.flow.members.placesOf(base) : undefined;
  const isParameter = found?.declarations.some((each) => each.is(PARAMETER_TYPES)) ?? parametersIn(base).includes(base);
  const isWrappable =
    isParameter &&
    scene.php >= FIRST_WITH_ITEM_OF_CALL &&
    places.every((place) => !writeAt(place) && !place.closest('unset_statement'));
  const wholes = depth > 0 ? [] : isWrappable ? [base] : assigned;
  return [...fromCaller(keys, 'name', scene), ...fromCaller(wholes, 'names', scene)];
}

function keyInto(place: Node | undefined, depth: number): Node | undefined {
  const parent = place?.parent;
  if (depth > 0) return parent?.type === 'subscript_expression' ? keyInto(parent, depth - 1) : undefined;
  const call = place && callTaking(place)?.call;
  const key = call ? argumentsOf(call)[0] : parent?.children[1];
  return key && arrayKeyedBy(key) === place ? key : undefined;
}

function placesOf(array: Node, scene: Scene): Node[] {
  const { parent } = array;
  if (array.type === 'variable_name') return occurrencesOf(array);
  if (array.is([...PROPERTY_ACCESS_TYPES, 'property_element'])) {
    const found = scene.codebase.flow.members.placesOf(array);
    return found
      ? [...found.reads(), ...found.writes()]
      : fileOf(array).mentionsOf(MENTION.property(nameOf(array) ?? ''));
  }
  if (array.type === 'const_element') {
    const uses = array.tree.root.descendants('class_constant_access_expression');
    return uses.filter(({ children }) => children[1]?.text === array.children[0]?.text);
  }
  const target = parent?.is(DECLARES_ARRAY) ? parent : (parent?.field('left') ?? parent?.field('name'));
  return target && target !== array ? placesOf(target, scene) : [array];
}

/** The parameters whose whole value an expression is, in another letter case or between fixed words at most. */
function parametersIn(expression: Node | undefined, seen: Set<Node> = new Set()): Node[] {
  const node = expression && withoutBrackets(expression);
  if (!node || seen.has(node)) return [];
  seen.add(node);
  const inAll = (nodes: readonly (Node | undefined)[]): Node[] => nodes.flatMap((each) => parametersIn(each, seen));
  if (node.type === 'variable_name') {
    const assigned = inAll(assignmentsOf(node).map((assignment) => assignment.field('right')));
    const parameter = parameterFor(node);
    return parameter && mayStillHold(parameter, node) ? [node, ...assigned] : assigned;
  }
  if (node.type === 'conditional_expression') return inAll(node.children.slice(-2));
  if (node.type === 'cast_expression') return inAll([node.field('value')]);
  if (KEEPS_NAME.test(calleeOf(node) ?? '')) return inAll(argumentsOf(node).slice(0, 1));
  const parts = piecesOf(node)?.filter((piece) => typeof piece !== 'string' && stringValueOf(piece) === undefined);
  const [only, other] = parts ?? [];
  return typeof only === 'object' && !other ? inAll([only]) : [];
}

/** For those values that code outside the project may pass in. */
function fromCaller(values: readonly Node[], how: 'name' | 'names', scene: Scene): Mend[] {
  const isOpenParameter = ({ kind, node }: Source): boolean =>
    kind === 'outside' && node.is(PARAMETER_TYPES) && TAKES[how].test(node.field('type')?.text ?? 'mixed');
  return values
    .filter((node) => scene.codebase.files.isOwn(fileOf(node).path) && some(scene.sourcesOf(node, 2), isOpenParameter))
    .map((node) => ({ node, how }));
}
