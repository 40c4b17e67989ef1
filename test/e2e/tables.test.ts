import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mustModwright, mustRun } from '../support/cli.js';
import { type DatabaseServer, startMariaDb, startPostgres } from '../support/databases.js';
import { createProject, readFile } from '../support/project.js';

const servers: Record<string, DatabaseServer> = {};
beforeAll(async () => {
  [servers.mysql, servers.pgsql] = await Promise.all([startMariaDb(), startPostgres()]);
});
afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

const DIALECTS = ['sqlite', 'mysql', 'pgsql'];
const RESETS = {
  mysql: 'DROP DATABASE IF EXISTS archive; DROP DATABASE shop; CREATE DATABASE shop',
  pgsql: 'DROP SCHEMA IF EXISTS archive CASCADE; DROP SCHEMA public CASCADE; CREATE SCHEMA public',
};

/** An empty database, and a way to run the schema files of a Laminas application on it, which are plain SQL. */
async function emptyDatabase(root: string, dialect: string) {
  await servers[dialect]?.query(RESETS[dialect]);
  const code = `$db = new PDO('sqlite:test.sqlite'); $db->exec('PRAGMA foreign_keys = ON');
    if (str_starts_with($argv[1], 'SELECT')) echo $db->query($argv[1])->fetchColumn(); else $db->exec($argv[1]);`;
  const query =
    servers[dialect]?.query ?? (async (sql: string) => (await mustRun(root, 'php', ['-r', code, '--', sql])).stdout);
  const migrate = (only = /./) => {
    const files = fs
      .readdirSync(root, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.includes(`/schema/${dialect}/`) && only.test(file));
    files.sort((a, b) => path.basename(a).localeCompare(path.basename(b)));
    return query(files.map((file) => readFile(root, file)).join('\n'));
  };
  return { query, migrate };
}

const scaffold = (root: string, ...args: string[]) =>
  mustModwright(root, 'scaffold', ...args, '--target', 'laminas', '--no-install');

test.each(DIALECTS)('the tables of a dump from %s can be made in each database, and made again', async (origin) => {
  const root = createProject();
  await scaffold(
    root,
    'modules',
    '--from-sql',
    path.resolve(import.meta.dirname, `../fixtures/dumps/${origin}-workshop.sql`),
  );
  for (const dialect of DIALECTS) {
    const { migrate } = await emptyDatabase(root, dialect);
    await migrate();
    await expect(migrate()).resolves.toBe('');
  }
});

test('tables that refer to each other both get their foreign key, and one that was not chosen is made too', async () => {
  const root = createProject({
    '../dump.sql': `CREATE TABLE towns (id INTEGER PRIMARY KEY);
      CREATE TABLE shops (id INTEGER PRIMARY KEY, boss INT REFERENCES clerks, town INT REFERENCES towns);
      CREATE TABLE clerks (id INTEGER PRIMARY KEY, shop INT REFERENCES shops, town INT REFERENCES towns);`,
  });
  await scaffold(root, 'modules', '--from-sql', '../dump.sql', '--tables', 'shops,clerks');
  expect(fs.existsSync(path.join(root, 'module/Town'))).toBe(false);
  for (const dialect of DIALECTS) {
    const { query, migrate } = await emptyDatabase(root, dialect);
    await migrate();
    await query(
      'INSERT INTO towns VALUES (1); INSERT INTO shops VALUES (1, NULL, 1); INSERT INTO clerks VALUES (1, 1, 1)',
    );
    await expect(query('UPDATE shops SET boss = 9')).rejects.toThrow(/foreign key/i);
    await expect(query('UPDATE clerks SET shop = 9')).rejects.toThrow(/foreign key/i);
  }
});

test('the habits of an old MySQL database do not stop its tables from being made anywhere', async () => {
  const table = (name: string) => `CREATE TABLE ${name} (id int NOT NULL AUTO_INCREMENT PRIMARY KEY, email varchar(9),
    seen datetime NOT NULL DEFAULT '0000-00-00 00:00:00', size enum('','S') NOT NULL DEFAULT '', UNIQUE KEY email (email));`;
  const root = createProject({ '../dump.sql': table('buyers') + table('sellers') });
  await scaffold(root, 'modules', '--from-sql', '../dump.sql');
  for (const dialect of DIALECTS) {
    const { query, migrate } = await emptyDatabase(root, dialect);
    await migrate();
    await query("INSERT INTO sellers (email) VALUES ('a@b.de')");
    expect(await query("SELECT COUNT(*) FROM sellers WHERE size = ''")).toBe('1');
  }
});

test('new fields can refer to old MySQL tables in Latin-1 and in MyISAM', async () => {
  const dump = `CREATE TABLE countries (code char(2) PRIMARY KEY) ENGINE=InnoDB DEFAULT CHARSET=latin1;
    CREATE TABLE authors (id int PRIMARY KEY) ENGINE=MyISAM;
    CREATE TABLE books (isbn varchar(13) COLLATE utf8mb3_bin PRIMARY KEY) ENGINE=InnoDB DEFAULT CHARSET=utf8mb3;`;
  const root = createProject({ '../dump.sql': dump });
  await scaffold(root, 'modules', '--from-sql', '../dump.sql');
  await scaffold(
    root,
    'field',
    'Book',
    'sold:many(Country),author:ref(Author)?,others:many(Author),home:ref(Country)?',
  );
  for (const before of [dump, 'SELECT 1']) {
    const { query, migrate } = await emptyDatabase(root, 'mysql');
    await query(before);
    await migrate();
    await expect(query("INSERT INTO books (isbn, home_id) VALUES ('1', 'xx')")).rejects.toThrow(/foreign key/i);
  }
});

test('fields of every kind can be added to a table that has rows, and make up no value for them', async () => {
  const root = createProject();
  await scaffold(root, 'module', 'Tag');
  await scaffold(root, 'module', 'Album');
  const fields = `copies:int, code:string(5):unique, tag:ref(Tag), tags:many(Tag), live:bool, at:datetime:default(now),
    state:enum(a|it's):default(it's), notes:text:default(none), a:float?, b:json?, c:uuid?, d:time?, password`;
  await scaffold(root, 'field', 'Album', fields);
  for (const dialect of DIALECTS) {
    const { query, migrate } = await emptyDatabase(root, dialect);
    await migrate(/create/);
    await query("INSERT INTO album (name) VALUES ('One'), ('Two'); INSERT INTO tag (name) VALUES ('One')");
    await migrate(/add_/);
    const asBefore = "copies IS NULL AND at IS NULL AND NOT live AND state = 'it''s' AND notes = 'none'";
    expect(await query(`SELECT COUNT(*) FROM album WHERE ${asBefore}`)).toBe('2');
    await query('INSERT INTO album_tag VALUES (1, 1)');
    await expect(query("UPDATE album SET code = 'x'")).rejects.toThrow(/unique|duplicate/i);
    await expect(query('UPDATE album SET tag_id = 9')).rejects.toThrow(/foreign key/i);
  }
});
