import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { editFile } from '../scaffold/typescript/support.js';
import { mustModwright, mustRun, run } from '../support/cli.js';
import { ALBUM_FIELDS, ARTIST_FIELDS, launchChromium, walkCrud } from '../support/crud-walk.js';
import { type DatabaseServer, startMariaDb, startPostgres } from '../support/databases.js';
import { createProject, readFile, writeFiles } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';

const REVIEW_FIELDS = 'body:text,liked:bool?,paid:decimal(30,4)?,seen_at:datetime?,parent:ref(Review)?';

let parent: string;
let shop: string;

const scaffold = (cwd: string, ...args: string[]) => mustModwright(cwd, 'scaffold', ...args);
const npm = (cwd: string, ...args: string[]) => mustRun(cwd, 'npm', args);

beforeAll(async () => {
  parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-')));
  shop = path.join(parent, 'shop');
  await scaffold(parent, 'app', 'shop', '--target', 'typescript');
  await scaffold(shop, 'module', 'Artist', '--fields', ARTIST_FIELDS);
  await scaffold(shop, 'module', 'Album', '--fields', ALBUM_FIELDS);
  await scaffold(shop, 'module', 'Review', '--fields', REVIEW_FIELDS, '--api');
  await npm(shop, 'install', '--ignore-scripts', '--engine-strict', '--no-audit', '--no-fund');
});

afterAll(() => fs.rmSync(parent, { recursive: true, force: true }));

