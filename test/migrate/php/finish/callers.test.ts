import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatNameMap } from '../../../../src/migrate/name-map.js';
import { composerStandIn } from '../../../support/composer-stand-in.js';
import { createProject, type Files, readFile, writeFiles } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, finalize, migrate, places, run, updateCallers } from './support.js';

const LIBRARY: Files = {
  ...COMPOSER,
  'lib/Acme/Db/Abstract.php': '<?php\nabstract class Acme_Db_Abstract { const ID = 1; }\n',
  'lib/Acme/Db/Table.php': '<?php\nclass Acme_Db_Table extends Acme_Db_Abstract {}\n',
  'lib/Acme/Db/Page.php': '<?php\nif (true) { class Acme_Db_Page { const ID = 2; } function acme_page() {} }\n',
};
const APP: Files = {
  'app/Albums.php':
    '<?php\n\n/** @see Acme_Db_Table */\nclass Shop_Albums extends Acme_Db_Abstract\n{\n    public function kind() { return get_class($this) . parent::class; }\n}\n',
};
const PLAIN =
  "require __DIR__ . '/app/Albums.php';\necho (new Shop_Albums)->kind(), Acme_Db_Table::ID, Acme_Db_Table::class, Acme_Db_Page::ID;";
const READS_NAMES = `${PLAIN}\n$table = new Acme_Db_Table;\necho get_class($table), serialize($table), (int) class_exists('Acme_Db_Table');`;

/** A project that uses the library, with what it printed before the library was migrated. */
async function downstream(place: string, main: string, files: Files = {}) {
  const root = createProject({ ...APP, 'main.php': `<?php\n${main}\n`, ...files });
  const library = path.join(root, place);
  writeFiles(library, LIBRARY);
  const print = () => {
    const hasRules = fs.existsSync(path.join(root, 'composer.json'));
    if (hasRules)
      writeFiles(root, { 'vendor/autoload.php': `<?php ${composerStandIn(library)} ${composerStandIn(root)}` });
    return run(root);
  };
  const before = await print();
  expect(before).not.toMatch(/error|Warning/);
  const { classes } = await migrate(library);
  const names = path.join(root, '../names.json');
  fs.writeFileSync(names, formatNameMap(classes));
  return { root, library, before, print, maps: { json: names, php: path.join(library, 'legacy-names/map.php') } };
}

describe.for(['php', 'json'] as const)('with the %s map', (kind) => {
  test('a Composer project gets the new names, and prints what it did before the library moved', async () => {
    const { root, before, print, maps } = await downstream('vendor/acme/db', `${AUTOLOAD}\n${READS_NAMES}`, {
      'composer.json': '{}',
      'app.ini': 'table = Acme_Db_Table',
    });
    expect(await print()).not.toBe(before);
    const plan = await updateCallers(root, { map: maps[kind] });
    expect(await print()).toBe(before);

    expect(plan.changed).toEqual(['app/Albums.php', 'main.php']);
    expect(plan.classes.map(({ from }) => from).sort()).toEqual(['Acme_Db_Abstract', 'Acme_Db_Table']);
    expect(readFile(root, 'app/Albums.php')).toBe(
      "<?php\n\nuse Acme\\Db\\AbstractDb;\nuse Acme\\Db\\Table;\n\n/** @see Table */\nclass Shop_Albums extends AbstractDb\n{\n    public function kind() { return get_class($this) . 'Acme_Db_Abstract'; }\n}\n",
    );
    expect(readFile(root, 'main.php')).toContain("Table::ID, 'Acme_Db_Table', Acme_Db_Page::ID");
    expect(plan.findings.map(({ code, file }) => `${code} ${file}`)).toEqual([
      'name-in-config app.ini',
      'old-name-in-string main.php',
    ]);
    expect((await updateCallers(root, { map: maps[kind] })).changed).toEqual([]);
  });

  test.for(['../library', 'library'])('an underscore autoloader for %s gets shims of its own', async (place) => {
    const boot = `<?php\nspl_autoload_register(function ($class) {\n    if (strpos($class, 'Acme_') === 0) require __DIR__ . '/${place}/lib/' . strtr($class, '_', '/') . '.php';\n});\n`;
    const main =
      "require __DIR__ . '/boot.php';\nrequire __DIR__ . '/app/Albums.php';\necho Shop_Albums::ID, get_class(new Acme_Db_Table), Acme_Db_Page::ID;";
    const { root, before, print, maps } = await downstream(place, main, { 'boot.php': boot });
    const plan = await updateCallers(root, { map: maps[kind] });
    expect(await print()).toBe(before);
    expect(plan.addsShims).toBe(true);
    expect(plan.changed.filter((file) => file.startsWith('library/'))).toEqual([]);
    expect((await updateCallers(root, { map: maps[kind] })).changed).toEqual([]);
    await finalize(root);
    expect(await print()).toBe(before);
  });
});

