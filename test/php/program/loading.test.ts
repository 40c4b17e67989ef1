import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Program } from '../../../src/php/program/program.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { programAt, programOf, projectOf, type Sources } from './support.js';

/** For each name, the file that declares the class that loads. */
type Loads = Record<string, string | null>;

const composer = (autoload: object, more = {}) => ({ 'composer.json': JSON.stringify({ autoload, ...more }) });
const installed = (...packages: object[]) => ({ 'vendor/composer/installed.json': JSON.stringify({ packages }) });

function loadsOf({ loading }: Program, names: Loads): Loads {
  return Object.fromEntries(Object.keys(names).map((name) => [name, loading.actual().declaringFileOf(name) ?? null]));
}

/** Asks PHP for each name in a request of its own, after boot.php. 7.4 still has `__autoload`. */
async function loadsInPhp(root: string, names: Loads) {
  const loads: Loads = {};
  for (const name of Object.keys(names)) {
    const file = `substr((new ReflectionClass('${name}'))->getFileName(), strlen(getcwd()) + 1)`;
    const code = `error_reporting(0); require './boot.php'; echo class_exists('${name}') ? ${file} : 'none';`;
    const printed = await runPhpWasm('7.4', root, code);
    loads[name] = printed === 'none' ? null : printed;
  }
  return loads;
}

