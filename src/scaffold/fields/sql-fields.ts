import { type Name, nameOf } from '../names.js';
import { type Field, type Filler, isSameName, type Origin, type ValueType } from './model.js';
import { guarded, needsValue } from './secrets.js';
import type { SqlColumn, SqlTable } from './sql-definitions.js';
import { allowedValuesOf, clockOf, constantOf, mentions } from './sql-expressions.js';
import type { SqlSchema } from './sql-tables.js';
import { after, keywordOf, type SqlToken, textOf } from './sql-tokens.js';
import { valueTypeFromSql, wordsOf } from './sql-types.js';

const STAMP = /^(date_?|last_?)?(created?|creation|inserted|updated?|modified|modification)(_?(at|on|date|time))?$/;
const UUID_MAKERS = ['uuid', 'gen_random_uuid', 'uuid_generate_v1', 'uuid_generate_v4', 'uuidv4', 'uuidv7'];

/** One column as a field, before its foreign key is looked at. */
export function fieldFromSql(column: SqlColumn, name: Name, table: SqlTable, schema: SqlSchema): Field {
  const checks = table.checks.map(({ expression }) => expression).filter((check) => mentions(check, column.name));
  const hints = {
    values: checks.map((check) => allowedValuesOf(check, column.name)).find((values) => values !== undefined),
    isJson: checks.some(([first, ...rest]) => keywordOf(first) === 'JSON_VALID' && rest.length === 1),
  };
  const isKey = table.primaryKey.includes(column.name);
  const makesUuid = UUID_MAKERS.some((maker) => mentions(column.default ?? [], maker));
  const declared = valueTypeFromSql(column, name, hints, schema);
  const isUuidKey = isKey && declared.type === 'string' && declared.length === 36 && makesUuid;
  const value: ValueType = isUuidKey ? { type: 'uuid' } : declared;
  const { expression, onUpdate } = column;
  const field: Field = {
    ...value,
    name,
    column: column.name,
    label: labelOf(column.name),
    optional: column.nullable && !isKey,
    filledBy: 'user',
    ...defaultOf(column, value),
    origin: {
      dialect: schema.dialect,
      type: textOf(column.type),
      ...(schema.dialect === 'mysql' && storageOf(column, value, table)),
      ...(expression && { expression: textOf(expression) }),
      ...(onUpdate && { onUpdate: textOf(onUpdate) }),
    },
  };
  field.filledBy = fillerOf(field, column, table, schema);
  if (field.filledBy === 'increment') delete field.defaultSql;

  const isBulky = ['binary', 'geometry'].includes(value.type) || wordsOf(column.type) === 'TSVECTOR';
  const isReferring = table.foreignKeys.some(({ columns }) => columns.includes(column.name));
  const isNeeded = isKey || isReferring || needsValue(field);
  if (column.isConditional) return { ...field, optional: true, hidden: true };
  return guarded(isBulky && !isNeeded ? { ...field, hidden: true } : field);
}

/** What decides whether MySQL lets a new foreign key refer to a column. */
function storageOf(
  column: SqlColumn,
  { type }: ValueType,
  { options }: SqlTable,
): Pick<Origin, 'characters' | 'refusesKeys'> {
  const setting = (tokens: SqlToken[], ...keywords: string[]): string | undefined =>
    /^\w+$/.exec(after(tokens, ...keywords)?.find(({ kind }) => kind !== 'symbol')?.text ?? '')?.[0];
  const charactersIn = (tokens: SqlToken[]): string => {
    const [set, collation] = [
      setting(tokens, 'CHARACTER', 'SET') ?? setting(tokens, 'CHARSET'),
      setting(tokens, 'COLLATE'),
    ];
    return [set && `CHARACTER SET ${set}`, collation && `COLLATE ${collation}`].filter(Boolean).join(' ');
  };
  const characters =
    ['string', 'email', 'uuid'].includes(type) &&
    /CHAR/.test(wordsOf(column.type)) &&
    (charactersIn(column.tokens) || charactersIn(options));
  const isInnoDb = isSameName(setting(options, 'ENGINE') ?? 'InnoDB', 'InnoDB');
  return { ...(characters && { characters }), ...(!isInnoDb && { refusesKeys: true }) };
}

/** Words for people, with the letters that the name has. */
export function labelOf(text: string): string {
  if (/^\w+$/.test(text) && /[a-z]/i.test(text)) return nameOf(text).label.replace(/\bid$/i, 'ID');
  const words = text.replace(/[_\s\p{Cc}]+/gu, ' ').trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || 'Value';
}

function defaultOf(column: SqlColumn, value: ValueType): Pick<Field, 'default' | 'defaultSql'> {
  const tokens = column.default ?? [];
  if (tokens.length === 0 || keywordOf(tokens[0]) === 'NULL') return {};
  const constant = constantOf(tokens);
  const clock = { date: 'CURRENT_DATE', time: 'CURRENT_TIME', datetime: 'CURRENT_TIMESTAMP' }[value.type as string];
  if (clock && constant !== undefined && !/^\d/.test(constant))
    return { defaultSql: constant === 'now' ? clock : textOf(tokens) };
  // No form could take such a value back, so the database is left to put it in.
  const isUnusable = ['binary', 'geometry'].includes(value.type) || constant?.startsWith('0000-00');
  if (constant === undefined || isUnusable) return { defaultSql: clockOf(tokens) ?? textOf(tokens) };
  if (value.type === 'bool') return { default: /^(0|f|false|n|no|off|\0|)$/i.test(constant) ? '0' : '1' };
  if (value.type !== 'bits') return { default: constant };
  return {
    default: (tokens.length === 1 && tokens[0]?.kind === 'word'
      ? BigInt(parseInt(constant)).toString(2)
      : constant
    ).padStart(value.length, '0'),
  };
}

function fillerOf(field: Field, column: SqlColumn, table: SqlTable, { dialect }: SqlSchema): Filler {
  const type = wordsOf(column.type);
  const isWholeKey = table.primaryKey.length === 1 && table.primaryKey[0] === column.name;
  const isReferring = table.foreignKeys.some(({ columns }) => columns.some((name) => isSameName(name, column.name)));
  const isRowId =
    dialect === 'sqlite' &&
    type === 'INTEGER' &&
    isWholeKey &&
    !after(table.options, 'WITHOUT', 'ROWID') &&
    !isReferring;
  const isCounted =
    column.isIncremented || type.endsWith('SERIAL') || mentions(column.default?.slice(0, 1) ?? [], 'nextval');
  if (isRowId || (isCounted && field.type === 'int')) return 'increment';
  if (column.expression || column.onUpdate || (type === 'TSVECTOR' && (table.hasInsertTrigger || field.optional)))
    return 'database';
  // The application has to know the key of a new row, and MySQL would not tell it.
  if (field.type === 'uuid' && isWholeKey && !isReferring) return 'random';
  if (table.primaryKey.includes(column.name)) return 'user';

  if (!STAMP.test(field.name.snake)) return 'user';
  if (field.defaultSql !== undefined && !field.defaultSql.includes('0000-00')) return 'database';
  // Rails and Laravel keep these two themselves, and their code counts on them.
  const isConventional = ['created_at', 'updated_at'].includes(field.name.snake);
  if (field.type !== 'datetime' || !(isConventional || needsValue(field))) return 'user';
  return field.name.snake === 'updated_at' ? 'change-time' : 'creation-time';
}
