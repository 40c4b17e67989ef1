import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { readCases } from '../support/case-file.js';
import { mustModwright, mustRun } from '../support/cli.js';
import { type DatabaseServer, startMariaDb } from '../support/databases.js';
import { createProject } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';

const WORDPRESS = process.env.WORDPRESS_FOLDER ?? '/usr/share/wordpress';
const [{ files }] = readCases('wordpress');
const OFFLINE = [
  'allow_url_fopen=0',
  'disable_functions=curl_exec,curl_multi_exec,fsockopen,stream_socket_client,mail',
];

/** Each request with pieces of text that show it to work before the migration. */
const REQUESTS: Record<string, string[]> = {
  '/?p=1': [
    'Shown.',
    'Stock: pantry_jar of jam. Meta: pantry_jar of jam Transient: pantry_jar of jam',
    'Text: pantry_jar of jam Next: 2000000000',
    'Walked Uncategorized',
    'class="widget widget_pantry_shelf_widget">Shelf: saved for pantry_shelf_widget',
    'Room: saved for pantry_cellar_widget',
    'Shelf: saved for plain_shelf',
    'Shelf: by hand',
    'By Pantry.',
  ],
  '/?rest_route=/pantry/v1/stock': ['{"stock":"Stock: pantry_jar of jam.","by":"Pantry_Rest_Controller"}'],
  '/tasks.php?task=admin': [
    'pantry/pantry.php Pantry 1.4.0',
    '["Pantry_Plugin","uninstall"]',
    '1 event',
    'pantry_jar of honey',
    'Lid colour',
  ],
};

let database: DatabaseServer;
beforeAll(async () => void (database = await startMariaDb()));
afterAll(() => database?.stop());

/** Debian's links lead to scripts and media libraries, which these pages do without. */
function copyWordPress(site: string) {
  const isNeeded = (file: string) => !fs.lstatSync(file).isSymbolicLink() && !/\/(wp-content|js|images)$/.test(file);
  fs.cpSync(WORDPRESS, site, { recursive: true, filter: isNeeded });
}

async function startSite(site: string, tablePrefix: string) {
  const port = await freePort();
  const settings = {
    DB_NAME: database.database,
    DB_USER: database.user,
    DB_PASSWORD: database.password,
    DB_HOST: `${database.host}:${database.port}`,
    WP_HOME: `http://127.0.0.1:${port}`,
    WP_SITEURL: `http://127.0.0.1:${port}`,
    WP_HTTP_BLOCK_EXTERNAL: '1',
    DISABLE_WP_CRON: '1',
  };
  const defines = Object.entries(settings).map(([name, value]) => `define('${name}', '${value}');`);
  const config = `<?php ${defines.join(' ')} $table_prefix = '${tablePrefix}'; require ABSPATH . 'wp-settings.php';`;
  copyWordPress(site);
  fs.writeFileSync(path.join(site, 'wp-config.php'), config);
  const options = [...OFFLINE, 'opcache.enable=0', 'display_errors=1'].flatMap((option) => ['-d', option]);
  const server = await startServer('php', [...options, '-S', `127.0.0.1:${port}`], { cwd: site }, () =>
    acceptsConnections(port),
  );
  onTestFinished(server.stop);
  const request = async (url: string) => {
    const response = await fetch(settings.WP_HOME + url, { redirect: 'manual' });
    const text = await response.text();
    expect(text).not.toMatch(/Fatal error|Warning/);
    expect(response.status, `${url}: ${text}`).toBe(200);
    return text;
  };
  return { origin: settings.WP_HOME, request };
}

/** The site runs what users get: the release archive, and not the working copy. */
async function release(root: string, site: string) {
  const [archive, plugin] = [path.join(root, '../pantry.zip'), path.join(site, 'wp-content/plugins/pantry')];
  for (const old of [archive, plugin]) fs.rmSync(old, { recursive: true, force: true });
  await mustRun(root, 'composer', ['archive', '--format=zip', '--dir=..', '--file=pantry']);
  const unpack = '$zip = new ZipArchive(); $zip->open($argv[1]); exit((int) !$zip->extractTo($argv[2]));';
  await mustRun(root, 'php', ['-r', unpack, archive, plugin]);
}

/** The theme and the database have these names. Naming them spares most of the search. */
const STILL_USED = ['Hooks', 'Shelf_Widget', 'Cellar_Widget', 'Jar', 'Stock', 'Plugin'];

async function finishByPages(root: string, origin: string) {
  const plugin = '../site/wp-content/plugins/pantry';
  fs.writeFileSync(path.join(root, '../paths'), Object.keys(REQUESTS).join('\n'));
  const pages = ['--verify-pages', origin, '--paths', '../paths', '--max-pages', '4'];
  const deploy = ['--before-each', `rm -r ${plugin} && cp -r . ${plugin}`];
  const keep = STILL_USED.flatMap((name) => ['--keep', `Pantry_${name}`]);
  const flags = ['--trust-tests', '--json', ...pages, ...deploy, ...keep];
  const { classes, verification } = JSON.parse((await mustModwright(root, 'migrate', 'finalize', ...flags)).stdout);
  // The REST route answers with this name.
  expect(verification).toMatchObject({ failure: null, pages: 4, held: ['Pantry_Rest_Controller'] });
  expect(classes.filter(({ status }) => status === 'removed')).toHaveLength(5);
}

test.for([
  { name: 'without WordPress', flags: [], tablePrefix: 'alone_' },
  { name: 'with WordPress read', flags: ['--read', WORDPRESS], tablePrefix: 'read_' },
])('a plug-in that is migrated $name serves its site as before', async ({ flags, tablePrefix }) => {
  const root = createProject(files);
  const site = path.join(root, '../site');
  const { origin, request } = await startSite(site, tablePrefix);
  const pages = async () => {
    const texts: string[] = [];
    for (const url of Object.keys(REQUESTS)) texts.push(await request(url));
    return texts;
  };
  await release(root, site);
  for (const task of ['install', 'activate', 'put&content=jam']) await request(`/tasks.php?task=${task}`);
  const before = await pages();
  for (const [index, pieces] of Object.values(REQUESTS).entries())
    for (const piece of pieces) expect(before[index]).toContain(piece);
  // The theme has taken these away, by their old names.
  expect(before[0]).not.toMatch(/Advert|Banner|attic/);

  const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--json', ...flags);
  const { classes } = JSON.parse(stdout) as { classes: { from: string; status: string; reason: string }[] };
  expect(classes).toHaveLength(13);
  expect(classes.filter(({ status }) => status !== 'migrated')).toMatchObject([
    { from: 'Pantry_Round', reason: expect.stringContaining('serialized text') },
  ]);
  await release(root, site);
  expect(await pages()).toEqual(before);
  if (flags.length > 0) {
    await finishByPages(root, origin);
    await release(root, site);
    expect(await pages()).toEqual(before);
  }

  await request('/tasks.php?task=put&content=plums');
  const stock = 'Stock: pantry_jar of jam, pantry_jar of plums.';
  expect(await request('/?p=1')).toContain(
    `${stock} Meta: pantry_jar of plums Transient: pantry_jar of plums Text: pantry_jar of plums`,
  );
  expect(await request('/wp-content/plugins/pantry/includes/class-pantry-widgets.php')).toBe('');
  await request('/tasks.php?task=deactivate');
  expect(await request('/tasks.php?task=uninstall')).toBe(`${stock}bool(false)\n`);
});
