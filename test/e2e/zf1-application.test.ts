import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Case, readCases } from '../support/case-file.js';
import { mustModwright, mustRun } from '../support/cli.js';
import { answersTo, checkProbes, heldIn, migrate, type Probes } from '../support/probes.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';

const [names, shop] = readCases('zf1');
const SESSION = 'abcdefghijklmnopqrstuv0123';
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
const EXPECTED = REQUESTS.map(([, status, text]) => ({ status, text: expect.stringContaining(text) }));

/** Two thirds of the framework, which no page or probe uses. */
const UNUSED_PARTS = `Amf Barcode Cloud CodeGenerator Dojo Feed Gdata Ldap Mail Markup Measure Mobile Oauth OpenId Pdf
  Queue Search Service Test TimeSync Tool Wildfire XmlRpc`.split(/\s+/);

const download = fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-zf1-'));
beforeAll(async () => {
  writeFiles(download, { 'composer.json': JSON.stringify(MANIFEST) });
  await mustRun(download, 'composer', ['install', '--no-interaction', '--no-autoloader']);
});
afterAll(() => fs.rmSync(download, { recursive: true }));

/** The application loads its classes without Composer, as most of its age do. */
function installed({ files }: Case, leftOut = UNUSED_PARTS) {
  const root = createProject({ ...files, '../sessions/.keep': '' });
  const unused = new Set(leftOut.map((part) => path.join(download, FRAMEWORK, 'library/Zend', part)));
  const filter = (file: string) => !unused.has(file);
  fs.cpSync(path.join(download, 'vendor'), path.join(root, 'vendor'), { recursive: true, filter });
  return root;
}

async function serve(root: string) {
  const port = await freePort();
  const args = ['-d', 'opcache.enable=0', '-S', `127.0.0.1:${port}`, '-t', 'public'];
  const server = await startServer('php', args, { cwd: root }, () => acceptsConnections(port));
  onTestFinished(server.stop);
  const origin = `http://127.0.0.1:${port}`;
  const request = async (url: string, body?: string) => {
    const headers = {
      cookie: `PHPSESSID=${SESSION}`,
      'content-type': 'application/x-www-form-urlencoded',
    };
    const response = await fetch(origin + url, { method: body ? 'POST' : 'GET', body, headers });
    return { status: response.status, text: await response.text() };
  };
  return { origin, request, pages: () => Promise.all(REQUESTS.map(([url, , , body]) => request(url, body))) };
}

/** Migrates the folders in turn, checks that every page stays as it was, and returns the last run's outcome by class. */
async function migrateKeepingPages(root: string, ...folders: string[]) {
  const { request, pages } = await serve(root);
  const before = await pages();
  expect(before).toEqual(EXPECTED);
  await request('/index/cart?item=before');

  let outcome: Record<string, string> = {};
  for (const folder of folders) outcome = await migrate(root, folder);

  expect(await pages()).toEqual(before);
  expect((await request('/index/cart?item=after')).text).toContain('before,after');
  return outcome;
}

const heldOfOurs = (outcome: Record<string, string>) => heldIn(outcome).filter((name) => !name.startsWith('Zend_'));

function moveFrameworkToLibrary(root: string) {
  fs.renameSync(path.join(root, FRAMEWORK, 'library/Zend'), path.join(root, 'library/Zend'));
  return root;
}

test('with the framework untouched in vendor/, the whole application moves, and its pages finish it', async () => {
  const root = installed(shop, []);
  const outcome = await migrateKeepingPages(root, '.');
  expect(Object.keys(outcome)).toHaveLength(27);
  expect(heldIn(outcome)).toEqual([]);

  const { origin, request, pages } = await serve(root);
  const session = `../sessions/sess_${SESSION}`;
  fs.copyFileSync(path.join(root, session), path.join(root, '../session'));
  fs.writeFileSync(path.join(root, '../paths'), [...REQUESTS.map(([url]) => url), '/index/cart'].join('\n'));
  const login = ['--cookie', `PHPSESSID=${SESSION}`, '--before-each', `cp ../session ${session}`];
  const flags = [
    '--trust-tests',
    '--json',
    '--verify-pages',
    origin,
    '--paths',
    '../paths',
    '--allow-new-names',
    ...login,
  ];
  const { verification } = JSON.parse((await mustModwright(root, 'migrate', 'finalize', ...flags)).stdout);
  // A magic method, findBlog_Model_DbTable_Posts(), spells it.
  expect(verification).toMatchObject({ failure: null, pages: 5, held: ['Blog_Model_DbTable_Posts'] });
  expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
  const answers = (await pages()).map(({ status, text }) => ({ status, text: text.replace(/\\+/g, '_') }));
  expect(answers).toEqual(EXPECTED);
  expect((await request('/index/cart')).text).toContain('before,after');
});

