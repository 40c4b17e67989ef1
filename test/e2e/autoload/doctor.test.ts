import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { planDoctor } from '../../../src/doctor/doctor.js';
import { explain } from '../../../src/autoload/explain/explain.js';
import {
  BROKEN_APPLICATIONS,
  CACHED,
  classicApplication,
  config,
  controller,
  PACKAGES,
  WORKING_APPLICATION,
} from '../../autoload/broken-applications.js';
import { applyEdits, BROKEN_PROJECTS, type BrokenProject, php } from '../../autoload/broken-projects.js';
import { BROKEN_SCRIPTS } from '../../autoload/broken-scripts.js';
import { apply, summaryOf } from '../../autoload/support.js';
import { mustModwright, mustRun, run } from '../../support/cli.js';
import { useLeanPhp } from '../../support/php-settings.js';
import { createProject, type Files, readFile, writeFiles } from '../../support/project.js';

const installed = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-packages-')));

beforeAll(async () => {
  writeFiles(installed, { 'composer.json': JSON.stringify(PACKAGES) });
  await mustRun(installed, 'composer', ['install', '--no-interaction']);
  useLeanPhp();
  return () => fs.rmSync(installed, { recursive: true, force: true });
});

const CONFIG = 'module/Album/config/module.config.php';
const doctor = (folder: string, fix = false) => planDoctor({ folder, fix, exclude: [], ignore: [] });
const dump = (root: string, ...flags: string[]) => mustRun(root, 'composer', ['dump-autoload', ...flags]);

/** As a web server runs it: in the script's folder. */
async function request(root: string) {
  const settings = ['-d', 'display_errors=1', '-d', 'log_errors=0', '-d', 'error_reporting=8191'];
  return (await run(path.join(root, 'public'), 'php', [...settings, 'index.php'])).stdout;
}

async function setUp(files: Files, dumpFlags: string[] = []) {
  const root = createProject(files);
  if (files['config/application.config.php'])
    fs.cpSync(path.join(installed, 'vendor'), path.join(root, 'vendor'), { recursive: true });
  if (files['composer.json']) await dump(root, ...dumpFlags);
  return root;
}

async function failsAndIsMended({ files, later, dumpFlags, failure, finding, byHand }: BrokenProject) {
  const root = await setUp(files, dumpFlags);
  await request(root);
  applyEdits(root, later);
  expect(await request(root)).toMatch(failure);

  const { findings, tree, nextSteps } = await doctor(root, true);
  expect(findings.map(summaryOf)).toEqual([finding]);
  apply(tree);
  applyEdits(root, byHand);
  // Composer runs only where the report says so.
  const advice = [...nextSteps, ...(byHand ? [findings[0].fix] : [])].join();
  const command = /composer dump-autoload((?: --[\w-]+)*)/.exec(advice);
  if (command || byHand?.['composer.json']) await dump(root, ...(command?.[1].split(' ').slice(1) ?? []));

  expect(await request(root)).toBe('ok');
  expect((await doctor(root)).findings).toEqual([]);
}

describe('a project that fails under PHP works after the fix', () => {
  test.each([...BROKEN_PROJECTS, ...BROKEN_SCRIPTS, ...BROKEN_APPLICATIONS])('$title', failsAndIsMended);
});

test('PHP decides whether a script that does not parse is wrong', async () => {
  const root = createProject({
    'index.php': php("require 'a.php';"),
    'a.php': php('class A {', 'function f() { return 1 }', '}'),
  });
  expect((await doctor(root)).findings).toMatchObject([
    { severity: 'error', file: 'a.php', line: 4, message: expect.stringContaining('unexpected token "}"') },
  ]);
});

test('a closure of a config provider becomes a factory, and the cache that has it goes', async () => {
  const root = await setUp({
    ...WORKING_APPLICATION,
    ...CACHED,
    ...controller('public function __construct($home) { echo basename($home); }'),
    [CONFIG]: config()[CONFIG].replace(/'controllers' => .*/, "'controllers' => (new Provider())->controllers(),"),
    'module/Album/src/Provider.php': php(
      'namespace Album;',
      "class Provider { function controllers() { return ['factories' => [",
      'Controller\\AlbumController::class => fn (): Controller\\AlbumController => new Controller\\AlbumController(__DIR__),',
      ']]; } }',
    ),
  });
  expect([await request(root), await request(root)]).toEqual(['srcok', 'cacheok']);
  apply((await doctor(root, true)).tree);
  expect([await request(root), await request(root)]).toEqual(['srcok', 'srcok']);
});

test('closures become factory classes, and the application runs from its config cache', async () => {
  const services = `'factories' => [
        'album.title' => static function (Container $services): string {
            $lines = <<<TEXT
                one
                  two
                TEXT;
            $title = shout(require __DIR__ . '/title.php') . MARK;

            return implode('|', [$title, __NAMESPACE__, $lines, $services->get('a'), $services->get('b')]);
        },
        'a' => fn () => basename(__FILE__), 'b' => fn () => count(new \\ArrayObject(array_map(fn ($n) => $n, [1]))),
    ]`;
  const controllers = `'factories' => [
        Controller\\AlbumController::class => fn ($services) => new Controller\\AlbumController($services->get('album.title'), dirname(__DIR__)),
    ]`;
  const root = await setUp({
    ...WORKING_APPLICATION,
    ...CACHED,
    ...controller('public function __construct($title, $home) { echo $title, basename($home); }'),
    [CONFIG]: config({ controllers, services })[CONFIG].replace(
      'return [',
      'use Psr\\Container\\ContainerInterface as Container;\nreturn [',
    ),
    'module/Album/config/title.php': php("return 'albums';"),
    'module/Album/src/Module.php': `${WORKING_APPLICATION['module/Album/src/Module.php']}const MARK = '!'; function shout($text) { return strtoupper($text); }`,
  });
  expect(await request(root)).toMatch(/Cannot export|could not be cached|cannot be cached/i);

  const { findings, tree } = await doctor(root, true);
  expect(findings.map(({ code, fixable }) => [code, fixable])).toEqual(Array(4).fill(['config-closure', true]));
  apply(tree);
  const page = 'ALBUMS!|Album|one\n  two|module.config.php|1Albumok';
  expect([await request(root), await request(root)]).toEqual([page, page]);
  expect(readFile(root, 'data/cache/module-config-cache.php')).toContain('AlbumTitleFactory');
  expect(readFile(root, CONFIG)).not.toContain('Container');
  expect(readFile(root, 'module/Album/src/Controller/AlbumControllerFactory.php')).toBe(
    php(
      'namespace Album\\Controller;\n',
      'class AlbumControllerFactory\n{\n    public function __invoke($services)\n    {',
      "        return new AlbumController($services->get('album.title'), dirname(dirname(dirname(__DIR__)) . '/config'));",
      '    }\n}',
    ),
  );
  expect((await doctor(root)).findings).toEqual([]);
});

