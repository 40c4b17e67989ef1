import type { Span } from '../../changes/text-edits.js';

/** A node of a syntax tree, in terms that every language shares. */
export interface Outline extends Span {
  kind: string;
  /** What tells it from its siblings whatever else changes: a member's name, or an entry's key. */
  name: string | undefined;
  children: Outline[];
  /** Its tokens without white space and commas, so that a formatter's work is no difference. */
  words: string[];
}

/** A file that a target's parser has read. */
export interface OutlinedFile {
  text: string;
  root: Outline;
  /** The variables and imports that it has. */
  bound: Set<string>;
  encode(text: string): Buffer;
}

/** Gives nothing for a file that is not code, or has a syntax error. */
export type Outliner = (file: string, bytes: Buffer) => OutlinedFile | undefined;

/** How to walk a parser's tree. */
export interface Grammar<Node> {
  describe(node: Node): Span & { kind: string; name: string | undefined };
  childrenOf(node: Node): readonly Node[];
  /** Whether it is free text, such as HTML or a comment, which is taken line by line. */
  isProse(node: Node): boolean;
}

export const MARK = 'mark';
export const COMMENT = 'comment';

/** Between the children of a node there are only comments, keywords and punctuation. */
const BETWEEN = /(\/\*[^]*?\*\/|\/\/[^\r\n]*)|\w+|[^ \t\r\n,]/g;
const LINE = /[^ \t\r\n](?:[^\r\n]*[^ \t\r\n])?/g;

export function outlineOf<Node>(node: Node, text: string, grammar: Grammar<Node>): Outline {
  const { start, end, kind, name } = grammar.describe(node);
  const leaf = (leafKind: string, from: number, to: number): Outline => {
    // A formatter may change the kind of quotes.
    const words = [text.slice(from, to).replaceAll('"', "'")];
    return { kind: leafKind, name: undefined, start: from, end: to, children: [], words };
  };
  const leavesIn = (from: number, to: number, pattern: RegExp): Outline[] =>
    [...text.slice(from, to).matchAll(pattern)].map(({ 0: found, 1: comment, index }) =>
      leaf(pattern === LINE ? 'line' : comment ? COMMENT : MARK, from + index, from + index + found.length),
    );

  const inner = grammar.childrenOf(node);
  if (inner.length === 0 && !grammar.isProse(node) && !/^[[({]/.test(text.charAt(start)))
    return { ...leaf(kind, start, end), name };
  const children: Outline[] = [];
  let position = start;
  for (const child of inner.map((one) => outlineOf(one, text, grammar))) {
    children.push(...leavesIn(position, child.start, BETWEEN), ...(child.words.length > 0 ? [child] : []));
    position = Math.max(position, child.end);
  }
  children.push(...leavesIn(position, end, grammar.isProse(node) ? LINE : BETWEEN));
  return { kind, name, start, end, children, words: children.flatMap(({ words }) => words) };
}

export function isSame(one: Outline, other: Outline): boolean {
  return one.words.length === other.words.length && one.words.every((word, index) => word === other.words[index]);
}
