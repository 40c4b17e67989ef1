import type { Name } from '../names.js';
import {
  DEFAULT_STRING_LENGTH,
  type Driver,
  EMAIL_LENGTH,
  MAX_DECIMAL,
  MAX_STRING_LENGTH,
  type ValueType,
} from './model.js';
import { problemWithEnum } from './parse.js';
import { clauseOf, type SqlColumn } from './sql-definitions.js';
import { constantOf } from './sql-expressions.js';
import type { SqlSchema } from './sql-tables.js';
import { firstGroup, isSymbol, keywordOf, splitAtCommas, type SqlToken } from './sql-tokens.js';

const INTEGER_BITS = new Map(
  Object.entries({
    8: 'TINYINT,INT1',
    16: 'SMALLINT,INT2,SMALLSERIAL',
    24: 'MEDIUMINT',
    32: 'INT,INTEGER,INT4,SERIAL',
    64: 'BIGINT,INT8,BIGSERIAL,UNSIGNED BIG INT',
  }).flatMap(([bits, names]) => names.split(',').map((name) => [name, Number(bits)] as const)),
);

/** What the checks of a table say of one column. */
export interface Hints {
  values: string[] | undefined;
  isJson: boolean;
}

/** The words of a type in upper case, without its schema: `DOUBLE PRECISION`. */
export function wordsOf(type: readonly SqlToken[]): string {
  const own = type.slice(type.findLastIndex((token) => isSymbol(token, '.')) + 1);
  return own.flatMap(({ kind, text }) => (kind === 'word' || kind === 'name' ? text.toUpperCase() : [])).join(' ');
}

export function valueTypeFromSql(column: SqlColumn, name: Name, hints: Hints, schema: SqlSchema): ValueType {
  const { dialect, enums, domains } = schema;
  const type = wordsOf(column.type);
  if (column.type.some((token) => token.kind === 'list' || keywordOf(token) === 'ARRAY')) return { type: 'other' };
  const domain = domains.get(type);
  if (domain) {
    const others = new Map([...domains].filter(([other]) => other !== type));
    return valueTypeFromSql({ ...column, type: clauseOf(domain, 1) }, name, hints, { ...schema, domains: others });
  }
  const parameters = splitAtCommas(firstGroup(column.type)).map((parameter) => parameter.at(-1)?.text ?? '');
  const [size, scale] = parameters.map((parameter) => (/^\d+$/.test(parameter) ? Number(parameter) : undefined));
  const isText =
    /^(N|NATIONAL |NATIVE |VARYING )?(VAR|BP)?CHAR|(TEXT|CLOB)$|^(STRING|ENUM|)$/.test(type) || enums.has(type);
  if (hints.isJson || /^JSONB?$/.test(type)) return { type: 'json' };
  if (!isText) return numberOf(type, size, scale, column, hints, dialect) ?? otherOf(type, size, dialect);

  const values = (enums.get(type) ?? (type === 'ENUM' ? parameters : hints.values))?.filter((value) => value !== '');
  if (values && !problemWithEnum(values)) return { type: 'enum', values };
  // Only MySQL has a limit that the statement does not give, and SQLite enforces none.
  const isUnbounded = /TEXT|CLOB|^$/.test(type) || (size === undefined && dialect === 'pgsql' && /VAR/.test(type));
  const length = isUnbounded ? undefined : size || (/^CHAR(ACTER)?$/.test(type) ? 1 : DEFAULT_STRING_LENGTH);
  const isEmail = /(^|_)e_?mail(_address)?$/.test(name.snake) && (length ?? Infinity) >= EMAIL_LENGTH.min;
  if (isEmail) return { type: 'email', length: Math.min(length ?? EMAIL_LENGTH.usual, MAX_STRING_LENGTH) };
  return length === undefined || length > MAX_STRING_LENGTH ? { type: 'text' } : { type: 'string', length };
}

function numberOf(
  type: string,
  size: number | undefined,
  scale: number | undefined,
  { unsigned, default: usual = [] }: SqlColumn,
  { values }: Hints,
  dialect: Driver,
): ValueType | undefined {
  const bits = INTEGER_BITS.get(type);
  const isTiny = type === 'TINYINT' && size === 1 && /^[01]$/.test(constantOf(usual) ?? '0');
  const isFlag = isTiny || (bits !== undefined && values?.toSorted().join() === '0,1');
  if (isFlag || /^BOOL(EAN)?$/.test(type)) return { type: 'bool' };
  if (type === 'SERIAL' && dialect === 'mysql') return integerOf(64, true);
  // SQLite holds 64 bits whatever the type says, but a plain number serves all except a BIGINT.
  if (bits === 32 && dialect === 'sqlite')
    return { type: 'int', min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER };
  if (bits !== undefined) return integerOf(bits, unsigned);
  if (type === 'YEAR') return { type: 'int', min: 1901, max: 2155 };
  if (/^(REAL|FLOAT[48]?|DOUBLE( PRECISION)?)$/.test(type)) return { type: 'float' };
  if (!/^(DECIMAL|DEC|NUMERIC|NUMBER|FIXED)$/.test(type)) return undefined;
  if (!size && dialect !== 'mysql') return { type: 'decimal', ...MAX_DECIMAL, free: true };
  const precision = Math.min(size || 10, MAX_DECIMAL.precision);
  return { type: 'decimal', precision, scale: Math.min(scale ?? 0, precision, MAX_DECIMAL.scale) };
}

function otherOf(type: string, size: number | undefined, dialect: Driver): ValueType {
  const moment = /^(DATETIME|TIMESTAMP|TIME)(TZ| WITH TIME ZONE)?( WITHOUT TIME ZONE)?$/.exec(type);
  if (moment) {
    const fraction = size ?? (dialect === 'mysql' ? 0 : 6);
    return { type: moment[1] === 'TIME' ? 'time' : 'datetime', fraction, zoned: moment[2] !== undefined };
  }
  if (type === 'DATE' || type === 'UUID') return { type: type === 'DATE' ? 'date' : 'uuid' };
  // PostgreSQL takes no number for a bit, as it does for a boolean.
  if (type === 'BIT')
    return (size ?? 1) === 1 && dialect !== 'pgsql' ? { type: 'bool' } : { type: 'bits', length: size ?? 1 };
  if (/BLOB$|BINARY$|^BYTEA$/.test(type)) return { type: 'binary' };
  const isSpatial = /^(MULTI)?(GEOMETRY|POINT|LINESTRING|POLYGON)(COLLECTION)?$/.test(type);
  return { type: isSpatial && dialect === 'mysql' ? 'geometry' : 'other' };
}

/** The bounds are those that JavaScript and a browser's number input count exactly. */
function integerOf(bits: number, unsigned: boolean): ValueType {
  const span = 2 ** (unsigned ? bits : bits - 1);
  return {
    type: 'int',
    min: unsigned ? 0 : Math.max(-span, Number.MIN_SAFE_INTEGER),
    max: Math.min(span - 1, Number.MAX_SAFE_INTEGER),
    ...(bits === 64 && { big: true }),
  };
}