test('with the framework migrated first, nothing is pinned', async () => {
  const root = installed(shop);
  expect(heldIn(await migrateKeepingPages(root, FRAMEWORK, '.'))).toEqual([]);
  expect(readFile(root, 'application/modules/blog/Bootstrap.php')).not.toContain('$_moduleName');
});

test('with the framework in library/, both migrate in one run', async () => {
  const outcome = await migrateKeepingPages(moveFrameworkToLibrary(installed(shop)), '.');
  expect(heldOfOurs(outcome)).toEqual([]);
  expect(outcome).toMatchObject({ Zend_Form: 'migrated', Zend_Db_Table_Abstract: 'migrated' });
});

test('the framework in library/ is left alone for the application, and can follow later', async () => {
  const root = moveFrameworkToLibrary(installed(shop));
  // Without it, each folder that is named would be a project of its own.
  fs.writeFileSync(path.join(root, 'modwright.json'), '{}\n');
  const framework = snapshot(path.join(root, 'library/Zend'));
  await migrateKeepingPages(root, 'application', 'library/Shop');
  expect(snapshot(path.join(root, 'library/Zend'))).toEqual(framework);

  fs.rmSync(path.join(root, '../sessions'), { recursive: true });
  fs.mkdirSync(path.join(root, '../sessions'));
  expect(await migrateKeepingPages(root, '.')).toMatchObject({ Zend_Form: 'migrated' });
});

const TABLE_NAME = /protected \$_name = '\w+';/;
const HELPER_PATH = /\$this->view->addHelperPath.*/;
const OWNERS: Probes[string]['pin'] = ['library/App/Table/Pets.php', /Owners::class/, "'App_Table_Owners'"];
const inProbes = (pinned: RegExp, without: string): Probes[string] => ({
  pin: ['library/App/Probes.php', pinned, without],
});

const PROBES: Probes = {
  plainTable: { pin: ['library/App/Table/Plain.php', TABLE_NAME] },
  inheritedTable: { pin: ['library/App/Table/Heir.php', TABLE_NAME] },
  blankTable: { pin: ['library/App/Table/Blank.php', TABLE_NAME] },
  prefixedTable: { pin: ['library/App/Table/Prefixed.php', TABLE_NAME] },
  inflectedTable: {},
  guessedTable: { held: 'App_Table_Guessed' },
  lentTable: { held: 'App_Table_Lent' },
  reference: { pin: OWNERS },
  cascade: { pin: OWNERS },
  referenceByConstant: { pin: ['library/App/Table/Pets.php', /Plain::class/, "'App_Table_Plain'"] },
  builtReference: { held: 'App_Table_Clinic_Vets' },
  tableClass: inProbes(/'of ' \. LegacyName::of/, "'of ' . "),
  referredClass: inProbes(/'to ' \. LegacyName::of/, "'to ' . "),
  moduleName: { pin: ['modules/news/Bootstrap.php', /protected \$_moduleName = 'News';/] },
  mainBootstrap: { held: 'Main_Bootstrap' },
  resource: { held: 'App_Resource_Clock' },
  viewHelper: { pin: ['modules/news/controllers/IndexController.php', HELPER_PATH] },
  viewHelperWithInit: { pin: ['modules/news/controllers/ArchiveController.php', HELPER_PATH] },
  actionHelper: { pin: ['library/App/Helper/List.php', /return 'List';/, 'return parent::getName();'] },
  plugin: inProbes(/hasPlugin\(\S*Plain::class/, "hasPlugin('App_Plugin_Plain'"),
  pluginByItself: { pin: ['library/App/Plugin/Own.php', /hasPlugin\(Own::class/, "hasPlugin('App_Plugin_Own'"] },
  pluginByVariable: { held: 'App_Plugin_Variable' },
  layoutPlugin: { held: 'App_Plugin_Layout' },
  elementType: { pin: ['library/App/Element/Phone.php', /protected \$_type = 'App_Element_Phone';/] },
  idPrefix: { pin: ['library/App/Navigation/Trail.php', /protected \$_prefixForId = 'trail-';/] },
  filterKeys: inProbes(/LegacyName::inList/, ''),
  validatorByShortName: {},
  validatorByFullName: { held: 'App_Validate_Long' },
  validatorByKeyword: { held: 'App_Validate_Float' },
  partialRendering: { held: 'App_Decorator_List' },
  chainBreak: { held: 'App_Validate_Never' },
  soapFault: inProbes(/Refusal::class/, "'App_Refusal'"),
  wsdl: { held: ['App_Api_Order', 'App_Api_Orders'] },
  nativeJson: {},
};

test('each pin and each hold is needed', async () => {
  await checkProbes(installed(names, []), '.', PROBES);
});

test('none of them is needed once the framework reads names through the helper', async () => {
  const root = moveFrameworkToLibrary(installed(names));
  const before = await answersTo(root, PROBES);
  expect(heldOfOurs(await migrate(root, '.'))).toEqual([]);
  expect(await answersTo(root, PROBES)).toEqual(before);
});
