import { fileOf } from '../../php/facts/php-file.js';
import { type ArgumentTable, isListed, words } from '../../php/program/flow/class-arguments.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf, callTaking, passesInOrder } from '../../php/syntax/calls.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review } from '../advice.js';
import { lineOf } from '../lineage.js';
import { holdObjectsIn, noteNewName, ownCallsOf } from '../sightings.js';
import { MATCHES_SERIALIZED, STORES } from './api.js';

const STRIPS_SLASHES = /^(\w+_meta(data)?|update_user_option|wp_(insert|update)_(post|comment|term)|wp_unslash)$/;
const KEEPS_TEXT = words('->insert, ->update, ->replace, ->prepare, base64_encode, wp_slash, maybe_unserialize');
const WIDGET_CALLBACK: ArgumentTable = { 1: ['register_sidebar_widget'], 2: ['wp_register_sidebar_widget'] };
const ERROR_DATA: ArgumentTable = { 0: ['->add_data'], 2: ['new wp_error', '->add'] };

/** The functions that see the name of any object. */
export function* reviewHandedObjects(review: Review): Generator<Advice> {
  const { program, subjects } = review;
  for (const { value } of argumentsIn(program, MATCHES_SERIALIZED)) {
    const reason = `WordPress finds what ${lineOf(value)} passes by its serialized text, which has the class name in it. Pass an id in place of the object.`;
    yield* holdObjectsIn(review, value, reason, true);
  }
  for (const { call, value } of argumentsIn(program, { 0: ['maybe_serialize'] })) {
    const reason = `The text that ${lineOf(call)} makes has the class name in it, and may be compared or lose its backslashes. Hand WordPress the object itself.`;
    if (!isOnlyKept(program, call)) yield* holdObjectsIn(review, value, reason, true);
  }
  for (const { call, value } of argumentsIn(program, WIDGET_CALLBACK)) {
    const reason = `WordPress makes a CSS class of the callback at ${lineOf(call)}. Pass the present one as the 'classname' option.`;
    if (!hasClassname(program, call)) yield* holdObjectsIn(review, value, reason);
  }
  const [response] = ownCallsOf(program, 'new wp_ajax_response');
  for (const { value } of response ? argumentsIn(program, ERROR_DATA) : []) {
    const reason = `WP_Ajax_Response prints the class name of an error's data, such as that at ${lineOf(value)}. Pass an array.`;
    yield* holdObjectsIn(review, value, reason);
  }
  for (const call of ownCallsOf(program, 'wp_debug_backtrace_summary')) {
    const message =
      'This trace will have the new names of migrated classes. Use debug_backtrace() to keep the old ones.';
    if (program.flow.useOfName(call) !== 'data') continue;
    for (const subject of subjects) yield noteNewName(subject, fileOf(call), call.start, message);
  }
}

function argumentsIn(program: Program, table: ArgumentTable): { call: Node; value: Node }[] {
  return ownCallsOf(program, ...new Set(Object.values(table).flat())).flatMap((call) =>
    argumentsOf(call)
      .filter((_, index) => isListed([table], call, index) || !passesInOrder(call))
      .map((value) => ({ call, value })),
  );
}

/** Whether a text goes nowhere but into storage that leaves its bytes alone. */
function isOnlyKept({ flow }: Program, text: Node): boolean {
  const isKeptAt = (node: Node): boolean => {
    const taking = callTaking(node);
    const callee = calleeOf(taking?.call) ?? '';
    const isStored = taking !== undefined && isListed([STORES], taking.call, taking.index);
    return KEEPS_TEXT.includes(callee) || (isStored && !STRIPS_SLASHES.test(callee));
  };
  return [...flow.sinksOf(text)].every((sink) => {
    for (let stop: typeof sink.via = sink; stop; stop = stop.via) if (isKeptAt(stop.node)) return true;
    return sink.kind === 'class';
  });
}

function hasClassname({ flow }: Program, call: Node): boolean {
  const [, , third, fourth] = argumentsOf(call);
  if (calleeOf(call) === 'register_sidebar_widget') return third !== undefined;
  return fourth !== undefined && [...flow.sourcesOf(fourth)].some(({ text }) => text === 'classname');
}
