import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { readStatus } from '../../../../src/migrate/php/finish/status.js';
import type { MigrationOptions } from '../../../../src/migrate/types.js';
import { createProject, readFile, writeFiles } from '../../../support/project.js';
import { COMPOSER, migrate, places } from './support.js';

const FILES = {
  ...COMPOSER,
  'lib/Acme/Db/Abstract.php':
    '<?php\nabstract class Acme_Db_Abstract { function kind() { return get_class($this); } }\n',
  'lib/Acme/Db/Page.php': ' <?php\nclass Acme_Db_Page {}\n',
  'lib/Acme/Db/Table.php':
    "<?php\nrequire_once 'Acme/Db/Abstract.php';\nclass Acme_Db_Table extends Acme_Db_Abstract {}\n",
  'lib/Acme/Log.php': "<?php\nclass Acme_Log { public $table = 'Acme_Db_Table'; }\n",
  'old/report.php': "<?php\nnew Acme_Db_Table;\n$class = 'Acme_Db_' . $argv[1];\nnew $argv[2];\n",
  'config/app.yml': 'table: Acme_Db_Table\n',
  'vendor/a/b/plugin.php': '<?php\n\nclass Plugin extends Acme_Db_Table {}\n',
};

async function migrated(options: Partial<MigrationOptions> = { prefixes: ['Acme_Db'] }) {
  const root = createProject(FILES);
  await migrate(root, options);
  return root;
}

const additions = async (folder: string) => places((await readStatus({ folder })).additions);

test("finds a script's computed name when a method in its file has a variable of the same name", async () => {
  const root = await migrated();
  writeFiles(root, {
    'run.php':
      "<?php\nclass Runner { function run($name) { return $name; } }\n$name = 'Acme_Db_' . $argv[1];\nnew $name;\n",
  });
  const { findings } = await readStatus({ folder: root });
  expect(findings).toContainEqual(expect.objectContaining({ code: 'computed-name', file: 'run.php', line: 3 }));
});

test('lists classes as migrated, held and left, and each kind of dependency', async () => {
  const root = await migrated();
  writeFiles(root, { 'late.php': '<?php\nuse Acme_Db_Table as Table;\n' });
  const { classes, findings } = await readStatus({ folder: root });
  expect(classes).toEqual([
    {
      from: 'Acme_Db_Abstract',
      to: 'Acme\\Db\\AbstractDb',
      file: 'lib/Acme/Db/AbstractDb.php',
      status: 'migrated',
      reason: null,
    },
    {
      from: 'Acme_Db_Page',
      to: 'Acme\\Db\\Page',
      file: 'lib/Acme/Db/Page.php',
      status: 'held',
      reason: expect.stringContaining('prints text'),
    },
    { from: 'Acme_Db_Table', to: 'Acme\\Db\\Table', file: 'lib/Acme/Db/Table.php', status: 'migrated', reason: null },
    { from: 'Acme_Log', to: 'Acme\\Log', file: 'lib/Acme/Log.php', status: 'left', reason: null },
  ]);
  expect(findings.map(({ code, file }) => `${code} ${file}`)).toEqual([
    'name-in-config config/app.yml',
    'old-name-in-code late.php',
    'name-as-data lib/Acme/Db/AbstractDb.php',
    'old-path lib/Acme/Db/Table.php',
    'old-name-in-string lib/Acme/Log.php',
    'computed-name old/report.php',
    'name-at-run-time old/report.php',
    'outside-caller vendor/a/b/plugin.php',
  ]);
  const part = await readStatus({ folder: path.join(root, 'config') });
  expect(part).toMatchObject({ classes: [], findings: [{ file: 'config/app.yml', line: 1 }] });
});

test('says so where only an option holds a class', async () => {
  const { classes } = await readStatus({ folder: await migrated({ aliasOnly: true }) });
  expect(classes).toContainEqual(
    expect.objectContaining({ from: 'Acme_Log', status: 'held', reason: expect.stringContaining('--alias-only') }),
  );
});

describe('what is new', () => {
  test.for<Partial<MigrationOptions>>([
    {},
    { prefixes: ['Acme_Db'] },
    { exclude: ['old', 'Log.php'] },
    { aliasOnly: true },
    { deprecations: true },
    { to: 'src' },
  ])('nothing, right after a migration with %j', async (options) => {
    expect(await additions(await migrated(options))).toEqual([]);
  });

  test('a legacy class, a reference and a string', async () => {
    const root = await migrated();
    writeFiles(root, {
      'lib/Acme/Mail.php': '<?php\nclass Acme_Mail {}\n',
      'late.php': "<?php\nnew acme_db_table;\nis_a($x, 'Acme_Db_Abstract');\n",
    });
    expect(await additions(root)).toEqual([
      'new-old-name late.php:2',
      'new-old-name late.php:3',
      'new-legacy-class lib/Acme/Mail.php:2',
    ]);
    expect((await readStatus({ folder: root, exclude: ['late.php', 'lib'] })).additions).toEqual([]);
  });

  test('in code and strings, whatever comments and markup stand around', async () => {
    const root = await migrated();
    const lines = [
      '<p>Acme_Db_Table</p><?php',
      "$glob = 'lib/*'; new Acme_Db_Table; /* Acme_Db_Table */",
      "$url = 'a://b#c'; new Acme_Db_Table; // Acme_Db_Table",
      '$x = 2',
      '  * Acme_Db_Table::SIZE; /**',
      '  * class Acme_Late extends Acme_Db_Table',
      '  */ $x->Acme_Db_Table; ?> Acme_Db_Table',
    ];
    writeFiles(root, { 'late.php': lines.join('\n') });
    expect(await additions(root)).toEqual([2, 3, 5].map((line) => `new-old-name late.php:${line}`));
  });

  test('not a comment, a namespaced class, a class that has no other name, or code that moves', async () => {
    const root = await migrated();
    writeFiles(root, {
      'late.php':
        '<?php\nnamespace App;\n// Acme_Db_Table\nclass Late_Class {}\nnew \\Acme_Log;\nnew \\Acme_Db_Page;\n',
    });
    fs.renameSync(path.join(root, 'lib/Acme/Log.php'), path.join(root, 'lib/log.php'));
    expect(await additions(root)).toEqual([]);
  });

  test('a migration that leaves nothing writes no baseline', async () => {
    const root = createProject({ 'lib/Acme/Log.php': '<?php\nclass Acme_Log {}\n' });
    expect(await additions(root)).toEqual(['new-legacy-class lib/Acme/Log.php:2']);
    expect((await migrate(root)).changed).not.toContain('modwright-baseline.json');
    expect(await additions(root)).toEqual([]);
  });
});

describe('the baseline', () => {
  test('has a version, the classes left and the old names by file', async () => {
    expect(JSON.parse(readFile(await migrated(), 'modwright-baseline.json'))).toEqual({
      version: 1,
      classes: ['Acme_Log'],
      names: { Acme_Db_Table: { 'lib/Acme/Log.php': 1 } },
    });
  });

  test.for([
    ['{ "version": 3 }', 'newer-format'],
    ['{ "version": 1, "classes": [], "names": { "Acme_Log": 3 } }', 'invalid-baseline'],
    ['<<<<<<< HEAD', 'invalid-json'],
  ])('%s is refused', async ([text, code]) => {
    const root = createProject({ 'modwright-baseline.json': text });
    await expect(readStatus({ folder: root })).rejects.toMatchObject({
      code,
      message: expect.stringContaining('modwright-baseline.json'),
    });
  });
});