describe('Composer', () => {
  test.for<[string, Sources, Loads]>([
    [
      'PSR-0 keeps the prefix, and takes underscores for folders in the short name only',
      {
        ...composer({ 'psr-0': { Acme_: 'lib/', 'My_Ns\\': 'lib' } }),
        'lib/Acme/Db/Table.php': 'class Acme_Db_Table {}',
        'lib/My_Ns/A/B.php': 'namespace My_Ns; class A_B {}',
        'lib/Other/A.php': 'class Other_A {}',
      },
      { Acme_Db_Table: 'lib/Acme/Db/Table.php', 'My_Ns\\A_B': 'lib/My_Ns/A/B.php', Other_A: null, acme_db_table: null },
    ],
    [
      'PSR-4 drops the prefix, and keeps underscores',
      {
        ...composer({ 'psr-4': { 'App\\': 'src/' } }),
        'src/Db/A_B.php': 'namespace App\\Db; class A_B {}',
        'src/C/D.php': 'namespace App; class C_D {}',
      },
      { 'App\\Db\\A_B': 'src/Db/A_B.php', 'App\\C_D': null },
    ],
    [
      'the longest prefix comes first, then each folder in turn, then the fallback',
      {
        ...composer({ 'psr-4': { '': 'any/', 'App\\': ['one/', 'two/'], 'App\\Db\\': 'db/' } }),
        'db/A.php': 'namespace App\\Db; class A {}',
        'one/Db/A.php': 'namespace App\\Db; class A {}',
        'one/B.php': 'namespace App; class B {}',
        'two/B.php': 'namespace App; class B {}',
        'two/C.php': 'namespace App; class C {}',
        'any/App/C.php': 'namespace App; class C {}',
        'any/App/D.php': 'namespace App; class D {}',
      },
      { 'App\\Db\\A': 'db/A.php', 'App\\B': 'one/B.php', 'App\\C': 'two/C.php', 'App\\D': 'any/App/D.php' },
    ],
    [
      'the class map comes before PSR-4, and that before PSR-0',
      {
        ...composer({ 'psr-0': { '': 'zero/' }, 'psr-4': { '': 'four/' }, classmap: ['map/'] }),
        'map/x.php': 'class A {}',
        'four/A.php': 'class A {}',
        'four/B.php': 'class B {}',
        'zero/B.php': 'class B {}',
      },
      { A: 'map/x.php', B: 'four/B.php' },
    ],
    [
      'the first file that exists is the only one tried',
      { ...composer({ 'psr-0': { '': ['one/', 'two/'] } }), 'one/A.php': 'class B {}', 'two/A.php': 'class A {}' },
      { A: null },
    ],
    [
      'a class map takes folders and files, by the exact name, and only code',
      {
        ...composer({ classmap: ['lib', 'one.php'] }),
        'lib/deep/x.inc': 'class A {} class B {} /* class C {} */ $d = "class D {}";',
        'library/x.php': 'class E {}',
        'one.php': 'class F {}',
      },
      { A: 'lib/deep/x.inc', B: 'lib/deep/x.inc', a: null, C: null, D: null, E: null, F: 'one.php' },
    ],
    [
      'a wildcard in a class map stands for part of one name',
      {
        ...composer({ classmap: ['mod-*/lib'] }),
        'mod-a/lib/x.php': 'class A {}',
        'mod-b/lib/deep/x.php': 'class B {}',
        'mod-b/src/x.php': 'class C {}',
        'mod-b/deep/lib/x.php': 'class D {}',
        'other/lib/x.php': 'class E {}',
      },
      { A: 'mod-a/lib/x.php', B: 'mod-b/lib/deep/x.php', C: null, D: null, E: null },
    ],
    [
      'exclude-from-classmap leaves files to the other rules',
      {
        ...composer({
          classmap: ['lib'],
          'psr-0': { D: 'lib/old' },
          'exclude-from-classmap': ['/lib/old/', '**/Tests/'],
        }),
        'lib/older/x.php': 'class A {}',
        'lib/old/x.php': 'class B {}',
        'lib/a/b/Tests/x.php': 'class C {}',
        'lib/old/D.php': 'class D {}',
      },
      { A: 'lib/older/x.php', B: null, C: null, D: 'lib/old/D.php' },
    ],
    [
      'files are loaded up front, with what they include outside functions',
      {
        ...composer({ files: ['start.php'] }),
        'start.php': "class A {} require __DIR__ . '/b.php'; function f() { require __DIR__ . '/c.php'; }",
        'b.php': 'class B {}',
        'c.php': 'class C {}',
      },
      { A: 'start.php', a: 'start.php', B: 'b.php', C: null },
    ],
    [
      'only installed packages count, after the project',
      {
        ...composer({ 'psr-0': { P_: 'lib' } }, { require: { 'p/p': '*' } }),
        ...installed({ name: 'p/p', version: '1.0', autoload: { 'psr-0': { P_: 'src' } } }),
        'lib/P/A.php': 'class P_A {}',
        'vendor/p/p/src/P/A.php': 'class P_A {}',
        'vendor/p/p/src/P/B.php': 'class P_B {}',
        'vendor/q/q/Q.php': 'class Q {}',
      },
      { P_A: 'lib/P/A.php', P_B: 'vendor/p/p/src/P/B.php', Q: null },
    ],
    [
      'the include path is searched if that is switched on',
      {
        ...composer({}, { 'include-path': ['pear/'], config: { 'use-include-path': true } }),
        'pear/A/B.php': 'class A_B {}',
      },
      { A_B: 'pear/A/B.php' },
    ],
    [
      'the include path is not searched otherwise',
      { ...composer({}, { 'include-path': ['pear/'] }), 'pear/A/B.php': 'class A_B {}' },
      { A_B: null },
    ],
    [
      'a class among the files is there before any rule is asked',
      {
        ...composer({ files: ['patch.php'], 'psr-0': { '': 'lib' } }),
        'patch.php': 'class A {}',
        'lib/A.php': 'class A {}',
      },
      { A: 'patch.php' },
    ],
  ])('%s', async ([, sources, loads]) => {
    expect(loadsOf(await programOf(sources), loads)).toEqual(loads);
  });

  test.for([true, false])('autoload-dev counts if development packages do: %s', async (withDev) => {
    const sources = { ...composer({}, { 'autoload-dev': { classmap: ['dev'] } }), 'dev/a.php': 'class A {}' };
    expect((await programOf(sources, { withDev })).loading.intended().loads('A')).toBe(withDev);
  });

  test('the class map of a path repository covers files of the project', async () => {
    const root = projectOf({
      ...composer({}),
      ...installed({ name: 'acme/db', 'install-path': '../acme/db', autoload: { classmap: ['lib'] } }),
      'packages/db/lib/x.php': 'class A {}',
      'packages/db/bin/x.php': 'class B {}',
    });
    fs.mkdirSync(path.join(root, 'vendor/acme'));
    fs.symlinkSync(path.join(root, 'packages/db'), path.join(root, 'vendor/acme/db'), 'junction');
    const { loading } = await programAt(root);
    expect(['A', 'B'].filter((name) => loading.intended().loads(name))).toEqual(['A']);
    expect(loading.composer?.ownerLoading('A', 'packages/db/lib/x.php')?.origin).toBe('acme/db');
    expect(loading.composer?.isInClassMap('packages/db/lib/not-yet.php')).toBe(true);
    expect(loading.composer?.isInClassMap('packages/db/bin/x.php')).toBe(false);
  });

  test.for<[string, object]>([
    ['Acme_Right', { outcome: 'found', path: 'lib/Acme/Right.php', prefix: 'Acme_', origin: 'autoload' }],
    ['Acme_Gone', { outcome: 'no-file', path: 'lib/Acme/Gone.php' }],
    ['Acme_Lower', { outcome: 'other-case', actualPath: 'lib/Acme/lower.php' }],
    ['Acme_Wrong', { outcome: 'wrong-file', declares: ['Acme_Other'] }],
  ])('the steps for %s tell what happens', async ([name, step]) => {
    const { loading } = await programOf({
      ...composer({ 'psr-0': { Acme_: 'lib/' } }),
      'lib/Acme/Right.php': 'class Acme_Right {}',
      'lib/Acme/lower.php': 'class Acme_Lower {}',
      'lib/Acme/Wrong.php': 'class Acme_Other {}',
    });
    const { steps, hit } = loading.intended().lookUp(name);
    expect(steps.filter(({ rule }) => rule === 'psr-0')).toMatchObject([step]);
    expect(hit !== undefined).toBe(name === 'Acme_Right');
  });
});

