import { createHash } from 'node:crypto';
import { columnTypeOf, isPortable, quoteName, quoteText } from './column-types.js';
import {
  type Constraint,
  type Driver,
  type Entity,
  type Field,
  type ForeignKey,
  type TableName,
  valueTypeOf,
} from './model.js';

export type Statements = Record<Driver, string[]>;

/** PostgreSQL cuts a longer name short. */
const MAX_NAME_BYTES = 63;
const CLOCK = /^CURRENT_(TIMESTAMP|DATE|TIME)$/;

export function forEachDialect(statementsIn: (dialect: Driver) => string[]): Statements {
  return { sqlite: statementsIn('sqlite'), mysql: statementsIn('mysql'), pgsql: statementsIn('pgsql') };
}

/**
 * Creates a table, and leaves one that exists as it is.
 * @param later Foreign keys whose tables do not exist yet. PostgreSQL gets them from `completeForeignKey`.
 */
export function createTable(entity: Entity, dialect: Driver, later: readonly ForeignKey[] = []): string[] {
  const { schema, columns, primaryKey, checks, foreignKeys, fromSql } = entity;
  // A name that one database wants distinct in its table, another wants distinct in all.
  const isForeign = fromSql && columns[0]?.origin?.dialect !== dialect;
  const fitted = <Rule extends Constraint>(rule: Rule): Rule => (isForeign ? { ...rule, name: undefined } : rule);
  const uniques = entity.uniques.map(fitted);
  const hasInlineKey = columns.some((field) => isRowId(field, entity, dialect));
  const ownChecks = checks.filter((check) => check.dialect === dialect && isPortable(check.sql));
  const keys = foreignKeys
    .filter((key) => isPossible(key, dialect) && (dialect !== 'pgsql' || !later.includes(key)))
    .map(fitted);
  const definitions = [
    ...columns.map((field) => definitionOf(field, entity, dialect)),
    ...(primaryKey.length > 0 && !hasInlineKey ? [`PRIMARY KEY ${listOf(primaryKey, dialect)}`] : []),
    ...uniques.map((unique) => `${named(unique, dialect)}UNIQUE ${listOf(unique.columns, dialect)}`),
    ...ownChecks.map((check) => `${named(check, dialect)}CHECK (${check.sql})`),
    ...keys.map((key) => foreignKeyOf(key, dialect)),
  ];
  const options = dialect === 'mysql' ? ' DEFAULT CHARSET = utf8mb4' : '';
  const creation = `CREATE TABLE IF NOT EXISTS ${tableOf(entity, dialect)} (\n    ${definitions.join(',\n    ')}\n)${options}`;
  const isAhead = dialect === 'mysql' && later.length > 0;
  return [
    ...(schema !== undefined && dialect !== 'sqlite' ? [createSchema(schema, dialect)] : []),
    ...(isAhead ? ['SET FOREIGN_KEY_CHECKS = 0', creation, 'SET FOREIGN_KEY_CHECKS = 1'] : [creation]),
    // A table from elsewhere has its own indexes, and building another would lock it.
    ...(fromSql ? [] : foreignKeys.flatMap((key) => indexForeignKey(entity, key, dialect))),
  ];
}

/** Adds a foreign key that `createTable` had to leave out, unless the table has it already. */
export function completeForeignKey(entity: Entity, key: ForeignKey, dialect: Driver): string[] {
  if (dialect !== 'pgsql') return [];
  const [own, other] = [entity, key].map((name) => `${quoteText(tableOf(name, dialect), dialect)}::regclass`);
  const body = [
    `    IF NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = ${own} AND confrelid = ${other}) THEN`,
    `        ALTER TABLE ${tableOf(entity, dialect)} ADD ${foreignKeyOf(key, dialect)};`,
    '    END IF;',
  ].join('\n');
  let tag = '$$';
  while (body.includes(tag)) tag = `$_${tag.slice(1)}`;
  return [`DO ${tag} BEGIN\n${body}\nEND ${tag}`];
}

