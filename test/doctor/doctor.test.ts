import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CODES } from '../../src/doctor/diagnosis.js';
import { CLI, modwright, mustModwright, mustRun } from '../support/cli.js';
import { modwrightJson } from '../support/cli-in-process.js';
import { runPhpWasm } from '../support/php-wasm.js';
import { createProject, type Files, readFile, snapshot, writeFiles } from '../support/project.js';
import { SMALL_LIBRARY } from '../support/small-library.js';
import { BROKEN_APPLICATIONS, PACKAGES, WORKING_APPLICATION } from '../autoload/broken-applications.js';
import { applyEdits, BROKEN_PROJECTS, composerJson, php } from '../autoload/broken-projects.js';
import { BROKEN_SCRIPTS, WORKING_SCRIPTS } from '../autoload/broken-scripts.js';
import { apply, diagnose, findingsIn, summaryOf } from '../autoload/support.js';

const APP = {
  'composer.json': composerJson({ 'psr-4': { 'App\\': 'src/' } }),
  'src/A.php': php('namespace App;', 'class A {}'),
};
const inApp = (...lines: string[]) => ({ ...APP, 'src/B.php': php('namespace App;', ...lines) });
const CONFIG = 'module/Album/config/module.config.php';
const withConfig = (from: string, to: string) => ({
  ...WORKING_APPLICATION,
  [CONFIG]: WORKING_APPLICATION[CONFIG].replace(from, () => to),
});
const UNREGISTERED = "'factories' => [Controller\\AlbumController::class => InvokableFactory::class]";

/** An installed package with these classes, all empty. */
const installed = (...names: string[]) => ({
  'vendor/composer/installed.json': JSON.stringify([
    { name: 'a/b', autoload: { 'psr-4': { '': 'src/' } } },
    ...Object.keys(PACKAGES.require).map((name) => ({ name })),
  ]),
  ...Object.fromEntries(
    names.map((name) => [
      `vendor/a/b/src/${name.replaceAll('\\', '/')}.php`,
      php(name.replace(/(.*)\\(.*)/, 'namespace $1; class $2 {}')),
    ]),
  ),
});
const FRAMEWORK = [
  'Laminas\\Mvc\\Application',
  'Laminas\\Mvc\\Controller\\AbstractActionController',
  'Laminas\\ServiceManager\\Factory\\InvokableFactory',
];
const WITH_ZEND_NAME = {
  ...WORKING_APPLICATION,
  'module/Album/src/Old.php': php('namespace Album;', 'use Zend\\Db\\Sql;', 'class Old extends Sql {}'),
};
const WITH_ROUTER = {
  ...WORKING_APPLICATION,
  ...installed(...FRAMEWORK, 'Laminas\\Router\\Module'),
  'config/modules.config.php': php("return ['Album'];"),
};
const listing = (name: string) => ({ 'config/modules.config.php': php(`return ['${name}', 'Album'];`) });

// test/e2e/autoload runs these under PHP, before and after.
describe('finds and mends', () => {
  const projects = [...BROKEN_PROJECTS, ...BROKEN_SCRIPTS, ...BROKEN_APPLICATIONS].filter(
    ({ later, needsPackages }) => !later && !needsPackages,
  );
  test.each(projects)('$title', async ({ files, finding, byHand, advice = '' }) => {
    const root = createProject(files);
    const { findings, tree } = await diagnose(root, true);
    expect(findings.map(summaryOf)).toEqual([finding]);
    expect(findings[0]).toMatchObject({ fix: expect.stringContaining(advice), fixable: !byHand });
    apply(tree);
    applyEdits(root, byHand);
    expect(await findingsIn(root)).toEqual([]);
  });
});

test.each([
  ['warning', "throw new \\Exception('Not a ' . Old\\A::class);"],
  ['error', '$class = Old\\A::class; return new $class();'],
])('gives a %s for the ::class of a missing class in `%s`', async (severity, code) => {
  const root = createProject(inApp(`class B { function f() { ${code} } }`));
  expect(await findingsIn(root)).toEqual([`${severity} unknown-class src/B.php:4`]);
});

