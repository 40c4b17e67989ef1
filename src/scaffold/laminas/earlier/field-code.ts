import { quotePhp } from '../../../php/names.js';
import type { Field } from '../../fields/earlier.js';
import type { Pattern } from '../../target.js';

/** A float holds this many digits exactly. Longer decimals stay text from end to end. */
export const FLOAT_DIGITS = 15;

/** The PHP that templates need for one field. templates/earlier/README.md describes each part. */
export interface FieldCode {
  php: {
    type: string;
    initial: string;
    format: string | undefined;
    key: string;
    read: string;
    fromData: (indent: string) => string;
    toData: (object: string) => string;
    invalidSample: string;
  };
  control: { element: string; attributes: string[]; choices: string | undefined };
  samples: [string, string];
}

const FORMATS: Partial<Record<Field['type'], string>> = {
  date: 'As Y-m-d.',
  datetime: 'As Y-m-d H:i:s.',
  decimal: 'A decimal number, as text so that no digit is lost.',
};

const ELEMENTS: Record<Field['type'], string> = {
  string: 'Text',
  email: 'Email',
  text: 'Textarea',
  int: 'Number',
  decimal: 'Number',
  bool: 'Checkbox',
  date: 'Date',
  datetime: 'DateTimeLocal',
  enum: 'Select',
  ref: 'Select',
};

/** @param siblings All fields of the entity, whose array keys are lined up. */
export function codeOf(
  field: Field,
  siblings: readonly Field[],
  pattern: Pattern,
  isSelfReference: boolean,
): FieldCode {
  const { type, optional, name, column } = field;
  const base = type === 'int' || type === 'ref' ? 'int' : type === 'bool' ? 'bool' : 'string';
  const read = pattern === 'table' ? name.camel : `get${name.pascal}()`;
  const item = `$data['${column}']`;
  const converted = conversionOf(field, item);
  // Three states need a select, where a checkbox has two.
  const isTriState = type === 'bool' && optional;
  return {
    php: {
      type: (optional ? '?' : '') + base,
      initial: optional ? 'null' : { int: '0', bool: 'false', string: "''" }[base],
      format: FORMATS[type],
      key: quotePhp(column).padEnd(Math.max(...siblings.map((other) => other.column.length + 2))),
      read,
      fromData: (indent) => {
        const gap = converted.length + item.length > 60 ? `\n${indent}    ` : ' ';
        return optional ? `isset(${item})${gap}? ${converted}${gap}: null` : converted;
      },
      // Every driver takes 0 and 1 for a boolean column; not every one takes false.
      toData: (object) => {
        const value = `${object}->${read}`;
        if (type !== 'bool') return value;
        return optional ? `${value} === null ? null : (int) ${value}` : `(int) ${value}`;
      },
      invalidSample: invalidSampleOf(field),
    },
    control: {
      element: isTriState ? 'Select' : ELEMENTS[type],
      attributes: attributesOf(field),
      choices: isTriState ? "['1' => 'Yes', '0' => 'No']" : choicesOf(field),
    },
    samples: isSelfReference && optional ? ['', ''] : samplesOf(field),
  };
}

function conversionOf(field: Field, item: string): string {
  switch (field.type) {
    case 'int':
    case 'ref':
      return `(int) ${item}`;
    case 'bool':
      // The native PostgreSQL driver gives 't' and 'f'.
      return `in_array(${item}, [true, 1, '1', 't'], true)`;
    case 'decimal':
      return field.precision > FLOAT_DIGITS
        ? `(string) ${item}`
        : `number_format((float) ${item}, ${field.scale}, '.', '')`;
    default:
      return `(string) ${item}`;
  }
}

function choicesOf(field: Field): string | undefined {
  if (field.type === 'ref') return `$${field.entity.camel}Labels`;
  return field.type === 'enum' ? `array_combine($${field.name.camel}Values, $${field.name.camel}Values)` : undefined;
}

function attributesOf(field: Field): string[] {
  const attributes = [`'id' => 'field-${field.name.kebab}'`];
  if (!field.optional && field.type !== 'bool') attributes.push("'required' => true");
  if (field.type === 'string' || field.type === 'email') attributes.push(`'maxlength' => ${field.length}`);
  // Without a minimum, a browser counts steps from the present value, which may be one that was just refused.
  if (field.type === 'int') attributes.push(`'min' => ${field.min}`, `'max' => ${field.max}`);
  if (field.type === 'decimal' || field.type === 'datetime') attributes.push("'step' => 'any'");
  return attributes;
}

/** Two valid values. The second of an optional field is empty, so that the generated tests store a NULL. */
function samplesOf(field: Field): [string, string] {
  const [first, second] = ((): [string, string] => {
    switch (field.type) {
      case 'string':
        return ['<b>One'.slice(0, field.length), 'Two'.slice(0, field.length)];
      case 'text':
        return ['<b>One', 'Two'];
      case 'email':
        return field.length < 15 ? ['a@b.de', 'c@d.de'] : ['one@example.com', 'two@example.com'];
      case 'int':
        return [String(Math.max(field.min, 0)), String(Math.min(field.max, 2000))];
      case 'decimal': {
        const decimal = (digit: string): string =>
          (field.precision > field.scale ? digit : '0') + (field.scale > 0 ? `.${digit.padEnd(field.scale, '0')}` : '');
        return [decimal('5'), decimal('7')];
      }
      case 'bool':
        return field.optional ? ['0', '1'] : ['1', '0'];
      case 'date':
        return ['2024-02-29', '1999-12-31'];
      case 'datetime':
        return ['2024-02-29 18:30:00', '1999-12-31 23:59:59'];
      case 'enum':
        return [field.values[0] ?? '', field.values.at(-1) ?? ''];
      case 'ref':
        return ['1', '2'];
    }
  })();
  return [first, field.optional ? '' : second];
}

function invalidSampleOf(field: Field): string {
  switch (field.type) {
    case 'string':
      return `str_repeat('x', ${field.length + 1})`;
    case 'text':
      return String.raw`"zero\0byte"`;
    case 'email':
      return "'nobody'";
    case 'int':
      return "'1.5'";
    case 'decimal':
      return `'0.${'1'.repeat(field.scale + 1)}'`;
    case 'bool':
      return "'maybe'";
    case 'date':
      return "'2023-02-30'";
    case 'datetime':
      return "'2023-01-01 25:00'";
    case 'enum':
      return quotePhp(
        `not ${field.values.reduce((longest, value) => (value.length > longest.length ? value : longest))}`,
      );
    case 'ref':
      return "'999'";
  }
}
