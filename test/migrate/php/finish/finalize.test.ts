import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { createProject, type Files, readFile, snapshot, writeFiles } from '../../../support/project.js';
import {
  AUTOLOAD,
  COMPOSER,
  dumpAutoload,
  finalize,
  keepingBehaviour,
  migrate,
  places,
  removeRequires,
  run,
} from './support.js';

const LIBRARY = {
  'lib/Acme/Cache/Abstract.php': '<?php\n\nabstract class Acme_Cache_Abstract\n{\n    public $id = 0;\n}\n',
  'lib/Acme/Cache/File.php': '<?php\n\nclass Acme_Cache_File extends Acme_Cache_Abstract\n{\n    public $id = 1;\n}\n',
  'lib/Acme/Cache/Redis.php':
    '<?php\n\nclass Acme_Cache_Redis extends Acme_Cache_Abstract\n{\n    public $id = 2;\n}\n',
  'lib/Acme/Log.php': '<?php\n\nclass Acme_Log\n{\n    public $id = 3;\n}\n',
};
const [ABSTRACT, FILE, REDIS, LOG] = ['Acme_Cache_Abstract', 'Acme_Cache_File', 'Acme_Cache_Redis', 'Acme_Log'];

async function migrated(main: string, files: Files = {}) {
  const root = createProject({ ...COMPOSER, ...LIBRARY, 'main.php': `<?php\n${AUTOLOAD}\n${main}\n`, ...files });
  await keepingBehaviour(root, () => migrate(root));
  return root;
}

const keptIn = ({ classes }: Awaited<ReturnType<typeof finalize>>) =>
  classes
    .filter(({ status }) => status === 'kept')
    .map(({ from }) => from)
    .sort();

test('leaves no trace where nothing needs the shims', async () => {
  const root = await migrated("require __DIR__ . '/lib/Acme/Cache/Abstract.php';\necho (new Acme_Cache_File)->id;");
  const plan = await keepingBehaviour(root, () => finalize(root));
  expect(plan).toMatchObject({ isComplete: true, findings: [], removed: { 'helper call': 0, 'old path': 1 } });
  expect(Object.keys(snapshot(root)).filter((file) => /\.\w+$|legacy/.test(file))).toEqual([
    'composer.json',
    'lib/Acme/Cache/AbstractCache.php',
    'lib/Acme/Cache/File.php',
    'lib/Acme/Cache/Redis.php',
    'lib/Acme/Log.php',
    'main.php',
  ]);
  expect(readFile(root, 'lib/Acme/Log.php')).toBe('<?php\n\nnamespace Acme;\n\nclass Log\n{\n    public $id = 3;\n}\n');
  expect(readFile(root, 'main.php')).toContain("require_once __DIR__ . '/lib/Acme/Cache/AbstractCache.php';");
  expect(readFile(root, 'composer.json')).toBe('{ "autoload": { "psr-4": { "Acme\\\\": "lib/Acme/" } } }\n');
  writeFiles(root, { 'ask.php': "<?php new Acme\\Log; var_dump(class_exists('Acme_Log'));" });
  expect(await run(root, ['vendor/autoload.php', 'ask.php'])).toBe('bool(false)\n');
  fs.rmSync(path.join(root, 'ask.php'));
  expect((await finalize(root)).changed).toEqual([]);
});

