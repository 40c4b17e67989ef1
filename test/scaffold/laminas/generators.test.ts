import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwrightJson } from '../../support/cli-in-process.js';
import { CLI, mustRun, run } from '../../support/cli.js';
import { ALBUM_FIELDS } from '../../support/crud-walk.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, readFile, snapshot, writeFiles } from '../../support/project.js';
import { configOf, createApplication, evaluate, mustScaffold, scaffold } from './applications.js';

const COMMANDS = [
  ['module', 'Artist'],
  ['module', 'blog-post', '--fields', ALBUM_FIELDS, '--pattern', 'repository'],
  ['controller', 'Shop/Track', '--actions', 'list,show'],
  ['action', 'Shop/Shop', 'opening-hours'],
  ['model', 'Shop/Track', '--fields', 'title,post:ref(BlogPost)'],
  ['form', 'Shop/ReviewForm', '--fields', 'stars:int'],
  ['service', 'shop/pricing'],
  ['factory', 'Shop/Controller/TrackController'],
  ['config', 'db', '--driver', 'mysql'],
  ['config', 'cache'],
  ['config', 'mail'],
] as [string, ...string[]][];

test('each generator previews without writing, repeats without change, and is undone to the byte', async () => {
  const root = await createApplication();
  const states = [];
  for (const command of COMMANDS) {
    states.push(snapshot(root));
    const preview = await mustScaffold(root, ...command, '--dry-run');
    expect(snapshot(root)).toEqual(states.at(-1));
    expect(await mustScaffold(root, ...command)).toMatchObject({
      applied: true,
      changes: preview.changes,
      findings: [],
    });
    expect(await mustScaffold(root, ...command), command.join(' ')).toMatchObject({ changes: [] });
  }
  for (const state of states.reverse()) {
    await modwrightJson(root, 'undo');
    expect(snapshot(root)).toEqual(state);
  }
});

test('repeating `scaffold app` keeps what modules have added', async () => {
  const root = await createApplication();
  expect(await mustScaffold(root, 'app', '.', '--target', 'laminas')).toMatchObject({ changes: [] });
});

describe('a file that differs', () => {
  const file = 'module/Shop/src/Controller/ShopController.php';

  test('stops the run, shows in a preview, and gives way to --force', async () => {
    const root = await createApplication({ [file]: '<?php // mine' });
    const before = snapshot(root);
    expect((await scaffold(root, 'module', 'Shop')).error).toMatchObject({
      code: 'file-exists',
      message: expect.stringContaining(file),
    });
    expect((await scaffold(root, 'module', 'Shop', '--yes')).error.code).toBe('file-exists');
    expect((await scaffold(root, 'module', 'Shop', '--dry-run')).findings).toContainEqual(
      expect.objectContaining({ code: 'file-exists', file }),
    );
    expect(snapshot(root)).toEqual(before);
    await mustScaffold(root, 'module', 'Shop', '--force');
    expect((await configOf(root, 'Shop')).controllers.factories).toEqual({
      'Shop\\Controller\\ShopController': 'Shop\\Controller\\ShopControllerFactory',
      'Shop\\Controller\\ShopApiController': 'Shop\\Controller\\ShopApiControllerFactory',
    });
  });

  test('is not one that git checked out with other line ends', async () => {
    const root = await createApplication();
    writeFiles(root, { [file]: readFile(root, file).replaceAll('\n', '\r\n') });
    expect(await mustScaffold(root, 'module', 'Shop', '--bare')).toMatchObject({ changes: [] });
  });
});

