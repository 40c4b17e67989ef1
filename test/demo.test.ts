import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { mustRun } from './support/cli.js';
import { PHP_VERSIONS, runPhpWasm } from './support/php-wasm.js';
import { createProject, readFile, snapshot } from './support/project.js';

const ROOT = path.resolve(import.meta.dirname, '..');

test('the demo takes the example to code without shims, whose page stays the same, and scaffolds Album', async () => {
  const temporary = createProject();
  const { stdout } = await mustRun(ROOT, process.execPath, ['scripts/demo.js'], { TMPDIR: temporary, TEMP: temporary });
  const shop = /The migrated application is in (.+)/.exec(stdout)![1];
  const original = createProject();
  fs.cpSync(path.join(ROOT, 'examples/record-shop'), original, { recursive: true });

  expect(stdout).toContain('class Records extends AbstractTable');
  expect(JSON.stringify(snapshot(shop))).not.toMatch(/class_alias|LegacyName|legacy-names|Shop_/);
  expect(readFile(shop, '../albums/config/modules.config.php')).toContain('Album');
  for (const version of PHP_VERSIONS) {
    const page = await runPhpWasm(version, original, "require 'htdocs/index.php';");
    expect(page).toContain('Rain &amp; Radiators: 9.90 EUR');
    expect(await runPhpWasm(version, shop, "require 'htdocs/index.php';")).toBe(page);
  }
});
