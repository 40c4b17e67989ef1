import pluralize from 'pluralize';

/** A name that cannot be used as it is. */
export interface Misfit {
  /** What it would be: the segments of the namespace, then the short name. */
  segments: readonly string[];
  /** The old name. */
  from: string;
  kinship?: Kinship;
}

/** Said of a class that is a kind of what its namespace is called, as a node is in `Node`. */
export interface Kinship {
  /** What it is a kind of, as its ancestor is called. */
  noun: string;
  /** Where its whole family takes that word: after the name, or before it, since most are numbers. */
  place?: 'after' | 'before';
}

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

  shortNames({ segments, from, kinship }) {
    const word = capitalize(segments.at(-1) ?? '');
    const parent = kinship && kinship.noun !== word ? kinship.noun : parentOf(segments);
    const isUnderVendor = from.split(/_+/).length === 2 || isSameWord(word, segments.at(-2) ?? '');
    const follows = FOLLOWS.test(word) || isUnderVendor || (!kinship && IS_HEAD.test(word));
    const [first, second] = [parent + word, word + parent];
    const ordered: [string, string] = follows && word !== 'Abstract' ? [first, second] : [second, first];
    return [...ordered, ...joinedEnds(segments)];
  },
};

/** The short name of a class whose siblings had to take their noun: `BlockNode` beside `ForNode`. */
export function siblingName(shortName: string, { noun, place }: Kinship): string {
  if (place === undefined || shortName.includes(noun)) return shortName;
  return place === 'before' ? noun + capitalize(shortName) : capitalize(shortName) + noun;
}

/** The nearest word before the last that says something else. */
function parentOf(segments: readonly string[]): string {
  const word = segments.at(-1) ?? '';
  return capitalize(segments.slice(0, -1).findLast((other) => !/^\d/.test(other) && !isSameWord(other, word)) ?? '');
}

/** In the singular or the plural. */
export function isSameWord(one: string, other: string): boolean {
  const [shorter = '', longer = ''] = [one.toLowerCase(), other.toLowerCase()].sort((a, b) => a.length - b.length);
  return shorter === longer || (longer.endsWith('s') && pluralize.plural(shorter) === longer);
}
