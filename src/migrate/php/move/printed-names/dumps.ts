import { ownMentions } from '../../../../frameworks/usage.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { giversOf } from '../../../../php/facts/name-givers.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { CALLS_AT_ONCE, CALLS_LATER, isListed } from '../../../../php/program/flow/class-arguments.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { bareStatementOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { capturesAfter, type Mend, reaches, type Scene, some, type Weight } from './scene.js';

/** These two show their own caller, so no helper can call them in its place. */
const SEES_ITS_CALLER = /^debug_/;
const MAX_STEPS = 2;
const CALLBACKS = [...giversOf('dump', 'keys'), 'serialize', 'unserialize'].filter(
  (name) => !SEES_ITS_CALLER.test(name),
);

/** `print_r()` and its kin, and stack traces as text. */
export function mendDumps(scene: Scene): Mend[] {
  const dumps = scene.callsGiving('dump').flatMap((call) => {
    if (isOnlyForTest(call, scene)) return [];
    const given = argumentsOf(call).slice(0, calleeOf(call)?.endsWith('dump') ? undefined : 1);
    const holds = (maxSteps: number, test: (object: Source) => boolean): boolean =>
      given.some((value) => value.type !== 'variadic_placeholder' && some(scene.objectsIn(value, maxSteps), test));
    const holdsRenamed = (): boolean => holds(MAX_STEPS, (object) => scene.classesOf(object).length > 0);
    if (mayShowNewNames(call, holdsRenamed, scene)) return [];
    const mends = holds(0, () => true) ? mendDump(call, 'unknown', scene) : [];
    // What is sure to show a renamed class gets the helper even where it is only printed.
    const printed = mends.some(({ how }) => how === 'note') ? mendDump(call, 'output', scene) : [];
    return printed.some(({ how }) => how !== 'note') && holdsRenamed() ? printed : mends;
  });
  // A trace that is only shown differs anyway, in its files and lines.
  const stacks = scene.callsGiving('stack').flatMap((call) => mendDump(call, 'unknown', scene));
  return [...dumps, ...stacks, ...callbacks(scene)];
}

/** On the user's word, unless a renamed class is seen in a dump that is compared or hashed. */
function mayShowNewNames(call: Node, holdsRenamed: () => boolean, scene: Scene): boolean {
  if (!scene.newNamesIn.includes('dumps')) return false;
  const isCompared = (text: Node): boolean => reaches(scene.weightOf(text, 0, 'compared'), 'compared');
  return ![call, ...capturesAfter(call)].some(isCompared) || !holdsRenamed();
}

/** Such as the message of an assertion. Those are many, and not worth tracing back. */
function isOnlyForTest(call: Node, scene: Scene): boolean {
  return (
    scene.program.files.isTest(fileOf(call).path) &&
    !bareStatementOf(call) &&
    !reaches(scene.weightOf(call, 0, 'output'), 'output')
  );
}

function mendDump(call: Node, bar: Weight, scene: Scene): Mend[] {
  const callee = calleeOf(call) ?? '';
  const flag = /^(print_r|var_export)$/.test(callee) ? argumentsOf(call)[1]?.text : undefined;
  if (call.type !== 'function_call_expression' || /^(true|1)$/i.test(flag ?? '')) return scene.mendText(call, bar);
  const captured = capturesAfter(call).flatMap((capture) => scene.mendText(capture, bar));
  const isCaptured = captured.some(({ how }) => how === 'text');
  if (SEES_ITS_CALLER.test(callee)) return captured.length > 0 ? captured : [{ node: call, how: 'note' }];
  const mayBeReturned = flag !== undefined && reaches(scene.weightOf(call), bar);
  const mayBeCapturedAbove = captured.length === 0 && fileOf(call).mentionsOf(MENTION.call('ob_start')).length > 0;
  const isWanted = bar === 'output' || isCaptured || mayBeReturned || mayBeCapturedAbove;
  return [isWanted ? { node: call.children[0] ?? call, how: 'callee' } : { node: call, how: 'note' }];
}

/** As in `array_map('serialize', $rows)` or `print_r(...)`. */
function callbacks(scene: Scene): Mend[] {
  const named = ownMentions(scene.program, ...CALLBACKS.map(MENTION.string))
    .filter((string) => CALLBACKS.includes(stringValueOf(string)?.toLowerCase().replace(/^\\/, '') ?? ''))
    .filter((string) => isCalled(string, scene));
  const closures = ownMentions(scene.program, ...CALLBACKS.map(MENTION.call)).filter(
    (call) => CALLBACKS.includes(calleeOf(call) ?? '') && argumentsOf(call)[0]?.type === 'variadic_placeholder',
  );
  return [...named, ...closures.flatMap(({ children }) => children[0] ?? [])].map((node) => ({ node, how: 'callee' }));
}

/** These words also name methods, formats and settings, so a string counts only if calling it is all that is done. */
function isCalled(string: Node, { codebase }: Scene): boolean {
  const isCall = (node: Node): boolean => {
    const { call, index } = callTaking(node) ?? {};
    return call
      ? calleeOf(call) !== 'is_callable' && isListed([CALLS_AT_ONCE, CALLS_LATER], call, index)
      : node.role === 'function';
  };
  let hasCall = false;
  for (const { kind, node } of codebase.flow.sinksOf(string, true)) {
    const isCallee = isCall(node);
    if (!isCallee && kind !== 'class' && kind !== 'storage') return false;
    hasCall ||= isCallee && kind === 'class';
  }
  return hasCall;
}
