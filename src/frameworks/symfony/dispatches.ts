import { insertAt, replace } from '../../changes/text-edits.js';
import { HELPER_CLASS } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { quotePhp } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { FUNCTION_TYPES, PROPERTY_ACCESS_TYPES } from '../../php/syntax/node-types.js';
import { nameOf, parametersOf } from '../../php/syntax/nodes.js';
import { piecesOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { occurrencesOf } from '../../php/syntax/variables.js';
import type { Advice, PinEdit, Review } from '../advice.js';
import { lineOf } from '../lineage.js';
import {
  argumentFor,
  holdAll,
  isKindOf,
  ownCalls,
  ownMentions,
  receiversOf,
  subjectsGivenBy,
  subjectsSpelledOut,
} from '../usage.js';

const DISPATCHER = /^Symfony\\(Component|Contracts)\\EventDispatcher\\.*EventDispatcher(Interface)?$/i;
/** Symfony's dispatcher may stand behind it, but its `dispatch()` takes no name. */
const STANDARD = /^Psr\\EventDispatcher\\EventDispatcherInterface$/i;
const NAME_FIRST = 'eventName';

/** @param isUsed Whether the project names the package, which may be installed only for the sake of another. */
export function* reviewDispatches(review: Review, isUsed: boolean): Generator<Advice> {
  const { program } = review;
  const parameter = firstParameterOfDispatch(program);
  // Before 4.3, every event was given a name.
  if (nameOf(parameter) === NAME_FIRST) return;
  for (const string of isUsed ? ownMentions(program, MENTION.string('dispatch')) : []) {
    const [object] = string.parent?.parent?.type === 'array_creation_expression' ? string.parent.parent.children : [];
    const types = object && object !== string.parent ? receiversOf(program, object) : [];
    if (!types.some((type) => type === undefined || isKindOf(program, type, DISPATCHER))) continue;
    const reason = `${lineOf(string)} uses dispatch() as a callback, and listeners wait for old class names. Call it directly.`;
    yield* holdAll(subjectsSpelledOut(review), { code: 'event-name', reason });
  }
  for (const call of ownCalls(program, 'dispatch')) {
    const [event, name] = [argumentFor(call, 'event', 0), argumentFor(call, 'eventName', 1)];
    if (!event || call.type === 'function_call_expression' || (name && !mayBeNull(name))) continue;
    const kinds = kindsOfReceiver(program, call);
    const isLikely = kinds.has('symfony') || kinds.has('standard') || (kinds.has('unknown') && isUsed);
    if (!isLikely && !kinds.has('unknown')) continue;
    const { known, isOpen } = subjectsGivenBy(review, event);
    const sources = [...program.flow.sourcesOf(event)].filter(({ kind }) => kind !== 'outside');
    // Until 5.0, a name could still come first.
    const isObject = parameter?.field('type') !== undefined || sources.every(({ kind }) => kind === 'object');
    if (!isObject && sources.every(({ kind }) => kind !== 'object') && !isOpen) continue;

    const [only] = known;
    const isOneClass =
      !isOpen && known.length === 1 && sources.every((each) => each.isExact && each.type === only?.from);
    const value = only && isOneClass ? quotePhp(only.from) : oldNameOf(event);
    const isSymfony = kinds.size === 1 && kinds.has('symfony');
    const takesName =
      event.type !== 'variadic_placeholder' && !name?.is(['conditional_expression', 'assignment_expression']);
    if (isSymfony && isObject && takesName && value !== undefined) {
      const edit = { ...nameEdit(call, name, value), classes: isOneClass ? [] : [HELPER_CLASS] };
      const change = { file: fileOf(call), edit };
      for (const subject of isOpen ? review.subjects : known)
        yield { subject, kind: 'pin', what: 'event name', change };
    } else {
      const remedy = isSymfony
        ? 'Put the event in a variable of its own type first'
        : "Declare the dispatcher as Symfony's EventDispatcherInterface";
      const reason = `${lineOf(call)} dispatches an event that Symfony names after its class, and listeners wait for the old name. ${remedy}, or pass the name as the second argument.`;
      const awaited = subjectsSpelledOut(review).filter((subject) => (isOpen && isLikely) || known.includes(subject));
      yield* holdAll(new Set([...awaited, ...(isLikely ? known : [])]), { code: 'event-name', reason });
    }
  }
}

function firstParameterOfDispatch({ classes }: Program): Node | undefined {
  const dispatcher = classes.find('Symfony\\Component\\EventDispatcher\\EventDispatcher');
  return parametersOf(dispatcher && methodOf(dispatcher, 'dispatch'))[0];
}

/** `own`: the project's own `dispatch()`, which would notice a name that it was not given before. */
function kindsOfReceiver(program: Program, call: Node): Set<'symfony' | 'standard' | 'own' | 'unknown' | 'other'> {
  const { definitions, isGuess } = program.flow.members.targetsOf(call);
  const isOwn = (definition: Node): boolean => program.files.isOwn(fileOf(definition).path);
  // A decorator passes the event on to another dispatcher than itself.
  const others = isGuess ? [] : definitions.filter((definition) => definition !== call.closest(FUNCTION_TYPES));
  if (others.length > 0 && others.every(isOwn)) return new Set(['own']);
  const kinds = receiversOf(program, call).map((type) => {
    if (type === undefined) return 'unknown';
    if (isKindOf(program, type, DISPATCHER)) return 'symfony';
    return STANDARD.test(type) ? 'standard' : 'other';
  });
  return new Set(others.some(isOwn) ? [...kinds, 'own'] : kinds);
}

function mayBeNull(name: Node): boolean {
  const isAlwaysText = name.is(['class_constant_access_expression', 'name', 'object_creation_expression']);
  if (isAlwaysText || piecesOf(name) || /^(get_class|::of)$/.test(calleeOf(name) ?? '')) return false;
  if (name.operator === '??') return name.children.slice(1).some(mayBeNull);
  if (name.type !== 'variable_name') return true;
  const [{ parent: first } = name] = occurrencesOf(name);
  const isRequiredText = first?.field('type')?.text === 'string' && !first.field('default_value');
  const isSetToText = first?.type === 'assignment_expression' && piecesOf(first.children[1] ?? first) !== undefined;
  return !isRequiredText && !(isSetToText && occurrencesOf(name).length === 2);
}

/** Absent unless the event can be evaluated twice. */
function oldNameOf(event: Node): string | undefined {
  const place = event.type === 'assignment_expression' ? event.field('left') : event;
  const isOwnProperty = place?.is(PROPERTY_ACCESS_TYPES) && place.children[0]?.text === '$this' && nameOf(place);
  const isPlain = place?.type === 'variable_name' || isOwnProperty;
  return place && isPlain ? `\\${HELPER_CLASS}::of(get_class(${place.text}))` : undefined;
}

function nameEdit(call: Node, name: Node | undefined, value: string): PinEdit {
  if (name) return name.type === 'null' ? replace(name, value) : insertAt(name.end, ` ?? ${value}`);
  const last = argumentsOf(call).at(-1) ?? call;
  return insertAt(last.end, last.parent?.field('name') ? `, eventName: ${value}` : `, ${value}`);
}
