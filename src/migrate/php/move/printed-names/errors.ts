import { ownMentions } from '../../../../frameworks/usage.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { isHelperArgument, isHelperCall } from '../../../../php/facts/helper.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import type { Move } from '../../../../php/program/flow/onward.js';
import { mayStillHold } from '../../../../php/program/flow/order.js';
import { comparedWith } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { classNamedBy } from '../../../../php/syntax/namespaces.js';
import { CLOSURE_TYPES, FUNCTION_TYPES, QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { parametersOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { assignmentsOf } from '../../../../php/syntax/variables.js';
import type { Mend, Scene, Weight } from './scene.js';

/** The types that a `catch` may name, by how much their message must weigh to get the helper. */
const BARS: [RegExp, Weight][] = [
  // PHP wrote the message, and most of its messages name a class.
  [/^((Type|ArgumentCount|Value|UnhandledMatch|Assertion)?Error|ReflectionException)$/i, 'output'],
  [/^(Throwable|ErrorException)$/i, 'compared'],
  [/^Exception$/i, 'data'],
];

/** PHP's own errors and warnings, and the names that it gives to callables. */
export function mendErrors(scene: Scene): Mend[] {
  const messages = scene.callsGiving('error').flatMap((call) => {
    const exception = call.field('object');
    return exception ? mendMessage(call, exception, scene) : scene.mendText(call, 'data', 'error', 1);
  });
  const warnings = scene
    .callsGiving('handler')
    .flatMap((call) => parametersOfCallback(call, 1, scene))
    .flatMap((parameter) => mendReads(parameter, 'compared', 'error', scene));
  const callables = scene
    .callsGiving('callable')
    .flatMap((call) => mendReads(argumentsOf(call)[2], 'output', 'note', scene));
  // The status of output buffers has much else in it.
  const members = scene
    .callsGiving('member')
    .filter(
      (call) =>
        calleeOf(call) !== '->export' &&
        (calleeOf(call) !== '::export' || /^Reflection/i.test(classNamedBy(call.field('scope')) ?? '')),
    )
    .flatMap((call) => scene.mendText(call, calleeOf(call) === 'ob_get_status' ? 'compared' : 'output', 'note', 1));
  return [...messages, ...warnings, ...callables, ...members, ...mendClosureNames(scene)];
}

function mendMessage(call: Node, exception: Node, scene: Scene): Mend[] {
  if (argumentsOf(call).length > 0) return [];
  const clause = exception.closest('catch_clause');
  const caught = clause?.field('name')?.text === exception.text ? clause.field('type')?.children : undefined;
  const types =
    caught?.map((type) => classNamedBy(type.children[0] ?? type) ?? '') ??
    [...scene.sourcesOf(exception, 0)].map(({ type = '' }) => type);
  const bar = BARS.find(([pattern]) => types.some((type) => pattern.test(type)))?.[1];
  // Another exception may carry such a text on. A test that expects it fails aloud.
  if (!bar && scene.program.files.isTest(fileOf(call).path)) return [];
  return scene
    .mendText(call, bar ?? (types.includes('') ? 'data' : 'named'), 'error')
    .filter(({ how }) => bar !== undefined || how === 'text');
}

/** For a variable that PHP itself fills. */
function mendReads(variable: Node | undefined, bar: Weight, otherwise: 'note' | 'error', scene: Scene): Mend[] {
  const { members } = scene.codebase.flow;
  return readsOf(variable, scene)
    .filter(({ node }) => node !== variable && !isHelperArgument(node) && !members.mayBeSetByCall(node))
    .flatMap(({ node, depth }) => scene.mendText(node, bar, otherwise, depth));
}

/** The places that read what is put into a variable or a property. */
export function readsOf(target: Node | undefined, { codebase: { flow } }: Scene): Move[] {
  const steps = target ? flow.onward.storedIn(target, { node: target, depth: 0, isCallable: false }) : [];
  return [...steps]
    .filter((step) => typeof step === 'object')
    .filter(({ node }) => target && mayStillHold(target, node));
}

/** One parameter of each function that the first argument of a call may name. */
export function parametersOfCallback(call: Node, index: number, scene: Scene): Node[] {
  const [callback] = argumentsOf(call);
  if (!callback) return [];
  const { flow } = scene.codebase;
  const names = [...flow.sourcesOf(callback, { maxSteps: 1 })].flatMap(({ text }) => /\w+$/.exec(text)?.[0] ?? []);
  const named = ownMentions(scene.program, ...names.map(MENTION.definition));
  const near = named.filter((definition) => definition.tree === call.tree);
  const held =
    callback.type === 'variable_name' ? assignmentsOf(callback).flatMap((each) => each.field('right') ?? []) : [];
  const definitions = [callback, ...held].flatMap((each) =>
    each.is(CLOSURE_TYPES) ? each : flow.members.targetsOf(each).definitions,
  );
  return [...definitions, ...(near.length > 0 ? near : named)].flatMap(
    (definition) => parametersOf(definition)[index]?.field('name') ?? [],
  );
}

/** A closure is named after the namespace or the class around it. */
function mendClosureNames(scene: Scene): Mend[] {
  const isOwnName = (text: string): boolean => /^__(FUNCTION|METHOD)__$/i.test(text);
  const ownNames = [...new Set(scene.subjects.map(({ file }) => file))]
    .filter(({ path, source }) => scene.program.files.isOwn(path) && /__(FUNCTION|METHOD)__/i.test(source))
    .flatMap(({ root }) => root.descendants('name', '', isOwnName))
    .filter((name) => name.closest(FUNCTION_TYPES)?.is(CLOSURE_TYPES) && !isHelperArgument(name));
  // What is compared with that very word is such a name, from a trace or a reflection.
  const compared = scene.codebase.own
    .filter(({ source }) => source.includes('{closure'))
    .flatMap(({ root }) => root.descendants(QUOTED_TYPES))
    .filter((string) => stringValueOf(string)?.startsWith('{closure') && isSought(string))
    .flatMap(comparedWith);
  return [
    ...ownNames.flatMap((name) => scene.mendText(name, 'output')),
    ...compared.filter((node) => !isHelperCall(node)).map((node): Mend => ({ node, how: 'text' })),
  ];
}

function isSought(string: Node): boolean {
  const call = callTaking(string)?.call;
  return !call || /^str(i?pos|n?cmp|_contains|_starts_with)$/.test(calleeOf(call) ?? '');
}
