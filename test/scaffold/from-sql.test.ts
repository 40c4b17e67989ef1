import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ModwrightError } from '../../src/errors.js';
import { createTable } from '../../src/scaffold/fields/ddl.js';
import { emptyEntity, withFields } from '../../src/scaffold/fields/design.js';
import { entitiesFromSql } from '../../src/scaffold/fields/from-sql.js';
import { parseFields } from '../../src/scaffold/fields/parse.js';
import { labelColumnsOf, referenceTo, titleFieldsOf } from '../../src/scaffold/fields/roles.js';
import { readSqlSchema } from '../../src/scaffold/fields/sql-tables.js';
import { nameOf } from '../../src/scaffold/names.js';

const DUMP = fs.readFileSync(new URL('../fixtures/laminas/dump.sql', import.meta.url), 'utf8');
const HEADS = { sqlite: 'PRAGMA foreign_keys=OFF;', mysql: '-- MySQL dump\n', pgsql: '-- PostgreSQL database dump\n' };

function read(sql: string) {
  const schema = readSqlSchema({ file: 'a.sql', sql });
  const tables = entitiesFromSql(schema, { given: () => undefined, rule: undefined, taken: ['Auth'], known: [] });
  const messages = [...schema.skipped, ...tables.flatMap(({ findings }) => findings)].map(({ message }) => message);
  return { tables, entities: tables.map(({ entity }) => entity), messages };
}

test('reads a MySQL dump, with the keys that it adds later', () => {
  const { entities, messages } = read(DUMP);
  expect(entities[1]).toMatchObject({ name: { pascal: 'OrderItem' }, table: 'OrderItems', primaryKey: ['ItemID'] });
  expect(entities[1].columns.slice(1)).toMatchObject([
    { column: 'artist', type: 'int', optional: true },
    { column: 'Description', name: { camel: 'description' }, type: 'string', length: 60, optional: false },
    { type: 'int', min: 0, max: 65_535, default: '1' },
    { column: 'unitPrice', label: 'Unit price', type: 'decimal', precision: 9, scale: 3 },
    { type: 'bool', default: '0' },
    { type: 'enum', values: ['new', "it's sent"] },
    { column: 'photo', hidden: true },
    { column: 'created', type: 'datetime', filledBy: 'database' },
  ]);
  expect(messages.join('\n')).toMatch(/customers has no key[^]*photo is of the type blob[^]*refers to artist/);
});

