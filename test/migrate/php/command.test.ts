import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwrightJson } from '../../support/cli-in-process.js';
import { mustModwright } from '../../support/cli.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, readFile, snapshot, writeFiles } from '../../support/project.js';

const TABLE = { 'lib/Acme/Db/Table.php': '<?php\nclass Acme_Db_Table {}\n' };
const migrate = (root: string, ...args: string[]) => modwrightJson(root, 'migrate namespaces', ...args);

describe('what is edited', () => {
  test('vendor, node_modules, ignored and excluded files stay', async () => {
    const caller = '<?php new Acme_Db_Table;\n';
    const others = ['vendor/a/a.php', 'node_modules/b/b.php', 'cache/c.php', 'old/d.php'];
    const root = createProject({
      ...TABLE,
      '.gitignore': '/cache/\n',
      'e.php': caller,
      ...Object.fromEntries(others.map((file) => [file, caller])),
    });
    await migrate(root, '--exclude', 'old');
    expect(others.map((file) => readFile(root, file))).toEqual(others.map(() => caller));
    expect(readFile(root, 'e.php')).toContain('new Table');
  });

  test('a folder limits which classes move, and references follow in the whole project', async () => {
    const root = createProject({
      ...TABLE,
      'composer.json': '{}',
      'app/Page.php': '<?php\nclass App_Page extends Acme_Db_Table {}\n',
    });
    const { classes } = await migrate(root, 'lib');
    expect(classes).toEqual([
      { from: 'Acme_Db_Table', to: 'Acme\\Db\\Table', file: 'lib/Acme/Db/Table.php', status: 'migrated', reason: null },
    ]);
    expect(readFile(root, 'app/Page.php')).toContain('class App_Page extends Table');
  });

  test('scripts without an extension follow, and modes stay, also on a file that moves', async () => {
    const root = createProject({
      'lib/Acme/Abstract.php': '<?php\nclass Acme_Abstract {}\n',
      'bin/tool': '#!/usr/bin/env php\n<?php\nnew Acme_Abstract;\n',
    });
    for (const file of ['lib/Acme/Abstract.php', 'bin/tool']) fs.chmodSync(path.join(root, file), 0o750);
    await migrate(root);
    expect(readFile(root, 'bin/tool')).toMatch(/^#!.*\n<\?php\n\nuse Acme\\AbstractAcme;/);
    for (const file of ['lib/Acme/AbstractAcme.php', 'bin/tool'])
      expect(fs.statSync(path.join(root, file)).mode & 0o777).toBe(0o750);
  });

  test('paths with spaces, accents and quotes load after a move', async () => {
    const file = "l'été 2009/Acme/Abstract.php";
    const root = createProject({ [file]: '<?php\nclass Acme_Abstract { const HOME = __DIR__; }\n' });
    await migrate(root, '--to', 'où ça');
    const code = `require "${file}"; require 'legacy-names/autoload.php'; var_dump(realpath(Acme\\AbstractAcme::HOME) === realpath(dirname("${file}")));`;
    expect(await runPhpWasm('8.5', root, code)).toBe('bool(true)\n');
  });

  test('many files are read on several threads, with the same result', async () => {
    const names = Array.from({ length: 450 }, (_, index) => `C${index}`);
    const source = (name: string, index: number) =>
      `<?php\nclass Acme_${name} ${index % 50 ? `extends Acme_C${index - 1} ` : ''}{}\n`;
    const root = createProject(
      Object.fromEntries(names.map((name, index) => [`Acme/${name}.php`, source(name, index)])),
    );
    await mustModwright(root, 'migrate', 'namespaces');
    const code =
      "require 'legacy-names/autoload.php'; echo get_parent_class(new Acme\\C449), count(class_parents('Acme_C449'));";
    expect(await runPhpWasm('7.4', root, code)).toBe('Acme\\C44849');
  });
});

describe('composer.json', () => {
  test.for([
    [
      'tabs and CRLF',
      '{\r\n\t"name": "a/b",\r\n\t"autoload": {\r\n\t\t"psr-0": {"Acme_": "lib"}\r\n\t}\r\n}',
      /\r\n\t\t"psr-4": \{\r\n\t\t\t"Acme\\\\": "lib\/Acme\/"\r\n\t\t\},\r\n/,
    ],
    [
      'one line',
      '{"autoload": {"classmap": ["lib"], "psr-4": {"Acme\\\\": "src"}}}\n',
      /^[^\n]*"Acme\\\\": \["src", "lib\/Acme\/"\][^\n]*\n$/,
    ],
    [
      'a byte-order mark',
      '\uFEFF{\n  "description": "café \\/"\n}\n',
      /^\uFEFF\{\n {2}"description": "café \\\/",\n {2}"autoload": \{\n {4}"psr-4"/,
    ],
  ] as const)('keeps its formatting: %s', async ([, json, expected]) => {
    const root = createProject({ ...TABLE, 'composer.json': json });
    await migrate(root);
    expect(readFile(root, 'composer.json')).toMatch(expected);
  });

  test('a requirement below PHP 5.3 is reported', async () => {
    const root = createProject({ ...TABLE, 'composer.json': '{\n"require": {"php": ">=5.2.4"}\n}' });
    expect((await migrate(root)).findings).toEqual([
      expect.objectContaining({ code: 'php-version', file: 'composer.json', line: 2 }),
    ]);
  });
});

describe('name maps', () => {
  test('--write-map changes nothing else, and --map takes the edited names', async () => {
    const root = createProject(TABLE);
    const before = snapshot(root);
    await migrate(root, '--write-map', '../names.json');
    expect(snapshot(root)).toEqual(before);
    writeFiles(root, { '../names.json': readFile(root, '../names.json').replace('Db\\\\Table', 'Db\\\\Gateway') });
    await migrate(root, '--map', '../names.json');
    expect(await runPhpWasm('8.5', root, "require 'lib/Acme/Db/Table.php'; echo get_class(new Acme_Db_Table);")).toBe(
      'Acme\\Db\\Gateway',
    );
  });

  test('a map in the project is not taken for configuration, and a file in UTF-16 is', async () => {
    const root = createProject({ ...TABLE, 'app.xml': Buffer.from('\uFEFF<a>\nAcme_Db_Table</a>', 'utf16le') });
    await migrate(root, '--write-map', 'names.json');
    const { findings } = await migrate(root, '--map', 'names.json');
    expect(findings).toEqual([expect.objectContaining({ code: 'name-in-config', file: 'app.xml', line: 2 })]);
  });

  test('a name that no class has is reported', async () => {
    const root = createProject({
      ...TABLE,
      '../names.json': '{ "version": 1, "classes": { "Acme_Db_Tabel": "Acme\\\\Table" } }',
    });
    const { findings } = await migrate(root, '--map', '../names.json');
    expect(findings).toEqual([
      expect.objectContaining({ code: 'unused-name', message: expect.stringContaining('Acme_Db_Tabel') }),
    ]);
  });
});

describe('bad input', () => {
  const mapTo = (name: string) => ({
    '../names.json': JSON.stringify({ version: 1, classes: { Acme_Db_Table: name } }),
  });

  test.for([
    [{}, ['--php', 'eight'], /not a PHP version/],
    [{}, ['--php', '5.2'], /has no namespaces/],
    [{}, ['--stored', 'Acme_Db_Tabel'], /matches no class/],
    [{}, ['--root', 'My-Shop'], /not legal in a PHP namespace/],
    [{}, ['--to', '../elsewhere'], /outside the project/],
    [mapTo('Acme\\..\\..\\Table'), ['--map', '../names.json'], /names\.json: Acme_Db_Table cannot become/],
    [mapTo('Acme\\List'), ['--map', '../names.json'], /"List" is not a legal class name/],
    [{ '../names.json': '{ "version": 3 }' }, ['--map', '../names.json'], /newer Modwright/],
    [{ 'composer.json': '{\n"autoload": }' }, [], /composer\.json:2 is not valid JSON/],
    [{ 'composer.json': Buffer.from('{ "name": "\x95\\" }', 'latin1') }, [], /composer\.json:1 is not valid JSON/],
    [{ 'LegacyName.php': '<?php class LegacyName {}' }, [], /LegacyName\.php is in the way/],
    [{ 'legacy-names/map.php': "<?php return ['format' => 9];" }, [], /newer Modwright/],
    [{ 'legacy-names/map.php': '<?php return [];' }, [], /not as Modwright wrote it/],
  ] as const)('%j %j is refused, and nothing is written', async ([files, args, message]) => {
    const root = createProject({ ...TABLE, ...files });
    const before = snapshot(root);
    const { error } = await migrate(root, ...args);
    expect(error).toMatchObject({ message: expect.stringMatching(message), nextStep: expect.any(String) });
    expect(snapshot(root)).toEqual(before);
  });

  test.for([
    [Buffer.from('\uFEFF<?php class Acme_Wide {}', 'utf16le'), /UTF-16/],
    [`<?php $a = ${'['.repeat(5000)}${']'.repeat(5000)};`, /nested more than 500/],
    [`<?php // ${'x'.repeat(17 * 2 ** 20)}`, /larger than 16 MB/],
  ] as const)('a file beyond the limits is named and left alone (%#)', async ([source, message]) => {
    const root = createProject({ ...TABLE, 'odd.php': source });
    const { findings, classes } = await migrate(root);
    expect(findings).toEqual([
      expect.objectContaining({ code: 'unreadable-file', file: 'odd.php', message: expect.stringMatching(message) }),
    ]);
    expect(classes).toHaveLength(1);
  });

  test('a concatenation of thousands of parts is ordinary input', async () => {
    const root = createProject({
      ...TABLE,
      'long.php': `<?php\nrequire __DIR__ . get_class(new Acme_Db_Table)${" . 'x'".repeat(20000)};\n`,
    });
    expect((await migrate(root)).findings).toEqual([]);
    expect(readFile(root, 'long.php')).toContain('LegacyName::of(get_class(new Table))');
  });
});