describe('reports nothing for', () => {
  test.each<[string, Files]>([
    ...WORKING_SCRIPTS,
    [
      'an import of a namespace',
      { ...inApp('use App\\Sub;', 'class B {}'), 'src/Sub/C.php': php('namespace App\\Sub;', 'class C {}') },
    ],
    [
      'a class that is tested for',
      inApp('use Other\\Thing;', 'class B { function f() { return class_exists(Thing::class); } }'),
    ],
    [
      'a ::class that names a service',
      { ...inApp('class B { const NAME = Table::class; }'), 'config/a.php': php('return [App\\Table::class => 1];') },
    ],
    [
      'a ::class whose service is registered under a string',
      { ...inApp('class B { const NAME = Table::class; }'), 'config/a.php': php("return ['App\\Table' => 'x'];") },
    ],
    [
      'classes of packages that are suggested, or for development, and not installed',
      {
        ...inApp('use Gelf\\Message, PHPUnit\\Framework\\TestCase;', 'class B extends TestCase implements Message {}'),
        'composer.json': composerJson(
          { 'psr-4': { 'App\\': 'src/' } },
          { suggest: { 'graylog2/gelf-php': '' }, 'require-dev': { 'phpunit/phpunit': '*' } },
        ),
      },
    ],
    [
      'Zend names that the bridge serves',
      {
        ...WITH_ZEND_NAME,
        ...listing('Zend\\Db'),
        ...installed(...FRAMEWORK, 'Laminas\\Db\\Sql', 'Laminas\\ZendFrameworkBridge\\Autoloader'),
      },
    ],
    ['a router that is listed', { ...WITH_ROUTER, ...listing('Laminas\\Router') }],
    [
      'a helper class that only its own file uses',
      inApp('class B { function f() { return new Helper(); } }', 'class Helper {}'),
    ],
    [
      'a class of a required extension',
      {
        ...inApp('use Redis;', 'class B extends Redis {}'),
        'composer.json': composerJson({ 'psr-4': { 'App\\': 'src/' } }, { require: { 'ext-redis': '*' } }),
      },
    ],
    [
      'a class that is required by hand',
      { ...APP, 'lib/c.php': php('class C {}'), 'run.php': php("require 'lib/c.php';", 'new C();') },
    ],
    [
      'classes behind a home-made autoloader',
      {
        ...APP,
        'lib/c.php': php('class C {}'),
        'run.php': php("spl_autoload_register('load');", 'new C(); new App\\A();'),
      },
    ],
    [
      'other letter case without an autoloader',
      { 'c.php': php('class C {}'), 'index.php': php("require 'c.php';", 'new c();') },
    ],
    [
      'conditional duplicates',
      {
        'a.php': php('if (PHP_OS) { class C {} }'),
        'b.php': php('class C {}'),
        'index.php': php("require 'a.php';", "require 'b.php';"),
      },
    ],
    [
      'a script that loads the autoloader through another',
      {
        ...APP,
        'boot.php': php("require __DIR__ . '/vendor/autoload.php';"),
        'index.php': php("require 'boot.php';", 'new App\\A();'),
      },
    ],
    ["a tool's config", { ...APP, 'cli-config.php': php('return new App\\A();') }],
    [
      'a path after chdir',
      {
        'public/index.php': php('chdir(dirname(__DIR__));', "require 'lib/a.php';"),
        'lib/a.php': php("require './lib/b.php';"),
        'lib/b.php': php(),
      },
    ],
    [
      'a path in the include path',
      {
        'index.php': php('set_include_path(__DIR__);'),
        'Pear/A.php': php("require_once 'Pear/B.php';"),
        'Pear/B.php': php(),
      },
    ],
    ['a library with the name of its caller', { 'lib/HtmlPurifier.php': php("require_once 'HTMLPurifier.php';") }],
    [
      'broken fixtures',
      { ...APP, 'test/fixtures/a.php': php('class {'), 'test/fixtures/b.php': php('namespace App;', 'class A {}') },
    ],
    ['an empty class map beside other rules', { ...APP, 'autoload_classmap.php': php('return array();') }],
    [
      'a controller from an abstract factory',
      withConfig(UNREGISTERED, "'abstract_factories' => ['Laminas\\Mvc\\Controller\\LazyControllerAbstractFactory']"),
    ],
    [
      'a controller that another method registers',
      {
        ...withConfig(UNREGISTERED, ''),
        'module/Album/src/Module.php': WORKING_APPLICATION['module/Album/src/Module.php'].replace(
          '{',
          "{ function getControllerConfig() { return ['factories' => [Controller\\AlbumController::class => function () {}]]; }",
        ),
      },
    ],
    [
      'a controller from a config provider',
      {
        ...withConfig(`[${UNREGISTERED}]`, '(new Provider())->controllers()'),
        'module/Album/src/Provider.php': php(
          'namespace Album;',
          "class Provider { function controllers() { return ['factories' => [Controller\\AlbumController::class => 1]]; } }",
        ),
      },
    ],
    [
      "an alias for a package's service",
      withConfig("'service_manager' => [", "'service_manager' => ['aliases' => ['translator' => 'MvcTranslator']"),
    ],
    [
      'a route that gets its namespace from a default',
      withConfig(
        "'controller' => Controller\\AlbumController::class",
        "'__NAMESPACE__' => 'Album\\Controller', 'controller' => 'album-controller'",
      ),
    ],
  ])('%s', async (_, files) => {
    expect(await findingsIn(createProject(files))).toEqual([]);
  });
});

