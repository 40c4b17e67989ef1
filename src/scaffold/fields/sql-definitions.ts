import { type Constraint, type Driver, type ForeignKey, isSameName, type TableName } from './model.js';
import { mentions } from './sql-expressions.js';
import { after, firstGroup, isSymbol, keywordOf, splitAtCommas, type SqlToken, withoutLeading } from './sql-tokens.js';

export interface SqlColumn {
  name: string;
  offset: number;
  /** The words, brackets and dots of its type. SQLite lets it have none. */
  type: SqlToken[];
  unsigned: boolean;
  nullable: boolean;
  isIncremented: boolean;
  /** Only some servers have it. */
  isConditional: boolean;
  /** All that follows its name. */
  tokens: SqlToken[];
  default?: SqlToken[];
  onUpdate?: SqlToken[];
  /** What a generated column is computed from. */
  expression?: SqlToken[];
}

export interface SqlTable extends TableName {
  offset: number;
  columns: SqlColumn[];
  primaryKey: string[];
  /** An `isPartial` one holds only for some rows, or for an expression. */
  uniques: (Constraint & { isPartial?: boolean })[];
  checks: { name?: string; expression: SqlToken[] }[];
  /** Their `keys` are empty where the SQL means the primary key. */
  foreignKeys: ForeignKey[];
  hasInsertTrigger: boolean;
  /** What follows the brackets of CREATE TABLE. */
  options: SqlToken[];
}

/** How a file spells names. */
export interface Spelling {
  dialect: Driver;
  /** Reads `name` or `schema.name`. */
  tableAt(tokens: readonly SqlToken[]): { name: TableName; rest: SqlToken[] };
}

const AFTER_TYPE = new Set(
  `AFTER AS AUTO_INCREMENT AUTOINCREMENT CHARSET CHECK COLLATE COMMENT CONSTRAINT DEFAULT FIRST GENERATED IDENTITY INVISIBLE KEY NOT NULL ON
  PRIMARY REFERENCES SIGNED SRID UNIQUE UNSIGNED ZEROFILL`.split(/\s+/),
);

/** PostgreSQL folds a name that is not quoted. */
export function nameIn(token: SqlToken | undefined, dialect: Driver): string {
  const text = token?.text ?? '';
  return token?.kind === 'word' && dialect === 'pgsql'
    ? text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    : text;
}

export function columnOf({ columns }: SqlTable, name: string): SqlColumn | undefined {
  return columns.find((column) => column.name === name) ?? columns.find((column) => isSameName(column.name, name));
}

/** Adds the columns and constraints that stand between the brackets of CREATE TABLE, or after an ADD. */
export function addDefinitions(table: SqlTable, definitions: readonly SqlToken[][], spelling: Spelling): void {
  for (const [name, ...rest] of definitions.filter((tokens) => !isConstraint(tokens))) {
    if (name) addColumn(table, name, rest, spelling);
  }
  for (const tokens of definitions.filter(isConstraint)) addConstraints(table, tokens, undefined, spelling);
}

/** SQLite lets a column be named `key` or `index`; an index has a list of columns where a type has numbers. */
function isConstraint(tokens: SqlToken[]): boolean {
  const first = keywordOf(tokens[0]);
  if (/^(CONSTRAINT|PRIMARY|FOREIGN|UNIQUE|CHECK)$/.test(first)) return true;
  if (first === 'PERIOD') return keywordOf(tokens[1]) === 'FOR';
  if (first === 'EXCLUDE') return keywordOf(tokens[1]) === 'USING' || tokens[1]?.kind === 'group';
  if (!/^(KEY|INDEX|FULLTEXT|SPATIAL)$/.test(first)) return false;
  const end = tokens.findIndex((token) => token.kind === 'group');
  const [content] = firstGroup(tokens);
  const hasColumnWords = tokens.slice(2, end).some((token) => AFTER_TYPE.has(keywordOf(token)));
  return content !== undefined && !hasColumnWords && content.kind !== 'string' && !/^\d+$/.test(content.text);
}

/** The tokens up to the next clause of a column's definition. */
export function clauseOf(tokens: readonly SqlToken[], least: number): SqlToken[] {
  const starts = (token: SqlToken, index: number): boolean =>
    AFTER_TYPE.has(keywordOf(token)) || (keywordOf(token) === 'CHARACTER' && keywordOf(tokens[index + 1]) === 'SET');
  const end = tokens.findIndex(
    (token, index) => index >= least && starts(token, index) && !isSymbol(tokens[index - 1], '.'),
  );
  return tokens.slice(0, end === -1 ? undefined : end);
}