test.each([
  ['sqlite', '[order] INTEGER NOT NULL', { column: 'order', type: 'int', optional: false, max: 2 ** 53 - 1 }],
  ['sqlite', 'key VARCHAR(20)', { column: 'key', type: 'string', length: 20 }],
  ['sqlite', 'untyped', { type: 'text' }],
  ['sqlite', "a TEXT CHECK (a IN ('x', 'y\\'))", { type: 'enum', values: ['x', 'y\\'] }],
  ['sqlite', "a TEXT, CONSTRAINT c CHECK (a = 'x' OR a = 'y' OR a IS NULL)", { type: 'enum', values: ['x', 'y'] }],
  ['sqlite', "a TEXT CHECK (a IN ('x') OR id > 3)", { type: 'text' }],
  ['sqlite', 'a INTEGER CHECK (a IN (0, 1))', { type: 'bool' }],
  ['sqlite', 'a INT CHECK (a IS NOT NULL OR 1), KEY k (a)', { type: 'int', optional: true }],
  ['sqlite', 'a INT GENERATED ALWAYS AS (id * 2)', { filledBy: 'database', origin: { expression: 'id * 2' } }],
  ['sqlite', "a TEXT NOT NULL DEFAULT (datetime('now'))", { filledBy: 'user', defaultSql: 'CURRENT_TIMESTAMP' }],
  ['sqlite', 'a REAL DEFAULT -1.5 NOT NULL', { type: 'float', default: '-1.5', optional: false }],
  ['sqlite', 'created_at datetime(6) NOT NULL', { filledBy: 'creation-time' }],
  ['sqlite', 'updated_at DATETIME', { filledBy: 'change-time' }],
  ['sqlite', 'modified DATETIME', { filledBy: 'user' }],
  ['sqlite', '"Größe in €" INT', { name: { camel: 'groesseIn' }, label: 'Größe in €' }],
  ['sqlite', '"2nd" INT', { name: { camel: 'field2nd' } }],
  ['sqlite', '"名前" INT', { name: { camel: 'field' }, label: '名前' }],
  ['sqlite', 'up INT REFERENCES main.t ON DELETE SET DEFAULT', { type: 'ref', table: 't', key: 'id' }],
  ['mysql', 'contact_email VARCHAR(90)', { type: 'email', length: 90 }],
  ['mysql', 'a BIGINT UNSIGNED', { type: 'int', min: 0, big: true }],
  ['mysql', "a bit(1) NOT NULL DEFAULT b'1'", { type: 'bool', default: '1' }],
  ['mysql', "a bit(4) DEFAULT b'10'", { type: 'bits', default: '0010' }],
  ['mysql', "a tinyint(1) DEFAULT '3'", { type: 'int', default: '3' }],
  ['mysql', 'a time(3)', { type: 'time', fraction: 3 }],
  ['mysql', 'a longtext CHARACTER SET utf8mb4 CHECK (json_valid(`a`))', { type: 'json' }],
  ['mysql', "a datetime NOT NULL DEFAULT '0000-00-00 00:00:00'", { defaultSql: "'0000-00-00 00:00:00'" }],
  ['mysql', "a set('x','y')", { type: 'other' }],
  ['mysql', 'a point NOT NULL /*!80003 SRID 0 */', { type: 'geometry', optional: false }],
  ['mysql', '/*!50705 a GEOMETRY NOT NULL */', { hidden: true }],
  ['mysql', 'password char(32) NOT NULL', { hidden: true, filledBy: 'random' }],
  ['mysql', 'password varchar(60) NOT NULL', { type: 'password', filledBy: 'user' }],
  ['pgsql', 'Title character varying', { column: 'title', type: 'text' }],
  ['pgsql', 'a numeric', { type: 'decimal', free: true }],
  ['pgsql', "a text[] DEFAULT '{}'::text[] NOT NULL", { type: 'other', default: '{}', optional: false }],
  ['pgsql', 'a timestamp(3) with time zone', { type: 'datetime', fraction: 3, zoned: true }],
  ['pgsql', "a date DEFAULT ('now'::text)::date", { defaultSql: 'CURRENT_DATE' }],
  ['pgsql', "a public.mood DEFAULT 'ok'::public.mood", { type: 'enum', values: ['ok', "it's bad"], default: 'ok' }],
  ['pgsql', 'a public.year', { type: 'int' }],
  ['pgsql', "a text CHECK ((a = ANY (ARRAY['x'::text, 'y'::text])))", { type: 'enum', values: ['x', 'y'] }],
  ['pgsql', "a varchar(3) CHECK (((a)::text = ANY (ARRAY[('x'::character varying)::text])))", { values: ['x'] }],
])('reads the %s column %s', (dialect, definition, expected) => {
  const types = "CREATE TYPE public.mood AS ENUM ('ok', 'it''s bad'); CREATE DOMAIN year AS integer CHECK (VALUE > 0);";
  const [{ columns }] = read(
    `${HEADS[dialect]} ${types} create table t (id integer primary key, ${definition})`,
  ).entities;
  expect(columns.slice(1)).toMatchObject([expected]);
});

