import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readCases } from '../support/case-file.js';
import { mustModwright, mustRun } from '../support/cli.js';
import { createProject } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';

const [{ files }] = readCases('zf1');
const FRAMEWORK = 'vendor/shardj/zf1-future';
// Without the polyfills, which the pages do not need.
const MANIFEST = {
  require: { 'shardj/zf1-future': '1.27.2' },
  replace: Object.fromEntries(
    ['ctype', 'mbstring', 'php81', 'php82', 'php83'].map((name) => [`symfony/polyfill-${name}`, '*']),
  ),
};

/** Each request with the status and a piece of text that show it to work before the migration. */
const REQUESTS: [url: string, status: number, text: string, body?: string][] = [
  ['/', 200, 'Quality records true Shop_Controller_Plugin_Trace hello you Greeting'],
  ['/admin', 200, 'denied'],
  ['/admin?key=1', 200, 'Admin3<li># One &lt;b&gt;/read/one'],
  ['/blog/post/list?page=2', 200, '# Three'],
  ['/read/one', 200, 'Blog_Model_DbTable_PostsFirst33'],
  ['/index/fail', 500, 'Shop_Exception out of stock'],
  ['/nothing', 404, 'Zend_Controller_Dispatcher_Exception'],
  ['/index/json', 200, 'Application_Form_Contact'],
  ['/index/contact', 200, 'ABC is not Int', 'code=abc'],
  ['/index/contact', 200, 'bool(true)', 'code=12'],
];

async function installedShop() {
  const root = createProject({ ...files, 'composer.json': JSON.stringify(MANIFEST), '../sessions/.keep': '' });
  await mustRun(root, 'composer', ['install', '--no-interaction', '--no-autoloader']);
  // The application loads its classes without Composer, as most of its age do.
  fs.rmSync(path.join(root, 'composer.json'));
  return root;
}

async function serve(root: string) {
  const port = await freePort();
  const args = ['-d', 'opcache.enable=0', '-S', `127.0.0.1:${port}`, '-t', 'public'];
  const server = await startServer('php', args, { cwd: root }, () => acceptsConnections(port));
  onTestFinished(server.stop);
  return async (url: string, body?: string) => {
    const headers = {
      cookie: 'PHPSESSID=abcdefghijklmnopqrstuv0123',
      'content-type': 'application/x-www-form-urlencoded',
    };
    const response = await fetch(`http://127.0.0.1:${port}${url}`, { method: body ? 'POST' : 'GET', body, headers });
    return { status: response.status, text: await response.text() };
  };
}

/** Migrates the folders in turn, checks that every page stays as it was, and returns the last run's outcome by class. */
async function migrateKeepingPages(root: string, ...folders: string[]) {
  const request = await serve(root);
  const pages = () => Promise.all(REQUESTS.map(([url, , , body]) => request(url, body)));
  const before = await pages();
  expect(before).toEqual(REQUESTS.map(([, status, text]) => ({ status, text: expect.stringContaining(text) })));
  await request('/index/cart?item=before');

  let classes: { from: string; status: string }[] = [];
  for (const folder of folders)
    ({ classes } = JSON.parse((await mustModwright(root, 'migrate', 'namespaces', folder, '--json')).stdout));

  expect(await pages()).toEqual(before);
  expect((await request('/index/cart?item=after')).text).toContain('before,after');
  return Object.fromEntries(classes.map(({ from, status }) => [from, status]));
}

const heldIn = (outcome: Record<string, string>) =>
  Object.keys(outcome).filter((name) => outcome[name] === 'held' && !name.startsWith('Zend_'));

test('with the framework untouched in vendor/, the classes whose names it reads are held', async () => {
  expect(await migrateKeepingPages(await installedShop(), '.')).toMatchObject({
    Blog_PostController: 'held',
    Shop_Controller_Plugin_Trace: 'held',
    Admin_Service_Stats: 'migrated',
    Blog_View_Helper_Teaser: 'migrated',
  });
});

test('with the framework migrated first, only what lies in the session is held', async () => {
  const outcome = await migrateKeepingPages(await installedShop(), FRAMEWORK, '.');
  expect(heldIn(outcome)).toEqual(['Application_Model_Cart', 'Application_Model_Line']);
});

test('with the framework in library/, both migrate in one run', async () => {
  const root = await installedShop();
  fs.renameSync(path.join(root, FRAMEWORK, 'library/Zend'), path.join(root, 'library/Zend'));
  const outcome = await migrateKeepingPages(root, '.');
  expect(heldIn(outcome)).toEqual(['Application_Model_Cart', 'Application_Model_Line']);
  expect(outcome).toMatchObject({ Zend_Form: 'migrated', Zend_Db_Table_Abstract: 'migrated' });
});
