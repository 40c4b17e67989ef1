import { after, keywordOf, splitAt, type SqlToken, tokenize } from './sql-tokens.js';

export interface SqlColumn {
  name: string;
  offset: number;
  /** The words of the type in upper case, such as `DOUBLE PRECISION`. SQLite lets it be empty. */
  type: string;
  parameters: string[];
  unsigned: boolean;
  nullable: boolean;
  hasDefault: boolean;
  /** Computed by the database, so that it cannot be written. */
  generated: boolean;
  unique: boolean;
  /** From `CHECK (column IN (…))`. */
  allowedValues?: string[];
  references?: { table: string; key?: string };
}

export interface SqlTable {
  name: string;
  offset: number;
  columns: SqlColumn[];
  primaryKey: string[];
}

const AFTER_TYPE = new Set(
  `AS AUTO_INCREMENT AUTOINCREMENT CHARSET CHECK COLLATE COMMENT CONSTRAINT DEFAULT GENERATED KEY NOT NULL ON PRIMARY
  REFERENCES SIGNED UNIQUE UNSIGNED ZEROFILL`.split(/\s+/),
);

/** The tables that a file creates, with the keys that later ALTER TABLE statements add, as dumps have them. */
export function readSqlTables(file: string, sql: string): SqlTable[] {
  const tables: SqlTable[] = [];
  for (const statement of splitAt(tokenize(file, sql), ';')) {
    const opening = statement.slice(0, 4).map(keywordOf).join(' ');
    const verb = /^(CREATE|ALTER) (?:OR REPLACE |TEMP |TEMPORARY |UNLOGGED )?TABLE\b/.exec(opening)?.[1];
    if (!verb) continue;
    const { name, rest } = qualifiedName(withoutLeading(after(statement, 'TABLE') ?? [], /^(IF|NOT|EXISTS|ONLY)$/));
    if (verb === 'CREATE' && rest[0]?.kind === 'group') {
      const table: SqlTable = { name, offset: statement[0]?.offset ?? 0, columns: [], primaryKey: [] };
      addDefinitions(table, splitAt(rest[0].inner, ','));
      tables.push(table);
    } else if (verb === 'ALTER') {
      const table = tables.findLast((candidate) => isSameName(candidate.name, name));
      const additions = splitAt(rest, ',').filter(([first]) => keywordOf(first) === 'ADD');
      const definitions = additions.map((tokens) => withoutLeading(tokens, /^(ADD|COLUMN)$/));
      if (table) addDefinitions(table, definitions);
    }
  }
  return tables;
}

export function isSameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

function withoutLeading(tokens: SqlToken[], keywords: RegExp): SqlToken[] {
  const first = tokens.findIndex((token) => !keywords.test(keywordOf(token)));
  return first === -1 ? [] : tokens.slice(first);
}

/** `shop.album` is `album`. */
function qualifiedName(tokens: readonly SqlToken[]): { name: string; rest: SqlToken[] } {
  let index = 0;
  while (tokens[index + 1]?.kind === 'symbol' && tokens[index + 1]?.text === '.') index += 2;
  return { name: tokens[index]?.text ?? '', rest: tokens.slice(index + 1) };
}

function addDefinitions(table: SqlTable, definitions: readonly SqlToken[][]): void {
  for (const [name, ...rest] of definitions.filter((tokens) => !isConstraint(tokens))) {
    if (name) addColumn(table, name, rest);
  }
  for (const tokens of definitions.filter(isConstraint)) {
    const names = splitAt(firstGroup(tokens), ',').map(([first]) => first?.text ?? '');
    if (after(tokens, 'PRIMARY', 'KEY')) table.primaryKey = names;
    const isCheck = after(tokens, 'CHECK') !== undefined;
    const column = table.columns.find(({ name }) => isSameName(name, names[0] ?? ''));
    if (column && (isCheck || names.length === 1)) addConstraints(column, tokens);
  }
}

/** SQLite lets a column be named `key` or `index`; an index has a list of columns where a type has numbers. */
function isConstraint(tokens: SqlToken[]): boolean {
  const first = keywordOf(tokens[0]);
  if (/^(CONSTRAINT|PRIMARY|FOREIGN|UNIQUE|CHECK)$/.test(first)) return true;
  if (!/^(KEY|INDEX|FULLTEXT|SPATIAL)$/.test(first)) return false;
  const end = tokens.findIndex((token) => token.kind === 'group');
  const [content] = firstGroup(tokens);
  const hasColumnWords = tokens.slice(2, end).some((token) => AFTER_TYPE.has(keywordOf(token)));
  return content !== undefined && !hasColumnWords && content.kind !== 'string' && !/^\d+$/.test(content.text);
}

function firstGroup(tokens: readonly SqlToken[]): SqlToken[] {
  return tokens.find(({ kind }) => kind === 'group')?.inner ?? [];
}

function addColumn(table: SqlTable, name: SqlToken, tokens: SqlToken[]): void {
  const endsType = (token: SqlToken, index: number): boolean =>
    token.kind !== 'word' ||
    AFTER_TYPE.has(keywordOf(token)) ||
    (keywordOf(token) === 'CHARACTER' && keywordOf(tokens[index + 1]) === 'SET');
  const typeEnd = tokens.some(endsType) ? tokens.findIndex(endsType) : tokens.length;
  const has = (...keywords: string[]): boolean => after(tokens, ...keywords) !== undefined;
  const column: SqlColumn = {
    name: name.text,
    offset: name.offset,
    type: tokens.slice(0, typeEnd).map(keywordOf).join(' '),
    parameters: splitAt(tokens[typeEnd]?.inner ?? [], ',').map((parameter) => parameter.at(-1)?.text ?? ''),
    unsigned: has('UNSIGNED'),
    nullable: !has('NOT', 'NULL'),
    hasDefault: has('DEFAULT'),
    generated: after(tokens, 'AS')?.[0]?.kind === 'group',
    unique: false,
  };
  addConstraints(column, tokens);
  if (has('PRIMARY', 'KEY')) table.primaryKey = [column.name];
  table.columns.push(column);
}

function addConstraints(column: SqlColumn, tokens: SqlToken[]): void {
  column.unique ||= after(tokens, 'UNIQUE') !== undefined;
  const references = after(tokens, 'REFERENCES');
  if (references) {
    const { name, rest } = qualifiedName(references);
    column.references = { table: name, key: rest[0]?.inner[0]?.text };
  }
  const [subject, operator, list, ...more] = firstGroup(after(tokens, 'CHECK') ?? []);
  if (subject && isSameName(subject.text, column.name) && keywordOf(operator) === 'IN' && list && more.length === 0) {
    const values = splitAt(list.inner, ',');
    if (values.every((value) => value.length === 1)) column.allowedValues = values.flat().map(({ text }) => text);
  }
}
