import { type Field, type ValueType, valueTypeOf } from './model.js';

/** Texts for generated tests, as a form spells them. */
export interface Samples {
  valid: [string, string];
  /** Missing where only the database can tell. */
  invalid: string | undefined;
}

/** Those of a `ref` are keys, whose rows a test has to make. */
export function samplesOf(field: Field): Samples {
  const [first, second, invalid] = textsOf(valueTypeOf(field));
  return { valid: [first, second], invalid };
}

function textsOf(value: ValueType): [string, string, string?] {
  switch (value.type) {
    case 'string':
      return ['<b>One'.slice(0, value.length), 'Two'.slice(0, value.length), 'zero\0byte'];
    case 'text':
      return ['<b>One', 'Two', 'zero\0byte'];
    case 'password':
      return ['first password', 'second password', 'zero\0byte'];
    case 'email':
      return value.length < 15 ? ['a@b.de', 'c@d.de', 'nobody'] : ['one@example.com', 'two@example.com', 'nobody'];
    case 'int': {
      const first = Math.min(Math.max(value.min, 1), value.max - 1);
      return [String(first), String(first + 1), '1.5'];
    }
    case 'decimal': {
      const { precision, scale, free } = value;
      const decimal = (digit: string): string =>
        (precision > scale ? digit : '0') + (scale > 0 ? `.${free ? digit : digit.padStart(scale, '0')}` : '');
      return [decimal('5'), decimal('7'), 'many'];
    }
    case 'float':
      return ['1.5', '2.25', 'many'];
    case 'bool':
      return ['1', '0', 'maybe'];
    case 'date':
      return ['2024-02-29', '1999-12-31', '2023-02-30'];
    case 'datetime':
    case 'time': {
      const spelled = (date: string, time: string): string =>
        `${value.type === 'time' ? '' : `${date} `}${time}${value.zoned ? '+00:00' : ''}`;
      return [spelled('2024-02-29', '18:30:00'), spelled('1999-12-31', '23:59:59'), spelled('2023-01-01', '12:61:00')];
    }
    case 'enum':
      return [value.values[0] ?? '', value.values.at(-1) ?? '', `not ${value.values.join(' or ')}`];
    case 'json':
      return ['[1]', '[2]', '{'];
    case 'uuid':
      return ['11111111-1111-4111-8111-111111111111', '22222222-2222-4222-8222-222222222222', 'none'];
    case 'bits':
      return ['1'.repeat(value.length), '1'.padStart(value.length, '0'), '2'];
    case 'binary':
      return ['01ff', '02ff', 'xyz'];
    case 'geometry':
      return ['POINT(1 2)', 'POINT(3 4)'];
    case 'other':
      return ['one', 'two'];
  }
}