describe('reports, and leaves alone', () => {
  const user = (...lines: string[]) => ({
    'public/index.php': php("require __DIR__ . '/../vendor/autoload.php';", ...lines),
  });
  test.each<[string, Files, string]>([
    [
      'a namespace whose two names are both in use',
      { ...APP, 'src/Sub/C.php': php('namespace App;', 'class C {}'), ...user('new App\\C(); new App\\Sub\\C();') },
      'error namespace-mismatch',
    ],
    [
      'a misplaced class that nothing uses',
      { ...APP, 'src/Sub/C.php': php('namespace App;', 'class C {}') },
      'warning namespace-mismatch',
    ],
    [
      'a file that would move away from its data',
      {
        ...APP,
        'src/C.php': php('namespace App\\Sub;', 'class C { const HOME = __DIR__; }'),
        ...user('new App\\Sub\\C();'),
      },
      'error namespace-mismatch',
    ],
    [
      'a PHP 4 constructor, which a namespace would disable',
      { ...APP, 'src/C.php': php('class C { function C() {} }'), ...user('new App\\C();') },
      'error namespace-mismatch',
    ],
    [
      'a folder that a path names',
      {
        ...APP,
        'src/sub/C.php': php('namespace App\\Sub;', 'class C {}'),
        ...user("new App\\Sub\\C(glob('../src/sub/*'));"),
      },
      'error letter-case',
    ],
    [
      'a script that cron runs by its path, and whose class other code uses',
      { ...APP, 'src/job.php': php('namespace App;', 'class Job {}', 'new Job();'), ...user('new App\\Job();') },
      'error letter-case',
    ],
    ...Object.entries({
      'tool.yml': 'preload: src/c.php',
      'deploy/shop.cron': '@daily cd src && php c.php',
      'run.bat': 'php src\\c.php',
      'lib/jobs.php': php("function start() { exec('php src/c.php --all'); }"),
      'src/c.php': php('namespace App;', 'class C {}', "echo 'report';"),
    }).map(([file, text]): [string, Files, string] => [
      `a path that ${file} counts on`,
      { ...APP, 'src/c.php': php('namespace App;', 'class C {}'), [file]: text, ...user('new App\\C();') },
      'error letter-case',
    ]),
    [
      'a config file that is made from a sample',
      { 'config.sample.php': php(), 'index.php': php("require __DIR__ . '/config.php';") },
      'warning missing-include',
    ],
    [
      'a script that only our parser refuses',
      { 'index.php': php('for (?><?php ;) break;') },
      'warning unreadable-file',
    ],
    ['a class behind a short open tag', { 'a.php': '<? class A {}' }, 'warning invalid-header'],
    [
      'a class in a file that runs code',
      { ...APP, 'lib/job.php': php('class Job {}', 'run();'), ...user('new Job();') },
      'error unreachable-class',
    ],
    [
      'a late import where both classes exist',
      inApp('class B extends A {}', 'use ArrayObject as A;'),
      'warning late-import',
    ],
    [
      'a relative path with two readings',
      {
        'index.php': php("require 'lib/a.php';"),
        'lib/a.php': php("require './b.php';"),
        'lib/b.php': php(),
        'b.php': php(),
      },
      'warning relative-include',
    ],
    ['an unused import of nothing', inApp('use App\\Gone;', 'class B {}'), 'warning unknown-class'],
    [
      "a class that loses to a package's",
      {
        ...APP,
        'vendor/composer/installed.json': JSON.stringify([{ name: 'a/b', autoload: { classmap: ['A.php'] } }]),
        'vendor/a/b/A.php': APP['src/A.php'],
      },
      'warning duplicate-class',
    ],
    [
      "a slip in the name of a package's class",
      { ...inApp('use Log\\Loger;', 'class B extends Loger {}'), ...installed('Log\\Logger') },
      'error unknown-class',
    ],
    [
      "what may be a class of a package's other version",
      { ...inApp('use Db\\Mysql57;', 'class B extends Mysql57 {}'), ...installed('Db\\Mysql56') },
      'warning unknown-class',
    ],
    [
      'a Zend name in a Laminas application',
      { ...WITH_ZEND_NAME, ...installed(...FRAMEWORK, 'Laminas\\Db\\Sql') },
      'error unknown-class',
    ],
    ['routes without the router in the module list', WITH_ROUTER, 'error module-not-listed'],
    ['a file that cannot be parsed', { ...APP, 'lib/a.php': php('class {') }, 'warning unreadable-file'],
    [
      'a cycle of aliases',
      withConfig("'service_manager' => [", "'service_manager' => ['aliases' => ['a' => 'a']"),
      'error broken-alias',
    ],
    [
      'a factory in a string that names nothing',
      withConfig('=> InvokableFactory::class', "=> 'Album\\Controller\\Nothing'"),
      'error unknown-class',
    ],
    [
      'a closure that takes a variable along, before caching is on',
      withConfig('=> InvokableFactory::class', '=> function () use ($title) {}'),
      'warning config-closure',
    ],
  ])('%s', async (_, files, finding) => {
    const { findings, tree } = await diagnose(createProject(files), true);
    expect(findings.map(({ severity, code }) => `${severity} ${code}`)).toEqual([finding]);
    expect(tree.changes()).toEqual([]);
  });
});