test('follows the statements of pg_dump, and passes over rows, routines, views and partitions', () => {
  const { entities, messages } = read(`${HEADS.pgsql}\\restrict a'b
CREATE FUNCTION f() RETURNS void AS $_$ CREATE TABLE inner_one (a int); ' $_$;
CREATE TABLE archive.notes (id integer NOT NULL);
CREATE TABLE public.notes (id uuid DEFAULT gen_random_uuid() NOT NULL, old integer, email text);
CREATE TABLE public.notes_2020 (id uuid);
CREATE VIEW public.recent AS SELECT 1;
ALTER TABLE ONLY public.notes ATTACH PARTITION public.notes_2020 DEFAULT;
ALTER TABLE ONLY archive.notes ALTER COLUMN id SET DEFAULT nextval('archive.notes_id_seq'::regclass);
COPY public.notes (id, old, email) FROM stdin;
1	it's (	\\N
\\.
ALTER TABLE ONLY archive.notes ADD CONSTRAINT a PRIMARY KEY (id);
ALTER TABLE ONLY public.notes ADD CONSTRAINT b PRIMARY KEY (id);
CREATE UNIQUE INDEX by_email ON public.notes USING btree (lower(email));
ALTER TABLE public.notes RENAME COLUMN email TO mail;
ALTER TABLE ONLY public.notes ADD CONSTRAINT c FOREIGN KEY (old) REFERENCES archive.notes(id);`);
  expect(entities).toMatchObject([
    { name: { pascal: 'ArchiveNote' }, schema: 'archive', table: 'notes', columns: [{ filledBy: 'increment' }] },
    {
      name: { pascal: 'Note' },
      columns: [{ type: 'uuid', filledBy: 'random' }, { type: 'ref', schema: 'archive' }, {}],
      uniques: [{ name: 'by_email', columns: ['email'] }],
    },
  ]);
  expect(messages.join('\n')).toMatch(
    /recent is a view[^]*notes_2020 is a partition[^]*RENAME of notes is not followed/,
  );
});

test('passes over the routines of mysqldump, and takes its first database for the default', () => {
  const { entities } = read(`${HEADS.mysql}USE shop;
DELIMITER $$
CREATE PROCEDURE p() BEGIN CREATE TEMPORARY TABLE t (a INT); DROP TABLE t; END$$
DELIMITER ;
CREATE TABLE tbl_auth (id INT NOT NULL); ALTER TABLE tbl_auth ADD PRIMARY KEY (id), MODIFY id INT NOT NULL AUTO_INCREMENT;
CREATE TABLE old.data (code CHAR(2) NOT NULL, UNIQUE KEY by_code (code(2)));`);
  expect(entities).toMatchObject([
    { name: { pascal: 'AuthItem' }, columns: [{ filledBy: 'increment' }] },
    { name: { pascal: 'Data' }, schema: 'old', primaryKey: ['code'] },
  ]);
  expect(entities[0].schema).toBeUndefined();
});

test.each([
  ['PRIMARY KEY (a_id, b_id)', true],
  ['id INTEGER PRIMARY KEY, created_at DATETIME NOT NULL, UNIQUE (b_id, a_id)', true],
  ['since DATE, PRIMARY KEY (a_id, b_id)', false],
  ['id INTEGER PRIMARY KEY', false],
])('a table of two references and %s only pairs rows: %s', (more, isJoin) => {
  const { tables } = read(`CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE books (id INTEGER PRIMARY KEY);
    CREATE TABLE ab (a_id INT NOT NULL REFERENCES a, b_id INT NOT NULL REFERENCES books, ${more})`);
  expect(tables[2].isJoin).toBe(isJoin);
  expect(tables[0].entity.links.map(({ name }) => name.camel)).toEqual(isJoin ? ['books'] : []);
});

test('the rows of a dump do not decide its dialect, and a search index of SQLite is no table to edit', () => {
  const { entities, messages } = read(`CREATE TABLE Hosts (id INTEGER PRIMARY KEY, ip TEXT);
INSERT INTO Hosts VALUES (1, '::1');
CREATE TABLE IF NOT EXISTS 'docs_data'(id INTEGER PRIMARY KEY, block BLOB);`);
  expect(entities).toMatchObject([{ table: 'Hosts', columns: [{ filledBy: 'increment' }, {}] }]);
  expect(messages).toEqual([expect.stringContaining('search index')]);
});

