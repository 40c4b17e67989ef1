import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { BUILT_IN_TEMPLATES } from '../../../src/scaffold/templates.js';
import { mustModwright, mustRun, run } from '../../support/cli.js';
import { ALBUM_FIELDS, ARTIST_FIELDS, jsonClient, launchChromium, walkCrud } from '../../support/crud-walk.js';
import { openSqlite, startMariaDb, startPostgres, type TestDatabase } from '../../support/databases.js';
import { walkLoginAndRemoval } from '../../support/login-walk.js';
import { readFile, writeFiles } from '../../support/project.js';
import { acceptsConnections, freePort, startServer } from '../../support/servers.js';
import { walkWorkshop, workshopDump } from '../../support/workshop-walk.js';

const FIXTURES = path.resolve(import.meta.dirname, '../../fixtures/laminas');
const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-laminas-')));
const root = path.join(parent, 'shop');
afterAll(() => fs.rmSync(parent, { recursive: true, force: true }));

const composer = (...args: string[]) => mustRun(root, 'composer', ['--no-interaction', ...args]);
const scaffold = (...args: string[]) => mustModwright(root, 'scaffold', ...args);

/** Generates a module as earlier releases did, which a project's own template from that time asks for. */
async function scaffoldEarlier(...args: string[]) {
  const template = 'laminas/crud/view/add.phtml.ejs';
  writeFiles(root, {
    'modwright.json': '{"templates": "own"}',
    [`own/${template}`]: `${readFile(BUILT_IN_TEMPLATES, `earlier/${template}`)}<!-- Edited -->\n`,
  });
  await scaffold(...args);
  for (const name of ['modwright.json', 'own']) fs.rmSync(path.join(root, name), { recursive: true });
}

let browser: Browser;
afterAll(() => browser?.close());

beforeAll(async () => {
  await mustModwright(parent, 'scaffold', 'app', 'shop', '--target', 'laminas');
  await composer('require', '--dev', '--no-update', 'squizlabs/php_codesniffer:*');
  await composer('install');
  browser = await launchChromium();
  // After the install, so that the classes load only if Modwright has refreshed the autoloader.
  await scaffold('module', 'Artist', '--fields', ARTIST_FIELDS);
  await scaffoldEarlier('module', 'Shelf', '--fields', 'name,artist:ref(Artist)?');
  await scaffold('module', 'Album', '--fields', ALBUM_FIELDS);
  await scaffold('module', 'Record', '--fields', ALBUM_FIELDS, '--pattern', 'repository');
  // Names that the templates use themselves, and the edges of the field types.
  await scaffold(
    'module',
    'Request',
    '--fields',
    'parent:ref(Request)?,done:bool?,exact:decimal(30,10),rate:decimal(2,2),shelf:ref(Shelf)?',
  );
  await scaffold(
    'module',
    'Form',
    '--pattern',
    'repository',
    '--api',
    '--fields',
    'select:text,like:enum(1|a\\b|"$x")?,c:string(1)',
  );
  await scaffold('module', 'order-item', '--from-sql', path.join(FIXTURES, 'dump.sql'));
  await scaffold('module', 'About', '--bare');
  await scaffold('module', 'Status', '--bare', '--api');
  await scaffold('action', 'Status/Status', 'ping', '--api');
  await scaffold('controller', 'Album/Track', '--actions', 'list,show');
  await scaffold('action', 'Album/Track', 'play-all');
  await scaffold('model', 'Album/Track', '--fields', 'title,album:ref(Album)');
  await scaffold('form', 'Album/Review', '--fields', 'stars:int,track:ref(Track)');
  await scaffold('migration', 'Album', 'tidy-up');
  await scaffold('service', 'Album/Pricing');
  await scaffold('config', 'mail');
  writeFiles(root, { 'module/Album/src/Service/Report.php': readFile(FIXTURES, 'Report.php') });
  await scaffold('factory', 'Report', '--inject', 'dsn=config:db.dsn');
});

