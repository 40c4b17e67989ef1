import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { mustModwright, mustRun, run } from '../../support/cli.js';
import { ALBUM_FIELDS, ARTIST_FIELDS, walkCrud } from '../../support/crud-walk.js';
import { type DatabaseServer, startMariaDb, startPostgres } from '../../support/databases.js';
import { readFile, writeFiles } from '../../support/project.js';
import { acceptsConnections, freePort, startServer } from '../../support/servers.js';

const FIXTURES = path.resolve(import.meta.dirname, '../../fixtures/laminas');
const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-laminas-')));
const root = path.join(parent, 'shop');
afterAll(() => fs.rmSync(parent, { recursive: true, force: true }));

const composer = (...args: string[]) => mustRun(root, 'composer', ['--no-interaction', ...args]);
const scaffold = (...args: string[]) => mustModwright(root, 'scaffold', ...args);

await mustModwright(parent, 'scaffold', 'app', 'shop', '--target', 'laminas');
// One more Composer repository, as JSON, for a registry that lacks a package.
const { MODWRIGHT_COMPOSER_REPOSITORY: repository } = process.env;
if (repository) await composer('config', 'repositories.extra', repository);
await composer('require', '--dev', '--no-update', 'squizlabs/php_codesniffer:*');

/** Some mirrors of Packagist carry the components but not laminas-mvc. Nothing stands in for it: what needs it is left out. */
async function install() {
  const { status, output } = await run(root, 'composer', ['install', '--no-interaction']);
  if (status === 0) return true;
  if (!/laminas\/laminas-mvc,? (it )?could not be found/.test(output)) throw new Error(output);
  console.warn('NOT TESTED: controllers and pages in a browser, because this registry has no laminas/laminas-mvc.');
  await composer('remove', '--no-update', 'laminas/laminas-mvc');
  await composer(
    'require',
    '--no-update',
    ...['http:^2', 'router:^3', 'view:^2'].map((name) => `laminas/laminas-${name}`),
  );
  await composer('config', 'platform-check', 'false');
  // Such a mirror may also lack the versions that name this PHP.
  process.env.COMPOSER_IGNORE_PLATFORM_REQ = 'php';
  await composer('install');
  return false;
}
const hasMvc = await install();

beforeAll(async () => {
  // After the install, so that the classes load only if Modwright has refreshed the autoloader.
  await scaffold('module', 'Artist', '--fields', ARTIST_FIELDS);
  await scaffold('module', 'Album', '--fields', ALBUM_FIELDS);
  await scaffold('module', 'Record', '--fields', ALBUM_FIELDS, '--pattern', 'repository');
  // Names that the templates use themselves, and the edges of the field types.
  await scaffold(
    'module',
    'Request',
    '--fields',
    'parent:ref(Request)?,done:bool?,exact:decimal(30,10),rate:decimal(2,2)',
  );
  await scaffold(
    'module',
    'Form',
    '--pattern',
    'repository',
    '--fields',
    'select:text,like:enum(1|a\\b|"$x")?,c:string(1)',
  );
  await scaffold('module', 'order-item', '--from-sql', path.join(FIXTURES, 'dump.sql'));
  await scaffold('module', 'About', '--bare');
  await scaffold('controller', 'Album/Track', '--actions', 'list,show');
  await scaffold('action', 'Album/Track', 'play-all');
  await scaffold('model', 'Album/Track', '--fields', 'title,album:ref(Album)');
  await scaffold('form', 'Album/Review', '--fields', 'stars:int,track:ref(Track)');
  await scaffold('service', 'Album/Pricing');
  await scaffold('config', 'mail');
  writeFiles(root, { 'module/Album/src/Service/Report.php': readFile(FIXTURES, 'Report.php') });
  await scaffold('factory', 'Report', '--inject', 'dsn=config:db.dsn');
});

