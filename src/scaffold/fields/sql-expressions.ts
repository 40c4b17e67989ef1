import { isSameName } from './model.js';
import { isSymbol, keywordOf, splitAtCommas, type SqlToken } from './sql-tokens.js';

const CAST_WORDS = /^(VARYING|PRECISION|WITH|WITHOUT|TIME|ZONE)$/;
/** What may stand before a string: a character set, or the mark of escapes, bits or national characters. */
const STRING_PREFIX = /^(_\w+|[EBN])$/;
const CLOCKS = new Map(
  Object.entries({
    CURRENT_TIMESTAMP:
      'CURRENT_TIMESTAMP NOW LOCALTIMESTAMP SYSDATE UTC_TIMESTAMP CLOCK_TIMESTAMP TRANSACTION_TIMESTAMP STATEMENT_TIMESTAMP',
    CURRENT_DATE: 'CURRENT_DATE CURDATE',
    CURRENT_TIME: 'CURRENT_TIME CURTIME',
  }).flatMap(([clock, spellings]) => spellings.split(' ').map((spelling) => [spelling, clock] as const)),
);

/** An expression without its casts, and without brackets around a single token or the whole. */
export function simplified(tokens: readonly SqlToken[]): SqlToken[] {
  const kept: SqlToken[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (!token) continue;
    if (isSymbol(token, '::')) {
      index = endOfCast(tokens, index + 1);
    } else if (!(STRING_PREFIX.test(keywordOf(token)) && tokens[index + 1]?.kind === 'string')) {
      const inner = simplified(token.inner);
      const isCall = kept.at(-1)?.kind === 'word';
      kept.push(token.kind === 'group' && !isCall && inner.length === 1 && inner[0] ? inner[0] : { ...token, inner });
    }
  }
  return kept.length === 1 && kept[0]?.kind === 'group' ? kept[0].inner : kept;
}

function endOfCast(tokens: readonly SqlToken[], start: number): number {
  const continues = (token: SqlToken | undefined): boolean =>
    token?.kind === 'group' || token?.kind === 'list' || CAST_WORDS.test(keywordOf(token));
  let index = start;
  while (isSymbol(tokens[index + 1], '.')) index += 2;
  while (continues(tokens[index + 1])) index++;
  return index;
}

/** The text of a string or a number, or 1 and 0 for TRUE and FALSE. */
export function constantOf(expression: readonly SqlToken[]): string | undefined {
  const tokens = simplified(expression);
  const [first] = tokens;
  // MySQL and SQLite take a string in double quotes too.
  if (tokens.length === 1 && (first?.kind === 'string' || first?.kind === 'name')) return first.text;
  const text = tokens.map((token) => (token.kind === 'symbol' ? token.text : keywordOf(token) || '?')).join('');
  if (text === 'TRUE' || text === 'FALSE') return text === 'TRUE' ? '1' : '0';
  return /^[-+]?\d*\.?\d+$/.test(text) ? text.replace('+', '') : undefined;
}

/** `CURRENT_TIMESTAMP`, `CURRENT_DATE` or `CURRENT_TIME`, however the expression spells it. */
export function clockOf(expression: readonly SqlToken[]): string | undefined {
  const [name, call, ...more] = simplified(expression);
  if (more.length > 0 || (call && call.kind !== 'group')) return undefined;
  const asksSqlite = call?.inner.length === 1 && call.inner[0]?.text === 'now';
  const sqlite = { DATETIME: 'CURRENT_TIMESTAMP', DATE: 'CURRENT_DATE', TIME: 'CURRENT_TIME' }[keywordOf(name)];
  return asksSqlite ? sqlite : CLOCKS.get(keywordOf(name));
}

/** The values to which a check holds a column: `a IN (…)`, `a = ANY (ARRAY[…])`, or `a = … OR a = …`. */
export function allowedValuesOf(check: readonly SqlToken[], column: string): string[] | undefined {
  const alternatives: SqlToken[][] = [[]];
  for (const token of simplified(check)) {
    if (keywordOf(token) === 'OR') alternatives.push([]);
    else alternatives.at(-1)?.push(token);
  }
  const values = alternatives.flatMap((tokens) => {
    const [subject, operator, ...rest] = simplified(tokens);
    if (!subject || subject.kind === 'string' || !isSameName(subject.text, column)) return [undefined];
    if (keywordOf(operator) === 'IS' && rest.length === 1 && keywordOf(rest[0]) === 'NULL') return [];
    if (keywordOf(operator) === 'IN' && rest.length === 1) return splitAtCommas(rest[0]?.inner ?? []).map(constantOf);
    if (!isSymbol(operator, '=')) return [undefined];
    if (keywordOf(rest[0]) !== 'ANY' || rest.length !== 2) return [constantOf(rest)];
    const [array, list] = simplified(rest[1]?.inner ?? []);
    return keywordOf(array) === 'ARRAY' && list ? splitAtCommas(list.inner).map(constantOf) : [undefined];
  });
  return values.length > 0 && values.every((value) => value !== undefined) ? values : undefined;
}

/** Whether an expression has a word or a quoted name with this text, at any depth. */
export function mentions(tokens: readonly SqlToken[], name: string): boolean {
  return tokens.some(
    (token) => (token.kind !== 'string' && isSameName(token.text, name)) || mentions(token.inner, name),
  );
}
