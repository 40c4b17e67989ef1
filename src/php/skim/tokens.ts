import type { Span } from '../../changes/text-edits.js';

/** What `Tokens.kind` is for all but punctuation, which stands for itself. */
export const WORD = 'word';
export const VARIABLE = 'variable';
export const LITERAL = 'literal';
export const CAST = 'cast';
/** Never plain, but with a certain end: a heredoc, markup up to `<?php`, a string with a simple call in it. */
const OPAQUE = 'opaque';
/** The end of the file, or something whose own end is not certain, such as a string with more code in it. */
export const END = 'end';

const INTERPOLATED = [
  String.raw`\$\w+(?:\[\$?\w+\]|(?![\w[\x80-\xff]))`,
  String.raw`\{\$\w+(?:->\w+|\[(?:'[\w -]*'|\$?\w+)\])*\}`,
  String.raw`\$(?![\w{\x80-\xff])`,
  String.raw`\{(?!\$)`,
];
const STRING = new RegExp(
  String.raw`'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\$\{]*(?:(?:\\[^]|${INTERPOLATED.join('|')})[^"\\$\{]*)*"`,
  'y',
);
const EMBEDDED = [...INTERPOLATED, String.raw`(?:\{\$|\$\{)(?:[\w$>[\](),: -]|'[\w -]*')*\}`].join('|');
const OPAQUE_TEXT = new RegExp(
  [
    String.raw`<<<[ \t]*(["']?)(\w+)\1\r?(?=\n)(?:[^$\{]|(?=(${EMBEDDED}))\3)*?\n[ \t]*\2(?![\w\x80-\xff])`,
    String.raw`"(?:[^"\\$\{]|\\[^]|(?=(${EMBEDDED}))\4)*"`,
    String.raw`\?>[^<]*(?:<(?!\?)[^<]*)*<\?php(?=\s)`,
  ].join('|'),
  'y',
);
const NUMBER = /0x[\da-f]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const CAST_OPERATOR = /\([ \t]*(?:int|integer|bool|boolean|float|double|string|array|object)[ \t]*\)/y;
const LINE_COMMENT = /(?:\/\/|#(?!\[))[^\r\n?]*(?:\?(?!>)[^\r\n?]*)*/y;
const OPERATOR =
  /\?->|\?>|<<<|\.\.\.|->|=>|::|<=>|[=!]==|\+\+|--|&&|\|\||<>|(?:<<|>>|\*\*|\?\?|[-+*/%.&|^<>=!])=?|[^]/y;
/** Deeper code is left to the parser, which has the stated limit. */
const MAX_DEPTH = 100;
const OPENS_TEXT = new Set(['?>', '<<<', '`', '"', "'"]);

/** Cuts PHP code into tokens, one at a time, as PHP does. */
export class Tokens {
  kind: string = END;
  start = 0;
  end = 0;
  previousEnd = 0;
  /** How many brackets of any kind are open before the present token. */
  depth = 0;
  /** The block comments passed so far. */
  readonly comments: Span[] = [];

  constructor(
    readonly source: string,
    offset: number,
  ) {
    this.jumpTo(offset);
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** In any letter case. */
  isWord(word: string): boolean {
    return this.kind === WORD && this.end - this.start === word.length && this.text.toLowerCase() === word;
  }

  /** Moves on if the present token is of this kind. */
  accept(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.next();
    return true;
  }

  /** Goes to the first token from an offset, which lies as deep as the present token. */
  jumpTo(offset: number): void {
    this.take(END, offset);
    this.next();
  }

  /** Takes the rest of the file for data. */
  stop(): void {
    this.take(END, this.start);
  }

  next(): void {
    const { source, kind } = this;
    if (kind === '(' || kind === '[' || kind === '{') this.depth++;
    else if (kind === ')' || kind === ']' || kind === '}') this.depth--;
    this.previousEnd = this.end;
    const start = this.skipGap(this.end);
    const code = source.charCodeAt(start);
    this.start = start;
    if (start >= source.length || this.depth > MAX_DEPTH) return this.take(END, start);
    if (isDigit(code === 0x2e ? source.charCodeAt(start + 1) : code))
      return this.take(LITERAL, this.endOf(NUMBER, start));
    if (isNamePart(code) || code === 0x5c) return this.take(WORD, this.endOfName(start, true));
    switch (source[start]) {
      case '$': {
        const first = source.charCodeAt(start + 1);
        if (isNamePart(first) && !isDigit(first)) return this.take(VARIABLE, this.endOfName(start + 1, false));
        break;
      }
      case '(': {
        const end = source.charCodeAt(start + 1) === 0x24 ? start : this.endOf(CAST_OPERATOR, start);
        return end > start ? this.take(CAST, end) : this.take('(', start + 1);
      }
      case ')':
      case ';':
      case ',':
      case '[':
      case ']':
      case '{':
      case '}':
        return this.take(source.charAt(start), start + 1);
      case "'":
      case '"': {
        const end = this.endOf(STRING, start);
        if (end > start) return this.take(LITERAL, end);
      }
    }
    const common = commonOperator(code, source.charCodeAt(start + 1));
    if (common) return this.take(common, start + common.length);
    const end = this.endOf(OPERATOR, start);
    const operator = source.slice(start, end);
    if (!OPENS_TEXT.has(operator)) return this.take(operator, end);
    const textEnd = this.endOf(OPAQUE_TEXT, start);
    this.take(textEnd > start ? OPAQUE : END, textEnd);
  }

  private take(kind: string, end: number): void {
    this.kind = kind;
    this.end = end;
  }

  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.source) ? pattern.lastIndex : start;
  }

  private endOfName(start: number, mayBeQualified: boolean): number {
    let end = start;
    for (let code = this.source.charCodeAt(end); isNamePart(code) || (mayBeQualified && code === 0x5c);)
      code = this.source.charCodeAt(++end);
    return end;
  }

  private skipGap(offset: number): number {
    const { source } = this;
    let at = offset;
    while (at < source.length) {
      const code = source.charCodeAt(at);
      if (code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d) at++;
      else if (code !== 0x2f && code !== 0x23) break;
      else if (source.startsWith('/*', at)) {
        const close = source.indexOf('*/', at + 2);
        if (close === -1) return source.length;
        this.comments.push({ start: at, end: close + 2 });
        at = close + 2;
      } else {
        const end = this.endOf(LINE_COMMENT, at);
        if (end === at) break;
        at = end;
      }
    }
    return at;
  }
}

/** Most operators are one of these, and a constant compares faster than a slice of the source. */
function commonOperator(first: number, second: number): string | undefined {
  if (first === 0x2d) return second === 0x3e ? '->' : undefined;
  if (first === 0x3d) return second === 0x3e ? '=>' : second === 0x3d ? undefined : '=';
  if (first === 0x3a) return second === 0x3a ? '::' : ':';
  return first === 0x2e && second === 0x20 ? '.' : undefined;
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function isNamePart(code: number): boolean {
  return (
    (code >= 0x61 && code <= 0x7a) || (code >= 0x41 && code <= 0x5a) || code === 0x5f || isDigit(code) || code > 0x7f
  );
}
