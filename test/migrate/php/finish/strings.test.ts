import { expect, test } from 'vitest';
import { createProject, type Files, readFile } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, finalize, keepingBehaviour, migrate, places } from './support.js';

const classes = (...names: string[]): Files =>
  Object.fromEntries(
    names.map((name, id) => [`lib/${name.replaceAll('_', '/')}.php`, `<?php\nclass ${name} { public $id = ${id}; }\n`]),
  );
const LIBRARY = classes(
  ...['Acme_Cache', 'Acme_Cache_File', 'Acme_Cache_Null', 'Acme_Cache_File_Zip', 'Acme_Log', 'Acme_Log_Writer'],
  ...['Acme_Http_404', 'Acme_Http_500', 'Acme_Tag_If', 'Acme_Tag_For', 'Acme_Db_Mysql', 'Acme_Db_Pgsql'],
);

/** Each method of `Acme_Shop` is called without arguments, and its result printed. */
async function migrated(methods: string, files: Files = {}) {
  const root = createProject({
    ...COMPOSER,
    ...LIBRARY,
    'lib/Acme/Shop.php': `<?php\n\nclass Acme_Shop\n{\n${methods}\n}\n`,
    'main.php': `<?php\n${AUTOLOAD}\n$shop = new Acme_Shop;\nforeach (get_class_methods($shop) as $each) echo json_encode($shop->$each());\n`,
    ...files,
  });
  await keepingBehaviour(root, () => migrate(root));
  return root;
}

test('mends without being told what only finds a class', async () => {
  const root = await migrated(
    `
    function whole() { $class = 'Acme_Db_Mysql'; return [new $class, class_exists('acme_db_mysql'), is_a(1, 'Acme_Db_Pgsql')]; }
    function pieces() { $class = __CLASS__ . '_Till'; return new $class; }
    function prefix($name = 'Pgsql') { $class = 'Acme_Db_' . $name; return class_exists($class) ? new $class : 0; }
    function format($code = 404) { $class = sprintf('Acme_Http_%d', $code); return new $class; }
    function suffix($tag = 'For') { $class = "Acme_Tag_$tag"; return new $class; }`,
    classes('Acme_Shop_Till'),
  );
  expect(await keepingBehaviour(root, () => finalize(root))).toMatchObject({ isComplete: true, findings: [] });
  const source = readFile(root, 'lib/Acme/Shop.php');
  expect(source).toContain('$class = Db\\Mysql::class;');
  expect(source).toContain("$class = 'Acme\\Db\\\\' . $name;");
  expect(source).toContain("sprintf('Acme\\Http\\Http%d', $code)");
  expect(source).toContain(`"Acme\\\\Tag\\\\$tag" . 'Tag'`);
  expect(source).not.toContain('strtr');
});

test("mends the other ways to build, cut and quote a name on the tests' word", async () => {
  const root = await migrated(
    `
    const PREFIX = 'Acme_Cache';
    function table() { foreach (['File', 'Null', 'File_Zip', 'None'] as $x) $all[] = class_exists($c = 'Acme_Cache_' . $x) ? new $c : 0; return $all; }
    function property($name = 'Null') { $class = self::PREFIX . '_' . $name; return new $class; }
    function variable() { $prefix = 'Acme_Db_'; $class = $prefix . 'Mysql'; return new $class; }
    function own() { $class = get_class($this) . '_Till'; return new $class; }
    function stem() { $stem = 'Acme_Log'; $class = $stem . '_Writer'; return [new $stem, new $class]; }
    function cut() { $words = explode('_', get_class($this)); return end($words); }
    function code() { return Acme_Script::run(); }
    function error() { try { throw new Exception('Use Acme_Log here.'); } catch (Exception $e) { return $e->getCode(); } }
    function data() { return unserialize('a:1:{i:0;O:15:"Acme_Cache_Null":1:{s:2:"id";i:9;}}'); }
    function callback() { return array_map('acme_log', [1]); }
    function prose() { $domain = 'Acme_Log'; return ['See Acme_Log for more.', $domain]; }`,
    {
      ...classes('Acme_Shop_Till'),
      'lib/Acme/Script.php': `<?php class Acme_Script { static function run() { return [eval('return new Acme_Log;'), eval("return\\nnew Acme_Tag_If instanceof Acme_Tag_For;")]; } }`,
      'functions.php': '<?php\nfunction acme_log() { return 5; }\n',
      'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" }, "files": ["functions.php"] } }\n',
    },
  );
  expect((await keepingBehaviour(root, () => finalize(root, { trustTests: true }))).isComplete).toBe(true);
  const source = readFile(root, 'lib/Acme/Shop.php');
  expect(source).toContain("'Acme\\Cache\\Null' => Cache\\NullCache::class");
  expect(source).toContain("$prefix = 'Acme\\Db\\\\';");
  expect(source).toContain("'Use Acme\\Log here.'");
  expect(source).toContain("get_class($this) . '\\Till'");
});

test('keeps what is known to break, whatever the tests say', async () => {
  const root = await migrated(
    `
    function plugin() { require __DIR__ . '/../../vendor/a/b/load.php'; return with_prefix('Acme_Db', 'Mysql'); }
    function grown() { $class = 'Acme_Tag_'; $class .= 'For'; return class_exists($class); }
    function table() { return str_replace('_', '-', get_class(new Acme_Tag_If)); }`,
    { 'vendor/a/b/load.php': '<?php function with_prefix($a, $b) { $class = "{$a}_$b"; return new $class; }' },
  );
  const plan = await keepingBehaviour(root, () => finalize(root, { trustTests: true }));
  const kept = plan.classes.filter(({ status }) => status === 'kept').map(({ from }) => from);
  expect(kept.sort()).toEqual(['Acme_Db_Mysql', 'Acme_Db_Pgsql', 'Acme_Tag_For', 'Acme_Tag_If']);
  expect(places(plan.findings).map((place) => place.split(' ')[0])).toEqual([
    'computed-name',
    'computed-name',
    'name-as-data',
  ]);
});

test.for<[string, string]>([
  ['a leading backslash', "$class = '\\\\Acme_Tag_' . trim('If'); return new $class;"],
  [
    'a callable',
    "$x = 'Pgsql'; return [is_callable('Acme_Db_' . $x . '::make'), is_callable(\"Acme_Db_{$x}::make\")];",
  ],
  ['two parts', "[$a, $b] = explode('/', 'Cache/Null'); $class = 'Acme_' . $a . '_' . $b; return new $class;"],
  ['a fixed end', '$x = trim(\'Log\'); $class = "Acme_{$x}_Writer"; return new $class;'],
  ['a name that grows', "$class = 'Acme_Db_'; $class .= trim('Mysql'); return class_exists($class);"],
  ['a choice', "$class = 'Acme_Db_' . (rand() < 0 ? 'Pgsql' : 'Mysql'); return new $class;"],
  ['a setting', "$config = ['prefix' => 'Acme_Tag_']; $class = $config['prefix'] . trim('For'); return new $class;"],
  ['a prefix test', "return strpos(get_class(new Acme_Db_Mysql), 'Acme_Db_');"],
  ['a key that is no class', "$seen['Acme_Db_' . rand(1, 1)] = 1; return $seen;"],
  ['a format that only labels', "return sprintf('Acme_Http_%d', 404) === 'Acme_' . trim('Http_404');"],
])('%s behaves as before, without a shim', async ([, body]) => {
  const root = await migrated(`function run() { ${body} }`);
  expect((await keepingBehaviour(root, () => finalize(root, { trustTests: true }))).isComplete).toBe(true);
});