test.for<[string, string, string[], string, Files?]>([
  ['a string', 'old-name-in-string', [FILE], "$class = 'Acme_Cache_File'; echo (new $class)->id;"],
  [
    'a string in another case',
    'old-name-in-string',
    [FILE],
    "new Acme_Cache_File; $names = ['acme_cache_file']; echo json_encode($names);",
  ],
  ['code for eval', 'old-name-in-string', [LOG], "echo eval('return (new Acme_Log)->id;');"],
  ['a heredoc', 'old-name-in-string', [LOG], "echo eval(<<<'PHP'\nreturn (new\nAcme_Log)->id;\nPHP\n);"],
  [
    'a prefix',
    'computed-name',
    [ABSTRACT, FILE, REDIS],
    "function make($driver) { $class = 'Acme_Cache_' . $driver; return new $class; } echo make('File')->id;",
  ],
  [
    'an interpolated prefix',
    'computed-name',
    [REDIS],
    "$x = getenv('X') . 'dis'; $class = \"Acme_Cache_Re{$x}\"; echo (new $class)->id;",
  ],
  [
    'a format',
    'computed-name',
    [FILE],
    "$class = sprintf('%s_%s_File', ucfirst(getenv('X') . 'acme'), 'Cache'); echo (new $class)->id;",
  ],
  [
    'a prefix in a property',
    'computed-name',
    [ABSTRACT, FILE, REDIS],
    "class Loader { private $prefix; function __construct($prefix) { $this->prefix = $prefix; } function load($name) { $class = $this->prefix . '_' . $name; return new $class; } } echo (new Loader('Acme_Cache'))->load('File')->id;",
  ],
  ...["ucfirst($vendor) . '_Cache'", "'Acme_' . ucfirst($kind) . '_'"].map(
    (prefix): [string, string, string[], string, Files] => [
      `the prefix ${prefix}, given to a package,`,
      'computed-name',
      [ABSTRACT, FILE, REDIS],
      `require __DIR__ . '/vendor/a/b/load.php'; [$vendor, $kind] = ['acme', 'cache']; echo load(${prefix}, 'File')->id;`,
      {
        'vendor/a/b/load.php':
          "<?php function load($prefix, $name) { $class = rtrim($prefix, '_') . '_' . $name; return new $class; }",
      },
    ],
  ),
  [
    'a prefix of one word, given to a package,',
    'computed-name',
    [ABSTRACT, FILE, REDIS, LOG],
    "require __DIR__ . '/vendor/a/b/load.php'; echo withPrefix('Acme', 'Log')->id;",
    { 'vendor/a/b/load.php': '<?php function withPrefix($a, $b) { $class = "{$a}_$b"; return new $class; }' },
  ],
  [
    'parts that are joined',
    'computed-name',
    [LOG],
    "const VENDOR = 'Acme'; function nameOf() { return VENDOR . '_' . 'Log'; } $class = nameOf(); echo (new $class)->id;",
  ],
  [
    'a name from a file',
    'name-at-run-time',
    [FILE, REDIS, LOG],
    "$class = file_get_contents(__DIR__ . '/driver.txt'); echo (new $class)->id;",
    { 'driver.txt': FILE },
  ],
  [
    'a name joined from a list',
    'name-at-run-time',
    [FILE, REDIS, LOG],
    "function make($class) { return new $class; } echo make(implode('_', ['Acme', 'Log']))->id;",
  ],
  [
    'a name that grows',
    'name-at-run-time',
    [FILE, REDIS, LOG],
    "$class = 'Acme'; $class .= '_L'; $class .= 'og'; echo (new $class)->id;",
  ],
  [
    'a "classmap" that gives names',
    'old-name-in-string',
    [LOG],
    'echo 1;',
    { 'soap_classmap.php': "<?php\nreturn ['Entry' => 'Acme_Log'];\n" },
  ],
  ['a setting', 'name-in-config', [REDIS], 'echo 1;', { 'app.ini': 'cache = Acme_Cache_Redis\n' }],
  [
    'a prefix in a setting',
    'name-in-config',
    [ABSTRACT, FILE, REDIS],
    'echo 1;',
    { 'app.ini': 'pluginPaths.Acme_Cache = "lib/Acme/Cache"\n' },
  ],
  [
    'a setting that git ignores',
    'name-in-config',
    [LOG],
    'echo 1;',
    { '.gitignore': '.env\n', '.env': 'LOGGER=Acme_Log\n' },
  ],
  ['a template', 'name-in-config', [LOG], 'echo 1;', { 'page.tpl': '{Acme_Log::write()}\n' }],
  [
    'a Composer script',
    'name-in-config',
    [LOG],
    'echo 1;',
    { 'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } }, "scripts": { "log": "Acme_Log::write" } }' },
  ],
  ['an annotation', 'old-name-in-code', [LOG], '/**\n * @Entity(logger="Acme_Log")\n */\nclass Album {} echo 1;'],
  [
    'a name as data',
    'name-as-data',
    [ABSTRACT, FILE, REDIS],
    'function keyOf(Acme_Cache_Abstract $cache) { return get_class($cache); } echo keyOf(new Acme_Cache_File);',
  ],
  [
    'a name in an error',
    'name-in-message',
    [LOG],
    "function fail(Acme_Log $log) { throw new Exception('No ' . get_class($log)); } try { fail(new Acme_Log); } catch (Exception $e) { echo $e->getMessage(); }",
  ],
  [
    'stored data',
    'stored-name',
    [ABSTRACT, FILE, REDIS, LOG],
    "echo unserialize(file_get_contents(__DIR__ . '/log.bin'))->id;",
    { 'log.bin': 'O:8:"Acme_Log":0:{}' },
  ],
  [
    'a package',
    'outside-caller',
    [LOG],
    "require __DIR__ . '/vendor/a/b/log.php';",
    { 'vendor/a/b/log.php': '<?php /* Acme_Cache_File */ echo (new Acme_Log)->id;' },
  ],
  [
    "a framework's convention",
    'computed-name',
    [LOG],
    "require __DIR__ . '/vendor/a/b/Front.php'; echo Old_Front::log('acme')->id;",
    {
      'vendor/a/b/Front.php':
        "<?php\nclass Old_Front { static function log($module) { $class = ucfirst($module) . '_Log'; return new $class; } }",
    },
  ],
])('%s keeps the names that it can mean', async ([, code, kept, main, files]) => {
  const root = await migrated(main, files);
  const plan = await keepingBehaviour(root, () => finalize(root));
  expect(keptIn(plan)).toEqual(kept);
  expect(plan.findings.map((finding) => finding.code)).toContain(code);
  const isMapped = plan.classes.some(({ status, aliasOnly }) => status === 'kept' && !aliasOnly);
  if (isMapped) expect(readFile(root, 'legacy-names/stubs.php').match(/(?<=class )Acme_\w+/g)).toEqual(kept);
  else expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
  expect(readFile(root, 'lib/Acme/Log.php').includes('class_alias')).toBe(kept.includes(LOG));
  expect(fs.existsSync(path.join(root, 'lib/Acme/Cache/Abstract.php'))).toBe(kept.includes(ABSTRACT));
});

