import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { modwright, mustModwright } from './support/cli.js';
import { runPhpWasm } from './support/php-wasm.js';
import { createProject } from './support/project.js';

// The fixture is what a release wrote. Never regenerate it: a new format gets a folder of its own.
function projectInFormat1() {
  const root = createProject();
  fs.cpSync(path.resolve(import.meta.dirname, 'fixtures/formats-1'), root, { recursive: true });
  return root;
}

test('a migration continues from shims and a name map of version 1', async () => {
  const root = projectInFormat1();
  await mustModwright(root, 'migrate', 'namespaces', '--map', 'names.json');
  const code = `require 'lib/Acme/Web/Pages.php';
    foreach ([new Acme_Db_Table, new Acme_Web_Pages] as $table) echo get_class($table), ' ', $table->name(), ';';`;
  expect(await runPhpWasm('8.5', root, code)).toBe(
    'Acme\\Db\\Table Acme_Db_Table;Acme\\Web\\PageTable Acme_Web_Pages;',
  );
});

test('a baseline of version 1 accepts the classes that it lists, and no other', async () => {
  const root = projectInFormat1();
  expect((await modwright(root, 'migrate', 'status', '--check')).status).toBe(0);
  fs.writeFileSync(path.join(root, 'lib/Acme/Web/Form.php'), '<?php class Acme_Web_Form {}');
  expect((await modwright(root, 'migrate', 'status', '--check')).status).toBe(1);
});
