import { expect, test } from 'vitest';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, readFile, writeFiles } from '../../support/project.js';
import { AUTOLOAD, COMPOSER, finalize, keepingBehaviour, migrate, places } from './finish/support.js';

test('a .phpt test expects the new names in its own dumps, and only there', async () => {
  const code = `require 'lib/Acme/Db.php'; var_dump(new Acme_Db, 'Acme_Db'); print_r(new Acme_Db);`;
  const root = createProject({ 'lib/Acme/Db.php': '<?php\nclass Acme_Db { private $level = 1; }\n' });
  const testOf = async () => `--FILE--\n<?php ${code}\n--EXPECT--\n${await runPhpWasm('8.5', root, code)}`;
  const quiet = '--FILE--\n<?php show();\n--EXPECT--\nobject(Acme_Db)\n';
  writeFiles(root, { 'tests/dump.phpt': await testOf(), 'tests/quiet.phpt': quiet });
  await migrate(root);
  expect(readFile(root, 'tests/dump.phpt')).toContain('object(Acme\\Db)');
  expect(readFile(root, 'tests/dump.phpt')).toBe(await testOf());
  expect(readFile(root, 'tests/quiet.phpt')).toBe(quiet);
});

test('a licence among the docs makes no copied library, and what a coverage report stores holds nothing', async () => {
  const root = createProject({
    'composer.json': '{ "name": "acme/db", "require": { "php": ">=5.6" } }',
    'docs/LICENSE': 'Copyright the authors',
    'docs/example.php': '<?php\nnew Acme_Db;\n',
    'lib/Db.php': `<?php\nclass Acme_Db { private $level; }\n`,
    'index.php': '<?php\n$report = new SebastianBergmann\\Report;\n$report->write(new Acme_Db);\n',
    'vendor/Report.php':
      '<?php\nnamespace SebastianBergmann;\nclass Report { function write($data) { return serialize($data); } }\n',
  });
  const { findings } = await migrate(root);
  expect(findings.map(({ code }) => code)).toEqual(['stored-on-old-php']);
});

test('finalize leaves a package that is named like its class, and includes no src/ from the include path', async () => {
  const texts = {
    '.travis.yml': 'install: pear install -f Acme_Db\nlink: https://example.org/bugs?package=Acme_Db\n',
    'tests/link.php': "<?php\necho 'See https://example.org/bugs/search.php?command=display&package=Acme_Db now';\n",
  };
  const about = '"description": "Acme_Db stores rows", "support": { "issues": "https:\\/\\/example.org?p=Acme_Db" }';
  const root = createProject({
    ...texts,
    'composer.json': `{ ${about}, "autoload": { "psr-0": { "Acme_": "" } }, "include-path": [""] }`,
    'Acme/Db.php': "<?php\nrequire_once 'Acme/Row.php';\nclass Acme_Db extends Acme_Row {}\n",
    'Acme/Row.php': '<?php\nclass Acme_Row {}\n',
  });
  await migrate(root, { flat: true });
  expect((await finalize(root, { trustTests: true })).isComplete).toBe(true);
  for (const [file, text] of Object.entries(texts)) expect(readFile(root, file)).toBe(text);
  expect(readFile(root, 'composer.json')).toContain(about);
  const elsewhere = `set_include_path('/nowhere'); require '${root}/src/Db.php'; echo get_parent_class(new Acme\\Db);`;
  expect(await runPhpWasm('8.5', root, elsewhere)).toBe('Acme\\Row');
});

test('a lookup that tests for underscores keeps the strings that may reach it, and names that line', async () => {
  const root = createProject({
    ...COMPOSER,
    'lib/Acme/Driver/File.php': '<?php\nclass Acme_Driver_File {}\n',
    'lib/Acme/Client.php': `<?php
class Acme_Client {
    public $config = ['driver' => 'Acme_Driver_File'];
    function open($name) {
        if (strpos($name, '_') === false) $name = 'Acme_Driver_' . $name;
        if (!class_exists($name)) include_once str_replace('_', '/', $name) . '.php';
        return new $name;
    }
}
`,
    'main.php': `<?php ${AUTOLOAD}
$client = new Acme_Client;
echo is_object($client->open(json_decode(json_encode($client->config))->driver)), is_object($client->open('File'));
`,
  });
  await migrate(root);
  const { findings } = await keepingBehaviour(root, () => finalize(root, { trustTests: true }));
  const told = findings.filter(({ message }) => /Client\.php:\d+ looks for underscores/.test(message));
  expect(places(told)).toEqual([expect.stringMatching(/^computed-name lib\/Acme\/Client\.php/)]);
});

test('a file that had to stay joins the others, though its old path spells its new name', async () => {
  const include = "include_once str_replace('_', '/', $name) . '.php';";
  const root = createProject({
    'composer.json': '{ "autoload": { "psr-0": { "Acme_": "" } } }',
    'Acme/Db.php': `<?php\nclass Acme_Db { function load($name) { ${include} } }\n`,
    'Acme/Row.php': '<?php\nclass Acme_Row {}\n',
  });
  expect(places((await migrate(root, { flat: true, remember: { flat: true } })).findings)).toEqual([
    'file-kept Acme/Db.php:2',
  ]);
  writeFiles(root, { 'Acme/Db.php': readFile(root, 'Acme/Db.php').replace(include, '') });
  await finalize(root, { trustTests: true });
  expect(readFile(root, 'src/Db.php')).toContain('class Db');
  expect(readFile(root, 'composer.json')).not.toContain('classmap');
});