test.for<[string, string]>([
  ['a comment', '// Acme_Log writes.\necho 1;'],
  ["an error's own words", "if (false) throw new Exception('Acme_Log is closed'); echo 1;"],
  ['a test for a prefix', "var_dump(strpos('x', 'Acme_'));"],
  ["the vendor's name", "echo 'Acme';"],
  ['a column name', "$table = getenv('T'); echo $table . '_log';"],
  [
    'a factory that is given other classes',
    "function make($class) { return new $class; } class Shop { const KIND = 'ArrayObject'; } echo count(make(Shop::KIND));",
  ],
  ['a prefix in lower case', "echo strlen(uniqid('acme_cache_'));"],
  [
    'a constant of an object',
    "function flag($list) { $list->count(); return $list::STD_PROP_LIST; } echo call_user_func('flag', new ArrayObject);",
  ],
  ['a session of plain values', "$_SESSION['seen'] = true; echo 1;"],
])('%s keeps nothing', async ([, main]) => {
  const root = await migrated(main);
  expect(await keepingBehaviour(root, () => finalize(root))).toMatchObject({ isComplete: true, findings: [] });
});

test("an analyser's baseline keeps nothing", async () => {
  const root = await migrated('echo 1;', {
    '.phpstan.dist.baseline.php': "<?php\nreturn [['Acme_Log is wrong', '/lib/Acme/Cache/Abstract.php']];\n",
  });
  expect(await finalize(root)).toMatchObject({ isComplete: true, findings: [] });
});

test('a call that hides the shims from a list goes when they do', async () => {
  const root = await migrated("echo count(spl_autoload_functions()), 'Acme_Log';");
  await keepingBehaviour(root, () => finalize(root));
  expect(readFile(root, 'main.php')).toContain('LegacyName::inAutoloaders');
  const plan = await keepingBehaviour(root, () => finalize(root, { ignore: ['old-name-in-string'] }));
  expect(plan).toMatchObject({ isComplete: true, removed: { 'helper call': 1 } });
  expect(readFile(root, 'main.php')).toContain('count(spl_autoload_functions())');
});

