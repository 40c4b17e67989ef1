import { type Field } from '../../fields/earlier.js';
import { DEFAULT_STRING_LENGTH, INT_RANGE } from '../../fields/model.js';
import { quote } from '../printing.js';
import type { Reference } from './references.js';

/** The pieces of code that stand for one field. templates/earlier/README.md describes each. */
interface FieldCode {
  propertyType: string;
  format?: string;
  columnType: string;
  rowType: string;
  fromRow: string;
  toRow: string;
  rule: string;
  control: 'InputField' | 'TextareaField' | 'CheckboxField' | 'YesNoField' | 'SelectField';
  attributes: string[];
  cell: string;
  cellHelper?: 'DateText' | 'excerpt' | 'yesOrNo';
  sample: string;
  otherSample?: string;
  invalidSample: string;
}

export type TemplateField = Field & FieldCode & { property: string; reference: Reference | undefined };

interface Context {
  /** The field's value in a row, in data to store, and in a view. */
  row: string;
  data: string;
  shown: string;
  /** `?.` if the value may be null. */
  dot: string;
  /** Applies a conversion that must not see null. */
  convert: (value: string, conversion: string) => string;
  fromSql: boolean;
}

/** @param variable What views call the entity. */
export function describeField(
  field: Field,
  variable: string,
  fromSql: boolean,
  reference: Reference | undefined,
): TemplateField {
  const { optional } = field;
  const property = field.name.camel;
  const context: Context = {
    row: `row.${field.column}`,
    data: `data.${property}`,
    shown: `${variable}.${property}`,
    dot: optional ? '?.' : '.',
    convert: (value, conversion) => `${optional ? `${value} === null ? null : ` : ''}${conversion}(${value})`,
    fromSql,
  };
  const code: FieldCode = {
    propertyType: 'string',
    columnType: 'types.text',
    rowType: 'string',
    fromRow: context.row,
    toRow: context.data,
    rule: 'rules.text()',
    control: 'InputField',
    attributes: [],
    cell: `{${context.shown}}`,
    sample: quote(`Sample ${field.name.words}`),
    invalidSample: "'\\0'",
    ...(reference ? referenceCode(reference, optional, context) : codeByType(field, context)),
  };
  const orNull = optional ? ' | null' : '';
  return {
    ...field,
    ...code,
    property,
    reference,
    propertyType: code.propertyType + orNull,
    rowType: code.rowType + orNull,
    rule: optional ? `rules.optional(${code.rule})` : code.rule,
    attributes: optional || field.type === 'bool' ? code.attributes : [...code.attributes, 'required'],
  };
}

