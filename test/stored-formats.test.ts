import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { modwright, mustModwright } from './support/cli.js';
import { runPhpWasm } from './support/php-wasm.js';
import { createProject, readFile, writeFiles } from './support/project.js';

// The fixture is what a release wrote. Never regenerate it: a new format gets a folder of its own.
function projectInFormat1() {
  const root = createProject();
  fs.cpSync(path.resolve(import.meta.dirname, 'fixtures/formats-1'), root, { recursive: true });
  return root;
}

test('a migration continues from shims and a name map of version 1', async () => {
  const root = projectInFormat1();
  await mustModwright(root, 'migrate', 'namespaces', '--map', 'names.json');
  const code = `require 'lib/Acme/Web/Pages.php';
    foreach ([new Acme_Db_Table, new Acme_Web_Pages] as $table) echo get_class($table), ' ', $table->name(), ';';`;
  expect(await runPhpWasm('8.5', root, code)).toBe(
    'Acme\\Db\\Table Acme_Db_Table;Acme\\Web\\PageTable Acme_Web_Pages;',
  );
});

test('shims of version 1 get the present helpers and a map of the tests, also when nothing is left to migrate', async () => {
  const root = projectInFormat1();
  fs.rmSync(path.join(root, 'lib/Acme/Web'), { recursive: true });
  const entry = "'Acme_Fake' => array('Acme\\Fake', 'tests/Fake.php'),";
  writeFiles(root, {
    'tests/Fake.php': "<?php namespace Acme; class Fake {} class_alias(Fake::class, 'Acme_Fake');",
    'legacy-names/map.php': readFile(root, 'legacy-names/map.php').replace("'Acme_Db_Table'", `${entry} $&`),
  });
  await mustModwright(root, 'migrate', 'namespaces');
  expect(readFile(root, 'legacy-names/map.php')).not.toContain('Fake');
  const code =
    "require 'legacy-names/autoload.php'; echo LegacyName::REVISION, LegacyName::of(get_class(new Acme\\Fake));";
  expect(await runPhpWasm('8.5', root, code)).toMatch(/^\d+Acme_Fake$/);
});

test('shims of version 2 open whole, and work with those of version 1 in either order', async () => {
  const root = projectInFormat1();
  const shop = path.join(root, '../shop');
  fs.cpSync(path.resolve(import.meta.dirname, 'fixtures/shims-2'), shop, { recursive: true });
  const tests = readFile(shop, 'legacy-names/map-dev.php');
  writeFiles(shop, {
    'lib/Shop/Till.php': '<?php class Shop_Till {}',
    'tests/Stub.php': '<?php class Shop_Tests_Stub {}',
  });
  await mustModwright(shop, 'migrate', 'namespaces');
  expect(readFile(shop, 'legacy-names/map.php')).toMatch(/'naming' => 'paths'[^]*Shop_Cart[^]*Shop_Till/);
  expect(readFile(shop, 'legacy-names/map-dev.php').replace(/.*Stub.*\n/, '')).toBe(tests);

  for (const order of ["'project', 'shop'", "'shop', 'project'"]) {
    const code = `foreach ([${order}] as $package) require "$package/legacy-names/autoload.php";
      foreach ([new Acme\\Db\\Table, new Shop\\Tests\\Fake] as $each) echo LegacyName::of(get_class($each)), ' ';
      echo strtr((new Shop\\Cart)->save(), "\\0", '.');`;
    expect(await runPhpWasm('8.5', path.dirname(root), code)).toBe(
      'Acme_Db_Table Shop_Tests_Fake O:9:"Shop_Cart":1:{s:16:".Shop_Cart.items";i:1;}',
    );
  }
});

test('a baseline of version 1 accepts the classes that it lists, and no other', async () => {
  const root = projectInFormat1();
  expect((await modwright(root, 'migrate', 'status', '--check')).status).toBe(0);
  fs.writeFileSync(path.join(root, 'lib/Acme/Web/Form.php'), '<?php class Acme_Web_Form {}');
  expect((await modwright(root, 'migrate', 'status', '--check')).status).toBe(1);
});

test('settings of version 1 keep their keys and their version, until a flag is remembered', async () => {
  const root = projectInFormat1();
  const settings = () => JSON.parse(fs.readFileSync(path.join(root, 'modwright.json'), 'utf8')) as object;
  const before = settings();
  await mustModwright(root, 'migrate', 'namespaces');
  expect(settings()).toEqual(before);
  await mustModwright(root, 'migrate', 'namespaces', '--exclude', 'tests');
  expect(settings()).toEqual({ ...before, version: 2, migrate: { exclude: ['tests'] } });
});

test('a migration uses settings of version 2', async () => {
  const root = createProject({
    'lib/Page.php': '<?php class Acme_List_Page {}',
    'lib/Kept.php': '<?php class Acme_Kept {}',
    'old/Form.php': '<?php class Acme_Form {}',
    'names.json': '{ "version": 1, "classes": { "Acme_Kept": null } }',
    '../host/index.php': '<?php',
  });
  fs.cpSync(path.resolve(import.meta.dirname, 'fixtures/formats-2'), root, { recursive: true });
  const { stdout } = await mustModwright(root, 'migrate', 'namespaces', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    classes: [{ to: 'Vendor\\Acme\\List\\Page', file: 'src/Vendor/Acme/List/Page.php' }],
  });
});
