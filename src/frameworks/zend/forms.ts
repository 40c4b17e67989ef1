import { isHelperArgument } from '../../php/facts/helper.js';
import { MENTION } from '../../php/facts/mentions.js';
import { foldCase } from '../../php/names.js';
import { matchesPattern, UNKNOWN_PART } from '../../php/patterns.js';
import { isOnlyWritten } from '../../php/program/flow/places.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf, callTaking } from '../../php/syntax/calls.js';
import { PROPERTY_ACCESS_TYPES, QUOTED_TYPES } from '../../php/syntax/node-types.js';
import { stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { assignmentTo, occurrencesOf } from '../../php/syntax/variables.js';
import type { Advice, Review, Subject } from '../advice.js';
import { pinDerived } from '../derived-names.js';
import { descendsFrom, holdFor, lineOf, ownPropertyOf, readerOf, subjectsUnder } from '../lineage.js';
import { callsOf, configWith, isInFramework, keepResult, mentionsOutside, namesGivenBy } from './usage.js';

const ELEMENT = 'Zend_Form_Element';
const HOLDERS = [ELEMENT, 'Zend_Form', 'Zend_Form_DisplayGroup', 'Zend_File_Transfer_Adapter_Abstract'];

/** What forms, elements and uploads file under the name of its class, and find by any end of that name. */
const PARTS = [
  {
    kind: 'Validator',
    bases: ['Zend_Validate_Interface', 'Zend_Validate_Abstract'],
    askedFor: ['NotEmpty', 'InArray'],
  },
  { kind: 'Filter', bases: ['Zend_Filter_Interface'], askedFor: ['Rename'] },
  {
    kind: 'Decorator',
    bases: ['Zend_Form_Decorator_Interface', 'Zend_Form_Decorator_Abstract'],
    askedFor: ['ViewHelper', 'File', 'Label'],
  },
];

/** Calls for which it does not matter what the keys of a list are. */
const IGNORES_KEYS =
  /^(empty|count|sizeof|is_array|array_(values|shift|unshift|push|pop)|reset|end|current|->(set|add)(element)?(validator|filter|decorator)s)$/;
const KEEPS_KEYS = /^array_(slice|splice|merge|reverse)$/;
const BREAK_OPTION = 'breakChainOnFailure';

export function* reviewForms(review: Review): Generator<Advice> {
  const { program } = review;
  yield* pinDerived(review, {
    what: 'type',
    base: ELEMENT,
    method: 'getType',
    property: '_type',
    derive: (name) => name,
  });
  for (const { kind, bases, askedFor } of PARTS) {
    // Forms and elements have a validator's interface too.
    const subjects = subjectsUnder(review, ...bases).filter((each) => !descendsFrom(program, each, ...HOLDERS));
    const reader = subjects.length > 0 ? readerOf(program, ELEMENT, `add${kind}`) : undefined;
    if (!reader || reader.getsOldNames) continue;
    const filing = `${reader.place} files a ${foldCase(kind)} under the name of its class`;
    const lookups = [...askedFor.map((text) => ({ text, place: 'the framework' })), ...lookupsOf(program, kind)];
    const listings = callsOf(program, `get${kind}s`).filter(usesKeys);
    // A form removes a decorator by the name of its class, so a list of them that is set again must keep the new keys.
    const bare = [...listsInside(program, kind), ...(kind === 'Decorator' ? listings : [])];
    for (const call of kind === 'Decorator' ? [] : listings) yield* keepResult(program, subjects, call, 'inList');

    for (const subject of subjects) {
      const asking =
        lookups.find(({ text }) => findsOnlyOne(text, subject))?.place ?? renderingOf(program, subject, kind);
      const breaking = kind === 'Validator' ? chainBreakOf(program, subject) : undefined;
      if (asking)
        yield holdFor(
          subject,
          `${filing}, and ${asking} may ask for one by an end of the name that changes. Ask for a fixed name that ends both the old and the new one.`,
        );
      if (breaking)
        yield holdFor(
          subject,
          `${filing}, and would lose the ${BREAK_OPTION} of ${breaking}. Add it there as an object.`,
        );
      if (bare[0])
        yield holdFor(
          subject,
          `${filing}, and ${lineOf(bare[0])} may use those keys. Test the objects there with instanceof.`,
        );
      if (kind === 'Filter' && /rename$/i.test(subject.from))
        yield holdFor(
          subject,
          `${filing}, by which an upload takes out the one that renames. Migrate the framework too.`,
        );
    }
  }
}

function lookupsOf(program: Program, kind: string): { text: string; place: string }[] {
  return callsOf(program, `get${kind}`, `remove${kind}`, `has${kind}`).flatMap((call) =>
    argumentsOf(call)
      .slice(0, 1)
      .flatMap((name) => namesGivenBy(program, name))
      .map((name) => ({ text: name.kind === 'text' ? name.text : UNKNOWN_PART, place: lineOf(call) })),
  );
}

/** Whether a text may end just one of a class's two names. */
function findsOnlyOne(text: string, { from, to }: Subject): boolean {
  const ends = (name: string): boolean => matchesPattern(foldCase(name), UNKNOWN_PART + foldCase(text));
  return text.includes(UNKNOWN_PART) ? ends(from) || ends(to) : ends(from) !== ends(to);
}

/** `renderHint()` asks for the decorator `Hint`. */
function renderingOf({ files }: Program, subject: Subject, kind: string): string | undefined {
  const ends = kind === 'Decorator' ? [...subject.from].map((_, index) => subject.from.slice(index)) : [];
  const keys = ends.filter((end) => findsOnlyOne(end, subject)).map((end) => MENTION.call(`render${end}`));
  const [call] = keys.flatMap((key) => files.mentioning(key).flatMap((file) => file.mentionsOf(key)));
  return call && lineOf(call);
}

/** Where a subclass uses the keys of the property that holds such a list. */
function listsInside({ classes }: Program, kind: string): Node[] {
  const files = new Set(HOLDERS.flatMap((name) => classes.familyOf(name)).map(({ file }) => file));
  return [...files]
    .flatMap((file) => file.mentionsOf(MENTION.property(`_${foldCase(kind)}s`)))
    .filter(
      (place) => place.is(PROPERTY_ACCESS_TYPES) && !isInFramework(place) && !isOnlyWritten(place) && usesKeys(place),
    );
}

/** Follows a list through the variables of its function, and into the lists that are made of it. */
function usesKeys(start: Node): boolean {
  const lists = new Set([start]);
  for (const list of lists) {
    const { parent } = list;
    const call = callTaking(list)?.call;
    const variable = list.role === 'right' && parent?.type === 'assignment_expression' && parent.field('left');
    if (variable && variable.type === 'variable_name') {
      for (const place of occurrencesOf(variable)) if (!isOnlyWritten(place)) lists.add(place);
    } else if (call && KEEPS_KEYS.test(calleeOf(call) ?? '')) lists.add(call);
    else if (parent?.operator === '+') lists.add(parent);
    else if (!ignoresKeys(list)) return true;
  }
  return false;
}

function ignoresKeys(list: Node): boolean {
  const { parent } = list;
  if (parent?.type === 'foreach_statement') return parent.children[1]?.type !== 'pair';
  if (parent?.type === 'subscript_expression')
    return assignmentTo(parent) !== undefined && parent.children.length === 1;
  const isTested = parent?.operator === '!' || parent?.role === 'condition' || parent?.type === 'expression_statement';
  return isTested || isHelperArgument(list) || IGNORES_KEYS.test(calleeOf(callTaking(list)?.call) ?? '');
}

/** Some versions file this flag under the name of the class, and the validator under the name that was loaded. */
function chainBreakOf(program: Program, { from }: Subject): string | undefined {
  const element = program.classes.find(ELEMENT);
  if (element && !ownPropertyOf(element, '_validatorBreakChainOnFailures')) return undefined;
  const words = from.split('_');
  const names = words.slice(1).map((_, index) => words.slice(index + 1).join('_'));
  const mayName = ({ kind, text }: { kind: string; text: string }): boolean =>
    kind === 'text' && names.some((name) => matchesPattern(foldCase(name), foldCase(text)));
  const call = callsOf(program, 'addValidator').find((each) => {
    const [name, flag] = argumentsOf(each);
    return name && mayBeTrue(flag) && namesGivenBy(program, name).some(mayName);
  });
  const strings = names.flatMap((name) => mentionsOutside(program, MENTION.string(name)));
  const place = call ?? strings.find(startsBreakingEntry);
  return place ? lineOf(place) : configWith(program, BREAK_OPTION, words.at(-1) ?? '');
}

/** As in `array('Even', true)`, or `array('validator' => 'Even', 'breakChainOnFailure' => true)`. */
function startsBreakingEntry(name: Node): boolean {
  const item = name.parent;
  if (item?.children.at(-1) !== name) return false;
  const items = item?.type === 'array_element_initializer' ? (item.parent?.children ?? []) : [];
  const named = items.find(({ children }) => stringValueOf(children[0]) === BREAK_OPTION);
  const isFirstOfList = items[0] === item && item?.children.length === 1;
  return mayBeTrue((named ?? (isFirstOfList ? items[1] : undefined))?.children.at(-1));
}

/** A string, an array or an object there is the next validator of a list. */
function mayBeTrue(flag: Node | undefined): boolean {
  const isOther = flag?.is([...QUOTED_TYPES, 'array_creation_expression', 'object_creation_expression']);
  return flag !== undefined && !isOther && !['false', 'null', '0'].includes(foldCase(flag.text));
}
