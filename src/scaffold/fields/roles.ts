import { type Name, nameOf } from '../names.js';
import { type Entity, type Field, type Referenced, valueTypeOf } from './model.js';

/** More would not fit beside the links of a row. */
const LISTED_COLUMNS = 6;
const WORDY = ['string', 'email', 'text', 'enum'];
const LONG_TEXT = /(^|_)(body|content|description|notes?|comments?|text|message|summary|bio|details|html)$/;
const NAMING = /(^|_)(name|title|label|subject|username)$/;
const CATEGORY = /(^|_)(status|state|type|kind|category|role|priority|gender|currency|language|locale)$/;
const UNWIELDY = ['binary', 'geometry', 'other'];

/** What the pages do with a field. Both targets ask here, so that they behave alike. */
export interface Roles {
  isKey: boolean;
  /** Read from the database, for the row's page and for JSON. A password never is. */
  isShown: boolean;
  /** Has a control on the form for a new row. */
  isAdded: boolean;
  /** Has a control on the form for an existing row. A key is shown there, but cannot change. */
  isEdited: boolean;
  /** Is marked, and may not be left empty on a new row or be emptied later. */
  isRequired: boolean;
  isListed: boolean;
  isSearched: boolean;
}

export function rolesOf(field: Field, entity: Entity): Roles {
  const isKey = entity.primaryKey.includes(field.column);
  const isAdded = field.filledBy === 'user' && !field.hidden && entity.primaryKey.length > 0;
  const mayBeEmpty = field.optional || field.type === 'bool' || field.default === '' || field.defaultSql !== undefined;
  return {
    isKey,
    isShown: isShown(field),
    isAdded,
    isEdited: isAdded && !isKey,
    isRequired: isAdded && (field.required ?? !mayBeEmpty),
    isListed: listedFieldsOf(entity).includes(field),
    isSearched: isShown(field) && WORDY.includes(field.type),
  };
}

/** What stands for a row comes first, then what users type, in the table's order. */
export function listedFieldsOf(entity: Entity): Field[] {
  const shown = entity.columns.filter(isShown);
  const titles = titleFieldsOf(entity);
  const isShort = (field: Field): boolean => !isMultiline(field) && !UNWIELDY.includes(field.type);
  const typed = shown.filter((field) => field.filledBy === 'user' && isShort(field));
  const chosen = [...new Set([...titles, ...typed])].slice(0, LISTED_COLUMNS);
  return chosen.length > 0 ? shown.filter((field) => chosen.includes(field)) : shown.slice(0, LISTED_COLUMNS);
}

/** Whether it gets a text area. SQLite and PostgreSQL tables keep short texts in TEXT columns too. */
export function isMultiline({ type, name, origin }: Field): boolean {
  if (type !== 'text') return type === 'json';
  return origin === undefined || origin.dialect === 'mysql' || LONG_TEXT.test(name.snake);
}

/** The fields that stand for a row in its heading. Without any, its key does. */
export function titleFieldsOf(entity: Entity): Field[] {
  const names = namingFieldsOf(entity.columns).filter(({ name }) => !isCategory(name, entity.name));
  return [...new Set([...names, ...captionOf(entity)])];
}

/** The columns that stand for a row in a picker. Without any, its key does. */
export function labelColumnsOf({ entity, key, titleColumns }: Referenced): string[] {
  const columns = titleColumns.filter((column) => !isCategory(nameOf(column), entity));
  return columns.every((column) => column === key) ? [] : columns;
}

/** Many orders share a status, so it names a row only in the table of statuses. */
function isCategory({ snake }: Name, owner: Name): boolean {
  const word = CATEGORY.exec(snake)?.[2];
  return word !== undefined && !owner.snake.includes(word);
}

/** A table of codes often has nothing but a description to name its rows. */
function captionOf({ columns, primaryKey, fromSql }: Entity): Field[] {
  if (!fromSql || namingFieldsOf(columns).some(({ column }) => !primaryKey.includes(column))) return [];
  const isBrief = ({ type, origin }: Field): boolean =>
    type === 'string' || (type === 'text' && origin?.dialect !== 'mysql');
  const texts = columns.filter((field) => isShown(field) && isBrief(field) && !field.optional);
  return texts.filter(({ name }) => /(^|_)desc(ription)?$/.test(name.snake)).slice(0, 1);
}

/** A row's name or title, else its first short text. */
function namingFieldsOf(fields: readonly Field[]): Field[] {
  const texts = fields.filter((field) => isShown(field) && ['string', 'email', 'text'].includes(field.type));
  const named = (pattern: RegExp): Field[] => texts.filter(({ name }) => pattern.test(name.snake));
  const short = texts.filter(({ type }) => type !== 'text');
  const person = [...named(/^(first|given)_?name$/), ...named(/^(last|family|sur)_?name$/)];
  const candidates = [
    named(/^(name|full_name)$/).slice(0, 1),
    person.length === 2 ? person : [],
    named(/^title$/),
    named(NAMING).slice(0, 1),
    short.filter(({ optional }) => !optional).slice(0, 1),
    short.slice(0, 1),
    texts.filter((field) => !isMultiline(field)).slice(0, 1),
  ];
  return candidates.find((found) => found.length > 0) ?? [];
}

/** What another entity needs to know to pick rows of this one by a column. */
export function referenceTo(entity: Entity, key: Field): Referenced {
  const { name, table, schema, columns } = entity;
  const titles = namingFieldsOf(columns);
  // An invoice is not known by an address that it may lack.
  const isTelling = titles.some((title) => !title.optional || NAMING.test(title.name.snake));
  return {
    entity: name,
    table,
    ...(schema !== undefined && { schema }),
    key: key.column,
    keyType: bare(key),
    ...(key.origin?.dialect === 'mysql' && { keyOrigin: key.origin }),
    titleColumns: [...new Set([...(isTelling ? [] : [key]), ...titles, ...captionOf(entity)])].map(
      ({ column }) => column,
    ),
  };
}

function bare(field: Field): Referenced['keyType'] {
  const parts = ['type', 'length', 'fraction', 'zoned', 'min', 'max', 'big', 'precision', 'scale', 'free', 'values'];
  const entries = Object.entries(valueTypeOf(field)).filter(([part]) => parts.includes(part));
  return Object.fromEntries(entries) as Referenced['keyType'];
}

function isShown({ hidden, type }: Field): boolean {
  return !hidden && type !== 'password';
}
