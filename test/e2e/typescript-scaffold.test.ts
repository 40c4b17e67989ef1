import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { BUILT_IN_TEMPLATES } from '../../src/scaffold/templates.js';
import { editFile } from '../scaffold/typescript/support.js';
import { mustModwright, mustRun, run } from '../support/cli.js';
import { ALBUM_FIELDS, ARTIST_FIELDS, jsonClient, launchChromium, walkCrud } from '../support/crud-walk.js';
import { openSqlite, startMariaDb, startPostgres, type TestDatabase } from '../support/databases.js';
import { walkLoginAndRemoval } from '../support/login-walk.js';
import { createProject, readFile, writeFiles } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';
import { walkWorkshop, workshopDump } from '../support/workshop-walk.js';

const REVIEW_FIELDS = 'body:text,liked:bool?,paid:decimal(30,4)?,seen_at:datetime?,parent:ref(Review)?';

let parent: string;
let shop: string;
let browser: Browser;

const scaffold = (cwd: string, ...args: string[]) => mustModwright(cwd, 'scaffold', ...args);
const npm = (cwd: string, ...args: string[]) => mustRun(cwd, 'npm', args);

beforeAll(async () => {
  parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-')));
  shop = path.join(parent, 'shop');
  await scaffold(parent, 'app', 'shop', '--target', 'typescript');
  await scaffold(shop, 'module', 'Artist', '--fields', ARTIST_FIELDS);
  await scaffold(shop, 'module', 'Album', '--fields', ALBUM_FIELDS);
  await scaffold(shop, 'module', 'Review', '--fields', REVIEW_FIELDS, '--api');
  await scaffold(shop, 'form', 'Album/Search', '--fields', 'query:string?,artist:ref(Artist),pin:password');
  await npm(shop, 'install', '--ignore-scripts', '--engine-strict', '--no-audit', '--no-fund');
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  fs.rmSync(parent, { recursive: true, force: true });
});