test('the list of autoloaders keeps the name of a class that is one', async () => {
  const root = await migrated('Acme_Loader::register(); echo array_slice(spl_autoload_functions(), -1)[0][0];', {
    'lib/Acme/Loader.php':
      "<?php\nclass Acme_Loader { static function register() { spl_autoload_register([__CLASS__, 'load']); } static function load() {} }\n",
  });
  const plan = await keepingBehaviour(root, () => finalize(root, { ignore: ['loads-by-old-name'] }));
  expect(keptIn(plan)).toEqual(['Acme_Loader']);
});

test('goes on step by step, as the user changes what keeps a name', async () => {
  const root = await migrated("$class = 'Acme_Log'; echo (new $class)->id;");
  writeFiles(root, { 'late.php': '<?php\nnew Acme_Cache_File;\n' });
  expect(places((await finalize(root)).findings)).toEqual(['old-name-in-string main.php:3']);
  expect(readFile(root, 'late.php')).toContain('new \\Acme\\Cache\\File;');
  writeFiles(root, { 'main.php': readFile(root, 'main.php').replace("'Acme_Log'", 'Acme\\Log::class') });
  expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
  expect(Object.keys(snapshot(root)).join()).not.toMatch(/legacy-names|baseline/);
});

test('--keep and a folder limit what goes', async () => {
  const root = await migrated('echo 1;');
  expect(keptIn(await finalize(path.join(root, 'lib/Acme/Cache'), { keep: ['*_Redis'] }))).toEqual([REDIS, LOG]);
  writeFiles(root, { '../caller.php': '<?php echo (new Acme_Cache_Redis)->id, (new Acme_Log)->id;' });
  expect(await run(root, ['vendor/autoload.php', '../caller.php'])).toBe('23');
});

test('a held class keeps the folder', async () => {
  const root = await migrated('echo 1;', { 'lib/Acme/Page.php': ' <?php\nclass Acme_Page {}\n' });
  const plan = await finalize(root);
  expect(plan.classes.filter(({ status }) => status === 'kept')).toMatchObject([
    { from: 'Acme_Page', keptBy: ['class-held'] },
  ]);
  expect(places(plan.findings)).toEqual(['class-held lib/Acme/Page.php:2']);
});

describe('--ignore', () => {
  const user =
    '<?php\n\nclass Acme_User\n{\n    private $role = 1;\n\n    public function __wakeup()\n    {\n    }\n\n    public function kind()\n    {\n        return get_class($this);\n    }\n}\n';
  const main =
    "$user = unserialize(serialize(new Acme_User));\necho $user->kind(), implode(array_map('get_class', [$user]));";

  test('alone removes the repair of stored objects, and then every helper call', async () => {
    const root = await migrated(main, { 'lib/Acme/User.php': user });
    expect((await finalize(root)).changed).toEqual([]);

    await keepingBehaviour(root, () => finalize(root, { ignore: ['stored-name'] }));
    expect(readFile(root, 'lib/Acme/User.php')).not.toContain('__unserialize');
    expect(readFile(root, 'main.php')).toContain('unserialize(serialize(new User));');

    expect((await finalize(root, { ignore: ['stored-name', 'name-as-data'] })).isComplete).toBe(true);
    expect(readFile(root, 'lib/Acme/User.php')).toBe(
      user.replace('class Acme_User', 'namespace Acme;\n\nuse function get_class;\n\nclass User'),
    );
    dumpAutoload(root);
    expect(await run(root)).toBe('Acme\\UserAcme\\User');
  });

  test('leaves a helper call for as long as it gives a name that stays', async () => {
    const root = await migrated(
      "foreach ([new Acme_Log, new Acme_Cache_File] as $x) echo (int) (trim(get_class($x)) === 'Acme_Log');",
    );
    const plan = await keepingBehaviour(root, () => finalize(root, { ignore: ['name-as-data'] }));
    expect(keptIn(plan)).toEqual([LOG]);
    const options = { ignore: ['name-as-data'], renameStrings: ['**'] };
    expect((await keepingBehaviour(root, () => finalize(root, options))).isComplete).toBe(true);
  });

  test('takes a glob', async () => {
    const root = await migrated("echo 'Acme_Log';", { 'help.php': "<?php echo 'Acme_Cache_File';" });
    expect(keptIn(await finalize(root, { ignore: ['old-name-in-string:help.php'] }))).toEqual([LOG]);
  });

  test('refuses an unknown code', async () => {
    await expect(finalize(createProject(), { ignore: ['strings'] })).rejects.toMatchObject({
      exitCode: 2,
      nextStep: expect.stringContaining('old-name-in-string'),
    });
  });
});

