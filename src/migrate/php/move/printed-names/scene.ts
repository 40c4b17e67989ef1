import { spansIn } from '../../../../changes/text-edits.js';
import { lazy, memoizeByName } from '../../../../collections.js';
import type { Review, Subject } from '../../../../frameworks/advice.js';
import { ownMentions, subjectsAmong } from '../../../../frameworks/usage.js';
import { isBuiltinFunction } from '../../../../php/builtin-functions.js';
import { isHelperArgument } from '../../../../php/facts/helper.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { type Gift, giftOf, giversOf } from '../../../../php/facts/name-givers.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { nearby, type Steps } from '../../../../php/program/flow/nearby.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { comparedWith, endsOfText, type TextEndKind } from '../../../../php/program/flow/text-uses.js';
import { isUnknown } from '../../../../php/program/flow/value.js';
import type { Program } from '../../../../php/program/program.js';
import { argumentsOf, CALL_TYPES, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { assignmentsOf, occurrencesOf, scopeOf } from '../../../../php/syntax/variables.js';
import type { NewNamesIn } from '../../../types.js';
import type { Codebase } from '../../codebase.js';

/**
 * How much it matters that a text has other names, from least to most.
 * `compared`: with something that cannot be traced. `named`: with a class's name, or a part of one.
 */
const WEIGHTS = ['none', 'message', 'output', 'unknown', 'compared', 'data', 'named'] as const;
export type Weight = (typeof WEIGHTS)[number];

export function reaches(weight: Weight, bar: Weight): boolean {
  return WEIGHTS.indexOf(weight) >= WEIGHTS.indexOf(bar);
}

/** What to do at one expression. */
export interface Mend {
  node: Node;
  /**
   * - `text`, `keys`, `name`, `names`: it goes inside the helper for those. `callee`: the function that it names becomes a helper's.
   * - `serialized`, `unserializing`: the same, for data that is written or read.
   * - `untraced`: it may show the keys of private properties, and all such places get one finding.
   * - `lost`: no helper can mend it, and it gets a finding.
   * - `note`: it is only shown, and gets a finding. `error`: the same, with one finding for all such places.
   */
  how:
    | 'text'
    | 'keys'
    | 'name'
    | 'names'
    | 'serialized'
    | 'unserializing'
    | 'callee'
    | 'untraced'
    | 'lost'
    | 'note'
    | 'error';
}

/** How many places a text is followed through. Beyond them, its use is unknown. */
const REACH = 30;
const CAPTURES = ['ob_get_clean', 'ob_get_contents', 'ob_get_flush'].map(MENTION.call);
const MAY_BE_PART_OF_NAME = /\w*_\w*/g;
const CHARACTER_CLASS = /\\[wWb]|\[/;
const HOLDS_NO_OBJECT = /^(\$_(GET|POST|COOKIE|REQUEST|SERVER|FILES|ENV)|\??(string|int|float|bool))$/i;
const GIVES_NO_OBJECT =
  /^(count|str(?!eam)\w+|substr|sprintf|(ex|im)plode|preg_\w+|json_(de|en)code|is_\w+|parse_\w+|ini_get|getenv|file\w*|glob|md5|date|time)$/;

/** What the searches for printed names share: the project, and the classes that are renamed. */
export class Scene implements Review {
  readonly program: Program;
  readonly steps: Steps;
  private readonly oldNames = lazy(() => foldCase(this.subjects.map(({ from }) => from).join(' ')));
  private readonly isPartOfName = memoizeByName((word) => this.oldNames().includes(foldCase(word)));

  constructor(
    readonly codebase: Codebase,
    readonly subjects: readonly Subject[],
    readonly php: number,
    readonly newNamesIn: readonly NewNamesIn[] = [],
  ) {
    this.program = codebase.program;
    this.steps = nearby(codebase.flow.onward, codebase.files);
  }

  /** The calls that give one of these, less those that a helper is around already. */
  callsGiving(...gifts: Gift[]): Node[] {
    const keys = giversOf(...gifts).map((callee) => MENTION.call(callee.replace(/^(->|new )/, '')));
    const isWanted = (call: Node): boolean => gifts.some((gift) => gift === giftOf(call)) && !isHelperArgument(call);
    return ownMentions(this.program, ...keys).filter(isWanted);
  }

  /** The objects that an expression may give, and the values that cannot be traced and so may be objects. */
  *objectsIn(node: Node, maxSteps: number): Generator<Source> {
    for (const source of this.sourcesOf(node, maxSteps)) if (mayBeObject(source)) yield source;
  }

  /** Unlike `objectsIn`, this trusts no function by the look of its name. */
  mayHoldObject(node: Node, maxSteps: number): boolean {
    // Before PHP 8, setting a property made an object of an empty value.
    if ([node, ...node.descendants('variable_name')].flatMap(occurrencesOf).some(hasMembers)) return true;
    const isPlainCall = (callee: string = ''): boolean => isBuiltinFunction(callee) && callee !== 'json_decode';
    const isUnsure = ({ node: origin }: Source): boolean => origin.is(CALL_TYPES) && !isPlainCall(calleeOf(origin));
    return some(
      this.sourcesOf(node, maxSteps),
      (source) => mayBeObject(source) || (!source.isBuilt && isUnsure(source)),
    );
  }

  /** A call on an object of unknown class is followed only if one method has its name. */
  sourcesOf(node: Node, maxSteps: number): Iterable<Source> {
    const { flow } = this.codebase;
    const trusts = (call: Node): boolean => flow.members.targetsOf(call).definitions.length === 1;
    return flow.sourcesOf(node, { maxSteps, trusts });
  }

  /** The renamed classes that an object can be of. */
  classesOf({ type, isExact }: Source): Subject[] {
    const { classes } = this.codebase;
    const members = type === undefined ? [] : isExact ? classes.all(type) : classes.familyOf(type);
    return subjectsAmong(this, members);
  }

  /** The most that can depend on the names in the text that an expression gives. The search ends at `enough`. */
  weightOf(node: Node, depth: number = 0, enough: Weight = 'named'): Weight {
    // What a test hands on is mostly the message of an assertion.
    const ifLost = this.program.files.isTest(fileOf(node).path) ? 'message' : 'unknown';
    let most: Weight = 'none';
    for (const end of endsOfText(this.steps, node, depth, REACH)) {
      const weight = this.weightOfEnd(end.kind, end.node);
      const counted = weight === 'unknown' ? ifLost : weight;
      if (reaches(counted, most)) most = counted;
      if (reaches(most, enough)) break;
    }
    return most;
  }

  /** The helper if the text weighs as much as `bar`, or else a finding if it is shown. */
  mendText(node: Node, bar: Weight, otherwise: 'note' | 'error' = 'note', depth: number = 0): Mend[] {
    const weight = this.weightOf(node, depth, bar);
    return weight === 'none' ? [] : [{ node, how: reaches(weight, bar) ? 'text' : otherwise }];
  }

  private weightOfEnd(kind: TextEndKind, node: Node): Weight {
    if (kind === 'key') return 'data';
    if (kind === 'output' && capturesAfter(node).length > 0) return 'unknown';
    if (kind !== 'compared' && kind !== 'cut') return kind;
    const others = comparedWith(node).flatMap((other) => [...this.sourcesOf(other, 1)]);
    const isNaming = ({ kind, text }: Source): boolean =>
      kind === 'name' || text === '\\' || (text.match(MAY_BE_PART_OF_NAME) ?? []).some(this.isPartOfName);
    if (others.some(isNaming) || comparedWith(node).some(isBuiltFromName)) return 'named';
    const call = callTaking(node)?.call;
    if (call && calleeOf(call)?.startsWith('preg_match')) {
      const takesParts = argumentsOf(call).length > 2 && others.some(({ text }) => text.includes('('));
      if (takesParts || others.some(({ text }) => CHARACTER_CLASS.test(text))) return 'data';
    }
    const isOpen = others.some((other) => other.kind !== 'text' || other.text.includes(UNKNOWN_PART));
    return kind === 'compared' && isOpen ? 'compared' : 'none';
  }
}

/** The calls further down in a function that take what it has printed. */
export function capturesAfter(node: Node): Node[] {
  const calls = fileOf(node).mentionsOf(...CAPTURES);
  return calls.filter((call) => call.start > node.start && scopeOf(call) === scopeOf(node));
}

/** Tracing follows only the first part of a concatenation. */
function isBuiltFromName(text: Node): boolean {
  const parts = text.type === 'variable_name' ? assignmentsOf(text) : [text];
  return parts.some((part) => spansIn(part, fileOf(text).facts.nameReads).some(({ receiver }) => !receiver));
}

function hasMembers(value: Node): boolean {
  return value.parent?.type === 'subscript_expression'
    ? hasMembers(value.parent)
    : value.role === 'object' && value.text !== '$this';
}

function mayBeObject(source: Source): boolean {
  const { kind, node, isBuilt } = source;
  if (kind === 'object') return true;
  if (isBuilt || (kind !== 'outside' && !isUnknown(source))) return false;
  return !HOLDS_NO_OBJECT.test((node.field('type') ?? node).text) && !GIVES_NO_OBJECT.test(calleeOf(node) ?? '');
}

/** Tracing is lazy, so this stops it at the first that fits. */
export function some(sources: Iterable<Source>, test: (source: Source) => boolean): boolean {
  for (const source of sources) if (test(source)) return true;
  return false;
}