function copyOfShop() {
  const root = createProject();
  fs.cpSync(shop, root, { recursive: true, filter: (file) => path.basename(file) !== 'node_modules' });
  fs.symlinkSync(path.join(shop, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  return root;
}

/** What `npm start` runs, in one process and not three. */
const START = [process.execPath, '--import=tsx', 'src/main.ts'];

async function start(root: string, [program, ...args] = START) {
  const port = await freePort();
  const options = { cwd: root, env: { ...process.env, TZ: 'Europe/Berlin', PORT: String(port) } };
  const server = await startServer(program, args, options, () => acceptsConnections(port));
  onTestFinished(server.stop);
  const origin = `http://127.0.0.1:${port}`;
  const text = async (url: string) => (await fetch(origin + url)).text();
  return { ...server, origin, text, json: jsonClient(origin) };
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
  expect((await json('GET', '/review')).body).toEqual({ items: [reply, stored], page: 1, pageCount: 1, total: 2 });

  const invalid = { body: 'a\0', liked: [], paid: '1e3', seenAt: '0000-01-01T00:00', parentId: 2 ** 40 };
  const refused = await json('PUT', '/review/2', invalid);
  expect([refused.status, Object.keys(refused.body.errors).sort()]).toEqual([422, Object.keys(invalid).sort()]);
  expect((await json('POST', '/review', [])).status).toBe(400);
  expect(await json('GET', '/review/x')).toEqual({ status: 404, body: { message: expect.any(String) } });

  const statuses = [];
  for (const id of [1, 2, 1, 1]) statuses.push((await json('DELETE', `/review/${id}`)).status);
  expect(statuses).toEqual([409, 204, 204, 404]);
}

/** The modules that the shop has, in new tables, and those of a database that was there before. */
async function walkOn(database: TestDatabase, root: string) {
  const dump = workshopDump(database.driver);
  await database.load(dump);
  await scaffold(root, 'modules', '--from-sql', dump);
  await scaffold(root, 'config', 'db', ...database.flags);
  const server = await start(root);
  await walkApi(server);
  await walkWorkshop(server.origin, database, { browser });
  expect(fs.existsSync(path.join(root, 'data'))).toBe(false);
  return server;
}

const walkSecondDay = (root: string) =>
  walkLoginAndRemoval(root, { target: 'typescript', browser, start: () => start(root) });

test('SQLite: everything works, a busy port is named, and a restart migrates nothing', async () => {
  const root = copyOfShop();
  const server = await walkOn(openSqlite(path.join(root, 'shop.sqlite')), root);
  await walkCrud(server.origin, { browser });
  expect(server.log()).toMatch(/Applied 0001-create-artist[^]*Listening on http:\/\/127\.0\.0\.1:/);

  // A module can leave the list after its migration has run.
  editFile(root, 'config/modules.ts', '  reviewModule,\n', '');
  const second = await run(root, 'npm', ['start'], { PORT: new URL(server.origin).port });
  expect([second.status, second.stderr]).toEqual([1, expect.stringMatching(/^Port \d+ is in use/m)]);
  expect(second.stdout).not.toContain('Applied');
  await server.stop();
  await walkSecondDay(root);
});

test.each([
  ['PostgreSQL', startPostgres],
  ['MariaDB', startMariaDb],
])('%s: everything works', async (_, startDatabase) => {
  const database = await startDatabase();
  onTestFinished(database.stop);
  const root = copyOfShop();
  await (await walkOn(database, root)).stop();
  await walkSecondDay(root);
});

/** Generates a module as earlier releases did, which a project's own template from that time asks for. */
async function scaffoldEarlierCassette(root: string) {
  const template = 'typescript/crud/pages/delete.tsx.ejs';
  const text = readFile(BUILT_IN_TEMPLATES, `earlier/${template}`);
  writeFiles(root, { 'modwright.json': '{ "templates": "own" }', [`own/${template}`]: `// Edited\n${text}` });
  await scaffold(root, 'module', 'Cassette', '--fields', 'title:string,artist:ref(Artist)');
  expect(fs.existsSync(path.join(root, 'src/modules/cassette/model/cassette-table.ts'))).toBe(false);
  fs.rmSync(path.join(root, 'modwright.json'));
}

test('what every generator writes passes the type check, the lint and its tests, and runs from a build', async () => {
  const root = copyOfShop();
  writeFiles(root, {
    // Names that the generated code uses itself, and text that must stay text.
    'odd.sql': `CREATE TABLE record (id INTEGER PRIMARY KEY, "then" TEXT, "constructor" TEXT, "a""b\`\${c}</p>*/" TEXT,
        fee DECIMAL(3,3) NOT NULL, parent INTEGER REFERENCES record, class INTEGER NOT NULL REFERENCES "Class");
      CREATE TABLE "Class" (ClassNo INTEGER PRIMARY KEY);`,
    'src/lib/missing.ts': `import type { Factories } from '../core/container.js';
      // @ts-expect-error A service without a factory does not compile.
      export const factories: Factories<{ clock: Date }> = {};`,
    'src/lib/cache.ts': `import { EventEmitter } from 'node:events';
      export class Cache<Source> { constructor(readonly source: Source, readonly size: number) {} }
      export class Bus extends EventEmitter {}`,
  });
  const commands = [
    'modules --from-sql odd.sql',
    'module Help --bare',
    'module Status --bare --api',
    'controller Album/Track --actions list,show',
    'action Album/Track play',
    'action Application/Home about',
    'action Review/Review stats',
    'model Artist/Award --fields cassette:ref(Cassette),kind:enum(a"b|c\\d|${e}|</script>)?',
    'migration Artist/add-index',
    'service Album/Pricing',
    'factory Cache --inject source=albumRepository --inject size=config:album.pageSize',
    'factory Bus',
    'auth',
    'config mail',
    'config db --driver sqlite --database data/other.db',
    'config cache',
  ];
  await scaffold(root, 'modules', '--from-sql', workshopDump('pgsql'), '--tables', 'gadget,keeper,loan,reading');
  await scaffoldEarlierCassette(root);
  for (const command of commands) await scaffold(root, ...command.split(' '), '--strict');

  await npm(root, 'run', 'typecheck');
  await npm(root, 'run', 'lint');
  expect((await npm(root, 'test', '--', '--no-isolate', '--maxWorkers=1')).stdout).toMatch(/Tests +\d{2,} passed/);
  expect((await npm(root, 'run', 'db:migrate')).stdout).toContain('Applied 0001-create-artist');
  await scaffold(root, 'remove', 'auth');
  await npm(root, 'run', 'build', '--', '--noCheck');
  const server = await start(root, ['npm', 'run', 'start:production']);
  expect(await server.text('/album/track/play')).toContain('<h1>Track: play</h1>');
  expect(await server.text('/about')).toContain('<h1>Home: about</h1>');
  expect(await server.text('/class')).toContain('No classes yet.');
  expect((await server.json('GET', '/review/stats')).body).toEqual({ action: 'stats' });
  expect(fs.existsSync(path.join(root, 'data/other.db'))).toBe(true);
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

test('a missing dependency is an error at start', async () => {
  const root = copyOfShop();
  editFile(root, 'src/modules/artist/factories.ts', /^ {2}artistRepository: create.*\n/m, '');
  const { status, stderr } = await run(root, START[0], START.slice(1), { PORT: String(await freePort()) });
  expect([status, stderr]).toEqual([1, expect.stringContaining('artistForm -> artistRepository')]);
});
