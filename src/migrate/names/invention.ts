import pluralize from 'pluralize';

/** A name that cannot be used as it is. */
export interface Misfit {
  /** What it would be: the segments of the namespace, then the short name. */
  segments: readonly string[];
  /** The old name. */
  from: string;
  /** Whether it has a `Kinship`. */
  isKind: boolean;
}

/**
 * Said of a class that is a kind of what its namespace is called, as a node is in `Node`.
 * `suffixed`: its family takes that word as a suffix. `numbered`: as a prefix, since most are numbers. `kind`: neither.
 */
export type Kinship = 'kind' | 'suffixed' | 'numbered';

/** Makes up what stands in for a reserved word, a number, or a name that is taken. */
export interface Inventor {
  /** For the last of these segments of a namespace. */
  segment: (segments: readonly string[]) => string;
  /** The best first. */
  shortNames: (misfit: Misfit) => [string, ...string[]];
}

/** Words that follow what they describe: `Error404`, `AdapterInterface`. */
const FOLLOWS = /^(\d|(interface|trait|enum)$)/i;
/** These do too, unless the class is a kind of its parent: `ProductList`, but `ListNode`. */
const IS_HEAD = /^(list|class|case)$/i;
/** The reserved words that make a good folder in the plural. */
const IS_NOUN =
  /^(abstract|array|callable|case|class|default|function|global|include|interface|list|match|namespace|parent|print|return|switch|trait|var)$/i;

export function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** What `--naming classic` gives, which must never change: `IntValidate`, `Acme\ListAcme\Item`. */
export const classicInventor: Inventor = {
  segment: classicName,
  shortNames: ({ segments }) => [classicName(segments), ...joinedEnds(segments)],
};

function classicName(segments: readonly string[]): string {
  const word = capitalize(segments.at(-1) ?? '');
  const parent = capitalize(segments.slice(0, -1).findLast((candidate) => !/^\d/.test(candidate)) ?? 'Legacy');
  return FOLLOWS.test(word) ? parent + word : word + parent;
}

function joinedEnds(segments: readonly string[]): [string, string] {
  return [segments.slice(-2).map(capitalize).join(''), segments.map(capitalize).join('')];
}

/** Names as people choose them: `AbstractTable`, `ArrayLoader`, `AcmeList`, `Acme\Lists\Item`. */
export const readableInventor: Inventor = {
  segment(segments) {
    const word = segments.at(-1) ?? '';
    if (IS_NOUN.test(word)) return pluralize.plural(word);
    const parent = parentOf(segments);
    if (parent === '') return `${word}Module`;
    return FOLLOWS.test(word) || segments.length === 2 ? parent + capitalize(word) : capitalize(word) + parent;
  },

  shortNames({ segments, from, isKind }) {
    const [word, parent] = [capitalize(segments.at(-1) ?? ''), parentOf(segments)];
    const isUnderVendor = from.split(/_+/).length === 2 || isSameWord(word, segments.at(-2) ?? '');
    const follows = FOLLOWS.test(word) || isUnderVendor || (!isKind && IS_HEAD.test(word));
    const [first, second] = [parent + word, word + parent];
    const ordered: [string, string] = follows && word !== 'Abstract' ? [first, second] : [second, first];
    return [...ordered, ...joinedEnds(segments)];
  },
};

/** The short name of a class whose siblings had to take their namespace's word: `BlockNode` beside `ForNode`. */
export function siblingName(segments: readonly string[], kinship: Kinship): string {
  const [word, parent] = [capitalize(segments.at(-1) ?? ''), parentOf(segments)];
  if (word.includes(parent)) return word;
  return kinship === 'numbered' ? parent + word : word + parent;
}

/** The nearest word before the last that says something else, in the singular. */
function parentOf(segments: readonly string[]): string {
  const word = segments.at(-1) ?? '';
  const parent = segments.slice(0, -1).findLast((other) => !/^\d/.test(other) && !isSameWord(other, word));
  return capitalize(singular(parent ?? ''));
}

export function isSameWord(one: string, other: string): boolean {
  return singular(one).toLowerCase() === singular(other).toLowerCase();
}

/** Only plain plurals: `Data` is no `Datum`, and neither `Redis` nor `DNS` is a plural. */
function singular(word: string): string {
  return /^\w+[b-hj-np-rtv-z]s$/.test(word) && word.length > 4 ? pluralize.singular(word) : word;
}
