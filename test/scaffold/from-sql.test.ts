import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ModwrightError } from '../../src/errors.js';
import { entityFromSql } from '../../src/scaffold/fields/from-sql.js';
import { parseFields } from '../../src/scaffold/fields/parse.js';
import { schemaOf } from '../../src/scaffold/laminas/earlier/schema.js';
import { nameOf } from '../../src/scaffold/names.js';

const DUMP = fs.readFileSync(new URL('../fixtures/laminas/dump.sql', import.meta.url), 'utf8');
const read = (sql: string, name = 'Album', table?: string) =>
  entityFromSql(nameOf(name), { file: 'a.sql', sql, table });

test('reads a MySQL dump, with the keys that it adds later', () => {
  const { entity, findings } = read(DUMP, 'order-item');
  expect(entity).toMatchObject({ table: 'OrderItems', key: 'ItemID', fromSql: true });
  expect(entity.fields).toMatchObject([
    { column: 'artist', type: 'ref', table: 'artist', key: 'id', optional: true },
    { column: 'Description', name: { camel: 'description' }, type: 'string', length: 60, optional: false },
    { type: 'int', min: 0, max: 65_535 },
    { column: 'unitPrice', label: 'Unit price', type: 'decimal', precision: 9, scale: 3 },
    { type: 'bool' },
    { type: 'enum', values: ['new', "it's sent"] },
    { column: 'created', type: 'datetime', optional: true },
  ]);
  expect(findings).toMatchObject([{ line: 19, message: expect.stringContaining('photo') }]);
});

test.each([
  ['[order] INTEGER NOT NULL', { column: 'order', type: 'int', optional: false }],
  ['key VARCHAR(20)', { column: 'key', type: 'string', length: 20 }],
  ['"check" TEXT', { column: 'check', type: 'text' }],
  ['untyped', { type: 'string' }],
  ['a CHARACTER VARYING(7)', { type: 'string', length: 7 }],
  ["a TEXT CHECK (a IN ('x', 'y\\'))", { type: 'enum', values: ['x', 'y\\'] }],
  ["a TEXT, CONSTRAINT c CHECK (a IN ('x'))", { type: 'enum', values: ['x'] }],
  ['a INTEGER CHECK (a IN (0, 1))', { type: 'bool' }],
  ['a INT CHECK (a IS NOT NULL OR 1), KEY k (a)', { type: 'int', optional: true }],
  ['contact_email VARCHAR(90)', { type: 'email', length: 90 }],
  ['a REAL', { type: 'decimal' }],
  ['a BIGINT', { type: 'int', max: Number.MAX_SAFE_INTEGER }],
  ['a INT REFERENCES main.categories', { type: 'ref', entity: { pascal: 'Category' }, table: 'categories' }],
  ['name CHAR(3), up INT REFERENCES t', undefined],
])('reads the column %s', (definition, expected) => {
  const { fields } = read(
    `create table if not exists main.t (id integer primary key autoincrement, ${definition})`,
  ).entity;
  expect(fields).toMatchObject(expected ? [expected] : [{}, { entity: { pascal: 'Album' }, titleColumn: 'name' }]);
});

test('names what it leaves out', () => {
  const { entity, findings } = read('CREATE TABLE t (\na INT UNIQUE,\nb INT GENERATED ALWAYS AS (a * 2)\n)');
  expect(entity.fields).toHaveLength(1);
  expect(findings.map(({ line, message }) => `${line} ${message}`).join('\n')).toMatch(
    /^1 .*no primary key.*\n2 .*unique.*\n3 .*computed/,
  );
});

test.each([
  ['SELECT 1', 'a.sql:1: there is no CREATE TABLE'],
  ['CREATE TABLE t (\na INT', 'a.sql:1: a bracket is never closed'],
  ["CREATE TABLE t (\na TEXT DEFAULT 'x)", "a.sql:2: the quote ' is never closed"],
  ['CREATE TABLE t (a INT, b INT, PRIMARY KEY (a, b))', 'not one integer column'],
  ['CREATE TABLE t (id CHAR(36) PRIMARY KEY, a INT)', 'not one integer column'],
  ['CREATE TABLE t (id INT PRIMARY KEY)', 'no column to edit'],
  ['CREATE TABLE t (id INT PRIMARY KEY, a BLOB NOT NULL)', 'needs a value'],
  ['CREATE TABLE t (id INT PRIMARY KEY, "a\'.$b" INT)', 'not made of ASCII letters'],
  ['CREATE TABLE t (id INT PRIMARY KEY, cafe\u0301 TEXT)', 'not made of ASCII letters'],
  [DUMP, 'no table is named album'],
])('refuses %j', (sql, cause) => {
  expect(() => read(sql)).toThrow(cause);
});

test('--table chooses among several', () => {
  expect(read(DUMP, 'Client', 'CUSTOMERS').entity.table).toBe('customers');
});

test('a damaged dump gives plain names or a clear error', () => {
  const damage = fc.tuple(
    fc.nat(DUMP.length),
    fc.nat(12),
    fc.constantFrom('', ...'()\'"`[,;\\.é', '/*', '--', ' KEY ', ' AS '),
  );
  let accepted = 0;
  const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 4 }), (edits) => {
    const sql = edits.reduce(
      (text, [at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length),
      DUMP,
    );
    let entity;
    try {
      ({ entity } = read(sql, 'order-item'));
    } catch (error) {
      return error instanceof ModwrightError;
    }
    accepted++;
    const names = entity.fields.flatMap((field) => [
      field.column,
      ...(field.type === 'ref' ? [field.table!, field.key ?? 'id'] : []),
    ]);
    return [entity.table, entity.key, ...names].every((name) => /^\w+$/.test(name));
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
  expect(accepted).toBeGreaterThan(500);
});

test('reads back the schemas that are generated', () => {
  const value = fc.stringMatching(/^[a-z'"\\;-]{1,5}$/);
  const type = fc.oneof(
    fc.constantFrom('string(12)', 'text', 'int', 'decimal(9,4)', 'bool', 'date', 'datetime'),
    fc.uniqueArray(value, { minLength: 1 }).map((values) => `enum(${values.join('|')})`),
  );
  const names = fc.shuffledSubarray(['order', 'key', 'primary', 'check', 'not_null', 'index', 'title'], {
    minLength: 1,
  });
  const types = fc.array(fc.tuple(type, fc.constantFrom('', '?')), { minLength: 7, maxLength: 7 });
  const property = fc.property(names, types, fc.constantFrom('sqlite', 'mysql'), (columns, kinds, dialect) => {
    const fields = parseFields(columns.map((column, index) => `${column}:${kinds[index].join('')}`).join(','));
    const { table, definitions } = schemaOf(
      { name: nameOf('Album'), table: 'group', key: 'id', fields, fromSql: false },
      [],
      dialect,
    );
    expect(read(`CREATE TABLE ${table} (${definitions.join(', ')});`).entity.fields).toEqual(fields);
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});
