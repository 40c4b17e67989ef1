import { DEFAULT_STRING_LENGTH, type Driver, type Field, INT_RANGE, type ValueType, valueTypeOf } from './model.js';

/** A float holds this many digits exactly. */
const FLOAT_DIGITS = 15;
const MYSQL_INTEGERS = [
  ['TINYINT', 8],
  ['SMALLINT', 16],
  ['MEDIUMINT', 24],
  ['INT', 32],
] as const;

export function quoteName(name: string, dialect: Driver): string {
  const mark = dialect === 'mysql' ? '`' : '"';
  return mark + name.replaceAll(mark, mark + mark) + mark;
}

export function quoteText(text: string, dialect: Driver): string {
  return `'${(dialect === 'mysql' ? text.replaceAll('\\', '\\\\') : text).replaceAll("'", "''")}'`;
}

/** @param isIndexed MySQL cannot index a TEXT or a BLOB. */
export function columnTypeOf(field: Field, dialect: Driver, isIndexed: boolean): string {
  const value = valueTypeOf(field);
  const origin = field.origin ?? (field.type === 'ref' ? field.keyOrigin : undefined);
  if (dialect === 'mysql' && isIndexed && origin?.characters) return `${origin.type} ${origin.characters}`;
  const keepsSpelling = ['float', 'binary', 'geometry', 'other'].includes(value.type);
  if (keepsSpelling && origin?.dialect === dialect && isPortable(origin.type)) return origin.type;
  if (dialect === 'mysql' && isIndexed && ['text', 'other', 'binary'].includes(value.type)) {
    return `${value.type === 'binary' ? 'VARBINARY' : 'VARCHAR'}(${DEFAULT_STRING_LENGTH})`;
  }
  return typeOf(value, dialect);
}

/** A name with a schema before it is the user's own type or function, which a new database lacks. */
export function isPortable(sql: string): boolean {
  return !/[a-z_"]\.[a-z_"]/i.test(sql);
}

function typeOf(value: ValueType, dialect: Driver): string {
  const by = (sqlite: string, mysql: string, pgsql: string): string => ({ sqlite, mysql, pgsql })[dialect];
  switch (value.type) {
    case 'string':
    case 'email':
    case 'password':
      return `VARCHAR(${value.length})`;
    case 'enum':
      return by('TEXT', `ENUM(${value.values.map((text) => quoteText(text, 'mysql')).join(', ')})`, 'TEXT');
    case 'text':
    case 'other':
    case 'geometry':
      return by('TEXT', 'MEDIUMTEXT', 'TEXT');
    case 'int': {
      const isLong = value.min < INT_RANGE.min || value.max > INT_RANGE.max;
      return by('INTEGER', mysqlIntegerOf(value), isLong ? 'BIGINT' : 'INTEGER');
    }
    case 'decimal': {
      const exact = `DECIMAL(${value.precision}, ${value.scale})`;
      // SQLite stores a DECIMAL as a float.
      return by(value.precision > FLOAT_DIGITS ? 'TEXT' : exact, exact, value.free ? 'NUMERIC' : exact);
    }
    case 'float':
      return by('REAL', 'DOUBLE', 'DOUBLE PRECISION');
    case 'bool':
      return 'BOOLEAN';
    case 'date':
      return 'DATE';
    case 'datetime':
    case 'time': {
      const plain = value.type.toUpperCase();
      const digits = Math.min(value.fraction, 6);
      const pgsql = `${value.type === 'time' ? 'TIME' : 'TIMESTAMP'}(${digits})${value.zoned ? ' WITH TIME ZONE' : ''}`;
      // MySQL has no type that keeps an offset.
      return by(plain, value.zoned ? 'VARCHAR(40)' : plain + (digits > 0 ? `(${digits})` : ''), pgsql);
    }
    case 'json':
      return by('TEXT', 'JSON', 'JSONB');
    case 'uuid':
      return by('CHAR(36)', 'CHAR(36)', 'UUID');
    case 'bits':
      return by('TEXT', `BIT(${value.length})`, `BIT(${value.length})`);
    case 'binary':
      return by('BLOB', 'LONGBLOB', 'BYTEA');
  }
}

/** MySQL wants a foreign key to have exactly the type of the key that it refers to. */
function mysqlIntegerOf({ min, max }: { min: number; max: number }): string {
  const isUnsigned = min >= 0;
  const [name] = MYSQL_INTEGERS.find(([, bits]) => max < 2 ** (isUnsigned ? bits : bits - 1)) ?? ['BIGINT'];
  return isUnsigned ? `${name} UNSIGNED` : name;
}