test('the generated tests pass', async () => {
  const filter = hasMvc ? [] : ['--filter', String.raw`/^(?!.*ControllerTest)/`];
  const { output } = await run(root, 'vendor/bin/phpunit', ['--colors=never', '--fail-on-notice', ...filter]);
  expect(output).toMatch(/^OK \(\d\d+ tests/m);
});

test('PHPStan finds nothing at its highest level', async () => {
  const withoutMvc = fs
    .readdirSync(path.join(root, 'module'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\/(src|test)\/(Model|Form|Service|Db)$/.test(file))
    .map((folder) => `module/${folder}`);
  const args = ['analyse', '--no-progress', '--memory-limit=1G', '--level=max', '--error-format=raw'];
  const { status, stdout } = await run(root, 'vendor/bin/phpstan', [
    ...args,
    ...(hasMvc ? [] : ['bin', ...withoutMvc]),
  ]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test('the code follows PSR-12', async () => {
  const args = [
    '--standard=PSR12',
    '--extensions=php,phtml',
    '--report=emacs',
    '-n',
    'module',
    'bin',
    'config',
    'public',
  ];
  expect(await run(root, 'vendor/bin/phpcs', args)).toMatchObject({ status: 0, stdout: '' });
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
  expect(commands).toEqual([{ command: "composer require 'laminas/laminas-i18n:^2.0'", status: 'done' }]);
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
  return { origin: `http://127.0.0.1:${port}`, log: server.log };
}

const INPUT = {
  title: `<b>"Ünï" '); -- 🎵`,
  order: '0',
  group: "rock 'n' roll",
  price: '1234.5',
  in_stock: '1',
  released: '1965-10-01',
  recorded_at: '1965-05-20T14:30',
  contact: 'nina@example.com',
  notes: 'One\ntwo',
};

describe.each([
  ['SQLite', undefined],
  ['MariaDB', startMariaDb],
  ['PostgreSQL', startPostgres],
])('on %s', (_, start) => {
  let server: DatabaseServer | undefined;
  afterAll(() => server?.stop());
  beforeAll(async () => {
    server = await start?.();
    await scaffold('config', 'db', ...(server?.flags ?? ['--driver', 'sqlite']), '--force');
  });

  test('each schema file is applied once', async () => {
    expect((await composer('db:migrate')).stdout.match(/^Applied /gm)).toHaveLength(7);
    expect((await composer('db:migrate')).stdout).toBe('The database is up to date.\n');
    if (server) expect(await server.query('SELECT COUNT(*) FROM applied_schema_files')).toBe('7');
  });

  test.each(['Album', 'Record'])('%s stores, shows and deletes every type of field', async (module) => {
    const args = [
      '-d',
      `session.save_path=${parent}`,
      path.join(FIXTURES, 'components.php'),
      module,
      JSON.stringify(INPUT),
    ];
    const result = JSON.parse((await mustRun(root, 'php', args)).stdout);
    const { artist } = result;
    const stored = {
      ...INPUT,
      artist_id: artist,
      producer_id: artist,
      order: 0,
      price: '1234.50',
      in_stock: 1,
      recorded_at: '1965-05-20 14:30:00',
    };
    expect(result.added).toEqual(stored);
    expect(result.edited).toEqual({
      ...stored,
      in_stock: 0,
      recorded_at: null,
      contact: null,
      notes: null,
      producer_id: null,
    });
    expect([result.deletedWhileInUse, ...result.deleted]).toEqual([false, true, true, 0]);
    expect(result.routes).toEqual(['index', 'add', 'edit', null]);
    expect(result.list).toMatch(/&lt;b&gt;[^]*&lt;i&gt;Nina[^]*\?page=1[^]*\?page=3/);
    expect(result.refused.match(/(?<= id="field-)\w+(?=-errors)/g)).toEqual(['title', 'order']);
    expect(result.delete).toMatch(/method="post"[^]*name="_csrf"[^]*&lt;b&gt;/);
    expect(result.list + result.refused + result.delete).not.toMatch(/<[bi]>/);
  });

  if (hasMvc) {
    test.each(['album', 'record'])('a browser adds, edits and deletes at /%s', async (album) => {
      const { origin, log } = await serve();
      await walkCrud(origin, { album });
      expect(log()).not.toMatch(/Warning|Notice|Fatal|Exception|Deprecated.*\/module\//);
    });
  }
});

if (hasMvc) {
  test('the smaller generators give pages, also once the config is cached', async () => {
    await scaffold('config', 'db', '--driver', 'sqlite', '--force');
    await scaffold('config', 'cache');
    const { origin } = await serve();
    const page = (url: string) =>
      fetch(origin + url).then(async (response) => `${response.status} ${await response.text()}`);
    for (const url of ['/about', '/album/track', '/album/track/show/3', '/album/track/play-all', '/order-item/add']) {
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
}
