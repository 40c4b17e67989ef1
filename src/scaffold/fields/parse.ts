import { UsageError } from '../../errors.js';
import { type NameRule, parseName } from '../names.js';
import {
  assertDistinct,
  DEFAULT_DECIMAL,
  DEFAULT_STRING_LENGTH,
  EMAIL_LENGTH,
  type Field,
  fieldOf,
  type FieldType,
  INT_RANGE,
  MAX_DECIMAL,
  MAX_STRING_LENGTH,
} from './model.js';

export const DEFAULT_FIELDS = 'name:string';
export const FIELD_TYPES = 'string(n), text, int, decimal(p,s), bool, date, datetime, email, enum(a|b), ref(Entity)';

const SYNONYMS = new Map([
  ['varchar', 'string'],
  ['integer', 'int'],
  ['boolean', 'bool'],
  ['numeric', 'decimal'],
]);

/** Parses `artist:string(100),year:int?,genre:enum(rock|jazz)`. docs/scaffolding.md has the language. */
export function parseFields(text: string, rule?: NameRule): Field[] {
  const fields = splitFields(text).map((definition) => parseField(definition, rule));
  if (fields.length === 0) throw new UsageError('The list of fields is empty.', 'Name one, as in "title:string(100)".');
  assertDistinct(fields);
  return fields;
}

function splitFields(text: string): string[] {
  const definitions: string[] = [];
  let current = '';
  let depth = 0;
  for (const character of `${text},`) {
    depth += Number(character === '(') - Number(character === ')');
    if (depth < 0) break;
    if (character === ',' && depth === 0) {
      definitions.push(current.trim());
      current = '';
    } else {
      current += character;
    }
  }
  if (depth !== 0) throw badField(current.replace(/,$/, '').trim(), 'its brackets do not match', 'title:string(100)');
  return definitions.filter((definition) => definition !== '');
}

function parseField(definition: string, rule?: NameRule): Field {
  const match = /^([^:?()]*)(\??)\s*(?::\s*(\w+)\s*(?:\((.*)\)\s*)?(\??))?$/s.exec(definition);
  if (!match) throw badField(definition, 'it is not of the form name:type', 'title:string(100), or notes:text?');
  const [, name = '', markOnName, type = 'string', parameters, markOnType] = match;
  return fieldOf(
    parseName(name.trim(), 'field', rule),
    parseType(definition, type.toLowerCase(), parameters?.trim()),
    Boolean(markOnName || markOnType),
  );
}

function parseType(definition: string, spelled: string, parameters: string | undefined): FieldType {
  const type = SYNONYMS.get(spelled) ?? spelled;
  switch (type) {
    case 'string':
    case 'email': {
      const { min, usual } = type === 'email' ? EMAIL_LENGTH : { min: 1, usual: DEFAULT_STRING_LENGTH };
      const length = parameters === undefined ? usual : wholeNumber(parameters);
      if (length >= min && length <= MAX_STRING_LENGTH) return { type, length };
      throw badField(
        definition,
        `the length must be from ${min} to ${MAX_STRING_LENGTH}`,
        'title:string(100), or use text',
      );
    }
    case 'decimal':
      return parseDecimal(definition, parameters);
    case 'enum':
      return parseEnum(definition, parameters);
    case 'ref':
      if (!parameters) throw badField(definition, 'it does not say what it refers to', 'artist:ref(Artist)');
      return { type, entity: parseName(parameters, 'model') };
    case 'int':
    case 'text':
    case 'bool':
    case 'date':
    case 'datetime':
      if (parameters !== undefined) throw badField(definition, `${type} takes no brackets`, `name:${type}`);
      return type === 'int' ? { type, ...INT_RANGE } : { type };
    default:
      throw new UsageError(
        `The field "${definition}" has the unknown type "${spelled}".`,
        `Use one of: ${FIELD_TYPES}.`,
      );
  }
}

function parseDecimal(definition: string, parameters: string | undefined): FieldType {
  if (parameters === undefined) return { type: 'decimal', ...DEFAULT_DECIMAL };
  const [precision = NaN, scale = 0, ...extra] = parameters.split(',').map(wholeNumber);
  const fits = precision >= 1 && precision <= MAX_DECIMAL.precision && scale <= Math.min(precision, MAX_DECIMAL.scale);
  if (fits && extra.length === 0) return { type: 'decimal', precision, scale };
  throw badField(
    definition,
    `a decimal has 1 to ${MAX_DECIMAL.precision} digits, at most ${MAX_DECIMAL.scale} of them after the point`,
    'price:decimal(10,2)',
  );
}

function parseEnum(definition: string, parameters = ''): FieldType {
  const values = parameters.split('|').map((value) => value.trim());
  const problem = problemWithEnum(values);
  if (problem) throw badField(definition, problem, 'genre:enum(rock|jazz)');
  if (values.length === 1 && parameters.includes(',')) {
    throw badField(definition, 'values are separated by "|"', `name:enum(${parameters.replace(/\s*,\s*/g, '|')})`);
  }
  return { type: 'enum', values };
}

/** Values may hold any other character, so templates must quote them. */
export function problemWithEnum(values: readonly string[]): string | undefined {
  if (values.length === 0 || values.includes('')) return 'an enum needs values, and none may be empty';
  if (values.some((value) => /[\p{Cc}\p{Zl}\p{Zp}]/u.test(value))) return 'a value holds a control character';
  if (values.some((value) => value.length > DEFAULT_STRING_LENGTH)) return 'a value is too long';
  if (new Set(values.map((value) => value.toLowerCase())).size < values.length) return 'a value is repeated';
  return undefined;
}

function wholeNumber(text: string): number {
  return /^\d+$/.test(text.trim()) ? Number(text) : NaN;
}

function badField(definition: string, cause: string, example: string): UsageError {
  return new UsageError(`Cannot read the field "${definition}": ${cause}.`, `Write it like ${example}.`);
}
