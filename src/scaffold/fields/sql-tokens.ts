import { lineAt } from '../../changes/text-edits.js';
import { ModwrightError } from '../../errors.js';

export interface SqlToken {
  /** A `name` was quoted, so it is never a keyword. A `group` is a pair of brackets. */
  kind: 'word' | 'name' | 'string' | 'symbol' | 'group';
  /** Without quotes and escapes. */
  text: string;
  offset: number;
  /** What a group holds. */
  inner: SqlToken[];
}

const TOKEN = new RegExp(
  [
    /(?<skip>\s+|(?:--|#)[^\r\n]*|\/\*[^]*?\*\/)/,
    /(?<word>[\p{L}\p{M}\p{N}_$]+)/u,
    /(?<quote>['"`[])/,
    /(?<unclosed>\/\*)/,
    /[^]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0' };

export function sqlError(file: string, sql: string, offset: number, cause: string, nextStep: string): ModwrightError {
  return new ModwrightError('invalid-sql', `${file}:${lineAt(sql, offset)}: ${cause}.`, nextStep);
}

/** Splits SQL into tokens, with brackets nested. A backslash escapes in MySQL only, so both readings are tried. */
export function tokenize(file: string, sql: string): SqlToken[] {
  const looksLikeMysql = /`|\bAUTO_INCREMENT\b|\bENGINE\s*=/i.test(sql);
  try {
    return readTokens(file, sql, looksLikeMysql);
  } catch {
    return readTokens(file, sql, !looksLikeMysql);
  }
}

function readTokens(file: string, sql: string, backslashEscapes: boolean): SqlToken[] {
  const fail = (offset: number, cause: string): never => {
    throw sqlError(file, sql, offset, cause, 'Correct the SQL, or give the fields with --fields.');
  };
  const top: SqlToken[] = [];
  const open: SqlToken[] = [];
  for (let offset = 0, end: number; offset < sql.length; offset = end) {
    TOKEN.lastIndex = offset;
    const { 0: text = '', groups = {} } = TOKEN.exec(sql) ?? fail(offset, 'this is not SQL');
    const add = (kind: SqlToken['kind'], content: string): SqlToken => {
      const token = { kind, text: content, offset, inner: [] };
      (open.at(-1)?.inner ?? top).push(token);
      return token;
    };
    end = offset + text.length;
    if (groups.quote) {
      const quoted = readQuoted(sql, offset, backslashEscapes) ?? fail(offset, `the quote ${text} is never closed`);
      add(text === "'" ? 'string' : 'name', quoted.text);
      end = quoted.end;
    } else if (groups.unclosed) fail(offset, 'a comment is never closed');
    else if (text === '(') open.push(add('group', text));
    else if (text === ')') {
      if (!open.pop()) fail(offset, 'a bracket closes that was never opened');
    } else if (!groups.skip) add(groups.word ? 'word' : 'symbol', text);
  }
  if (open[0]) fail(open[0].offset, 'a bracket is never closed');
  return top;
}

function readQuoted(sql: string, start: number, backslashEscapes: boolean): { text: string; end: number } | undefined {
  const closing = sql[start] === '[' ? ']' : sql[start];
  let text = '';
  for (let index = start + 1; index < sql.length; index++) {
    const character = sql.charAt(index);
    if (character === '\\' && backslashEscapes && (closing === "'" || closing === '"')) {
      const escaped = sql.charAt(++index);
      text += ESCAPES[escaped] ?? escaped;
    } else if (character !== closing) text += character;
    else if (closing !== ']' && sql[index + 1] === closing) text += sql.charAt(++index);
    else return { text, end: index + 1 };
  }
  return undefined;
}

export function splitAt(tokens: readonly SqlToken[], symbol: ',' | ';'): SqlToken[][] {
  const parts: SqlToken[][] = [[]];
  for (const token of tokens) {
    if (token.kind === 'symbol' && token.text === symbol) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0);
}

/** The upper-case text of an unquoted word; empty for any other token. */
export function keywordOf(token: SqlToken | undefined): string {
  return token?.kind === 'word' ? token.text.toUpperCase() : '';
}

/** The tokens after the first run of these keywords, if there is one. */
export function after(tokens: readonly SqlToken[], ...keywords: string[]): SqlToken[] | undefined {
  const start = tokens.findIndex((_, at) => keywords.every((word, index) => keywordOf(tokens[at + index]) === word));
  return start === -1 ? undefined : tokens.slice(start + keywords.length);
}
