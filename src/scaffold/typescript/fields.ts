import {
  type Entity,
  type Field,
  INT_RANGE,
  isSameTable,
  type Link,
  type Referenced,
  type TableName,
  type ValueType,
  valueTypeOf,
} from '../fields/model.js';
import { isMultiline, labelColumnsOf, type Roles, rolesOf } from '../fields/roles.js';
import { samplesOf } from '../fields/samples.js';
import { quote } from './printing.js';

/** The pieces of code that stand for a field or a link. templates/README.md describes each. */
interface Code {
  property: string;
  propertyType: string;
  settings: string[];
}

export type TemplateField = Field & Roles & Code & { valueType: string; format?: string; samples: string[] };
export type TemplateLink = Link & Code;

const FORMATS: Partial<Record<ValueType['type'], string>> = {
  decimal: 'A decimal number, kept as text so that nothing rounds it.',
  float: 'A floating-point number, as the database spells it.',
  date: 'A date: `2024-01-31`.',
  datetime: 'A date and time: `2024-01-31T09:30:00`.',
  json: 'JSON, as text.',
  binary: 'Hexadecimal.',
};

export function describeField(field: Field, entity: Entity): TemplateField {
  const value = valueTypeOf(field);
  const { optional, required, filledBy, hidden, defaultSql } = field;
  const isOneLine = value.type === 'text' && !isMultiline(field);
  const settings = settingsOf({
    label: quote(field.label),
    kind: isOneLine ? 'kinds.string()' : kindOf(value, field.origin?.dialect),
    optional,
    required,
    hidden,
    filledBy: filledBy !== 'user' && quote(filledBy),
    default: field.default !== undefined && quote(field.default),
    defaultSql: defaultSql !== undefined && quote(defaultSql),
    refersTo: field.type === 'ref' && sourceOf(field),
  });
  return {
    ...field,
    ...rolesOf(field, entity),
    property: field.name.camel,
    propertyType: typeOf(value) + (optional ? ' | null' : ''),
    valueType: value.type,
    format: FORMATS[value.type],
    settings,
    samples: sampleCode(field, entity),
  };
}

export function describeLink(link: Link, { columns }: Entity): TemplateLink {
  const { join, other } = link;
  const ownKey = columns.find(({ column }) => column === link.ownKey)?.name.camel ?? link.ownKey;
  const settings = settingsOf({
    label: quote(link.label),
    kind: kindOf(other.keyType),
    ownKey: quote(ownKey),
    through: tableWith(join, {
      ownColumn: quote(join.ownColumn),
      otherColumn: quote(join.otherColumn),
      stamps: join.stamps && `[${join.stamps.map(quote).join(', ')}]`,
    }),
    refersTo: sourceOf(other),
  });
  return { ...link, property: link.name.camel, propertyType: typeOf(other.keyType), settings };
}

type Settings = Record<string, string | boolean | undefined>;

/** The members of an object literal, without those that are off. */
function settingsOf(settings: Settings): string[] {
  return Object.entries(settings).flatMap(([name, code]) => (code ? [`${name}: ${code}`] : []));
}

function tableWith({ table, schema }: TableName, more: Settings): string {
  return `{ ${settingsOf({ table: quote(table), schema: schema !== undefined && quote(schema), ...more }).join(', ')} }`;
}

function sourceOf(other: Referenced): string {
  return tableWith(other, { key: quote(other.key), titles: `[${labelColumnsOf(other).map(quote).join(', ')}]` });
}

function typeOf(value: ValueType): string {
  if (value.type === 'enum') return value.values.map(quote).join(' | ');
  if (value.type === 'bool') return 'boolean';
  return value.type === 'int' && !value.big ? 'number' : 'string';
}

function kindOf(value: ValueType, dialect?: string): string {
  switch (value.type) {
    case 'string':
    case 'email':
    case 'bits':
      return `kinds.${value.type}(${value.length})`;
    case 'password':
      return 'password()';
    case 'int': {
      if (value.big) return `kinds.bigint(${value.min >= 0 ? '0n, 2n ** 64n - 1n' : ''})`;
      if (value.min === Number.MIN_SAFE_INTEGER) return 'kinds.safeInt()';
      const isUsual = value.min === INT_RANGE.min && value.max === INT_RANGE.max;
      return `kinds.int(${isUsual ? '' : `${value.min}, ${value.max}`})`;
    }
    case 'decimal':
      return `kinds.decimal(${value.free ? '' : `${value.precision}, ${value.scale}`})`;
    case 'datetime':
    case 'time': {
      const settings = settingsOf({ fraction: value.fraction > 0 && String(value.fraction), zoned: value.zoned });
      return `kinds.${value.type}(${settings.length > 0 ? `{ ${settings.join(', ')} }` : ''})`;
    }
    case 'enum':
      return `kinds.oneOf([${value.values.map(quote).join(', ')}])`;
    case 'geometry':
      return `kinds.geometry(${quote(dialect ?? 'mysql')})`;
    default:
      return `kinds.${value.type}()`;
  }
}

function sampleCode(field: Field, entity: Entity): string[] {
  const value = valueTypeOf(field);
  const { valid, invalid } = samplesOf(field);
  const literal = (text: string): string => {
    // The row that it referred to would stand among the test's own.
    if (field.type === 'ref' && field.optional && isSameTable(field, entity)) return 'null';
    if (value.type === 'bool') return String(text === '1');
    return typeOf(value) === 'number' ? text : quote(value.type === 'datetime' ? text.replace(' ', 'T') : text);
  };
  return [...valid.map(literal), ...(invalid === undefined ? [] : [quote(invalid)])];
}