describe('--rename-strings', () => {
  const renameStrings = ['main.php'];

  test('gives whole names and callbacks the new name', async () => {
    const root = await migrated(
      "$kinds = ['Acme_Log' => \"Acme_Cache_File\"];\nforeach ($kinds as $a => $b) echo (new $a)->id, (new $b)->id, (int) defined('Acme_Log::NONE');",
    );
    const plan = await keepingBehaviour(root, () => finalize(root, { renameStrings }));
    expect(plan).toMatchObject({ isComplete: true, mended: { string: 3 } });
    expect(readFile(root, 'main.php')).toContain('[Acme\\Log::class => Acme\\Cache\\File::class]');
    expect(readFile(root, 'main.php')).toContain("defined('Acme\\Log::NONE')");
  });

  test('writes a name as short as the file allows', async () => {
    const root = await migrated('echo Acme_Cache_Kinds::all();', {
      'lib/Acme/Cache/Kinds.php':
        "<?php\nclass Acme_Cache_Kinds { static function all(?Acme_Log $log = null) { return count(['Acme_Cache_File', 'Acme_Log']); } }\n",
    });
    await keepingBehaviour(root, () => finalize(root, { renameStrings: ['lib'] }));
    expect(readFile(root, 'lib/Acme/Cache/Kinds.php')).toContain('[File::class, Log::class]');
  });

  test.for<[string, string, Files?]>([
    [
      'the helper still gives',
      "function is(Acme_Log $log) { return trim(get_class($log)) === 'Acme_Log'; } echo is(new Acme_Log);",
    ],
    [
      'another file still has',
      "echo (int) ('Acme_Log' === require 'name.php');",
      { 'name.php': "<?php return 'Acme_Log';" },
    ],
    ['is part of a text', "echo 'Acme_Log', 'See Acme_Log';"],
  ])('leaves a name that %s', async ([, main, files]) => {
    const root = await migrated(main.replace("require '", "require __DIR__ . '/"), files);
    const plan = await keepingBehaviour(root, () => finalize(root, { renameStrings }));
    expect(plan.mended.string).toBeUndefined();
    expect(keptIn(plan)).toContain(LOG);
  });
});

test('a PSR-0 rule stays while some class needs it', async () => {
  const root = await migrated('echo 1;');
  writeFiles(root, {
    'lib/Acme/Late.php': '<?php\nclass Acme_Late { const ID = 5; }\n',
    'main.php': `<?php\n${AUTOLOAD}\necho Acme_Late::ID;\n`,
  });
  expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
});

test('a PSR-0 rule goes when a name has an accent', async () => {
  const root = await migrated('echo Acme_Café::ID;', {
    'lib/Acme/Café.php': '<?php\nclass Acme_Café { const ID = 5; }\n',
  });
  expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
  expect(readFile(root, 'composer.json')).not.toContain('psr-0');
});

test('removes a helper call whose value no longer matters', async () => {
  const root = await migrated('echo 1;');
  writeFiles(root, {
    'main.php': `<?php\n${AUTOLOAD}\nfunction again($object) { $class = LegacyName::of(get_class($object)); return new $class; }\necho again(new Acme\\Log)->id;\n`,
  });
  expect(await keepingBehaviour(root, () => finalize(root))).toMatchObject({
    isComplete: true,
    removed: { 'helper call': 1 },
  });
});