/** Adds columns of an entity to its table, with the constraints that they have alone. */
export function addColumns(entity: Entity, fields: readonly Field[], dialect: Driver): string[] {
  const table = tableOf(entity, dialect);
  return fields.flatMap((field) => {
    const isItsOwn = ({ columns }: Constraint): boolean => columns.length === 1 && columns[0] === field.column;
    const [key, unique] = [
      entity.foreignKeys.find((one) => isItsOwn(one) && isPossible(one, dialect)),
      entity.uniques.find(isItsOwn),
    ];
    const uniqueName = quoteName(unique?.name ?? constraintName(entity, field.column, 'key'), dialect);
    // MySQL passes over a REFERENCES that stands in a column, and SQLite takes no other.
    const reference =
      key && (dialect === 'sqlite' ? ` ${referenceOf(key, dialect)}` : `, ADD ${foreignKeyOf(key, dialect)}`);
    return [
      `ALTER TABLE ${table} ADD COLUMN ${definitionOf(field, entity, dialect)}${reference ?? ''}`,
      ...(unique ? [`CREATE UNIQUE INDEX ${uniqueName} ON ${table} ${listOf(unique.columns, dialect)}`] : []),
      ...(key && !unique ? indexForeignKey(entity, key, dialect) : []),
    ];
  });
}

/** A name for an index or a constraint, which is distinct in the database and short enough for all three. */
export function constraintName({ table }: TableName, column: string, suffix: string): string {
  const name = `${table}_${column}_${suffix}`;
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  return `${name.replace(/\W/g, '').slice(0, 45)}_${createHash('sha1').update(name).digest('hex').slice(0, 8)}_${suffix}`;
}

function isPossible({ isLoose }: ForeignKey, dialect: Driver): boolean {
  return !isLoose || dialect !== 'mysql';
}

function tableOf({ table, schema }: TableName, dialect: Driver): string {
  if (schema === undefined) return quoteName(table, dialect);
  return dialect === 'sqlite'
    ? quoteName(`${schema}_${table}`, dialect)
    : `${quoteName(schema, dialect)}.${quoteName(table, dialect)}`;
}

/** PostgreSQL asks for the right to create a schema even where IF NOT EXISTS would do nothing. */
function createSchema(schema: string, dialect: Driver): string {
  const creation = `CREATE SCHEMA IF NOT EXISTS ${quoteName(schema, dialect)}`;
  if (dialect !== 'pgsql' || schema.includes('$')) return creation;
  const isMissing = `to_regnamespace(${quoteText(quoteName(schema, dialect), dialect)}) IS NULL`;
  return `DO $$ BEGIN IF ${isMissing} THEN ${creation}; END IF; END $$`;
}

function listOf(columns: readonly string[], dialect: Driver): string {
  return `(${columns.map((column) => quoteName(column, dialect)).join(', ')})`;
}

function named({ name }: Constraint, dialect: Driver): string {
  return name === undefined ? '' : `CONSTRAINT ${quoteName(name, dialect)} `;
}

function referenceOf(key: ForeignKey, dialect: Driver): string {
  return `REFERENCES ${tableOf(key, dialect)} ${listOf(key.keys, dialect)}${key.onDelete ? ` ON DELETE ${key.onDelete}` : ''}`;
}

function foreignKeyOf(key: ForeignKey, dialect: Driver): string {
  return `${named(key, dialect)}FOREIGN KEY ${listOf(key.columns, dialect)} ${referenceOf(key, dialect)}`;
}

function indexForeignKey(entity: Entity, { columns }: ForeignKey, dialect: Driver): string[] {
  // MySQL does so by itself.
  if (dialect === 'mysql' || columns[0] === entity.primaryKey[0]) return [];
  const name = quoteName(constraintName(entity, columns.join('_'), 'index'), dialect);
  return [`CREATE INDEX IF NOT EXISTS ${name} ON ${tableOf(entity, dialect)} ${listOf(columns, dialect)}`];
}

