import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { createProject, type Files, readFile, snapshot, writeFiles } from '../../support/project.js';
import { createApplication, evaluate, mustScaffold, scaffold, ZF2, ZF3 } from './applications.js';

const MANIFEST = { require: { php: '^8.1', 'laminas/laminas-mvc': '^3.7' } };
const moduleClass = (name: string) => `<?php namespace ${name}; class Module { function getConfig() { return []; } }`;
const configWith = (modules: string, options: string) =>
  `<?php return ['modules' => ${modules}, 'module_listener_options' => [${options}]];`;

/** The web root is the project's, paths start with a constant, and no folder of settings is read. */
const GALLERY: Files = {
  'composer.json': JSON.stringify({ ...MANIFEST, autoload: { 'psr-4': { 'Gallery\\': 'application/src' } } }),
  '.gitignore': '/addons/\n',
  'index.php': `<?php require 'boot.php'; require 'banner.php';
    Gallery\\Application::init(require BASE . '/application/config/application.config.php')->run();`,
  'boot.php': "<?php define('BASE', __DIR__);",
  'banner.php': '<?php echo "Welcome";',
  'application/Module.php': moduleClass('Gallery'),
  'site.php': "<?php return ['service_manager' => ['factories' => ['Laminas\\Session\\SessionManager' => 'Own']]];",
  'application/config/application.config.php': configWith(
    "['Gallery']",
    "'module_paths' => ['Gallery' => BASE . '/application', BASE . '/addons'], 'config_glob_paths' => [BASE . '/site.php']",
  ),
};

describe('a config that lies elsewhere', () => {
  test('is found from a folder inside, and new files go where the application looks', async () => {
    const root = createProject(GALLERY);
    const result = await mustScaffold(path.join(root, 'application/config'), 'module', 'Photo');
    expect([result.root, result.findings]).toEqual([root, []]);
    expect(result.notes).toContainEqual(expect.stringMatching(/^Git ignores .* addons\/Photo\b/));
    const loaded = `(function () { require 'boot.php'; return require 'application/config/application.config.php'; })()`;
    const { modules, module_listener_options: options } = await evaluate(root, loaded);
    expect(modules).toContain('Photo');
    expect(options.config_glob_paths[1]).toBe(`${root}/application/config/autoload/*.{global,local}.php`);
    const { db } = await evaluate(root, "require 'application/config/autoload/db.global.php'");
    expect(path.normalize(db.dsn.slice('sqlite:'.length))).toBe(`${root}/data/database.sqlite`);
    const kit = await evaluate(root, "require 'addons/RecordKit/config/module.config.php'");
    expect(kit.listeners).toEqual(['RecordKit\\SessionListener']);
    expect(fs.existsSync(path.join(root, 'addons/Photo/Module.php'))).toBe(true);
    expect(readFile(root, 'bin/migrate.php')).toContain("require 'vendor/autoload.php';\nrequire_once 'boot.php';\n\n");
    expect((await mustScaffold(root, 'module', 'Photo')).changes).toEqual([]);
  });

  test.each([
    ['config/application.php', {}],
    [
      'etc/app.php',
      {
        'web/index.php': "<?php $app = require __DIR__ . '/../etc/start.php'; $app->run();",
        'etc/start.php': "<?php $file = __DIR__ . '/app.php'; $config = require $file; return App::init($config);",
      },
    ],
    [
      'app/main.php',
      {
        'public/index.php':
          "<?php define('APP', realpath(dirname(__FILE__) . '/../app')); App::init(include APP . '/main.php');",
      },
    ],
  ])('%s gets the module', async (file, files) => {
    const config = configWith("array_merge(['Site'], [] + [])", "'module_paths' => ['module']");
    const root = createProject({ ...files, [file]: config, 'module/Site/Module.php': moduleClass('Site') });
    expect((await mustScaffold(root, 'module', 'News', '--bare')).findings).toEqual([]);
    expect((await evaluate(root, `require '${file}'`)).modules).toEqual(['Site', 'News']);
  });

  test('a whole project in a folder named application keeps its root', async () => {
    const root = createProject(
      Object.fromEntries(Object.entries(ZF3).map(([file, text]) => [`application/${file}`, text])),
    );
    expect((await scaffold(root, 'module', 'News', '--bare')).error.code).toBe('usage');
    const inner = path.join(root, 'application');
    expect((await mustScaffold(inner, 'module', 'News', '--bare')).root).toBe(inner);
  });
});