describe('an old path', () => {
  test.for<[string, string, Files?]>([
    [
      'a computed include',
      'foreach ([\'Abstract\'] as $name) require_once __DIR__ . "/lib/Acme/Cache/$name.php"; echo 1;',
    ],
    [
      'a string',
      "function load($file) { require_once __DIR__ . $file; } load('/lib/Acme/Cache/Abstract.php'); echo 1;",
    ],
    [
      'a package',
      "set_include_path(__DIR__ . '/lib'); require __DIR__ . '/vendor/a/b/c.php'; echo 1;",
      { 'vendor/a/b/c.php': "<?php require_once 'Acme/Cache/Abstract.php';" },
    ],
  ])('stays for %s', async ([, main, files]) => {
    const root = await migrated(main, files);
    const plan = await keepingBehaviour(root, () => finalize(root));
    expect(plan).toMatchObject({ isComplete: false, findings: [{ code: 'old-path' }], removed: { 'old path': 0 } });
  });

  test('is repointed in another folder, and in composer.json', async () => {
    const root = createProject({
      'composer.json': '{\n    "autoload": {\n        "files": ["inc/log.class.php"]\n    }\n}\n',
      'inc/log.class.php': LIBRARY['lib/Acme/Log.php'],
      'main.php': `<?php\n${AUTOLOAD}\ninclude_once 'inc/log.class.php';\necho (new Acme_Log)->id;\n`,
    });
    await migrate(root, { to: 'src' });
    expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
    expect(JSON.parse(readFile(root, 'composer.json')).autoload.files).toEqual(['src/Acme/Log.php']);
  });
});

describe('without Composer', () => {
  const loader = (marks: string, condition: string) =>
    `<?php\nspl_autoload_register(function ($class) {\n    if (${condition}) require __DIR__ . '/lib/' . str_replace(${marks}, '/', $class) . '.php';\n}, true, true);\n`;
  const main = "<?php\nrequire __DIR__ . '/boot.php';\necho (new Acme_Cache_File)->id;\n";

  test('an autoloader that its owner has taught the new names needs no mend', async () => {
    const root = createProject({
      ...LIBRARY,
      'boot.php': loader("'_'", "strpos($class, 'Acme_') === 0"),
      'main.php': main,
    });
    await migrate(root);
    writeFiles(root, {
      'boot.php': readFile(root, 'boot.php').replace("'Acme_'", "'Acme'").replace("'_'", "['_', '\\\\']"),
    });
    const plan = await keepingBehaviour(root, () => finalize(root));
    expect([plan.isComplete, plan.mended.autoloader]).toEqual([true, undefined]);
    expect(readFile(root, 'boot.php')).not.toContain('legacy-names');
  });

  test('require chains need no map', async () => {
    const root = createProject({
      ...LIBRARY,
      'lib/Acme/Cache/File.php': LIBRARY['lib/Acme/Cache/File.php'].replace(
        'class',
        "require_once 'Acme/Cache/Abstract.php';\n\nclass",
      ),
      'lib/Acme/Cache/Redis.php': '<?php\n',
      'boot.php': "<?php\nset_include_path(__DIR__ . '/lib');\nrequire 'Acme/Cache/File.php';\nrequire 'page.phtml';\n",
      'page.phtml': '<?= (new Acme_Cache_File)->id ?>\n',
      'main.php': main,
    });
    await migrate(root);
    expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
    expect(readFile(root, 'lib/Acme/Cache/File.php')).toContain("require_once 'Acme/Cache/AbstractCache.php';");
    expect(readFile(root, 'page.phtml')).toMatch(/^<\?= \(new \S+File\)->id \?>\n$/);
  });

  test("a class that someone else's autoloader finds keeps the map, unless the tests are trusted", async () => {
    const root = createProject({
      ...LIBRARY,
      '../boot.php': loader("'_'", "strpos($class, 'Acme_') === 0").replace('/lib', '/project/lib'),
      'main.php': main.replace('/boot', '/../boot'),
    });
    await migrate(root);
    expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(false);
    expect((await keepingBehaviour(root, () => finalize(root, { trustTests: true }))).isComplete).toBe(true);
  });
});

test('works after `migrate requires`', async () => {
  const root = await migrated(
    "require_once __DIR__ . '/lib/Acme/Cache/Abstract.php';\necho (new Acme_Cache_File)->id;",
  );
  expect((await removeRequires(root)).removed).toHaveLength(1);
  expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
});