describe("a project's own autoloader", () => {
  const LIBRARY = {
    'lib/Acme/Db/Table.php': 'class Acme_Db_Table {}',
    'lib/Acme/misplaced.php': 'class Acme_Lost {}',
    'lib/Other/Thing.php': 'class Other_Thing {}',
  };
  const ONLY_ACME = { Acme_Db_Table: 'lib/Acme/Db/Table.php', Acme_Lost: null, Other_Thing: null };
  const ALL = { ...ONLY_ACME, Other_Thing: 'lib/Other/Thing.php' };
  const NONE = { ...ONLY_ACME, Acme_Db_Table: null };
  const PATH = "strtr($name, '_', '/') . '.php'";
  const LOAD = `$file = __DIR__ . '/lib/' . ${PATH}; if (is_file($file)) require $file;`;
  const closure = (body: string) => ({ 'boot.php': `spl_autoload_register(function ($name) { ${body} });` });

  const OBJECT_LOADER = `class Acme_Loader {
    private static $made = array();
    private $folder;
    function __construct($folder = null) {
      if ($folder === null) $folder = dirname(__FILE__) . '/..';
      $this->folder = is_dir(realpath($folder)) ? realpath($folder) : $folder;
    }
    static function start($folder = null) {
      $slot = $folder ? $folder : 'default';
      if (!isset(self::$made[$slot])) self::$made[$slot] = new self($folder);
      spl_autoload_register(array(self::$made[$slot], 'load'));
    }
    function load($name) {
      if ($name[0] === '\\\\') $name = substr($name, 1);
      $file = sprintf('%s/%s.php', $this->folder, str_replace('_', '/', $name));
      if (strpos($name, 'Acme') === 0 && is_file($file)) require $file;
    }
  }`;
  const zend = (setUp: string) => ({
    'lib/Zend/Loader/Autoloader.php': `class Zend_Loader_Autoloader {
      private static $only;
      private $prefixes = array('Zend_');
      private $takesAll = false;
      private function __construct() { spl_autoload_register(array(__CLASS__, 'autoload')); }
      static function getInstance() { if (!self::$only) self::$only = new self(); return self::$only; }
      function registerNamespace($more) { $this->prefixes = array_merge($this->prefixes, (array) $more); return $this; }
      function setFallbackAutoloader($flag) { $this->takesAll = $flag; return $this; }
      static function autoload($name) {
        foreach (self::$only->prefixes as $prefix)
          if (self::$only->takesAll || strpos($name, $prefix) === 0) return include_once ${PATH};
      }
    }`,
    'lib/Zend/Log.php': 'class Zend_Log {}',
    'boot.php': `set_include_path(__DIR__ . '/lib'); require_once 'Zend/Loader/Autoloader.php';
      $loader = Zend_Loader_Autoloader::getInstance(); ${setUp}`,
  });

  test.for<[string, Sources, Loads]>([
    ['a closure', closure(LOAD), ALL],
    ['a closure for one prefix', closure(`if (strncmp($name, 'Acme_', 5) !== 0) return; ${LOAD}`), ONLY_ACME],
    [
      'a closure with a captured folder',
      {
        'boot.php': `$lib = __DIR__ . '/lib'; spl_autoload_register(function ($name) use ($lib) { include "$lib/" . ${PATH}; });`,
      },
      ALL,
    ],
    [
      'an arrow function',
      { 'boot.php': `spl_autoload_register(fn ($name) => include __DIR__ . '/lib/' . ${PATH});` },
      ALL,
    ],
    ['a named function', { 'boot.php': `function load($name) { ${LOAD} } spl_autoload_register('load');` }, ALL],
    [
      'several folders in turn',
      {
        ...closure(`foreach (['local', 'lib'] as $folder) {
          $file = __DIR__ . "/$folder/" . ${PATH};
          if (file_exists($file)) { require $file; return; }
        }`),
        'local/Other/Thing.php': 'class Other_Thing {}',
      },
      { ...ALL, Other_Thing: 'local/Other/Thing.php' },
    ],
    [
      'a map of names',
      closure(
        "$map = ['Acme_Lost' => '/lib/Acme/misplaced.php']; if (isset($map[$name])) require __DIR__ . $map[$name];",
      ),
      { ...NONE, Acme_Lost: 'lib/Acme/misplaced.php' },
    ],
    [
      'the include path',
      {
        'boot.php': `set_include_path(__DIR__ . '/lib'); require_once 'Other/Thing.php'; spl_autoload_register(function ($name) { include ${PATH}; });`,
      },
      ALL,
    ],
    ['a relative path without an include path', closure(`include ${PATH};`), NONE],
    [
      'a static method with a registration for each PHP version, as in Twig 1',
      {
        'boot.php': "require __DIR__ . '/lib/Acme/Loader.php'; Acme_Loader::start();",
        'lib/Acme/Loader.php': `class Acme_Loader {
          static function start($first = false) {
            @trigger_error('Prefer Composer.', E_USER_DEPRECATED);
            if (PHP_VERSION_ID >= 50300) spl_autoload_register(array(__CLASS__, 'load'), true, $first);
            else spl_autoload_register(array(__CLASS__, 'load'));
          }
          static function load($name) {
            if (0 === strpos($name, 'Acme') && is_file($found = dirname(__FILE__) . '/../' . str_replace(array("\\0", '_'), array('', '/'), $name) . '.php'))
              require $found;
          }
        }`,
      },
      ONLY_ACME,
    ],
    [
      'an object with a default folder, as in Mustache',
      {
        'boot.php': "require __DIR__ . '/lib/Acme/Loader.php'; Acme_Loader::start();",
        'lib/Acme/Loader.php': OBJECT_LOADER,
      },
      ONLY_ACME,
    ],
    [
      'the same with another folder',
      {
        'boot.php': "require __DIR__ . '/lib/Acme/Loader.php'; Acme_Loader::start(__DIR__ . '/more');",
        'lib/Acme/Loader.php': OBJECT_LOADER,
        'more/Acme/Extra.php': 'class Acme_Extra {}',
      },
      { ...NONE, Acme_Extra: 'more/Acme/Extra.php' },
    ],
    [
      "a method of the library's main class, as in Requests",
      {
        'boot.php': "require __DIR__ . '/lib/Acme.php'; Acme::enable_loading();",
        'lib/Acme.php': `class Acme {
          static function enable_loading() { spl_autoload_register(array('Acme', 'load')); }
          static function load($name) {
            if (strpos($name, 'Acme') !== 0) return;
            $stem = dirname(__FILE__) . '/' . str_replace('_', '/', $name);
            if (file_exists($stem . '.php')) require_once $stem . '.php';
          }
        }`,
      },
      ONLY_ACME,
    ],
    ['Zend_Loader_Autoloader by itself', zend(''), { ...NONE, Zend_Log: 'lib/Zend/Log.php' }],
    ['the same with a prefix', zend("$loader->registerNamespace('Acme_');"), ONLY_ACME],
    ['the same with a list of prefixes', zend("$loader->registerNamespace(array('Acme_', 'Other_'));"), ALL],
    ['the same as a fallback', zend('$loader->setFallbackAutoloader(true);'), ALL],
    ['the same with a prefix in a comment', zend("// $loader->registerNamespace('Acme_');"), NONE],
    [
      'a registration in a comment',
      { 'boot.php': `function load($name) { ${LOAD} } // spl_autoload_register('load');` },
      NONE,
    ],
    [
      'a registration in a string',
      { 'boot.php': `function load($name) { ${LOAD} } $a = "spl_autoload_register('load');";` },
      NONE,
    ],
    [
      'a registration in a test',
      {
        'boot.php': '',
        'tests/bootstrap.php': `spl_autoload_register(function ($name) { include __DIR__ . '/../lib/' . ${PATH}; });`,
      },
      NONE,
    ],
    [
      'a second loader that is put first',
      {
        'boot.php': `spl_autoload_register(function ($name) { ${LOAD} });
          spl_autoload_register(function ($name) { include __DIR__ . '/local/' . ${PATH}; }, true, true);`,
        'local/Other/Thing.php': 'class Other_Thing {}',
      },
      { ...ALL, Other_Thing: 'local/Other/Thing.php' },
    ],
  ])('loads what PHP loads: %s', async ([, sources, loads]) => {
    const root = projectOf({ ...LIBRARY, ...sources });
    expect(await loadsInPhp(root, loads)).toEqual(loads);
    expect(loadsOf(await programAt(root), loads)).toEqual(loads);
  });

  test.for<[string, Sources]>([
    ['a folder from the environment', closure(`require getenv('LIB') . '/' . ${PATH};`)],
    ['an unknown function', closure('require locate($name);')],
    ['an unknown condition', closure(`if (is_allowed($name)) { ${LOAD} }`)],
    ['a global switch', closure(`global $isOn; if ($isOn) { ${LOAD} }`)],
    ['a condition that only some names reach', closure(`if ($name === 'Acme_Db_Table' && is_off()) return; ${LOAD}`)],
    ['an endless loop', closure(`while (true) {} ${LOAD}`)],
    [
      'endless recursion',
      { 'boot.php': `function load($name) { load($name); ${LOAD} } spl_autoload_register('load');` },
    ],
    [
      'an unknown callback',
      { 'boot.php': `function load($name) { ${LOAD} } spl_autoload_register($settings['loader']);` },
    ],
    [
      'a folder that other code changes',
      {
        'boot.php': `class Loader {
          static $folder = '/lib/';
          static function load($name) { require __DIR__ . self::$folder . ${PATH}; }
        } spl_autoload_register(['Loader', 'load']);`,
        'page.php': "Loader::$folder = getenv('LIB');",
      },
    ],
    ['Zend_Loader_Autoloader with an unknown prefix', zend("$loader->registerNamespace(getenv('PREFIX'));")],
    [
      'the same with its loading replaced',
      zend("$loader->registerNamespace('Acme_'); $loader->setDefaultAutoloader('other');"),
    ],
  ])('finds nothing if it cannot be understood: %s', async ([, sources]) => {
    const { loading } = await programOf({ ...LIBRARY, ...sources });
    expect(loading.ownLoaders()).not.toEqual([]);
    expect(loading.actual().loads('Acme_Db_Table')).toBe(false);
  });
});

