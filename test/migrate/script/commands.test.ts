import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { modwright, mustModwright, mustRun } from '../../support/cli.js';
import { commitAll, git } from '../../support/git.js';
import { createProject, readFile, snapshot, writeFiles } from '../../support/project.js';

const PACKAGE = '{ "name": "shop", "private": true, "type": "module" }\n';
const METHODS = ['a', 'b', 'c', 'd', 'e'].map((name) => `  ${name}() { return '${name}'; }\n`).join('');
const SHOP = {
  'package.json': PACKAGE,
  'src/cart.js': `export class Shop_Cart {\n${METHODS}}\n`,
  'src/tax.js': 'export class Shop_Tax {}\n',
  'main.js': "import { Shop_Cart } from './src/cart.js';\nconsole.log(new Shop_Cart().a());\n",
};
const LATER = "import { Shop_Cart } from './cart.js';\nexport const cart = new Shop_Cart();\n";

const migrate = (root: string, ...args: string[]) => mustModwright(root, 'migrate', ...args);
const json = async (root: string, ...args: string[]) =>
  JSON.parse((await modwright(root, 'migrate', ...args, '--json')).stdout);
const node = async (root: string, file: string) => (await mustRun(root, process.execPath, [file])).output;
const placesOf = (findings: { code: string; file: string }[]) => findings.map(({ code, file }) => `${code} ${file}`);

test('goes from the first run to renamed files, and keeps old names out on the way', async () => {
  const root = createProject(SHOP);
  await commitAll(root);
  await migrate(root, 'namespaces', '--prefix', 'Shop_Cart');
  expect((await migrate(root, 'status', '--check')).stdout).toContain('1 class migrated, 0 held, 1 left.');

  writeFiles(root, { 'src/later.js': LATER, 'src/log.js': 'export class Shop_Log {}\n' });
  expect((await modwright(root, 'migrate', 'status', '--check')).status).toBe(1);
  expect(placesOf((await json(root, 'status')).additions)).toEqual([
    'new-old-name src/later.js',
    'new-legacy-class src/log.js',
  ]);
  await migrate(root, 'status', '--accept');
  await migrate(root, 'status', '--check');

  expect((await migrate(root, 'namespaces')).stdout).toContain('1 file that still used old names gets the new ones.');
  expect(readFile(root, 'src/later.js')).toBe(
    "import { Cart } from './Shop/Cart.js';\nexport const cart = new Cart();\n",
  );
  expect(await json(root, 'verify')).toMatchObject({ passed: true, classes: { total: 3, loaded: 3 } });
  expect((await migrate(root, 'finalize')).stdout).toContain('To remove: 3 old names, 3 old paths and 1 index file.');
  expect(await node(root, 'main.js')).toBe('a\n');
  expect(
    JSON.stringify(
      Object.keys(snapshot(root))
        .filter((file) => !file.startsWith('.git') && /\.js(on)?$/.test(file))
        .map((file) => readFile(root, file)),
    ),
  ).not.toContain('Shop_');
  await git(root, 'add', '-A');
  expect(await git(root, 'diff', '--cached', '--name-status', '-M')).toMatch(
    /^R\d+\tsrc\/cart.js\tsrc\/Shop\/Cart.js$/m,
  );
  expect((await migrate(root, 'finalize')).stdout).toContain('There are no shims to remove.');

  writeFiles(root, { 'src/merged.js': LATER });
  expect(placesOf((await json(root, 'verify')).findings)).toEqual(['broken-import src/merged.js']);
});

test('verify finds an old path that gives another class, here because its bootstrap replaces it', async () => {
  const root = createProject({
    ...SHOP,
    'package.json': '{}\n',
    'src/cart.js': '',
    'main.js': '',
    'src/tax.js': 'exports.Shop_Tax = class Shop_Tax {};\n',
  });
  await migrate(root, 'namespaces');
  writeFiles(root, { 'copy.cjs': "require('./src/tax.js').Shop_Tax = class {};\n" });
  const { passed, findings } = await json(root, 'verify', '--bootstrap', 'copy.cjs');
  expect({ passed, codes: placesOf(findings) }).toEqual({ passed: false, codes: ['alias-mismatch src/Shop/Tax.js'] });
});

