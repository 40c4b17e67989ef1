import type { NameRead } from '../../../../php/facts/facts.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { isTestFile } from '../../../../php/php-files.js';
import { mayStillHold } from '../../../../php/program/flow/order.js';
import { arrayKeyedBy, comparedWith, endsOfText } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { PROPERTY_ACCESS_TYPES } from '../../../../php/syntax/node-types.js';
import { nameOf, withoutBrackets } from '../../../../php/syntax/nodes.js';
import { piecesOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { assignmentsOf, occurrencesOf, parameterFor, scopeOf } from '../../../../php/syntax/variables.js';
import type { Mend, Scene } from './scene.js';

const REACH = 20;
const KEEPS_NAME = /^([lr]?trim|strto(lower|upper)|md5|sha1|crc32)$/;
const TESTS_WHOLE = /^(in_array|array_search|str(case)?cmp|)$/;
const MAY_HOLD_NAME = /class|type|name|key|id\b|\(/i;
const DECLARES_ARRAY = ['property_element', 'const_element'];

/**
 * Names that are read keep their old value, so a registry stays keyed by old names. A name that a caller passes in,
 * to look up there or to compare with one, goes through the helper too, and then either name will do.
 *
 * @param isKept Whether an expression is made to give an old name.
 */
export function mendRegistries(scene: Scene, isKept: (file: PhpFile, read: NameRead) => boolean): Mend[] {
  const { own, flow } = scene.codebase;
  const asked = own.flatMap((file) =>
    (isTestFile(file.path) ? [] : file.facts.nameReads).flatMap((read) => {
      if (!/^(value|own|written|list)$/.test(read.kind) || !isKept(file, read)) return [];
      const name = file.nodeAt(read);
      const ends = [...endsOfText(flow.onward, name, Number(read.kind === 'list'), REACH)];
      const listed = read.kind === 'list' ? keysOf(name, scene) : [];
      return [
        ...listed,
        ...ends.flatMap(({ kind, node }) => (isAboutClasses(node, name) ? questionsAt(kind, node, scene) : [])),
      ];
    }),
  );
  const parameters = [...new Set(asked)].flatMap((key) => parametersIn(key, new Set()));
  return [...new Set(parameters)]
    .filter((node) => mayComeFromCaller(node, scene))
    .map((node) => ({ node, how: 'name' }));
}

/** A function that takes any string, such as that of a general cache, keeps no registry of classes. */
function isAboutClasses(end: Node, name: Node): boolean {
  return scopeOf(end) === scopeOf(name) || (fileOf(end) === fileOf(name) && MAY_HOLD_NAME.test(end.text));
}

/** The expressions that meet a name at one of its ends. */
function questionsAt(kind: string, node: Node, scene: Scene): Node[] {
  const array = kind === 'key' ? arrayKeyedBy(node) : undefined;
  if (array) return keysOf(array, scene);
  return kind === 'compared' && TESTS_WHOLE.test(calleeOf(callTaking(node)?.call) ?? '') ? comparedWith(node) : [];
}

/** The keys under which anything is filed or looked up in an array, in any place that holds it. */
function keysOf(array: Node, scene: Scene): Node[] {
  let [base, depth] = [array, 0];
  for (; base.type === 'subscript_expression' && base.children[0]; depth++) base = base.children[0];
  return placesOf(base, scene).flatMap((place) => {
    let inner: Node | undefined = place;
    for (let level = 0; level < depth; level++)
      inner = inner?.parent?.type === 'subscript_expression' ? inner.parent : undefined;
    const call = inner && callTaking(inner)?.call;
    const key = call ? argumentsOf(call)[0] : inner?.parent?.children[1];
    return key && arrayKeyedBy(key) === inner ? key : [];
  });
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
function parametersIn(expression: Node | undefined, seen: Set<Node>): Node[] {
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

function mayComeFromCaller(variable: Node, { codebase }: Scene): boolean {
  const type = parameterFor(variable)?.field('type')?.text ?? 'mixed';
  if (!/string|mixed/i.test(type) || !codebase.files.isOwn(fileOf(variable).path)) return false;
  for (const { kind } of codebase.flow.sourcesOf(variable, { maxSteps: 2 })) if (kind === 'outside') return true;
  return false;
}