describe('nothing is reported for', () => {
  const STANDARD = "'Laminas\\Loader\\StandardAutoloader' => ['namespaces' => [__NAMESPACE__ => __DIR__ . '/src']]";
  const withClosure = {
    ...BROKEN_APPLICATIONS.find(({ finding }) => finding.includes('config-closure'))!.files,
  };
  withClosure[CONFIG] = String(withClosure[CONFIG]).replace("require __DIR__ . '/title.php'", "'Albums'");

  test.each([
    ['an application on Composer', WORKING_APPLICATION],
    ['an application on getAutoloaderConfig()', classicApplication(STANDARD)],
    ['a closure that this module manager can cache', withClosure],
  ])('%s', async (_, files) => {
    const root = await setUp(files);
    expect([await request(root), await request(root)]).toEqual(['ok', 'ok']);
    expect((await doctor(root)).findings).toEqual([]);
  });

  test('an autoloader that was generated with --no-dev', async () => {
    const root = await setUp(
      {
        'composer.json': JSON.stringify({
          autoload: { 'psr-4': { 'App\\': 'src/' } },
          'autoload-dev': { 'psr-4': { 'AppTest\\': 'test/' } },
        }),
        'src/A.php': php('namespace App;', 'class A {}'),
        'test/ATest.php': php('namespace AppTest;', 'class ATest {}'),
      },
      ['--no-dev'],
    );
    expect((await doctor(root)).findings).toEqual([]);
    const { problem } = await explain({ input: 'AppTest\\ATest', folder: root, withDev: true });
    expect(problem?.fix).toBe('Run `composer dump-autoload --dev`.');
  });
});

test.each(['laminas/laminas-servicemanager', 'laminas/laminas-validator', 'nikic/php-parser'])(
  '%s has no error',
  async (name) => {
    const root = createProject();
    fs.cpSync(path.join(installed, 'vendor', name), root, { recursive: true });
    fs.cpSync(path.join(installed, 'vendor'), path.join(root, 'vendor'), { recursive: true });
    fs.rmSync(path.join(root, 'vendor', name), { recursive: true });
    await dump(root, '--ignore-platform-reqs', '--no-dev');
    const { findings, fileCount } = await doctor(root);
    expect(fileCount).toBeGreaterThan(20);
    expect(findings.filter(({ severity, code }) => severity === 'error' || code === 'dependencies-missing')).toEqual(
      [],
    );
  },
);

test("explain follows getAutoloaderConfig() as Laminas's loaders do", async () => {
  const loaders = `'Laminas\\Loader\\ClassMapAutoloader' => [__DIR__ . '/autoload_classmap.php'],
    \\Laminas\\Loader\\StandardAutoloader::class => [
      \\Laminas\\Loader\\StandardAutoloader::LOAD_NS => [__NAMESPACE__ => __DIR__ . '/src'],
      'prefixes' => ['Old' => __DIR__ . '/old'],
    ]`;
  const names = [
    'Album\\Module',
    'Album\\Db_Table',
    'Album\\Db_Row',
    'Old_Text_Filter',
    'Old_Plain',
    'Students',
    'Album\\None',
  ];
  const root = await setUp({
    ...classicApplication(loaders),
    'module/Album/src/Db/Table.php': php('namespace Album;', 'class Db_Table {}'),
    'module/Album/src/Db_Row.php': php('namespace Album;', 'class Db_Row {}'),
    'module/Album/old/Text/Filter.php': php('class Old_Text_Filter {}'),
    'module/Album/old/Old/Plain.php': php('class Old_Plain {}'),
    'module/Album/lib/CStudents.php': php('class Students {}'),
    '../names.json': JSON.stringify(names),
  });
  await mustModwright(root, 'autoload', 'classmap', 'module/Album/lib', '-o', 'module/Album/autoload_classmap.php');
  const probe = `ob_start();
    register_shutdown_function(function () {
      ob_end_clean();
      echo json_encode(array_map(fn ($name) => class_exists($name) ? (new ReflectionClass($name))->getFileName() : null,
        json_decode(file_get_contents('../names.json'))));
    });
    require 'public/index.php';`;
  const real: (string | null)[] = JSON.parse(
    (await mustRun(root, 'php', ['-d', 'error_reporting=8191', '-r', probe])).stdout,
  );
  const explained = [];
  for (const input of names) explained.push((await explain({ input, folder: root, withDev: true })).file ?? null);
  expect(explained).toEqual(real.map((file) => file && path.relative(root, file)));
  expect(explained.filter(Boolean)).toHaveLength(4);
});