describe('no application is written over another', () => {
  const OTHER_FRAMEWORK = {
    'composer.json': '{}',
    'public/index.php': "<?php (new App(require __DIR__ . '/../config/application.php'))->run();",
    'config/application.php': "<?php return ['modules' => ['admin']];",
  };

  test.each([
    [OTHER_FRAMEWORK, ['app', '.', '--target', 'laminas', '--force']],
    [OTHER_FRAMEWORK, ['module', 'News', '--target', 'laminas', '--force']],
    [OTHER_FRAMEWORK, ['module', 'News']],
    [OTHER_FRAMEWORK, ['controller', 'News/List']],
    [GALLERY, ['app', '.', '--target', 'laminas', '--force']],
    [{ 'package.json': '{}', 'tsconfig.json': '{}' }, ['app', '.', '--target', 'typescript']],
  ])('refusal %#', async (files, [generator, ...args]) => {
    const root = createProject(files);
    const before = snapshot(root);
    const { error } = await scaffold(root, generator, ...args);
    expect(`${error.message} ${error.nextStep}`).not.toMatch(/--force|--target|scaffold app/);
    expect(snapshot(root)).toEqual(before);
  });

  test('a generated application keeps its edited front controller', async () => {
    const root = await createApplication({ 'public/index.php': '<?php // edited' });
    await mustScaffold(root, 'app', '.', '--target', 'laminas', '--force');
    expect(readFile(root, 'public/index.php')).toBe('<?php // edited');
  });
});

test('a module takes a vendor namespace, and is then found with or without it', async () => {
  const root = await createApplication();
  await mustScaffold(root, 'module', 'ACME\\blog', '--bare');
  await mustScaffold(root, 'controller', 'Blog/Tag');
  expect((await mustScaffold(root, 'module', 'ACME/Blog', '--bare')).changes).toEqual([]);
  const { routes } = (await evaluate(root, "require 'module/ACME/Blog/config/module.config.php'")).router;
  expect(routes['blog.tag'].options.defaults.controller).toBe('ACME\\Blog\\Controller\\TagController');
  expect(JSON.parse(readFile(root, 'composer.json')).autoload['psr-4']['ACME\\Blog\\']).toBe('module/ACME/Blog/src/');
  expect((await scaffold(root, 'module', 'Laminas/Blog')).error.message).toContain('the namespace of a library');
});

describe('Doctrine', () => {
  const connections = (...names: string[]) =>
    `<?php return ['doctrine' => ['connection' => [${names.map((name) => `'${name}' => ['params' => ['password' => 'hunter2']]`)}]]];`;
  const ownFactory = `<?php use Doctrine\\DBAL\\DriverManager;
    return ['service_manager' => ['factories' => ['Site\\Db' => fn () => DriverManager::getConnection(['password' => 'hunter2'])]]];`;

  test.each([
    ['local.php', connections('orm_archive', 'orm_default'), 'doctrine.connection.orm_default'],
    ['doctrine.local.php.dist', connections('shop'), 'doctrine.connection.shop'],
    ['global.php', ownFactory, 'Site\\Db'],
  ])('the connection in %s is shared', async (file, config, service) => {
    const root = createProject({ ...ZF3, [`config/autoload/${file}`]: config });
    const { changes } = await mustScaffold(root, 'module', 'Album');
    const written = changes.map((change: { file: string }) => readFile(root, change.file)).join('');
    expect(written).not.toMatch(/hunter2|database\.sqlite/);
    const classes = `eval('namespace Interop\\Container; interface ContainerInterface {}');
      eval('namespace Zend\\Db\\Adapter\\Driver\\Pdo; class Pdo { function __construct(public $pdo) {} }');
      eval('namespace Zend\\Db\\Adapter; class Adapter { function __construct(public $driver) {} }');
      require 'module/DbAdapter/src/Db/DoctrineAdapterFactory.php';
      $container = new class implements Interop\\Container\\ContainerInterface {
        public $asked;
        function get($name) { $this->asked = $name; return $this; }
        function getNativeConnection() { return new PDO('sqlite::memory:'); }
      };
      $adapter = (new DbAdapter\\Db\\DoctrineAdapterFactory())($container);`;
    expect(await evaluate(root, '[$container->asked, get_class($adapter->driver->pdo)]', classes)).toEqual([
      service,
      'PDO',
    ]);
    expect((await scaffold(root, 'config', 'db', '--driver', 'sqlite')).error.code).toBe('database-is-doctrines');
  });

  test('a connection that cannot be told is asked for', async () => {
    const root = createProject({ ...ZF3, 'config/autoload/local.php': connections('one', 'two') });
    expect((await scaffold(root, 'module', 'Album')).error.message).toContain('doctrine.connection.one, doctrine.');
    const manifest = JSON.stringify({ require: { ...MANIFEST.require, 'doctrine/orm': '^2' } });
    writeFiles(root, { 'config/autoload/local.php': '<?php return [];', 'composer.json': manifest });
    expect((await scaffold(root, 'module', 'Album')).error.message).toContain('requires doctrine/orm');
    await mustScaffold(root, 'config', 'db', '--driver', 'mysql');
    await mustScaffold(root, 'module', 'Album');
  });
});

test('the login compiles once it is rewritten for PHP 5', async () => {
  const root = createProject(ZF2);
  await mustScaffold(root, 'auth');
  const load = `foreach (['Accounts', 'Attempts', 'Visit'] as $name) require "module/Auth/src/Auth/$name.php";`;
  expect(await evaluate(root, "Auth\\Accounts::normalize(' Ada ')", load)).toBe('ada');
});
