import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import { type Name, nameOf, type NameRule, singularOf } from '../names.js';
import {
  assertDistinct,
  DEFAULT_DECIMAL,
  DEFAULT_STRING_LENGTH,
  EMAIL_LENGTH,
  type Entity,
  type Field,
  fieldOf,
  type FieldType,
  MAX_DECIMAL,
  MAX_STRING_LENGTH,
  titleFieldOf,
} from './model.js';
import { problemWithEnum } from './parse.js';
import { isSameName, readSqlTables, type SqlColumn, type SqlTable } from './sql-tables.js';
import { sqlError } from './sql-tokens.js';

export interface SqlSource {
  /** For messages. */
  file: string;
  sql: string;
  /** Which table to read. Without it: the only one, or the one named like the entity. */
  table?: string;
}

const INTEGER_BITS = new Map(
  Object.entries({
    TINYINT: 8,
    SMALLINT: 16,
    INT2: 16,
    MEDIUMINT: 24,
    INT: 32,
    INTEGER: 32,
    INT4: 32,
    SERIAL: 32,
  }).concat(Object.entries({ BIGINT: 64, INT8: 64, BIGSERIAL: 64, 'UNSIGNED BIG INT': 64 })),
);
const FLOAT = { precision: 15, scale: 6 } as const;

/** Names go into code, forms and queries, so only plain ones are taken. */
export function isPlainSqlName(name: string): boolean {
  return /^_*[A-Za-z]\w*$/.test(name);
}

/** Reads an entity from a CREATE TABLE statement in the spelling of SQLite or MySQL. */
export function entityFromSql(name: Name, source: SqlSource, rule?: NameRule): { entity: Entity; findings: Finding[] } {
  const { file, sql } = source;
  const tables = readSqlTables(file, sql);
  const table = chooseTable(name, tables, source);
  const findings: Finding[] = [];
  const note = ({ offset }: { offset: number }, message: string): void => {
    findings.push({ code: 'sql-not-carried-over', file, line: lineAt(sql, offset), message });
  };
  const fail = ({ offset }: { offset: number }, cause: string, nextStep: string): never => {
    throw sqlError(file, sql, offset, cause, nextStep);
  };
  const assertPlain = (place: { offset: number }, text: string): void => {
    if (isPlainSqlName(text)) return;
    fail(place, `the name "${text}" is not made of ASCII letters, digits and "_"`, 'Rename it, or use --fields.');
  };

  assertPlain(table, table.name);
  const [keyName = 'id', ...moreKeys] = table.primaryKey;
  const key = table.columns.find((column) => isSameName(column.name, keyName));
  if (moreKeys.length > 0 || (key && !INTEGER_BITS.has(key.type))) {
    fail(table, `the primary key of ${table.name} is not one integer column`, 'Give the table an auto-incremented id.');
  }
  if (key) assertPlain(key, key.name);
  else note(table, `${table.name} has no primary key. The code expects an auto-incremented column named id.`);

  const fields: Field[] = [];
  for (const column of table.columns.filter((candidate) => candidate !== key)) {
    const type = column.generated ? undefined : typeOf(column);
    if (!type) {
      const cause = `${column.name} is ${column.generated ? 'computed' : `of type ${column.type}`}, which no field can edit`;
      if (!column.generated && !column.nullable && !column.hasDefault) {
        fail(column, `${cause}, and it needs a value`, 'Give the column a default or allow NULL, or use --fields.');
      }
      note(column, `${cause}. It is left out.`);
      continue;
    }
    if (type.type === 'ref') {
      const referenced = tables.findLast((other) => isSameName(other.name, type.table ?? ''));
      if (referenced) Object.assign(type, describeReferenced(referenced), type.key && { key: type.key });
      if (referenced === table) type.entity = name;
    }
    for (const text of [column.name, ...(type.type === 'ref' ? [type.table, type.key] : [])]) {
      if (text !== undefined) assertPlain(column, text);
    }
    if (column.unique)
      note(column, `${column.name} is unique. The form does not check that, and the new schema lacks it.`);
    if (isFloat(column) && column.parameters.length < 2) {
      note(column, `${column.name} is a floating-point number. It is edited with ${FLOAT.scale} decimal places.`);
    }
    // The column cannot be renamed, but its property can.
    const plainName = nameOf(column.name);
    const isTaken = plainName.snake === 'id' || rule?.(plainName, 'field') !== undefined;
    fields.push(fieldOf(isTaken ? nameOf(`${plainName.snake}_value`) : plainName, type, column.nullable, column.name));
  }
  if (fields.length === 0) fail(table, `${table.name} has no column to edit`, 'Add one, or use --fields.');
  assertDistinct(fields);
  return { entity: { name, table: table.name, key: key?.name ?? 'id', fields, fromSql: true }, findings };
}