test('the project outlives the shims of the library', async () => {
  const { root, library, before, print, maps } = await downstream('vendor/acme/db', `${AUTOLOAD}\n${PLAIN}`, {
    'composer.json': '{}',
  });
  await updateCallers(root, { map: maps.php });
  expect((await finalize(library)).classes.filter(({ status }) => status === 'removed')).toHaveLength(2);
  expect(await print()).toBe(before);
});

test("a rule of the project's own for the old names gets shims, since it does not find the new ones", async () => {
  const { root, before, print, maps } = await downstream('../library', `${AUTOLOAD}\n${PLAIN}`, {
    'composer.json': '{ "require": { "a/b": "*" }, "autoload": { "psr-0": { "Acme_": "../library/lib/" } } }',
  });
  expect((await updateCallers(root, { map: maps.php })).addsShims).toBe(true);
  expect(await print()).toBe(before);
});

describe('references stay', () => {
  const map = (root: string, classes: Record<string, string | null>) => {
    writeFiles(root, { '../names.json': JSON.stringify({ version: 1, classes }) });
    return { map: path.join(root, '../names.json') };
  };
  const files = { 'composer.json': '{ "require": { "acme/log": "*" } }', 'main.php': '<?php\nnew Acme_Log;\n' };

  test('where the map says null', async () => {
    const root = createProject(files);
    expect((await updateCallers(root, map(root, { Acme_Log: null }))).changed).toEqual([]);
  });

  test('in excluded files and other folders', async () => {
    const root = createProject({ ...files, 'app/a.php': files['main.php'], 'app/b.php': files['main.php'] });
    expect(
      (await updateCallers(path.join(root, 'app'), { ...map(root, { Acme_Log: 'Acme\\Log' }), exclude: ['b.php'] }))
        .changed,
    ).toEqual(['app/a.php']);
  });

  test.for([
    ['vendor/acme/log/Log.php', 'library-not-migrated main.php:2'],
    ['patches/Log.php', 'own-class patches/Log.php:1'],
  ])('where %s still declares the old name', async ([file, finding]) => {
    const root = createProject({ ...files, [file]: '<?php class Acme_Log {}' });
    const { changed, findings } = await updateCallers(root, map(root, { Acme_Log: 'Acme\\Log' }));
    expect(changed).toEqual([]);
    expect(places(findings)).toEqual([finding]);
  });
});

test.for([
  ['missing.php', undefined, 'no such file'],
  ['other.php', '<?php return [];', 'not as Modwright wrote it'],
  ['names.json', '{ "version": 1, "classes": { "Acme_Log": "Acme.Log; exit" } }', 'not a PHP class name'],
])('refuses the map %s', async ([name = '', text, cause = '']) => {
  const root = createProject(text === undefined ? {} : { [name]: text });
  const { message } = await updateCallers(root, { map: path.join(root, name) }).catch((error) => error);
  expect(message).toContain(name);
  expect(message).toContain(cause);
});