test.each([
  [['module', 'List'], 'usage', 'ListItem'],
  [['module', 'Laminas'], 'usage', 'LaminasItem'],
  [['module', 'SHop'], 'module-taken', 'Shop'],
  [['module', 'Home'], 'route-taken', 'module.config.php:'],
  [['module', 'Album', '--fields', 'this:int'], 'usage', 'this_value'],
  [['module', 'Album', '--fields', 'by:ref(Artist)'], 'unknown-reference', 'scaffold module Artist'],
  [['module', 'Album', '--fields', 'up:ref(Album)'], 'usage', 'ref(Album)?'],
  [['module', 'Album', '--table', 'a"b'], 'usage', 'ASCII'],
  [['module', 'Album', '--from-sql', 'none.sql'], 'unreadable-file', 'none.sql'],
  [['module', 'RecordKit'], 'usage', 'RecordKitItem'],
  [['module', 'Album', '--target', 'rails'], 'usage', '--target laminas'],
  [['module'], 'usage', 'scaffold module Album'],
  [['controller', 'Track'], 'usage', 'Application, Shop'],
  [['controller', 'Shp/Track'], 'no-module', 'Application, Shop'],
  [['controller', 'Shop/Index'], 'route-taken', '/shop/index'],
  [['controller', 'Shop/Track', '--actions', 'a,A'], 'usage', 'repeated'],
  [['action', 'Shop/Track', 'show'], 'no-class', 'scaffold controller Shop/Track'],
  [['config', 'db'], 'usage', '--driver'],
  [['config', 'db', '--driver', 'mysql', '--host', 'a;b'], 'usage', ';'],
  [['config', 'mail', '--port', '25'], 'usage', '--port'],
] as [[string, ...string[]], string, string][])('refuses %j', async (command, code, hint) => {
  const root = await createApplication();
  const before = snapshot(root);
  const { error } = await scaffold(root, ...command);
  expect([error.code, `${error.message} ${error.nextStep}`]).toEqual([code, expect.stringContaining(hint)]);
  expect(snapshot(root)).toEqual(before);
});

test('a module named Api gives way to the JSON routes of the others', async () => {
  const root = await createApplication();
  await mustScaffold(root, 'module', 'Api', '--bare');
  expect((await configOf(root, 'Api')).router.routes.api.priority).toBe(-1);
});

test('two modules cannot create one table', async () => {
  const root = await createApplication();
  await mustScaffold(root, 'module', 'Album');
  expect((await scaffold(root, 'model', 'Shop/Disc', '--table', 'album')).error.code).toBe('table-taken');
});

test('a reference finds a table with another name, key and label', async () => {
  const root = await createApplication({
    'a.sql': 'CREATE TABLE tbl_people (pid INT PRIMARY KEY, age INT, surname VARCHAR(9) NOT NULL)',
  });
  await mustScaffold(root, 'module', 'Author', '--from-sql', 'a.sql');
  await mustScaffold(root, 'module', 'Book', '--fields', 'author:ref(Author)');
  expect(readFile(root, 'module/Book/schema/pgsql/002_create_book.sql')).toContain('REFERENCES "tbl_people" ("pid")');
  expect(readFile(root, 'module/Book/src/Model/BookDefinition.php')).toContain(
    "refersTo('tbl_people', 'pid', ['surname'])",
  );
});

test('inside a module, its name can be left out', async () => {
  const root = await createApplication();
  await mustScaffold(path.join(root, 'module/Shop/src'), 'service', 'Cart');
  expect((await configOf(root, 'Shop')).service_manager.factories).toEqual({
    'Shop\\Service\\CartService': 'Shop\\Service\\CartServiceFactory',
  });
});

describe('outside an application', () => {
  test('`scaffold module` says how to get one', async () => {
    const root = createProject();
    expect((await scaffold(root, 'module', 'Album')).error.nextStep).toContain('--target laminas');
    expect(fs.readdirSync(root)).toEqual([]);
  });

  test("--target joins a project's own files", async () => {
    const root = createProject({
      'composer.json': '{\n\t"require": {\n\t\t"php": ">=5.3"\n\t},\n\t"scripts": {\n\t\t"test": "make"\n\t}\n}\n',
      'README.md': 'Ours',
      '.gitignore': '/vendor/',
    });
    await mustScaffold(root, 'module', 'Album', '--target', 'laminas');
    expect(JSON.parse(readFile(root, 'composer.json'))).toMatchObject({
      require: { php: '>=5.3', 'laminas/laminas-mvc': '^3.7' },
      scripts: { test: 'make', 'db:migrate': '@php bin/migrate.php' },
      autoload: { 'psr-4': { 'Album\\': 'module/Album/src/' } },
    });
    expect([readFile(root, 'README.md'), readFile(root, '.gitignore').match(/vendor/g)]).toEqual(['Ours', ['vendor']]);
  });
});