test.each([
  ['fn () => new Controller\\AlbumController($title)', 'takes $title'],
  ['fn () => $this->make()', 'uses $this'],
  ["function () { return require 'make.php'; }", 'beside the config'],
])('says why --fix leaves the closure %s', async (closure, reason) => {
  const { findings } = await diagnose(createProject(withConfig('=> InvokableFactory::class', `=> ${closure}`)), true);
  expect(findings).toMatchObject([{ code: 'config-closure', fixable: false, fix: expect.stringContaining(reason) }]);
});

test('takes links for what they lead to, and renames no folder that would leave one behind', async () => {
  const root = createProject({
    'composer.json': composerJson({ 'psr-4': { 'App\\': 'src/' }, classmap: ['old'] }),
    'src/sub/C.php': php('namespace App\\Sub;', 'class C {}'),
    'old/a.php': php('class A {}'),
    'lib/b.php': php('class B {}'),
    'index.php': php("require 'vendor/autoload.php';", "require 'shared/b.php';", 'new A(new B(), new App\\Sub\\C());'),
  });
  fs.linkSync(`${root}/old/a.php`, `${root}/old/same.php`);
  fs.symlinkSync('lib', `${root}/shared`);
  fs.symlinkSync('../../index.php', `${root}/src/sub/home`);
  expect((await diagnose(root, true)).findings).toMatchObject([{ code: 'letter-case', fixable: false }]);
});

