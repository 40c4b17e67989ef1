import { expect, test } from 'vitest';
import { quotePhp } from '../../../src/php/names.js';
import { createApplication, evaluate, mustScaffold } from './applications.js';

const REFUSED = false;
/** A kind, what a user types, what is stored for it, and the control that shows that again. */
const CASES: [kind: string, input: string, stored: string | false, control?: string][] = [
  ['new Decimal(8, 2)', ' -.5 ', '-0.50', 'number'],
  ['new Decimal(8, 2)', '000123456.100', '123456.10', 'number'],
  ['new Decimal(8, 2)', '1234567', REFUSED],
  ['new Decimal(8, 2)', '0.001', REFUSED],
  ['new Decimal(8, 2)', '.', REFUSED],
  ['new Decimal(2, 2)', '0.99', '0.99', 'number'],
  ['new Decimal(3, 0)', '100', '100', 'number'],
  ['new Decimal(30, 6)', '1.2E-5', '0.000012', 'number'],
  ['new Decimal(30, 1)', '-1.0E+17', '-100000000000000000.0', 'text'],
  ['new Decimal(65, 30, false)', '1.50', '1.50', 'number'],
  ['new WholeNumber(-128, 127)', '-0128', '-128', 'number'],
  ['new WholeNumber(-128, 127)', '-129', REFUSED],
  ['new WholeNumber(0, 255)', '-0', '0', 'number'],
  ['new WholeNumber(0, 255)', '1e2', REFUSED],
  ['WholeNumber::big(false)', '18446744073709551615', '18446744073709551615', 'text'],
  ['WholeNumber::big()', '9223372036854775808', REFUSED],
  ['new Number()', '1e300', '1e300', 'text'],
  ['new Number()', '1e999', REFUSED],
  ['Moment::date()', '0000-00-00', REFUSED],
  ['Moment::dateAndTime()', '2024-02-29T09:30', '2024-02-29 09:30:00', 'datetime-local'],
  ['Moment::dateAndTime()', '2024-02-29 09:30:00.5', REFUSED],
  ['Moment::dateAndTime()', '2024-02-29 09:30:00Z', REFUSED],
  ['Moment::dateAndTime(6)', '2024-02-29 09:30:10.120000', '2024-02-29 09:30:10.12', 'datetime-local'],
  ['Moment::dateAndTime(6)', '2024-02-29 09:30:00.0001', '2024-02-29 09:30:00.0001', 'text'],
  ['Moment::dateAndTime(0, true)', '2024-02-29 09:30', '2024-02-29 09:30:00+00:00', 'text'],
  ['Moment::dateAndTime(0, true)', '2024-02-29 09:30-05:30', '2024-02-29 09:30:00-05:30', 'text'],
  ['Moment::time()', '09:30', '09:30:00', 'time'],
  ['Text::line(3)', ' é🎵', ' é🎵', 'text'],
  ['Text::line(3)', ' é🎵 ', REFUSED],
  ['Text::email(40)', 'a@b.example', 'a@b.example', 'email'],
  ['Text::email(40)', 'a@bücher.example', 'a@bücher.example', 'text'],
  ["new Choice(['1'])", '01', REFUSED],
  ['new Json()', '{"a":  1.10}', '{"a":  1.10}', 'textarea'],
  ['new Bytes()', "0'", REFUSED],
  ['Notation::bits(2)', '101', REFUSED],
  ['Notation::geometry()', 'here', REFUSED],
  ['Notation::geometry()', 'point(1 2)', 'point(1 2)', 'text'],
];

test('each kind of column keeps exactly what it accepts', async () => {
  const root = await createApplication();
  await mustScaffold(root, 'form', 'Shop/Contact');
  const setUp = String.raw`
    spl_autoload_register(fn ($name) => require 'module/RecordKit/src/' . strtr(substr($name, 10), '\\', '/') . '.php');
    function check($kind, $input) {
      $text = $kind->parse($input);
      return $kind->problemWith($text) === null ? [$text, $kind->control($text)['type']] : [false];
    }`;
  const calls = CASES.map(
    ([kind, input]) => `check(${kind.replace(/[A-Z]/, 'RecordKit\\Kind\\$&')}, ${quotePhp(input)})`,
  );
  const results: unknown[][] = await evaluate(root, `[${calls.join(', ')}]`, setUp);
  expect(CASES.map(([kind, input], index) => [kind, input, ...(results[index] ?? [])])).toEqual(CASES);
});
