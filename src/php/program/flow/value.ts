import { UNKNOWN_PART } from '../../patterns.js';
import type { Node } from '../../syntax/tree.js';
import type { Stop } from './trail.js';

/**
 * What a value starts with.
 * - `text`: nothing, so it is just its text. That is `UNKNOWN_PART` for a value that cannot be traced.
 * - `object`: an object of `type` or a subclass. `name`: the name of such a class. Without a type, of any class.
 * - `outside`: what code that is not in the program may pass in or put there.
 */
export type SourceKind = 'text' | 'object' | 'name' | 'outside';

/** A value that its own function does not show. Its node is the parameter, the access or the call. */
export type LinkKind = 'parameter' | 'property' | 'constant' | 'result';

/** One thing that an expression may give. */
export interface Value<Kind = SourceKind | LinkKind> {
  kind: Kind;
  node: Node;
  type?: string;
  /** Whether it is of that very class, and no subclass. */
  isExact?: boolean;
  /** What follows its start, with `UNKNOWN_PART` for any text. */
  text: string;
  /** Whether it is joined from parts, and so is spelled out nowhere. */
  isBuilt?: boolean;
  /** How many arrays it has been put into, less how many times an item has been taken out. */
  depth: number;
  /** The key under which it lies in the outermost of those arrays, if that is a fixed word. */
  under?: string;
  /** For a link: the first key that is taken out of what it gives. `UNKNOWN_PART` for any. */
  takes?: string;
  /** For a link: whether the class name of what it gives is meant. */
  isNameOf?: boolean;
}

const LINK_KINDS = ['parameter', 'property', 'constant', 'result'];
const MAX_ALTERNATIVES = 64;

export function valueAt<Kind>(node: Node, kind: Kind, more: Partial<Value<Kind>> = {}): Value<Kind> {
  const { type, isExact, text = '', isBuilt, depth = 0, isNameOf } = more;
  return { kind, node, type, isExact, text, isBuilt, depth, isNameOf, under: undefined, takes: undefined };
}

/** Several times quicker than a spread, and a search copies millions. */
export function copyOf<Kind>(value: Value<Kind>, via?: Stop): Value<Kind> & Stop {
  const { kind, node, type, isExact, text, isBuilt, depth, isNameOf, under, takes } = value;
  return { kind, node, type, isExact, text, isBuilt, depth, isNameOf, under, takes, via };
}

export function unknownAt(node: Node): Value<'text'> {
  return valueAt(node, 'text', { text: UNKNOWN_PART });
}

export function isUnknown({ kind, text }: Value): boolean {
  return kind === 'text' && text === UNKNOWN_PART;
}

export function isLink(value: Value): value is Value<LinkKind> {
  return LINK_KINDS.includes(value.kind);
}

/** The value as it lies in that many more arrays. A negative count takes items out. */
export function deepened(value: Value, change: number, under?: string): Value {
  if (change === 0) return value;
  const depth = value.depth + change;
  // An item of an object, as `ArrayAccess` and iterators give it, can be anything.
  if (value.kind === 'object' && depth < 0) return unknownAt(value.node);
  const copy = copyOf(value);
  copy.depth = depth;
  copy.under = under;
  if (depth < 0) copy.takes ??= UNKNOWN_PART;
  return copy;
}

/** What a subscript makes of a value: nothing, if that lies under another key. */
export function itemOf(value: Value, key: string = UNKNOWN_PART): Value[] {
  if (key !== UNKNOWN_PART && (value.under ?? key) !== key) return [];
  const item = deepened(value, -1);
  if (value.depth === 0 && value.takes === undefined && value.kind !== 'object') item.takes = key;
  return [item];
}

/** What `get_class()` makes of a value. */
export function asName(value: Value): Value {
  if (isLink(value)) return { ...value, isNameOf: true };
  return valueAt(value.node, 'name', value.kind === 'object' ? { type: value.type, isExact: value.isExact } : {});
}

/** With more text after it. A prefix may have been trimmed of its underscore on the way, so two count as one. */
export function followedBy(head: Value, text: string, isBuilt: boolean = text !== ''): Value {
  if (!isBuilt) return head;
  const start = head.kind === 'object' ? unknownAt(head.node) : head;
  const joined = start.text + (start.text.endsWith('_') ? text.replace(/^_/, '') : text);
  const copy = copyOf(start);
  copy.text = joined.replace(/\0+/g, UNKNOWN_PART);
  copy.isBuilt = isBuilt;
  return copy;
}

/** Each once. Too many that are not plain strings count as one that is unknown. */
export function distinct(values: Value[]): Value[] {
  const [first] = values;
  if (!first || values.length === 1) return values;
  const unique = [...new Map(values.map((value) => [keyOf(value), value])).values()];
  const open = unique.filter((value) => isLink(value) || value.isBuilt || value.text.includes(UNKNOWN_PART));
  return open.length > MAX_ALTERNATIVES ? [unknownAt(first.node)] : unique;
}

/** Within one function, an access that is written alike gives the same. */
function keyOf(value: Value): string {
  const { kind, node, type, isExact, isBuilt, depth, isNameOf, under, takes, text } = value;
  const place = kind === 'property' || kind === 'constant' ? node.text : isLink(value) && node.start;
  return [kind, place, type, isExact, isBuilt, depth, isNameOf, under, takes, text].join();
}

/** The values of a concatenation, from those of its operands. Only the first can be followed further. */
export function joined(node: Node, operands: readonly Value[][]): Value[] {
  const isEmptyText = ([only, other]: Value[]): boolean => only?.kind === 'text' && only.text === '' && !other;
  const [first = [valueAt(node, 'text' as const)], ...rest] = operands
    .filter((values) => !isEmptyText(values))
    .map((values) => (values.length === 0 ? [unknownAt(node)] : values));
  return rest.reduce((heads, tails) => {
    const texts = new Set(tails.map(asPattern));
    const few = heads.length * texts.size > MAX_ALTERNATIVES ? [UNKNOWN_PART] : [...texts];
    return distinct(heads.flatMap((head) => few.map((text) => followedBy(head, text))));
  }, first);
}

/** The texts that a value can be, as one pattern. */
export function asPattern({ kind, text }: Value): string {
  return kind === 'text' ? text : UNKNOWN_PART + text;
}