describe('includes', () => {
  const FILES = {
    'settings.php':
      "define('BASE', __DIR__ . '/lib'); define('EITHER', __DIR__ . '/lib'); define('EITHER', __DIR__ . '/old');",
    'lib/Acme/Only.php': '',
    'lib/Twin.php': '',
    'old/Twin.php': '',
  };

  test.for<[string, string[], string | undefined]>([
    ["__DIR__ . '/../lib/Twin.php'", ['lib/Twin.php'], 'lib/Twin.php'],
    ["dirname(dirname(__FILE__)) . DIRECTORY_SEPARATOR . 'old/Twin.php'", ['old/Twin.php'], 'old/Twin.php'],
    ["BASE . '/Twin.php'", ['lib/Twin.php'], 'lib/Twin.php'],
    ["'Acme/Only.php'", ['lib/Acme/Only.php'], 'lib/Acme/Only.php'],
    ["'Twin.php'", ['lib/Twin.php', 'old/Twin.php'], undefined],
    ["EITHER . '/Twin.php'", ['lib/Twin.php', 'old/Twin.php'], undefined],
    ["$folder . '/Only.php'", ['lib/Acme/Only.php'], undefined],
    ["'nly.php'", [], undefined],
    ['$file', [], undefined],
  ])('what require %s may and must mean', async ([argument, possible, sure]) => {
    const { files, includes } = await programOf({ ...FILES, 'web/page.php': `require ${argument};` });
    const page = files.at('web/page.php')!;
    const [include] = page.facts.includes;
    expect([includes.targetsOf(page, include).toSorted(), includes.targetOf(page, include)]).toEqual([possible, sure]);
  });

  test('only code that has run counts as loaded before a line, and a cycle ends', async () => {
    const { files, includes } = await programOf({
      'page.php':
        "require 'a.php'; /* require 'late.php'; */ echo 'require \"late.php\";'; here(); require 'late.php';",
      'a.php': "require_once 'b.php'; function f() { require 'late.php'; }",
      'b.php': "require_once 'a.php';",
      'late.php': '',
    });
    const page = files.at('page.php')!;
    expect([...includes.loadedBefore(page, page.source.indexOf('here'))]).toEqual(['a.php', 'b.php']);
    expect(includes.includersOf('a.php').map((file) => file.path)).toEqual(['b.php', 'page.php']);
  });
});
