import { lineAt } from '../../changes/text-edits.js';
import { ModwrightError } from '../../errors.js';
import type { Driver } from './model.js';

export interface SqlToken {
  /** A `name` was quoted, so it is never a keyword. A `group` is a pair of round brackets, a `list` of square ones. */
  kind: 'word' | 'name' | 'string' | 'symbol' | 'group' | 'list';
  /** Without quotes and escapes. */
  text: string;
  /** The text that its offsets count in. A schema may be put together from several files. */
  sql: string;
  offset: number;
  end: number;
  /** What a group or a list holds. */
  inner: SqlToken[];
  /** Whether it stands in a comment that only some servers read as SQL. */
  isConditional: boolean;
}

export interface SqlFile {
  /** For messages. */
  file: string;
  sql: string;
}

const TOKEN =
  /(?<skip>\s+|--[^\r\n]*)|(?<word>\d+\.\d*(?:e[-+]?\d+)?|[\p{L}\p{M}\p{N}_][\p{L}\p{M}\p{N}_$]*)|(?<dollars>\$\w*\$)|(?<opening>\/\*M?!\d*)|\/\*|\*\/|::|[^]/iuy;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0' };
/** From this version on, MySQL's conditional comments hold what MariaDB passes over. */
const MYSQL_ONLY = 50_700;
/** The rows of a dump are nearly all of it, so their tokens are not kept. */
const DATA_VERBS = ['INSERT', 'REPLACE'];

const MARKS: [Driver, RegExp][] = [
  ['pgsql', /^-- PostgreSQL database dump|^SELECT pg_catalog\.|^COPY .* FROM stdin;/m],
  ['mysql', /^-- (MySQL|MariaDB|phpMyAdmin) .*dump|^\/\*!\d{5} |\)\s*ENGINE\s*=/im],
  ['sqlite', /^PRAGMA |\bAUTOINCREMENT\b|\bWITHOUT ROWID\b|CREATE TABLE (IF NOT EXISTS )?\[/im],
  ['mysql', /\bAUTO_INCREMENT\b|\bUNSIGNED\b|\bENUM\s*\(.*\)(?!;)|CREATE TABLE (IF NOT EXISTS )?`/i],
  [
    'pgsql',
    /\b((BIG|SMALL)?SERIAL\b(?!\s+(VARCHAR|TEXT|INT|CHAR))|JSONB|BYTEA|TIMESTAMPTZ|TIME ZONE|AS IDENTITY|AS ENUM|CREATE SCHEMA|ADD CONSTRAINT)|::\w|^\\c /im,
  ],
];

/** Tokens cannot be read without knowing the dialect, so marks in the raw text have to tell it. */
export function dialectOf(sql: string): Driver {
  const withoutRows = sql.replace(/^(INSERT |\().*/gm, '');
  return MARKS.find(([, mark]) => mark.test(withoutRows))?.[0] ?? 'sqlite';
}

export function sqlError({ file, sql }: SqlFile, offset: number, cause: string, nextStep: string): ModwrightError {
  return new ModwrightError('invalid-sql', `${file}:${lineAt(sql, offset)}: ${cause}.`, nextStep);
}

/** Splits SQL into statements of tokens, with brackets nested. A backslash escapes in MySQL only, so both readings are tried. */
export function readStatements(source: SqlFile, dialect: Driver): SqlToken[][] {
  try {
    return statementsOf(source, dialect, dialect === 'mysql');
  } catch (error) {
    try {
      return statementsOf(source, dialect, dialect !== 'mysql');
    } catch {
      throw error;
    }
  }
}

function statementsOf(source: SqlFile, dialect: Driver, backslashEscapes: boolean): SqlToken[][] {
  const { sql } = source;
  const fail = (offset: number, cause: string): never => {
    throw sqlError(source, offset, cause, 'Correct the SQL, or give the fields with --fields.');
  };
  const endOf = (closing: string | RegExp, from: number, cause: string): number => {
    const at = typeof closing === 'string' ? sql.indexOf(closing, from) : searchFrom(sql, closing, from);
    return at === -1 ? fail(from, cause) : at + (typeof closing === 'string' ? closing.length : 0);
  };
  const statements: SqlToken[][] = [];
  const open: SqlToken[] = [];
  let statement: SqlToken[] = [];
  let isData = false;
  let version: number | undefined;

  for (let offset = 0, end: number; offset < sql.length; offset = end) {
    TOKEN.lastIndex = offset;
    const { 0: text = '', groups = {} } = TOKEN.exec(sql) ?? fail(offset, 'this is not SQL');
    end = offset + text.length;
    const add = (kind: SqlToken['kind'], content: string): SqlToken => {
      const token = { kind, text: content, sql, offset, end, inner: [], isConditional: (version ?? 0) >= MYSQL_ONLY };
      if (!isData) (open.at(-1)?.inner ?? statement).push(token);
      return token;
    };
    const isFirst = statement.length === 0;
    const isLineCommand = isFirst && (text === '\\' || text.toUpperCase() === 'DELIMITER');
    const isList = text === '[' && dialect === 'pgsql';

    if (groups.skip) continue;
    if (isLineCommand || (text === '#' && dialect !== 'pgsql')) end = endOf(/[\r\n]|$/g, end, '');
    else if (groups.opening) version = Number(/\d+/.exec(text)?.[0] ?? 0);
    else if (text === '*/' && version !== undefined) version = undefined;
    else if (text === '/*') end = endOf('*/', end, 'a comment is never closed');
    else if (groups.dollars && dialect === 'pgsql') {
      end = endOf(text, end, `the quote ${text} is never closed`);
      add('string', sql.slice(offset + text.length, end - text.length));
    } else if (text === '(' || isList) open.push(add(isList ? 'list' : 'group', text));
    else if (text === ')' || text === ']') {
      (open.pop() ?? fail(offset, 'a bracket closes that was never opened')).end = end;
    } else if ('\'"`['.includes(text)) {
      const escapes = backslashEscapes || /\WE$/i.test(sql.slice(Math.max(0, offset - 2), offset));
      const quoted = readQuoted(sql, offset, escapes) ?? fail(offset, `the quote ${text} is never closed`);
      end = quoted.end;
      add(text === "'" ? 'string' : 'name', quoted.text);
    } else if (text === ';' && open.length === 0) {
      const hasRows = keywordOf(statement[0]) === 'COPY' && after(statement, 'FROM', 'STDIN');
      if (hasRows) end = endOf(/^\\\.\r?$/gm, end, 'the rows of a COPY never end');
      if (!isData && !isFirst) statements.push(statement);
      [statement, isData] = [[], false];
    } else {
      add(groups.word ? 'word' : 'symbol', text);
      isData ||= isFirst && DATA_VERBS.includes(text.toUpperCase());
    }
  }
  if (open[0]) fail(open[0].offset, 'a bracket is never closed');
  return [...statements, statement];
}