function codeByType(field: Field, context: Context): Partial<FieldCode> {
  const { row, data, shown, dot, convert, fromSql } = context;
  const orNull = field.optional ? ' ?? null' : '';
  const dateCell = { cell: `<DateText value={${shown}} />`, cellHelper: 'DateText' } as const;
  switch (field.type) {
    case 'string':
    case 'email': {
      const { type, length } = field;
      const fit = (text: string): string => quote(text.slice(0, length).trim());
      const address = (user: string): string => quote(length >= 15 ? `${user}@example.com` : `${user[0]}@x`);
      return {
        columnType: `'varchar(${length})'`,
        rule: `rules.${type}(${length})`,
        attributes: [...(type === 'email' ? ['type="email"'] : []), `maxlength={${length}}`],
        sample: type === 'email' ? address('one') : fit(`Sample ${field.name.words}`),
        otherSample: type === 'email' ? address('two') : fit('Changed'),
        invalidSample: type === 'email' ? "'no address'" : `'x'.repeat(${length + 1})`,
      };
    }
    case 'text':
      return { control: 'TextareaField', cell: `{excerpt(${shown})}`, cellHelper: 'excerpt', otherSample: "'Changed'" };
    case 'int': {
      const { min, max } = field;
      const isUsual = min === INT_RANGE.min && max === INT_RANGE.max;
      const sample = Math.max(min, 42);
      return {
        propertyType: 'number',
        columnType: min < INT_RANGE.min || max > INT_RANGE.max ? "'bigint'" : "'integer'",
        rowType: 'number',
        rule: `rules.integer(${isUsual ? '' : `${min}, ${max}`})`,
        // Without `min`, a browser counts its steps from the value shown, so a refused 1.5 could not become 2.
        attributes: ['type="number"', `min={${min}}`, `max={${max}}`],
        sample: String(sample),
        otherSample: String(sample + 1),
        invalidSample: "'1.5'",
      };
    }
    case 'decimal': {
      const { precision, scale } = field;
      const sample = (digit: number): string =>
        `'${precision > scale ? digit : 0}${scale > 0 ? `.${String(digit).padEnd(scale, '0')}` : ''}'`;
      return {
        format: `A decimal number, kept as text so that nothing rounds it: ${sample(5).replaceAll("'", '`')}.`,
        columnType: `types.decimal(${precision}, ${scale})`,
        // A table from elsewhere may hold it as a floating-point number.
        ...(fromSql && { rowType: 'string | number', fromRow: convert(row, 'String') }),
        rule: `rules.decimal(${precision}, ${scale})`,
        attributes: ['type="number"', 'step="any"'],
        sample: sample(5),
        otherSample: sample(7),
        invalidSample: `'0.${'1'.repeat(scale + 1)}'`,
      };
    }
    case 'bool':
      return {
        propertyType: 'boolean',
        columnType: "'boolean'",
        // Only PostgreSQL returns a boolean, and all three take 0 and 1.
        rowType: 'boolean | number',
        fromRow: convert(row, 'Boolean'),
        toRow: convert(data, 'Number'),
        rule: 'rules.boolean()',
        control: field.optional ? 'YesNoField' : 'CheckboxField',
        cell: `{yesOrNo(${shown})}`,
        cellHelper: 'yesOrNo',
        sample: 'true',
        otherSample: 'false',
        invalidSample: "'maybe'",
      };
    case 'date':
      return {
        ...dateCell,
        format: 'A date: `2024-01-31`.',
        columnType: "'date'",
        rule: 'rules.date()',
        attributes: ['type="date"'],
        sample: "'2024-01-31'",
        otherSample: "'2024-02-29'",
        invalidSample: "'2023-02-29'",
      };
    case 'datetime':
      return {
        ...dateCell,
        format: 'A date and time in no time zone: `2024-01-31T09:30:00`.',
        columnType: 'types.datetime',
        fromRow: `${row}${dot}${fromSql ? 'slice(0, 19).' : ''}replace(' ', 'T')${orNull}`,
        toRow: `${data}${dot}replace('T', ' ')${orNull}`,
        rule: 'rules.datetime()',
        attributes: ['type="datetime-local"', 'step="1"'],
        sample: "'2024-01-31T09:30:00'",
        otherSample: "'2024-02-29T23:59:59'",
        invalidSample: "'2024-01-31T25:00'",
      };
    case 'enum': {
      const values = field.values.map(quote);
      const [first = '', second] = values;
      return {
        propertyType: values.join(' | '),
        columnType: `'varchar(${DEFAULT_STRING_LENGTH})'`,
        rowType: values.join(' | '),
        rule: `rules.oneOf([${values.join(', ')}])`,
        control: 'SelectField',
        attributes: [`options={[${values.join(', ')}]}`],
        sample: first,
        otherSample: second,
        invalidSample: quote(`not ${field.values.join(' or ')}`),
      };
    }
    case 'ref':
      throw new Error(`The reference of ${field.column} was not resolved.`);
  }
}

function referenceCode({ name, repository }: Reference, optional: boolean, { shown }: Context): Partial<FieldCode> {
  const label = `${name.camel}Labels.get(${shown})`;
  return {
    propertyType: 'number',
    columnType: "'integer'",
    rowType: 'number',
    rule: `rules.reference(this.${repository})`,
    control: 'SelectField',
    attributes: [`options={choices.${name.camel}}`],
    cell: optional ? `{${shown} !== null && ${label}}` : `{${label}}`,
    sample: optional ? 'null' : `(await insert${name.pascal}(services)).id`,
    invalidSample: "'999'",
  };
}
