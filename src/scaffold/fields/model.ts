import { UsageError } from '../../errors.js';
import { type Name, nameOf } from '../names.js';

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

export const DEFAULT_STRING_LENGTH = 255;
/** The longest VARCHAR of MySQL in utf8mb4. */
export const MAX_STRING_LENGTH = 16_383;
export const EMAIL_LENGTH = { min: 6, usual: 254 } as const;
export const INT_RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 } as const;
export const DEFAULT_DECIMAL = { precision: 10, scale: 2 } as const;
/** The limits of MySQL, the narrowest of the three databases. */
export const MAX_DECIMAL = { precision: 65, scale: 30 } as const;

/** @param column Given only if the column exists already, which also fixes the field's name. */
export function fieldOf(name: Name, type: FieldType, optional: boolean, column?: string): Field {
  if (type.type !== 'ref') return { ...type, name, column: column ?? name.snake, label: name.label, optional };
  const label = name.label.replace(/ id$/i, '');
  const keyName = column === undefined ? nameOf(`${label} id`) : name;
  return { ...type, name: keyName, column: column ?? keyName.snake, label, optional };
}

/** Two fields clash if their properties or columns differ only by letter case, as PHP and MySQL compare them. */
export function assertDistinct(fields: readonly Field[]): void {
  const seen = new Map<string, Field>();
  for (const field of fields) {
    const folded = field.name.pascal.toLowerCase();
    if (folded === 'id') {
      throw new UsageError(
        `The field name "${field.column}" is taken: every table gets a key named id.`,
        'Leave it out, or choose another name, such as external_id.',
      );
    }
    const other = seen.get(folded);
    if (other) {
      throw new UsageError(
        `The fields "${other.column}" and "${field.column}" have the same name.`,
        'Remove or rename one of them.',
      );
    }
    seen.set(folded, field);
  }
}

/** The field that stands for a row in a heading or a select: `name` or `title`, else the first short text. */
export function titleFieldOf(fields: readonly Field[]): Field | undefined {
  const texts = fields.filter(({ type }) => type === 'string' || type === 'email');
  return (
    texts.find(({ name }) => /^(name|title)$/.test(name.snake)) ?? texts.find(({ optional }) => !optional) ?? texts[0]
  );
}