test('reports a folder that it cannot list, and checks the rest', async () => {
  const root = createProject({
    ...inApp('class B extends Exception implements Data\\Row {}'),
    'composer.json': composerJson({ 'psr-4': { 'App\\': 'src/', 'App\\Data\\': 'my data/' } }),
    'src/Data/Other.php': php('namespace App\\Data;', 'class Other {}'),
    'my data/Row.php': php('namespace App\\Data;', 'interface Row {}'),
  });
  const list = fs.readdirSync;
  // The administrator can list any folder.
  vi.spyOn(fs, 'readdirSync').mockImplementation(((folder: string, options: never) => {
    if (folder.includes('my data')) throw new Error('EACCES: permission denied');
    return list(folder, options);
  }) as typeof list);
  onTestFinished(() => void vi.restoreAllMocks());
  expect((await diagnose(root)).findings).toMatchObject([
    { code: 'unqualified-global-class' },
    { code: 'unreadable-folder', file: 'my data', fix: expect.stringContaining('--exclude "my data"') },
  ]);
});

test.each(['vendor', 'vendor/composer'])('checks the project although it cannot list %s', async (closed) => {
  const root = createProject({ ...inApp('class B extends Exception {}'), 'vendor/composer/installed.json': '{ oops' });
  const list = fs.readdirSync;
  vi.spyOn(fs, 'readdirSync').mockImplementation(((folder: string, options: never) => {
    if (folder.includes(`/${closed}`)) throw new Error('EACCES: permission denied');
    return list(folder, options);
  }) as typeof list);
  onTestFinished(() => void vi.restoreAllMocks());
  expect(await findingsIn(root)).toEqual([
    'error unqualified-global-class src/B.php:4',
    `warning unreadable-folder ${closed}:1`,
  ]);
  const { error } = await modwrightJson(root, 'autoload', 'explain', 'App/A');
  expect(error).toMatchObject({ code: 'unreadable-folder', message: expect.stringContaining(closed) });
});

test('several repairs in one file keep its encoding and line ends, and the result runs', async () => {
  const lines = [
    '<?php',
    '// caf\xe9',
    'namespace App;',
    '',
    'class B',
    '{',
    "    static function f() { require '../ok.php'; return new C() && new ArrayObject(); }",
    '}',
    'use SplObjectStorage as C;',
    '',
  ];
  const root = createProject({ ...APP, 'src/B.php': Buffer.from(lines.join('\r\n'), 'latin1'), 'ok.php': 'ok' });
  apply((await diagnose(root, true)).tree);
  expect(readFile(root, 'src/B.php', 'latin1').split('\r\n')).toEqual([
    ...lines.slice(0, 4),
    'use SplObjectStorage as C;',
    '',
    ...lines.slice(4, 6),
    "    static function f() { require __DIR__ . '/../ok.php'; return new C() && new \\ArrayObject(); }",
    '}',
    '',
  ]);
  expect(await runPhpWasm('7.4', root, "require 'src/B.php'; App\\B::f();")).toBe('ok');
});

test('of two repairs that collide, the second waits for the next run', async () => {
  const root = createProject({ ...APP, 'src/job.inc': php('new A();', 'use app\\A;', 'new A();') });
  for (const fixable of [[true, false], [true]]) {
    const { findings, tree } = await diagnose(root, true);
    expect(findings.map((finding) => finding.fixable)).toEqual(fixable);
    apply(tree);
  }
  expect(readFile(root, 'src/job.inc')).toBe(php('use App\\A;', 'new A();', 'new A();'));
});