describe('config', () => {
  test('the password is only in a file that git ignores', async () => {
    const root = await createApplication({ '.gitignore': '' });
    const password = "it's \\ $ecret\\' ?> é";
    await mustScaffold(
      root,
      'config',
      'db',
      '--driver',
      'pgsql',
      '--host',
      'db.test',
      '--user',
      'me',
      '--password',
      password,
    );
    expect((await evaluate(root, "require 'config/autoload/db.local.php'")).db).toEqual({
      driver: 'Pdo',
      dsn: 'pgsql:host=db.test;port=5432;dbname=project',
      username: 'me',
      password,
    });
    await mustRun(root, 'git', ['init', '-q']);
    await mustRun(root, 'git', ['add', '-A']);
    expect((await run(root, 'git', ['grep', '-lE', 'db.test|\\$ecret'])).stdout).toBe('');
    expect((await mustRun(root, 'git', ['ls-files', 'config'])).stdout).toContain('db.local.php.dist');
  });

  test('caching is switched on, and any later change clears the cache without showing it', async () => {
    const root = await createApplication();
    await mustScaffold(root, 'config', 'cache');
    expect((await evaluate(root, "require 'config/application.config.php'")).module_listener_options).toMatchObject({
      config_cache_enabled: true,
      module_map_cache_enabled: true,
      cache_dir: 'data/cache',
    });
    writeFiles(root, {
      'data/cache/module-config-cache.application.php': '<?php // secret',
      'data/cache/other.php': '',
    });
    await mustScaffold(root, 'config', 'mail', '--patch', '../mail.patch');
    expect(readFile(root, '../mail.patch')).not.toContain('// secret');
    await mustScaffold(root, 'config', 'mail');
    expect(fs.readdirSync(path.join(root, 'data/cache'))).toEqual(['.gitkeep', 'other.php']);
  });

  test('caching is refused while a config holds a closure', async () => {
    const root = await createApplication({ 'config/autoload/x.global.php': "<?php\nreturn ['a' => fn () => 1];" });
    expect((await scaffold(root, 'config', 'cache')).error.message).toContain('x.global.php:2');
  });
});

test('--wrap makes the classes of an old library load with the module', async () => {
  const root = await createApplication({ 'lib/old/students.class.php': '<?php class CStudents {}' });
  await mustScaffold(root, 'module', 'School', '--wrap', 'lib/old');
  const code = "require 'module/School/src/Module.php'; new School\\Module(); echo get_class(new CStudents());";
  expect(await runPhpWasm('8.5', root, code)).toBe('CStudents');
  expect(await evaluate(root, "require 'config/modules.config.php'")).toContain('School');
});

describe('Composer', () => {
  const INSTALLED = { 'vendor/composer/autoload_real.php': '<?php' };

  test('is named when it is not on the machine', async () => {
    const root = await createApplication(INSTALLED);
    const { status, stdout } = await run(root, process.execPath, [CLI, 'scaffold', 'module', 'Album'], { PATH: root });
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/Next:\n {2}composer dump-autoload\n {2}composer db:migrate/),
    ]);
  });

  test('is left to the user when a plugin may have moved packages', async () => {
    const packages = [{ name: 'composer/installers', type: 'composer-plugin' }];
    const root = await createApplication({
      ...INSTALLED,
      'vendor/composer/installed.json': JSON.stringify({ packages }),
    });
    expect(await mustScaffold(root, 'module', 'News', '--bare')).toMatchObject({
      commands: [],
      nextSteps: ['composer dump-autoload'],
    });
  });
});