describe('with the modules of a dump and a login too', () => {
  beforeAll(async () => {
    await scaffold('modules', '--from-sql', workshopDump('pgsql'));
    await scaffold('auth');
  });
  afterAll(async () => {
    await mustModwright(root, 'undo');
    await mustModwright(root, 'undo');
  });

  test('the generated tests pass', async () => {
    const { output } = await run(root, 'vendor/bin/phpunit', ['--colors=never', '--fail-on-notice']);
    expect(output).toMatch(/^OK \(\d\d+ tests/m);
  });

  test('PHPStan finds nothing at its highest level', async () => {
    const args = ['analyse', '--no-progress', '--memory-limit=1G', '--level=max', '--error-format=raw'];
    expect(await run(root, 'vendor/bin/phpstan', args)).toMatchObject({ status: 0, stdout: '' });
  });

  test('the code follows PSR-12', async () => {
    const args = ['--standard=PSR12', '--extensions=php,phtml', '--report=emacs', '-n'];
    const folders = ['module', 'bin', 'config', 'public'];
    expect(await run(root, 'vendor/bin/phpcs', [...args, ...folders])).toMatchObject({ status: 0, stdout: '' });
  });
});

test('a schema file that fails is taken back, and the next run goes on from there', async () => {
  const file = 'module/Album/schema/sqlite/900_extra.sql';
  onTestFinished(() => fs.rmSync(path.join(root, file)));
  await scaffold('config', 'db', '--driver', 'sqlite', '--database', 'data/failing.sqlite', '--force');
  writeFiles(root, { [file]: 'CREATE TABLE extra (a INT); CREATE TABL broken;' });
  expect(await run(root, 'php', ['bin/migrate.php'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(file),
  });
  writeFiles(root, { [file]: 'CREATE TABLE extra (a INT); CREATE TABLE mended (a INT);' });
  expect((await composer('db:migrate')).stdout).toBe(`Applied ${file}\nThe database is up to date.\n`);
});

test('a missing package is installed without running scripts, and the run can be undone', async () => {
  await composer('remove', 'laminas/laminas-i18n');
  await composer('config', 'scripts.pre-autoload-dump', 'touch ran');
  const before = readFile(root, 'composer.json');
  const { commands } = JSON.parse((await scaffold('form', 'About/Contact', '--json')).stdout);
  expect(commands).toEqual([{ command: 'composer require "laminas/laminas-i18n:^2.0"', status: 'done' }]);
  expect(['vendor/laminas/laminas-i18n', 'ran'].map((file) => fs.existsSync(path.join(root, file)))).toEqual([
    true,
    false,
  ]);
  await mustModwright(root, 'undo');
  expect(readFile(root, 'composer.json')).toBe(before);
});

async function serve() {
  const port = await freePort();
  const args = [
    '-d',
    'error_reporting=-1',
    '-d',
    `session.save_path=${parent}`,
    // As in `composer serve`: otherwise PHP runs a changed file as it was for two more seconds.
    '-d',
    'opcache.revalidate_freq=0',
    '-S',
    `127.0.0.1:${port}`,
    '-t',
    'public',
  ];
  const server = await startServer('php', args, { cwd: root }, () => acceptsConnections(port));
  onTestFinished(server.stop);
  return { origin: `http://127.0.0.1:${port}`, log: server.log, stop: server.stop };
}

test.each([
  ['SQLite', 'album', async () => openSqlite(path.join(parent, 'shop.sqlite'))],
  ['MariaDB', 'record', startMariaDb],
  ['PostgreSQL', 'album', startPostgres],
])('on %s, a browser works with /%s and with an awkward database', async (_, album, start) => {
  const database: TestDatabase & { stop?: () => Promise<void> } = await start();
  onTestFinished(() => database.stop?.());
  await database.load(workshopDump(database.driver));
  await scaffold('config', 'db', ...database.flags, '--force');
  await scaffold('modules', '--from-sql', workshopDump(database.driver));

  const migrate = async () => (await mustRun(root, 'php', ['bin/migrate.php'])).stdout;
  expect(await migrate()).toMatch(/^Applied \S+001_create_artist.sql$[^]*tidy_up/m);
  expect(await migrate()).toBe('The database is up to date.\n');

  const { origin, log, stop } = await serve();
  await walkCrud(origin, { album, browser });
  await walkWorkshop(origin, database, { browser });
  if (database.driver === 'pgsql') {
    const { body } = await jsonClient(origin)('PATCH', '/api/gadget/1', { mask: '111111', sizes: '{a}' });
    expect(body.errors).toEqual({ sizes: ['This value is not allowed.'] });
  }
  const form = { select: 'All', like: 'a\\b', c: 'é' };
  expect(await jsonClient(origin)('POST', '/form', form)).toEqual({ status: 201, body: { ...form, id: 1 } });
  expect(log()).not.toMatch(/Warning|Notice|Fatal|Exception|Deprecated.*\/module\//);
  await stop();

  // The next database has a dump of its own.
  await mustModwright(root, 'undo');
  await walkLoginAndRemoval(root, { target: 'laminas', browser, start: () => migrate().then(serve) });
});

test('the smaller generators give pages, also once the config is cached', async () => {
  await scaffold('config', 'db', '--driver', 'sqlite', '--force');
  await composer('db:migrate');
  await scaffold('config', 'cache');
  const { origin } = await serve();
  const page = (url: string) =>
    fetch(origin + url).then(async (response) => `${response.status} ${await response.text()}`);
  for (const url of [
    '/about',
    '/album/track',
    '/album/track/show/3',
    '/album/track/play-all',
    '/status/ping',
    '/shelf',
  ]) {
    expect(await page(url), url).toMatch(/^200 /);
  }
  expect(fs.readdirSync(path.join(root, 'data/cache'))).toContain('module-config-cache.application.php');
  await scaffold('module', 'Late', '--bare');
  expect(await page('/late')).toMatch(/^200 /);
});

test('a failure shows the error page, and its cause only in the log', async () => {
  await scaffold('config', 'db', '--driver', 'sqlite', '--database', 'data/empty.sqlite', '--force');
  const { origin, log } = await serve();
  const response = await fetch(`${origin}/album`);
  const html = await response.text();
  expect([response.status, html.includes('Something went wrong'), html.includes('no such table')]).toEqual([
    500,
    true,
    false,
  ]);
  await expect.poll(log).toContain('no such table');
});
