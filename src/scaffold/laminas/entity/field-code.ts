import { quotePhp } from '../../../php/names.js';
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
} from '../../fields/model.js';
import { isMultiline, labelColumnsOf, type Roles, rolesOf } from '../../fields/roles.js';
import { samplesOf } from '../../fields/samples.js';
import type { Pattern } from '../../target.js';

const KINDS = '\\RecordKit\\Kind';
const DB = '\\RecordKit\\Db';
/** Measured without the namespaces, which become imports. */
const SHORT_CHAIN = 96;

/** templates/README.md describes each part. */
export type FieldVariables = Field &
  Roles & {
    php: {
      type: string;
      read: string;
      fromRow: (row: string) => string;
      description: (indent: string) => string;
      invalidSample: string | undefined;
    };
    samples: [string, string] | undefined;
  };

export type LinkVariables = Link & { php: { read: string; description: (indent: string) => string } };

export function fieldVariables(field: Field, entity: Entity, pattern: Pattern): FieldVariables {
  const roles = rolesOf(field, entity);
  const { name, optional } = field;
  const value = valueTypeOf(field);
  const base = value.type === 'bool' ? 'bool' : value.type === 'int' && !value.big ? 'int' : 'string';
  const { valid, invalid } = samplesOf(field);
  // The first row of a table has no other to refer to.
  const hasSamples = roles.isAdded && !refersToOwnTable(field, entity);
  return {
    ...field,
    ...roles,
    php: {
      type: (optional ? '?' : '') + base,
      read: pattern === 'table' ? name.camel : `get${name.pascal}()`,
      fromRow: (row) => `${optional ? '' : `(${base}) `}${row}->${base === 'string' ? 'text' : base}('${name.camel}')`,
      description: (indent) => chain(callsOf(field, roles), indent),
      invalidSample: hasSamples && invalid !== undefined ? literalOf(invalid) : undefined,
    },
    samples: hasSamples ? valid : undefined,
  };
}

export function linkVariables(link: Link, own: Field, pattern: Pattern): LinkVariables {
  const { name, label, join, other } = link;
  const lookup = [tableOf(other), quotePhp(other.key), kindOf(other.keyType), ...titlesOf(other)];
  const lines = [
    ...[name.camel, label].map(quotePhp),
    tableOf(join),
    ...[join.ownColumn, own.name.camel, join.otherColumn].map(quotePhp),
    `new ${DB}\\Lookup(${lookup.join(', ')})`,
    ...(join.stamps?.length ? [`[${join.stamps.map(quotePhp).join(', ')}]`] : []),
  ];
  const description = (indent: string): string =>
    `new ${DB}\\Link(\n${lines.map((line) => `${indent}    ${line},\n`).join('')}${indent})`;
  return { ...link, php: { read: `${pattern === 'table' ? name.camel : `get${name.pascal}`}Keys()`, description } };
}

export function refersToOwnTable(field: Field, entity: Entity): boolean {
  return field.type === 'ref' && isSameTable(field, entity);
}

export function tableOf({ schema, table }: TableName): string {
  return schema === undefined ? quotePhp(table) : `[${quotePhp(schema)}, ${quotePhp(table)}]`;
}

function callsOf(field: Field, { isSearched }: Roles): string[] {
  const { name, label, column, filledBy } = field;
  const kind = field.type === 'text' && !isMultiline(field) ? `${KINDS}\\Text::line()` : kindOf(valueTypeOf(field));
  const isTyped = filledBy === 'user';
  return [
    `${DB}\\Column::of('${name.camel}', ${quotePhp(label)}, ${kind})`,
    column !== name.camel && `storedIn(${quotePhp(column)})`,
    field.optional && 'optional()',
    field.required && 'demanded()',
    field.hidden && 'hidden()',
    isSearched && 'searched()',
    isTyped && field.default !== undefined && `defaultsTo(${quotePhp(field.default)})`,
    isTyped && field.defaultSql !== undefined && 'defaultsInSql()',
    !isTyped && `filledBy(${DB}\\Column::${filledBy.toUpperCase().replace('-', '_')})`,
    field.type === 'ref' && `refersTo(${[tableOf(field), quotePhp(field.key), ...titlesOf(field)].join(', ')})`,
  ].filter((call) => typeof call === 'string');
}

function chain(calls: readonly string[], indent: string): string {
  const line = calls.join('->');
  return line.replace(/\\RecordKit\\\w+\\/g, '').length <= SHORT_CHAIN ? line : calls.join(`\n${indent}    ->`);
}

/** The last argument of a lookup, if there is more to show than the key. */
function titlesOf(other: Referenced): string[] {
  const columns = labelColumnsOf(other);
  return columns.length === 0 ? [] : [`[${columns.map(quotePhp).join(', ')}]`];
}

function kindOf(value: ValueType): string {
  switch (value.type) {
    case 'string':
      return `${KINDS}\\Text::line(${value.length})`;
    case 'email':
      return `${KINDS}\\Text::email(${value.length})`;
    case 'text':
      return `${KINDS}\\Text::lines()`;
    case 'int': {
      if (value.big) return `${KINDS}\\WholeNumber::big(${value.min < 0 ? '' : 'false'})`;
      if (value.max === Number.MAX_SAFE_INTEGER && value.min === -value.max) return `${KINDS}\\WholeNumber::wide()`;
      const isUsual = value.min === INT_RANGE.min && value.max === INT_RANGE.max;
      return `new ${KINDS}\\WholeNumber(${isUsual ? '' : `${value.min}, ${value.max}`})`;
    }
    case 'decimal':
      return `new ${KINDS}\\Decimal(${value.precision}, ${value.scale}${value.free ? ', false' : ''})`;
    case 'enum':
      return `new ${KINDS}\\Choice([${value.values.map(quotePhp).join(', ')}])`;
    case 'datetime':
    case 'time': {
      const details = value.zoned ? `${value.fraction}, true` : String(value.fraction || '');
      return `${KINDS}\\Moment::${value.type === 'time' ? 'time' : 'dateAndTime'}(${details})`;
    }
    case 'date':
      return `${KINDS}\\Moment::date()`;
    case 'bits':
      return `${KINDS}\\Notation::bits(${value.length})`;
    case 'uuid':
    case 'geometry':
    case 'other':
      return `${KINDS}\\Notation::${value.type}()`;
    default:
      return `new ${KINDS}\\${{ password: 'Password', bool: 'Flag', float: 'Number', json: 'Json', binary: 'Bytes' }[value.type]}()`;
  }
}

function literalOf(text: string): string {
  return text.includes('\0') ? `"${text.replaceAll('\0', '\\0')}"` : quotePhp(text);
}