test('a key that is a secret is never put into an address', () => {
  const { entities, messages } = read('CREATE TABLE resets (token TEXT PRIMARY KEY, email TEXT)');
  expect(entities[0].primaryKey).toEqual([]);
  expect(messages).toEqual([expect.stringContaining('read-only list')]);
});

test.each([
  ['CREATE TABLE t (\na INT', 'a.sql:1: a bracket is never closed'],
  ["CREATE TABLE t (\na TEXT DEFAULT 'x)", "a.sql:2: the quote ' is never closed"],
  ['COPY t FROM stdin;\n1', 'the rows of a COPY never end'],
])('refuses %j', (sql, cause) => {
  expect(() => read(sql)).toThrow(cause);
});

test('a damaged dump gives distinct, plain properties or a clear error', () => {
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
    let entities;
    try {
      ({ entities } = read(sql));
    } catch (error) {
      return error instanceof ModwrightError;
    }
    accepted++;
    return entities.every(({ name, columns }) => {
      const names = columns.map((field) => field.name.camel.toLowerCase());
      return (
        new Set(names).size === names.length && [name.camel, ...names].every((text) => /^[a-z][a-z\d]*$/i.test(text))
      );
    });
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
  expect(accepted).toBeGreaterThan(150);
});

test('reads back the tables that are generated', async () => {
  const value = fc.stringMatching(/^[a-z'"\\;-]{1,5}$/);
  const type = fc.oneof(
    fc.constantFrom("string(12):default(a\\'b)", 'text', 'float', 'decimal(9,4)', 'bool:default(no)', 'date', 'time'),
    fc.uniqueArray(value, { minLength: 1 }).map((values) => `enum(${values.join('|')})`),
  );
  const names = fc.shuffledSubarray(['order', 'key', 'primary', 'check', 'not_null', 'index', 'title'], {
    minLength: 1,
  });
  const types = fc.array(fc.tuple(type, fc.constantFrom('', '?')), { minLength: 7, maxLength: 7 });
  const dialects = fc.constantFrom('sqlite', 'mysql', 'pgsql');
  const property = fc.asyncProperty(names, types, dialects, async (columns, kinds, dialect) => {
    const fields = parseFields(columns.map((column, index) => `${column}:${kinds[index].join('')}`).join(','));
    const entity = await withFields(emptyEntity(nameOf('Album'), 'group'), fields, () => Promise.reject(new Error()));
    const [{ columns: found }] = read(HEADS[dialect] + createTable(entity, dialect).join(';')).entities;
    expect(found.slice(1)).toMatchObject(
      entity.columns
        .slice(1)
        .map((field) => ({ ...field, ...('fraction' in field && { fraction: expect.any(Number) }) })),
    );
  });
  await fc.assert(property, { seed: 5, numRuns: 200 });
});

test.each([
  ['sqlite', 'orders (no INT PRIMARY KEY, status VARCHAR(9) NOT NULL)', []],
  ['mysql', 'payments (id int PRIMARY KEY, paymentType varchar(9))', []],
  ['sqlite', 'order_statuses (id INT PRIMARY KEY, status VARCHAR(9) NOT NULL)', ['status']],
  ['sqlite', 'places (id INT PRIMARY KEY, estate VARCHAR(9) NOT NULL)', ['estate']],
  ['sqlite', 'areas (code TEXT PRIMARY KEY, AreaDescription TEXT NOT NULL)', ['code', 'AreaDescription']],
  ['sqlite', 'areas (id INT PRIMARY KEY, name TEXT, description TEXT NOT NULL)', ['name']],
  ['mysql', 'areas (id int PRIMARY KEY, description text NOT NULL)', []],
] as const)('%s: a row of %s is known by %j', (dialect, table, titles) => {
  const [entity] = read(`${HEADS[dialect]} CREATE TABLE ${table};`).entities;
  expect(titleFieldsOf(entity).map(({ column }) => column)).toEqual(titles);
  expect(labelColumnsOf(referenceTo(entity, entity.columns[0]))).toEqual(titles);
});
