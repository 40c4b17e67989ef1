import type { Finding } from '../../changes/plan.js';
import { ModwrightError } from '../../errors.js';
import type { Name } from '../names.js';
import type * as current from './model.js';
import type { FieldDefinition } from './parse.js';
import { needsValue } from './secrets.js';

// The field model as the templates of edition 1 know it.

export type FieldType =
  | { type: 'string' | 'email'; length: number }
  | { type: 'text' | 'bool' | 'date' | 'datetime' }
  | { type: 'int'; min: number; max: number }
  | { type: 'decimal'; precision: number; scale: number }
  | { type: 'enum'; values: string[] }
  | {
      type: 'ref';
      /** The entity that the field points to. */
      entity: Name;
      /** Its table and key, where a CREATE TABLE statement named them. */
      table?: string;
      key?: string;
      /** The column that stands for a row, where the same file created that table. */
      titleColumn?: string;
    };

export type Field = FieldType & {
  /** For properties. That of a `ref` ends in "id": `artistId`. */
  name: Name;
  /** The column, spelled as the database has it. Letters, digits and underscores only. */
  column: string;
  /** For people: `Artist`. */
  label: string;
  /** Whether the column may be NULL. */
  optional: boolean;
};

/** A table with an auto-incremented integer key, which is not among its fields. */
export interface Entity {
  name: Name;
  table: string;
  /** The column of the key. Code calls it `id` whatever the column is. */
  key: string;
  fields: Field[];
  /** Whether it was read from a CREATE TABLE statement, so that the table may exist already. */
  fromSql: boolean;
}

/** Cuts an entity down to what those templates can do, and reports each column that they cannot edit. */
export function earlierEntityOf(entity: current.Entity, file: string, findings: Finding[]): Entity {
  const { name, table, schema, columns, primaryKey, links, fromSql } = entity;
  const refuse = (what: string): never => {
    throw new ModwrightError(
      'earlier-templates',
      `${file} is of edition 1, which cannot handle ${what}.`,
      'See "Editions" in docs/templates.md for how to move on to the present templates.',
    );
  };
  const report = (message: string): void => {
    findings.push({ code: 'sql-not-carried-over', file, line: 1, message: `The code of edition 1 ${message}.` });
  };
  const key = columns.find(({ column }) => column === (primaryKey[0] ?? 'id'));
  if (primaryKey.length > 1 || (key && key.type !== 'int')) refuse(`the key of ${table}: it is not one integer`);
  if (schema !== undefined) refuse(`the schema ${schema}`);
  if (!key) report(`expects ${table} to have an auto-incremented key named id`);
  for (const link of links) report(`leaves out the many-to-many field ${link.name.snake}`);

  const fields = columns.flatMap((field): Field[] => {
    if (field === key) return [];
    const { column, label, optional, filledBy } = field;
    const isSecret = field.type === 'password' || field.hidden;
    const isNeeded = filledBy !== 'database' && needsValue({ ...field, filledBy: 'user' });
    const type = filledBy === 'database' || (isSecret && !isNeeded) ? undefined : earlierTypeOf(field);
    if (type && isSecret) report(`shows ${column} and stores it as it is typed`);
    if (type && isRounded(field)) report(`rounds ${column} whenever a row is saved`);
    if (type) return [{ ...type, name: field.name, column, label, optional }];
    if (isNeeded) refuse(`the column ${column}`);
    report(`leaves out the column ${column}`);
    return [];
  });
  const names = fields.flatMap((field) =>
    field.type === 'ref' ? [field.column, field.table, field.key] : field.column,
  );
  // They go into code, forms and queries as they are.
  const odd = [table, key?.column, ...names].find((text) => text !== undefined && !isPlainSqlName(text));
  if (odd !== undefined) refuse(`the name "${odd}"`);
  if (fields.length === 0) refuse(`${table}, which has no column to edit`);
  return { name, table, key: key?.column ?? 'id', fields, fromSql };
}

export function isPlainSqlName(name: string): boolean {
  return /^_*[A-Za-z]\w*$/.test(name);
}

function isRounded(field: current.Field): boolean {
  return field.type === 'float' || 'free' in field || (field.type === 'datetime' && field.fraction > 0);
}

/** Whether edition 1 has this very type, and not just one that is like it. */
export function isEarlierType(value: FieldDefinition['value']): boolean {
  return 'entity' in value ? value.type === 'ref' : earlierTypeOf(value)?.type === value.type;
}

function earlierTypeOf(field: current.Field | current.ValueType): FieldType | undefined {
  switch (field.type) {
    case 'string':
    case 'email':
    case 'password':
      return { type: field.type === 'email' ? 'email' : 'string', length: field.length };
    case 'text':
    case 'bool':
    case 'date':
    case 'datetime':
      return { type: field.type };
    case 'int':
      return { type: 'int', min: field.min, max: field.max };
    case 'decimal':
      return { type: 'decimal', precision: field.precision, scale: field.scale };
    case 'float':
      return { type: 'decimal', precision: 15, scale: 6 };
    case 'enum':
      return { type: 'enum', values: field.values };
    case 'ref': {
      const { entity, table, key, keyType, titleColumns } = field;
      if (keyType.type !== 'int') return earlierTypeOf({ ...field, ...keyType });
      return { type: 'ref', entity, table, key, titleColumn: titleColumns.find(isPlainSqlName) ?? key };
    }
    default:
      return undefined;
  }
}

/** The field that stands for a row in a heading or a select: `name` or `title`, else the first short text. */
export function titleFieldOf(fields: readonly Field[]): Field | undefined {
  const texts = fields.filter(({ type }) => type === 'string' || type === 'email');
  return (
    texts.find(({ name }) => /^(name|title)$/.test(name.snake)) ?? texts.find(({ optional }) => !optional) ?? texts[0]
  );
}
