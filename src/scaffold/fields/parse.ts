import { UsageError } from '../../errors.js';
import { type Name, nameOf, type NameRule, parseName } from '../names.js';
import {
  assertDistinct,
  DEFAULT_DECIMAL,
  DEFAULT_STRING_LENGTH,
  EMAIL_LENGTH,
  INT_RANGE,
  MAX_DECIMAL,
  MAX_STRING_LENGTH,
  type ValueType,
} from './model.js';
import { FIELD_TYPES } from './type-names.js';

export const DEFAULT_FIELDS = 'name:string';

/** A field as the user typed it. What it points to is not looked up yet. */
export interface FieldDefinition {
  /** That of a `ref` ends in "id". */
  name: Name;
  label: string;
  value: ValueType | { type: 'ref'; entity: Name } | { type: 'many'; entity: Name };
  optional: boolean;
  unique: boolean;
  /** As a form spells it, or `now`. */
  default: string | undefined;
}

const SYNONYMS = new Map([
  ['varchar', 'string'],
  ['integer', 'int'],
  ['boolean', 'bool'],
  ['numeric', 'decimal'],
  ['double', 'float'],
]);

/** Parses `artist:string(100):unique,year:int?,genre:enum(rock|jazz)`. docs/scaffold-fields.md has the language. */
export function parseFields(text: string, rule?: NameRule): FieldDefinition[] {
  const fields = splitAt(text, ',')
    .filter((definition) => definition !== '')
    .map((definition) => parseField(definition, rule));
  if (fields.length === 0) throw new UsageError('The list of fields is empty.', 'Name one, as in "title:string(100)".');
  assertDistinct(fields);
  return fields;
}

/** Splits outside brackets. */
function splitAt(text: string, mark: ',' | ':'): string[] {
  const definitions: string[] = [];
  let current = '';
  let depth = 0;
  for (const character of text + mark) {
    depth += Number(character === '(') - Number(character === ')');
    if (depth < 0) break;
    if (character === mark && depth === 0) {
      definitions.push(current.trim());
      current = '';
    } else {
      current += character;
    }
  }
  if (depth !== 0) throw badField(current.replace(/,$/, '').trim(), 'its brackets do not match', 'title:string(100)');
  return definitions;
}

function parseField(definition: string, rule?: NameRule): FieldDefinition {
  const malformed = (): never => {
    throw badField(definition, 'it is not of the form name:type', 'title:string(100), or notes:text?');
  };
  const [head = '', ...rest] = splitAt(definition, ':');
  const [, text = '', markOnName] = /^([^?()]*)(\??)$/.exec(head) ?? malformed();
  const parts = rest.map((part) => {
    const [, word = '', parameters, mark] = /^(\w+)\s*(?:\((.*)\)\s*)?(\??)$/s.exec(part) ?? malformed();
    return { word: word.toLowerCase(), parameters, mark };
  });
  const isOption = ({ word, parameters }: (typeof parts)[number]): boolean =>
    word === (parameters === undefined ? 'unique' : 'default');
  const type = parts[0] && !isOption(parts[0]) ? parts[0] : undefined;
  const options = parts.filter((part) => part !== type);
  const value = parseType(definition, type?.word ?? 'string', type?.parameters?.trim());
  if (!options.every(isOption) || (value.type === 'many' && options.length > 0)) {
    throw badField(
      definition,
      'only unique and default(value) may follow the type of a column',
      'code:string(8):unique',
    );
  }

  const name = parseName(text.trim(), 'field', rule);
  const label = value.type === 'ref' ? name.label.replace(/ id$/i, '') : name.label;
  const given = options.find(({ word }) => word === 'default')?.parameters;
  const fallback = given === undefined ? undefined : defaultOf(value, given);
  if (given !== undefined && fallback === undefined) {
    throw badField(definition, `"${given}" cannot be its default`, 'stock:int:default(0)');
  }
  return {
    name: value.type === 'ref' ? nameOf(`${label} id`) : name,
    label,
    value,
    optional: Boolean(markOnName) || parts.some(({ mark }) => mark),
    unique: options.some(({ word }) => word === 'unique'),
    default: fallback,
  };
}

/** The default as a form spells it, if the field can hold it. */
function defaultOf(value: FieldDefinition['value'], text: string): string | undefined {
  const when = (isValid: boolean): string | undefined => (isValid ? text : undefined);
  const isMoment = (iso: string): boolean => new Date(`${iso}Z`).toJSON()?.slice(0, 19) === iso;
  switch (value.type) {
    case 'string':
    case 'email':
    case 'text':
      return when(!/\p{Cc}/u.test(text) && (!('length' in value) || [...text].length <= value.length));
    case 'int':
      return when(/^-?\d+$/.test(text) && Number(text) >= value.min && Number(text) <= value.max);
    case 'decimal':
      return when(
        new RegExp(`^-?(?=\\d)0*\\d{0,${value.precision - value.scale}}(\\.\\d{0,${value.scale}})?$`).test(text),
      );
    case 'float':
      return when(/^-?\d+(\.\d+)?$/.test(text));
    case 'bool':
      return /^(1|true|yes)$/i.test(text) ? '1' : /^(0|false|no)$/i.test(text) ? '0' : undefined;
    case 'enum':
      return when(value.values.includes(text));
    case 'date':
      return when(isMoment(`${text}T00:00:00`));
    case 'time':
      return when(isMoment(`2000-01-01T${text}`));
    case 'datetime':
      return when(text === 'now' || isMoment(text.replace(' ', 'T')))?.replace('T', ' ');
    case 'json':
      return when(text === '{}' || text === '[]');
    default:
      return undefined;
  }
}

function parseType(definition: string, spelled: string, parameters: string | undefined): FieldDefinition['value'] {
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
    case 'many':
      if (!parameters) throw badField(definition, 'it does not say what it refers to', `artist:${type}(Artist)`);
      return { type, entity: parseName(parameters, 'model') };
    case 'int':
    case 'text':
    case 'bool':
    case 'date':
    case 'time':
    case 'datetime':
    case 'float':
    case 'json':
    case 'uuid':
    case 'password':
      if (parameters !== undefined) throw badField(definition, `${type} takes no brackets`, `name:${type}`);
      if (type === 'time' || type === 'datetime') return { type, fraction: 0, zoned: false };
      if (type === 'password') return { type, length: DEFAULT_STRING_LENGTH };
      return type === 'int' ? { type, ...INT_RANGE } : { type };
    default:
      throw new UsageError(
        `The field "${definition}" has the unknown type "${spelled}".`,
        `Use one of: ${FIELD_TYPES}.`,
      );
  }
}

function parseDecimal(definition: string, parameters: string | undefined): ValueType {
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

function parseEnum(definition: string, parameters = ''): ValueType {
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
