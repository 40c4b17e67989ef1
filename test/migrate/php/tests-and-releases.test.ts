import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readStatus } from '../../../src/migrate/php/finish/status.js';
import { createProject, readFile, writeFiles } from '../../support/project.js';
import { AUTOLOAD, COMPOSER, dumpAutoload, finalize, keepingBehaviour, migrate, run } from './finish/support.js';

const testCase = (name: string, body = '', parent = 'PHPUnit_Framework_TestCase') => ({
  [`tests/${name.replaceAll('_', '/')}Test.php`]: `<?php\nclass Acme_Tests_${name}Test extends ${parent} { ${body} }\n`,
});
const LIBRARY = { ...COMPOSER, 'lib/Acme/Row.php': '<?php class Acme_Row {}' };
const matchesIn = (root: string, file: string, pattern: RegExp) => readFile(root, file).match(pattern) ?? [];

test('only a test that something may name has a shim, in a map of its own', async () => {
  const named = {
    ...testCase('Annotated'),
    ...testCase('Built_Sub'),
    ...testCase('Child', '', 'Acme_Tests_ParentTest'),
    ...testCase('Configured'),
    ...testCase('Extended'),
    ...testCase('Foreign'),
    ...testCase('Handed', 'function testIt() { return describe($this); }'),
    ...testCase('InData'),
    ...testCase('Listed_Sub'),
    ...testCase('Made'),
    ...testCase('Parent', 'function testIt() { return static::class; }'),
    ...testCase('Quoted'),
  };
  const root = createProject({
    ...LIBRARY,
    ...named,
    ...testCase('Plain', '/** @depends Acme_Tests_AnnotatedTest::testIt */ function testIt() { $this->run(); }'),
    ...testCase('Heir', '', 'Acme_Tests_ExtendedTest'),
    'tests/tools.php': `<?php function describe($test) { return get_class($test); }
      function suites($kind) { return ['acme_tests_quotedtest', "Acme_Tests_Built_{$kind}", glob(__DIR__ . '/Listed/*')]; }`,
    'tests/data/expected.txt': 'Acme_Tests_InDataTest',
    'suites.yml': 'first: Acme_Tests_ConfiguredTest',
    'vendor/tool/run.php': '<?php new Acme_Tests_ForeignTest;',
    'main.php': `<?php ${AUTOLOAD} class PHPUnit_Framework_TestCase {}
      require __DIR__ . '/tests/tools.php'; require __DIR__ . '/tests/MadeTest.php';
      echo describe(new Acme_Tests_MadeTest);`,
  });
  await keepingBehaviour(root, () => migrate(root));
  const hasAlias = (file: string) => readFile(root, file).includes('class_alias');
  expect(Object.keys(named).filter((file) => !hasAlias(file))).toEqual([]);
  expect(['tests/PlainTest.php', 'tests/HeirTest.php'].filter(hasAlias)).toEqual([]);
  expect(matchesIn(root, 'legacy-names/map.php', /Acme_\w+/g)).toEqual(['Acme_Row']);
  expect(matchesIn(root, 'legacy-names/map-dev.php', /Acme_\w+/g)).toHaveLength(Object.keys(named).length);
  expect(JSON.parse(readFile(root, 'composer.json'))).toHaveProperty('autoload-dev', {
    'psr-4': { 'Acme\\Tests\\': 'tests/' },
  });
  expect((await readStatus({ folder: root })).additions).toEqual([]);

  // Code from a branch has its meaning back in a test without a shim too.
  writeFiles(root, {
    'tests/HeirTest.php': readFile(root, 'tests/HeirTest.php').replace('{', '{ const A = DateTime::ATOM;'),
  });
  expect((await migrate(root)).changed).toEqual(['tests/HeirTest.php']);
});

test.for([
  ['lists all classes', 'print_r(get_declared_classes());'],
  ['listens to tests', 'function started(PHPUnit_Framework_Test $test) { echo get_class($test); }'],
  ['makes a class of any name', '$name = file_get_contents("next"); new $name;'],
])('every test keeps its shim where code %s', async ([, code]) => {
  const root = createProject({ ...LIBRARY, ...testCase('Plain'), 'tests/run.php': `<?php ${code}` });
  await migrate(root);
  expect(readFile(root, 'tests/PlainTest.php')).toContain('class_alias');
});

test('a release has the map of the tests only with the tests, runs without it, and finalize takes the rules out', async () => {
  const gates = { '.gitattributes': '/tests export-ignore\n', '.distignore': '/docs\n' };
  const root = createProject({
    ...LIBRARY,
    ...gates,
    ...testCase('Base'),
    ...testCase('Row', '', 'Acme_Tests_BaseTest'),
    'modwright.json': '{ "version": 1, "target": "laminas" }',
    '../use.php': "<?php require __DIR__ . '/project/vendor/autoload.php'; echo get_class(new Acme_Row);",
  });
  await migrate(root);
  expect(matchesIn(root, '.gitattributes', /\S+(?= export-ignore)/g)).toEqual([
    '/tests',
    '/legacy-names/stubs.php',
    '/legacy-names/map-dev.php',
  ]);
  expect(readFile(root, '.distignore')).toBe('/docs\n/legacy-names/stubs.php\n');

  const map = readFile(root, 'legacy-names/map-dev.php');
  fs.rmSync(path.join(root, 'legacy-names/map-dev.php'));
  dumpAutoload(root);
  expect(await run(root, ['../use.php'])).toBe('Acme\\Row');

  writeFiles(root, { 'legacy-names/map-dev.php': map });
  expect((await finalize(root)).isComplete).toBe(true);
  expect(Object.keys(gates).map((file) => readFile(root, file))).toEqual(Object.values(gates));
  expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
});

test('a main class keeps its old name of one word for a string, and not for a namespace', async () => {
  const main = (code: string) => `<?php class Acme { static function go() { return ${code}; } }`;
  for (const [code, status] of [
    ["array('acme', 'go')", 'kept'],
    ["'Acme\\Row AcmeTools'", 'removed'],
  ] as const) {
    const root = createProject({
      ...LIBRARY,
      'composer.json': '{"autoload": {"classmap": ["lib"]}}',
      'lib/Acme/Cell.php': '<?php class Acme_Cell {}',
      'lib/Acme.php': main(code),
    });
    await migrate(root, { mainClass: true });
    expect((await finalize(root)).classes).toContainEqual(expect.objectContaining({ from: 'Acme', status }));
  }
});