function shareDependencies(root: string) {
  fs.symlinkSync(path.join(shop, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  return root;
}

function copyOfShop() {
  const root = createProject();
  fs.cpSync(shop, root, { recursive: true, filter: (file) => path.basename(file) !== 'node_modules' });
  return shareDependencies(root);
}

async function start(root: string, env: NodeJS.ProcessEnv = {}, script = 'start') {
  const port = await freePort();
  const options = { cwd: root, env: { ...process.env, ...env, PORT: String(port) } };
  const server = await startServer('npm', ['run', script], options, () => acceptsConnections(port));
  onTestFinished(server.stop);
  const origin = `http://127.0.0.1:${port}`;
  const text = async (url: string) => (await fetch(origin + url)).text();
  const json = async (method: string, url: string, body?: unknown) => {
    const headers = { 'Content-Type': 'application/json' };
    const response = await fetch(origin + url, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
  };
  return { ...server, origin, text, json };
}

async function walkApi({ json }: Awaited<ReturnType<typeof start>>) {
  const body = `'); DROP TABLE review; -- 🎵 ${'é'.repeat(40_000)}`;
  const review = { body, liked: false, paid: '-12345678901234567890123456.5000', seenAt: '2024-03-31T02:30:00' };
  const stored = { ...review, id: 1, parentId: null };
  expect(await json('POST', '/review', { ...review, id: 99 })).toEqual({ status: 201, body: stored });
  expect(await json('GET', '/review/1')).toEqual({ status: 200, body: stored });

  await json('POST', '/review', { body: 'Reply', paid: 1.5, parentId: 1 });
  await json('PATCH', '/review/2', { liked: true });
  const reply = { id: 2, body: 'Reply', liked: true, paid: '1.5000', seenAt: null, parentId: 1 };
  expect((await json('GET', '/review')).body).toEqual({ items: [stored, reply], page: 1, pageCount: 1, total: 2 });

  const invalid = { body: 'a\0', liked: [], paid: '1e3', seenAt: '0000-01-01T00:00', parentId: 2 ** 40 };
  const refused = await json('PUT', '/review/2', invalid);
  expect([refused.status, Object.keys(refused.body.errors).sort()]).toEqual([422, Object.keys(invalid).sort()]);
  expect((await json('POST', '/review', [])).status).toBe(400);
  expect(await json('GET', '/review/x')).toEqual({ status: 404, body: { message: expect.any(String) } });

  const statuses = [];
  for (const id of [1, 2, 1, 1]) statuses.push((await json('DELETE', `/review/${id}`)).status);
  expect(statuses).toEqual([409, 204, 204, 404]);
}

test('SQLite: the pages and the API work, a busy port is named, and a restart migrates nothing', async () => {
  const root = copyOfShop();
  const server = await start(root, { TZ: 'Europe/Berlin' });
  await walkCrud(server.origin);
  await walkApi(server);
  expect(server.log()).toMatch(/Applied 0001-create-artist[^]*Listening on http:\/\/127\.0\.0\.1:/);
  const second = await run(root, 'npm', ['start'], { PORT: new URL(server.origin).port });
  expect([second.status, second.stderr]).toEqual([1, expect.stringMatching(/^Port \d+ is in use/m)]);
  await server.stop();
  expect((await npm(root, 'run', 'db:migrate')).stdout).toContain('up to date');
});

test('the browser lets a refused number be corrected', async () => {
  const { origin } = await start(copyOfShop());
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${origin}/album/add`);
  await page.getByLabel('Order').fill('1.5');
  await page.getByLabel('Price').fill('1.234');
  await Promise.all([
    page.waitForNavigation(),
    page.locator('form').evaluate((form: HTMLFormElement) => form.submit()),
  ]);

  for (const label of ['Order', 'Price']) {
    await page.getByLabel(label).fill('2');
    expect(await page.getByLabel(label).evaluate((input: HTMLInputElement) => input.validationMessage)).toBe('');
  }
});

describe.each([
  ['PostgreSQL', startPostgres, 'BIGSERIAL', 'pg_indexes WHERE tablename'],
  ['MariaDB', startMariaDb, 'BIGINT AUTO_INCREMENT', 'information_schema.statistics WHERE table_name'],
])('%s', (_, startDatabase, serial, indexesOf) => {
  let database: DatabaseServer;
  beforeAll(async () => {
    database = await startDatabase();
    return database.stop;
  });

  test('the pages and the API work, and so does a table that was there before', async () => {
    const root = copyOfShop();
    const table = `CREATE TABLE old_stock (
      stock_no ${serial} PRIMARY KEY, amount BIGINT NOT NULL, weight DOUBLE PRECISION, counted TIMESTAMP(3) NULL,
      part_of BIGINT, FOREIGN KEY (part_of) REFERENCES old_stock (stock_no))`;
    const asOwner = database.driver === 'pgsql' ? `SET ROLE ${database.user};` : '';
    const row = "INSERT INTO old_stock VALUES (7, 5000000000, 0.25, '2020-01-02 03:04:05.678', 7)";
    await database.query(`${asOwner} ${table}; ${row}`);
    const countIndexes = () => database.query(`SELECT COUNT(*) FROM ${indexesOf} = 'old_stock'`);
    const indexCount = await countIndexes();
    writeFiles(root, { 'stock.sql': table });
    await scaffold(root, 'module', 'Stock', '--from-sql', 'stock.sql', '--api');
    await scaffold(root, 'config', 'db', ...database.flags);

    const server = await start(root, { TZ: 'Europe/Berlin' });
    await walkCrud(server.origin);
    await walkApi(server);
    const old = { id: 7, amount: 5_000_000_000, weight: '0.25', counted: '2020-01-02T03:04:05', partOf: 7 };
    expect((await server.json('GET', '/stock/7')).body).toEqual(old);
    await server.json('PATCH', '/stock/7', { amount: 6 });
    expect(await database.query('SELECT amount FROM old_stock')).toBe('6');
    expect(await countIndexes()).toBe(indexCount);
    expect(fs.existsSync(path.join(root, 'data'))).toBe(false);
  });
});

test('what every generator writes passes the type check, the lint and its tests, and runs from a build', async () => {
  const root = copyOfShop();
  writeFiles(root, {
    'legacy.sql': `CREATE TABLE "Class" (ClassNo INTEGER PRIMARY KEY, "select" VARCHAR(2), fee DECIMAL(3,3) NOT NULL,
      seats TINYINT UNSIGNED, starts DATETIME NOT NULL, artist INTEGER NOT NULL REFERENCES artist)`,
    'src/lib/cache.ts': `import { EventEmitter } from 'node:events';
      export class Cache<Source> { constructor(readonly source: Source, readonly size: number) {} }
      export class Bus extends EventEmitter {}`,
  });
  const commands = [
    'module Help --bare',
    'module Status --bare --api',
    'module Class --from-sql legacy.sql',
    'module Page --fields parent:ref(Page)?,shown:bool?,kind:enum(a"b|c\\d|${e}|</script>)?',
    'controller Album/Track --actions list,show',
    'action Album/Track play',
    'action Application/Home about',
    'action Review/Review stats',
    'model Artist/Award --fields album:ref(Album),year:int?',
    'form Album/Search --fields query:string?,artist:ref(Artist)',
    'service Album/Pricing',
    'factory Cache --inject source=albumRepository --inject size=config:album.pageSize',
    'factory Bus',
    'config mail',
    'config db --driver sqlite --database data/other.db',
    'config cache',
  ];
  for (const command of commands) await scaffold(root, ...command.split(' '), '--strict');

  await npm(root, 'run', 'typecheck');
  await npm(root, 'run', 'lint');
  expect((await npm(root, 'test')).stdout).toMatch(/Tests +\d{2,} passed/);
  await npm(root, 'run', 'build');
  const server = await start(root, {}, 'start:production');
  expect(await server.text('/album/track/play')).toContain('<h1>Track: play</h1>');
  expect(await server.text('/about')).toContain('<h1>Home: about</h1>');
  expect(await server.text('/class')).toContain('No classes yet.');
  expect((await server.json('GET', '/review/stats')).body).toEqual({ action: 'stats' });
  expect(fs.existsSync(path.join(root, 'data/other.db'))).toBe(true);
});

test('an application without modules passes its checks', async () => {
  const root = createProject();
  await scaffold(root, 'app', '.', '--target', 'typescript');
  shareDependencies(root);
  await npm(root, 'run', 'typecheck');
  await npm(root, 'run', 'lint');
  expect((await npm(root, 'test')).stdout).toMatch(/Tests +2 passed/);
});

test('settings come from the module, then global and local files, then the environment', async () => {
  const root = copyOfShop();
  const layer = (...sections: [string, number][]) =>
    `export default ${JSON.stringify(Object.fromEntries(sections.map(([name, pageSize]) => [name, { pageSize }])))};`;
  writeFiles(root, {
    'config/z.global.ts': layer(['artist', 1], ['album', 1], ['review', 1]),
    'config/a.local.ts': layer(['album', 2], ['review', 2]),
    'print.ts': `import { modules } from './config/modules.js';
      import { loadConfig } from './src/core/config.js';
      console.log(JSON.stringify(await loadConfig(modules)));`,
  });
  const load = (env: NodeJS.ProcessEnv) => run(root, process.execPath, ['--import', 'tsx', 'print.ts'], env);

  expect(JSON.parse((await load({ APP__REVIEW__PAGE_SIZE: '3', PORT: '81' })).stdout)).toMatchObject({
    server: { host: '127.0.0.1', port: 81 },
    artist: { pageSize: 1 },
    album: { pageSize: 2 },
    review: { pageSize: 3 },
  });
  const { stderr } = await load({ APP__ALBUM__PAGE_SIZE: 'many', APP__ALBUN__X: '1' });
  expect(stderr).toMatch(/The configuration is not valid[^]*albun[^]*album\.pageSize/);
});

test('a missing dependency is a compile error, or an error at start', async () => {
  const root = copyOfShop();
  editFile(root, 'src/modules/artist/factories.ts', /^ {2}artistRepository: create.*\n/m, '');
  expect((await run(root, 'npm', ['run', 'typecheck'])).stdout).toContain("Property 'artistRepository' is missing");
  const { status, stderr } = await run(root, 'npm', ['start'], { PORT: String(await freePort()) });
  expect([status, stderr]).toEqual([1, expect.stringContaining('artistController -> artistRepository')]);
});

test('a module can leave the list after its migration has run', async () => {
  const root = copyOfShop();
  await npm(root, 'run', 'db:migrate');
  writeFiles(root, { 'config/modules.ts': readFile(root, 'config/modules.ts').replace('  reviewModule,\n', '') });
  const { origin } = await start(root);
  expect([(await fetch(`${origin}/album`)).status, (await fetch(`${origin}/review`)).status]).toEqual([200, 404]);
});