/** Replaces a column of that name, as MODIFY does. */
export function addColumn(table: SqlTable, name: SqlToken, tokens: SqlToken[], spelling: Spelling): void {
  const type = clauseOf(tokens, 0);
  const has = (...keywords: string[]): boolean => after(tokens, ...keywords) !== undefined;
  const isValue = (token: SqlToken, index: number): boolean =>
    keywordOf(token) === 'DEFAULT' && !['BY', 'SET'].includes(keywordOf(tokens[index - 1]));
  const [expression] = after(tokens, 'AS') ?? [];
  const onUpdate = has('REFERENCES') ? undefined : after(tokens, 'ON', 'UPDATE');
  const column: SqlColumn = {
    name: nameIn(name, spelling.dialect),
    offset: name.offset,
    type,
    tokens,
    unsigned: has('UNSIGNED') || has('ZEROFILL'),
    nullable: !has('NOT', 'NULL'),
    isIncremented: has('AUTO_INCREMENT') || has('AUTOINCREMENT') || has('IDENTITY'),
    isConditional: name.isConditional,
    default: tokens.some(isValue) ? clauseOf(tokens.slice(tokens.findIndex(isValue) + 1), 1) : undefined,
    onUpdate: onUpdate && clauseOf(onUpdate, 1),
    expression: expression?.kind === 'group' ? expression.inner : undefined,
  };
  const index = table.columns.findIndex((other) => other.name === column.name);
  table.columns.splice(index === -1 ? table.columns.length : index, 1, column);
  addConstraints(table, tokens, column.name, spelling);
}

/** @param column The one in whose definition the tokens stand, if any. */
function addConstraints(table: SqlTable, tokens: SqlToken[], column: string | undefined, spelling: Spelling): void {
  const { dialect } = spelling;
  const namesIn = (group: readonly SqlToken[]): string[] =>
    splitAtCommas(group).map(([first]) => nameIn(first, dialect));
  for (const [index, token] of tokens.entries()) {
    const rest = tokens.slice(index + 1);
    const columns = (): string[] =>
      column === undefined ? namesIn(firstGroup(tokens)).map((name) => columnOf(table, name)?.name ?? name) : [column];
    const isNamed = keywordOf(tokens[column === undefined ? 0 : index - 2]) === 'CONSTRAINT' && index !== 1;
    const named = isNamed ? { name: nameIn(tokens[column === undefined ? 1 : index - 1], dialect) } : {};
    switch (keywordOf(token)) {
      case 'PRIMARY':
        table.primaryKey = columns();
        break;
      case 'UNIQUE': {
        const [own] = column === undefined && dialect === 'mysql' ? withoutLeading(rest, /^(KEY|INDEX)$/) : [];
        if (column === undefined)
          addUnique(table, firstGroup(rest), own && own.kind !== 'group' ? { name: own.text } : named);
        else table.uniques.push({ ...named, columns: [column] });
        break;
      }
      case 'CHECK':
        table.checks.push({ ...named, expression: firstGroup(rest) });
        break;
      case 'REFERENCES': {
        const { name, rest: more } = spelling.tableAt(rest);
        const action = (after(more, 'ON', 'DELETE') ?? []).slice(0, 2).map(keywordOf).join(' ');
        const onDelete = /^(CASCADE|SET NULL|RESTRICT)/.exec(action)?.[0];
        const keys = more[0]?.kind === 'group' ? namesIn(more[0].inner) : [];
        table.foreignKeys.push({ ...named, columns: columns(), ...name, keys, ...(onDelete && { onDelete }) });
      }
    }
  }
}

/** @param parts Columns, or expressions such as `lower(email)`. */
export function addUnique(table: SqlTable, parts: SqlToken[], more: { name?: string; isPartial?: boolean }): void {
  const columns = splitAtCommas(parts).map((part) => {
    const plain = part[0]?.kind === 'group' ? undefined : columnOf(table, part[0]?.text ?? '');
    return { isPlain: plain !== undefined, column: plain ?? table.columns.find(({ name }) => mentions(part, name)) };
  });
  const isPartial = more.isPartial || columns.some(({ isPlain }) => !isPlain);
  const names = columns.flatMap(({ column }) => column?.name ?? []);
  if (names.length > 0) table.uniques.push({ ...more, columns: names, isPartial });
}