describe('finds nothing in what Modwright writes', () => {
  test('a scaffolded application with a wrapped library', async () => {
    const home = createProject();
    await modwrightJson(home, 'scaffold app', 'shop', '--target', 'laminas', '--no-install');
    const root = path.join(home, 'shop');
    writeFiles(root, { 'library/CStudents.php': php('class Students {}') });
    for (const args of [
      ['Album', '--fields', 'title'],
      ['Post', '--pattern', 'repository', '--fields', 'album:ref(Album)?'],
      ['Legacy', '--wrap', 'library'],
    ])
      expect(await modwrightJson(root, 'scaffold module', ...args, '--no-install')).toMatchObject({ applied: true });
    expect(await findingsIn(root)).toEqual([]);
  });

  test('a migrated library', async () => {
    const root = createProject(SMALL_LIBRARY);
    expect(await modwrightJson(root, 'migrate namespaces')).toMatchObject({ applied: true });
    expect(await findingsIn(root)).toEqual([]);
  });

  test('nothing new in a migrated script that lacked its autoloader before', async () => {
    const root = createProject({
      'boot.php': php(
        "spl_autoload_register(fn ($name) => require __DIR__ . '/lib/' . strtr($name, '_', '/') . '.php');",
      ),
      'lib/Acme/Moved.php': php('class Acme_Moved {}'),
      'lib/Plain.php': php('class Plain {}'),
      'main.php': php('echo count([new Acme_Moved(), new Plain()]);'),
    });
    const codes = async () => (await diagnose(root)).findings.map(({ code }) => code);
    expect(await codes()).toEqual(['no-autoloader']);
    expect(await modwrightJson(root, 'migrate namespaces')).toMatchObject({ applied: true });
    expect(await codes()).toEqual(['no-autoloader']);
  });
});

describe('the command', () => {
  const FAULTY = { ...inApp('class B extends Exception {}'), 'src/a,b/c.php': php("require '../A.php';") };

  test('previews, repairs and undoes, and exits with 1 while an error remains', async () => {
    const root = createProject(FAULTY);
    const before = snapshot(root);
    const report = await modwright(path.join(root, 'src'), 'doctor');
    expect(report.status).toBe(1);
    expect(report.stdout).toMatch(/src\/B\.php:4 .*App\\Exception.*\n.*use Exception;/);
    expect((await modwright(root, 'doctor', '--fix', '--dry-run')).stdout).toContain('+use Exception;');
    expect(snapshot(root)).toEqual(before);

    const fixed = JSON.parse((await mustModwright(root, 'doctor', '--fix', '--json')).stdout);
    expect(fixed).toMatchObject({ applied: true, changes: [{ file: 'src/B.php' }, { file: 'src/a,b/c.php' }] });
    expect(Object.keys(fixed.findings[0])).toEqual(['code', 'severity', 'file', 'line', 'message', 'fix', 'fixable']);
    expect((await modwright(root, 'doctor', '--strict')).status).toBe(1);
    await mustModwright(root, 'undo');
    expect(snapshot(root)).toEqual(before);
  });

  test('writes annotations for GitHub, less what is excluded or ignored', async () => {
    const root = createProject(FAULTY);
    const flags = ['--format', 'github', '--exclude', 'B.php', '--ignore', 'dependencies-missing'];
    const { stdout } = await mustRun(root, process.execPath, [CLI, 'doctor', ...flags], {
      GITHUB_WORKSPACE: path.dirname(root),
    });
    expect(stdout).toMatch(
      /^::warning file=project\/src\/a%2Cb\/c\.php,line=3,title=relative-include::.*%0AFix: .*\nChecked/,
    );
  });

  test('refuses a folder without PHP, and names a broken composer.json', async () => {
    await expect(diagnose(createProject())).rejects.toThrow(/no PHP file/);
    await expect(diagnose(createProject({ 'composer.json': '{"a" 1}' }))).rejects.toThrow(/composer\.json:1/);
  });
});

test('the manual lists every code', () => {
  const manual = fs.readFileSync(path.join(import.meta.dirname, '../../docs/doctor.md'), 'utf8');
  expect(CODES.filter((code) => !manual.includes(`| \`${code}\``))).toEqual([]);
});