/** SQLite counts up only a column that is declared as the whole key. */
function isRowId({ filledBy, column }: Field, { primaryKey }: Entity, dialect: Driver): boolean {
  return dialect === 'sqlite' && filledBy === 'increment' && primaryKey.length === 1 && primaryKey[0] === column;
}

function definitionOf(given: Field, entity: Entity, dialect: Driver): string {
  // The model leaves the empty text out of an enum.
  const field = given.type === 'enum' && given.default === '' ? { ...given, values: ['', ...given.values] } : given;
  const name = quoteName(field.column, dialect);
  if (isRowId(field, entity, dialect)) return `${name} INTEGER PRIMARY KEY AUTOINCREMENT`;
  const constraints = [{ columns: entity.primaryKey }, ...entity.uniques, ...entity.foreignKeys];
  const isIndexed = constraints.some(({ columns }) => columns.includes(field.column));
  const start = `${name} ${columnTypeOf(field, dialect, isIndexed)}`;
  if (field.filledBy === 'increment') {
    return (
      start + { sqlite: '', mysql: ' NOT NULL AUTO_INCREMENT', pgsql: ' GENERATED BY DEFAULT AS IDENTITY' }[dialect]
    );
  }
  const origin = field.origin?.dialect === dialect ? field.origin : undefined;
  if (origin?.expression && isPortable(origin.expression))
    return `${start} GENERATED ALWAYS AS (${origin.expression}) STORED`;

  const value = defaultOf(field, dialect);
  // What fills the column in the user's database, such as a trigger, is missing in a new one.
  const lacksFiller = value === undefined && (field.filledBy === 'database' || field.defaultSql !== undefined);
  const choices =
    field.type === 'enum' && dialect !== 'mysql' ? field.values.map((text) => quoteText(text, dialect)) : [];
  return [
    start,
    field.optional || lacksFiller ? '' : ' NOT NULL',
    value === undefined ? '' : ` DEFAULT ${value}`,
    origin?.onUpdate ? ` ON UPDATE ${clockOf(field, dialect)}` : '',
    choices.length > 0 ? ` CHECK (${name} IN (${choices.join(', ')}))` : '',
  ].join('');
}

function defaultOf(field: Field, dialect: Driver): string | undefined {
  const { defaultSql, default: text, origin } = field;
  const { type } = valueTypeOf(field);
  if (defaultSql !== undefined) {
    if (defaultSql === 'CURRENT_TIMESTAMP' && field.type === 'datetime') return clockOf(field, dialect);
    // A strict MySQL refuses a zero date, even for a table that exists.
    const isOwn = origin?.dialect === dialect && isPortable(defaultSql) && !defaultSql.includes('0000-00');
    const isUsable = CLOCK.test(defaultSql) || isOwn;
    return isUsable ? `(${defaultSql})` : undefined;
  }
  if (text === undefined) return undefined;
  if (type === 'bool') return text === '0' ? 'FALSE' : 'TRUE';
  if (type === 'bits' && dialect !== 'sqlite') return `b${quoteText(text, dialect)}`;
  if (type === 'int' && /^-?\d+$/.test(text)) return text;
  // MySQL takes a default for a TEXT only as an expression.
  const isLong = dialect === 'mysql' && /TEXT|JSON|BLOB/.test(columnTypeOf(field, dialect, false));
  return isLong ? `(${quoteText(text, dialect)})` : quoteText(text, dialect);
}

function clockOf(field: Field, dialect: Driver): string {
  if (dialect !== 'mysql' || field.type !== 'datetime') return 'CURRENT_TIMESTAMP';
  if (field.zoned) return '(CURRENT_TIMESTAMP)';
  return field.fraction > 0 ? `CURRENT_TIMESTAMP(${Math.min(field.fraction, 6)})` : 'CURRENT_TIMESTAMP';
}