function searchFrom(sql: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(sql)?.index ?? -1;
}

function readQuoted(sql: string, start: number, backslashEscapes: boolean): { text: string; end: number } | undefined {
  const closing = sql[start] === '[' ? ']' : sql.charAt(start);
  const escapes = backslashEscapes && (closing === "'" || closing === '"');
  let text = '';
  let from = start + 1;
  for (let index = from; index < sql.length; index++) {
    const character = sql[index];
    if (character !== closing && (character !== '\\' || !escapes)) continue;
    text += sql.slice(from, index);
    const next = sql.charAt(index + 1);
    if (character === closing && (next !== closing || closing === ']')) return { text, end: index + 1 };
    text += character === closing ? closing : (ESCAPES[next] ?? next);
    from = ++index + 1;
  }
  return undefined;
}

export function isSymbol(token: SqlToken | undefined, symbol: string): boolean {
  return token?.kind === 'symbol' && token.text === symbol;
}

export function splitAtCommas(tokens: readonly SqlToken[]): SqlToken[][] {
  const parts: SqlToken[][] = [[]];
  for (const token of tokens) {
    if (isSymbol(token, ',')) parts.push([]);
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

export function withoutLeading(tokens: readonly SqlToken[], keywords: RegExp): SqlToken[] {
  const first = tokens.findIndex((token) => !keywords.test(keywordOf(token)));
  return first === -1 ? [] : tokens.slice(first);
}

export function firstGroup(tokens: readonly SqlToken[] = []): SqlToken[] {
  return tokens.find(({ kind }) => kind === 'group')?.inner ?? [];
}

/** The tokens as they were written. */
export function textOf(tokens: readonly SqlToken[]): string {
  return tokens[0]?.sql.slice(tokens[0].offset, tokens.at(-1)?.end) ?? '';
}
