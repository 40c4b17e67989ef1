import { UsageError } from '../../errors.js';
import { type Name, nameOf } from '../names.js';

export const DRIVERS = ['sqlite', 'mysql', 'pgsql'] as const;
export type Driver = (typeof DRIVERS)[number];

/** What a column holds. Forms and JSON spell each as text, and the comments say how where that is not plain. */
export type ValueType =
  | { type: 'string' | 'email' | 'password'; length: number }
  | { type: 'text' | 'bool' | 'date' | 'float' | 'json' | 'uuid' }
  /** `fraction` is the number of digits after the seconds. A `zoned` value ends in its offset: `+01:00`. */
  | { type: 'datetime' | 'time'; fraction: number; zoned: boolean }
  /** A `big` one may go beyond `min` and `max`, to the 64 bits of its column, so it must travel as text. */
  | { type: 'int'; min: number; max: number; big?: true }
  /** A `free` one has no scale of its own, as PostgreSQL's bare NUMERIC, so nothing may pad it. */
  | { type: 'decimal'; precision: number; scale: number; free?: true }
  | { type: 'enum'; values: string[] }
  /** Zeros and ones. */
  | { type: 'bits'; length: number }
  /** `binary` is hexadecimal, `geometry` is well-known text, and `other` is the database's own text, which it checks. */
  | { type: 'binary' | 'geometry' | 'other' };

/** How SQL declared a column. */
export interface Origin {
  dialect: Driver;
  type: string;
  /** What generates it. */
  expression?: string;
  onUpdate?: string;
  /** In MySQL, its CHARACTER SET and COLLATE. */
  characters?: string;
  /** Whether its table has an engine of MySQL that no foreign key can refer to. */
  refusesKeys?: true;
}

export interface TableName {
  /** Spelled as the database has it. It may hold any character, so it must be quoted wherever it is written. */
  table: string;
  /** Missing for the default one. SQLite has no schemas, and calls such a table `schema_table`. */
  schema?: string;
}

/** A table whose rows can be picked. */
export interface Referenced extends TableName {
  entity: Name;
  /** The column that is referred to, and what it holds. */
  key: string;
  keyType: ValueType;
  /** A column that refers to it must be declared alike. */
  keyOrigin?: Origin;
  /** The columns that stand for a row, joined by a space. Never a secret, and at least the key. */
  titleColumns: string[];
}

export type FieldType = ValueType | ({ type: 'ref' } & Referenced);

/**
 * Who gives a column its value. The database does for `increment` and `database`, so no statement names them.
 * The application writes CURRENT_TIMESTAMP when it adds a row (`creation-time`) and also when it changes one
 * (`change-time`), and makes up a uuid or a token when it adds one (`random`).
 */
export type Filler = 'user' | 'increment' | 'database' | 'creation-time' | 'change-time' | 'random';

export type Field = FieldType & {
  /** For properties: ASCII, and distinct in its entity. An auto-incremented key is `id`, and a `ref` ends in "id". */
  name: Name;
  /** Spelled as the database has it, with any character. */
  column: string;
  /** For people: `Artist`. It may hold any character. */
  label: string;
  /** Whether the column may be NULL. */
  optional: boolean;
  /** Forms ask for a value although the column may be NULL, as it is in the rows that are older than it. */
  required?: true;
  filledBy: Filler;
  /** Never read, shown or sent: a token, or what no control can show. */
  hidden?: true;
  /** The database's default, if it is a constant, as a form spells it. */
  default?: string;
  /** Its default as SQL, if the database works it out for each row. */
  defaultSql?: string;
  origin?: Origin;
};

/** `name` is missing where the database made one up. */
export interface Constraint {
  name?: string;
  columns: string[];
}

export interface ForeignKey extends Constraint, TableName {
  keys: string[];
  /** Such as `CASCADE`. */
  onDelete?: string;
  /** MySQL would refuse it. */
  isLoose?: true;
}

/** Many-to-many: the rows of `join` pair this entity's `ownKey` (in `ownColumn`) with another's key (in `otherColumn`). */
export interface Link {
  /** For properties, distinct from those of the columns: `tags`. */
  name: Name;
  label: string;
  ownKey: string;
  /** A new pair gets CURRENT_TIMESTAMP in its `stamps`. */
  join: TableName & { ownColumn: string; otherColumn: string; stamps?: string[] };
  other: Referenced;
}

export interface Entity extends TableName {
  name: Name;
  /** Every column, in the table's order, the key and the hidden ones too. */
  columns: Field[];
  /** The columns of the key. A table without one is a read-only list. */
  primaryKey: string[];
  links: Link[];
  uniques: Constraint[];
  checks: (Constraint & { sql: string; dialect: Driver })[];
  foreignKeys: ForeignKey[];
  /** Whether it was read from a CREATE TABLE statement, so that the table may exist already. */
  fromSql: boolean;
}

export const DEFAULT_STRING_LENGTH = 255;
/** The longest VARCHAR of MySQL in utf8mb4. */
export const MAX_STRING_LENGTH = 16_383;
export const EMAIL_LENGTH = { min: 6, usual: 254 } as const;
/** The length of a bcrypt hash, which is what both targets store. */
export const HASH_LENGTH = 60;
export const INT_RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 } as const;
export const DEFAULT_DECIMAL = { precision: 10, scale: 2 } as const;
/** The limits of MySQL, the narrowest of the three databases. */
export const MAX_DECIMAL = { precision: 65, scale: 30 } as const;

export function valueTypeOf(field: FieldType): ValueType {
  return field.type === 'ref' ? field.keyType : field;
}

export function isSameTable(one: TableName, other: TableName): boolean {
  return isSameName(one.table, other.table) && isSameName(one.schema ?? '', other.schema ?? '');
}

export function isSameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

/** The key of a table that Modwright designs. */
export function incrementedKey(column = 'id'): Field {
  return { type: 'int', ...INT_RANGE, name: nameOf('id'), column, label: 'ID', optional: false, filledBy: 'increment' };
}

/** Two fields clash if their properties differ only by letter case, as PHP and MySQL compare them. */
export function assertDistinct(fields: readonly { name: Name }[]): void {
  const seen = new Map<string, Name>();
  for (const { name } of fields) {
    const folded = name.pascal.toLowerCase();
    if (folded === 'id') {
      throw new UsageError(
        `The field name "${name.snake}" is taken: every table gets a key named id.`,
        'Leave it out, or choose another name, such as external_id.',
      );
    }
    const other = seen.get(folded);
    if (other) {
      throw new UsageError(
        `The fields "${other.snake}" and "${name.snake}" have the same name.`,
        'Remove or rename one of them.',
      );
    }
    seen.set(folded, name);
  }
}