test('tests decide which names stay, and get no more than they need', async () => {
  const check = [
    "import { Shop_Cart } from './src/cart.js';",
    "import { Shop_Tax } from './src/tax.js';",
    'const [cart] = [new Shop_Cart(), new Shop_Tax()].map((each) => each.constructor.name.toLowerCase());',
    "process.exit(Number(cart !== 'shop_cart'));\n",
  ].join('\n');
  const root = createProject({ ...SHOP, 'check.js': check });
  await migrate(root, 'namespaces');
  const verify = ['--verify', `"${process.execPath}" check.js`];
  const before = snapshot(root);
  expect((await modwright(root, 'migrate', 'finalize', '--ignore', 'name-as-data', ...verify)).status).toBe(1);
  expect(snapshot(root)).toEqual(before);

  expect((await json(root, 'finalize', '--trust-tests', ...verify)).classes).toMatchObject([
    { from: 'Shop_Cart', status: 'kept', keptBy: ['needed-by-tests'], aliasOnly: true },
    { from: 'Shop_Tax', status: 'removed' },
  ]);
  expect(fs.readdirSync(path.join(root, 'src'))).toEqual(['Shop']);
  expect(readFile(root, 'src/Shop/Tax.js')).toBe('export class Tax {}\n');
});

test('in a project with both languages, each command says what it did not look at', async () => {
  const root = createProject({ ...SHOP, 'lib/Db.php': '<?php\nclass Acme_Db {}\n', 'composer.json': '{}\n' });
  expect((await migrate(root, 'namespaces', '--language', 'js')).stdout).toContain('--language php');
  expect((await migrate(root, 'status')).stdout).toMatch(
    /modwright migrate finalize --language js[^]*Not looked at: the PHP/,
  );
  await migrate(root, 'namespaces');
  for (const command of [['status'], ['finalize', '--dry-run'], ['requires', '--dry-run']])
    expect((await migrate(root, ...command)).stdout).toContain('Not looked at: the scripts');
  expect((await modwright(root, 'migrate', 'status', '--language', 'js', '--read', 'lib')).status).toBe(2);

  // Each language has its own part of the baseline.
  writeFiles(root, { 'src/later.js': LATER, 'lib/Log.php': '<?php\nclass Acme_Log {}\n' });
  for (const language of ['js', 'php']) await migrate(root, 'status', '--accept', '--language', language);
  for (const language of ['js', 'php']) await migrate(root, 'status', '--check', '--language', language);
});

test('callers follows a library through its migration and past its end', async () => {
  const main = [
    "import { Shop_Cart } from 'shop';",
    "import { Shop_Tax } from 'shop/src/tax.js';",
    'console.log(new Shop_Cart().a(), typeof Shop_Tax);\n',
  ].join('\n');
  const root = createProject({
    'package.json': '{ "type": "module" }\n',
    'main.js': main,
    'page.js': 'var actor = new Game_Actor();\n',
  });
  const library = path.join(root, 'node_modules/shop');
  writeFiles(library, {
    ...SHOP,
    'package.json': '{ "name": "shop", "type": "module", "main": "index.js" }\n',
    'index.js': "export * from './src/cart.js';\n",
    'game.js': 'function Game_Actor() { this.hp = 1; }\nnew Game_Actor();\n',
  });
  await migrate(library, 'namespaces', '--write-map', '../../names.json');
  expect(
    placesOf((await json(root, 'callers', '--map', 'names.json', '--exclude', 'page.js', '--dry-run')).findings),
  ).toEqual(Array(2).fill('library-not-migrated main.js'));

  await migrate(library, 'namespaces');
  await migrate(root, 'callers', '--map', 'node_modules/shop');
  expect(readFile(root, 'main.js')).toContain(
    "import { Cart } from 'shop/src/Shop/Cart.js';\nimport { Tax } from 'shop/src/Shop/Tax.js';",
  );
  expect(readFile(root, 'page.js')).toBe('var actor = new Game.Actor();\n');
  expect(await node(root, 'main.js')).toBe('a function\n');

  await migrate(library, 'finalize', '--ignore', 'published');
  writeFiles(root, { 'main.js': main });
  await migrate(root, 'callers', '--map', 'names.json');
  expect(readFile(root, 'main.js')).toContain(
    "import { Cart } from 'shop';\nimport { Tax } from 'shop/src/Shop/Tax.js';",
  );
  expect(await node(root, 'main.js')).toBe('a function\n');
});