/** What a `ref` needs to know of the table that it points to. */
export function describeReferenced(table: SqlTable): { table: string; key: string; titleColumn: string } {
  const [key = 'id'] = table.primaryKey;
  const fields = table.columns.flatMap((column) => {
    const type = isPlainSqlName(column.name) && column.name !== key ? typeOf(column) : undefined;
    return type ? fieldOf(nameOf(column.name), type, column.nullable, column.name) : [];
  });
  const title =
    titleFieldOf(fields) ?? fields.find(({ type, name }) => type === 'text' && /^(name|title)$/.test(name.snake));
  return { table: table.name, key, titleColumn: title?.column ?? key };
}

function chooseTable(name: Name, tables: readonly SqlTable[], { file, sql, table }: SqlSource): SqlTable {
  if (tables.length === 0) {
    throw sqlError(file, sql, 0, 'there is no CREATE TABLE statement with columns', 'Name a file that has one.');
  }
  const fits = (candidate: SqlTable): boolean =>
    table === undefined
      ? tables.length === 1 || [name.snake, name.plural.snake].includes(nameOf(candidate.name).snake)
      : isSameName(candidate.name, table);
  const chosen = tables.findLast(fits);
  if (chosen) return chosen;
  const names = tables.map((candidate) => candidate.name).join(', ');
  throw sqlError(file, sql, 0, `no table is named ${table ?? name.snake}`, `Choose one with --table: ${names}.`);
}

function isFloat({ type }: SqlColumn): boolean {
  return /^(REAL|FLOAT[48]?|DOUBLE( PRECISION)?)$/.test(type);
}

function typeOf(column: SqlColumn): FieldType | undefined {
  const { type, parameters, references, allowedValues } = column;
  const [size, scale] = parameters.map((parameter) => (/^\d+$/.test(parameter) ? Number(parameter) : undefined));
  const bits = INTEGER_BITS.get(type);
  if (bits !== undefined && references) return { type: 'ref', entity: singularOf(references.table), ...references };
  const isFlag =
    (type === 'TINYINT' && size === 1) || (bits !== undefined && allowedValues?.toSorted().join() === '0,1');
  if (isFlag || /^BOOL(EAN)?$/.test(type)) return { type: 'bool' };
  if (bits !== undefined) return integerOf(bits, column.unsigned);
  if (type === 'YEAR') return { type: 'int', min: 1901, max: 2155 };
  if (type === 'DATE') return { type: 'date' };
  if (/^(DATETIME|TIMESTAMP)/.test(type)) return { type: 'datetime' };
  if (isFloat(column) && scale === undefined) return { type: 'decimal', ...FLOAT };
  if (isFloat(column) || /^(DECIMAL|DEC|NUMERIC|FIXED)$/.test(type)) {
    if (!size) return { type: 'decimal', ...DEFAULT_DECIMAL };
    const precision = Math.min(size, MAX_DECIMAL.precision);
    return { type: 'decimal', precision, scale: Math.min(scale ?? 0, precision, MAX_DECIMAL.scale) };
  }
  if (!/CHAR|TEXT|CLOB|^(ENUM|STRING|)$/.test(type)) return undefined;
  const values = type === 'ENUM' ? parameters.filter((value) => value !== '') : allowedValues;
  if (values && !problemWithEnum(values)) return { type: 'enum', values };
  const length = size || (/^CHAR(ACTER)?$/.test(type) ? 1 : DEFAULT_STRING_LENGTH);
  if (
    /(^|_)e_?mail(_address)?$/.test(nameOf(column.name).snake) &&
    length >= EMAIL_LENGTH.min &&
    length <= MAX_STRING_LENGTH
  ) {
    return { type: 'email', length };
  }
  return /TEXT|CLOB/.test(type) || length > MAX_STRING_LENGTH ? { type: 'text' } : { type: 'string', length };
}

/** A BIGINT is held to what JavaScript and a browser's number input count exactly. */
function integerOf(bits: number, unsigned: boolean): FieldType {
  const span = 2 ** (unsigned ? bits : bits - 1);
  return {
    type: 'int',
    min: unsigned ? 0 : Math.max(-span, Number.MIN_SAFE_INTEGER),
    max: Math.min(span - 1, Number.MAX_SAFE_INTEGER),
  };
}
