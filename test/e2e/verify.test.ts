import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwright, mustModwright, mustRun } from '../support/cli.js';
import { useLeanPhp } from '../support/php-settings.js';
import { createProject, type Files, readFile, snapshot, writeFiles } from '../support/project.js';
import { SMALL_LIBRARY } from '../support/small-library.js';

useLeanPhp();

const MIGRATE = ['migrate', 'namespaces'];

function dumpAutoload(root: string, ...flags: string[]) {
  return mustRun(root, 'composer', ['dump-autoload', '--no-scripts', ...flags]);
}

function generatedByComposer(root: string) {
  return snapshot(path.join(root, 'vendor'));
}

describe('--verify with PHPUnit and an authoritative class map', () => {
  const VERIFY = [
    '--verify',
    'phpunit --do-not-cache-result --bootstrap vendor/autoload.php --log-junit ../tests.xml tests',
  ];
  const JUNIT = [...VERIFY, '--junit', '../tests.xml'];

  async function project(extraTest = '') {
    const root = createProject({
      ...SMALL_LIBRARY,
      'composer.json':
        '{ "autoload": { "psr-0": { "Acme_": "lib/" } }, "scripts": { "post-autoload-dump": "touch ran" } }',
      'tests/Acme/TableTest.php': `<?php
        class Acme_TableTest extends PHPUnit\\Framework\\TestCase {
          public function testType() { $this->assertInstanceOf('Acme_Table_Abstract', new Acme_Table()); }
          public function testBrokenAlready() { $this->fail(); }
          ${extraTest}
        }`,
    });
    await dumpAutoload(root, '--classmap-authoritative');
    return root;
  }
  // By a path that only running the test shows, or the class would be held beforehand.
  const READS_SOURCE = `public function testSource() {
    $this->assertStringNotContainsString('namespace', file_get_contents(strrev('php.uneM/emcA/bil')), 'Menu has moved');
  }`;

  test('a suite that has failures needs --junit, and then passes', async () => {
    const root = await project();
    expect(await modwright(root, ...MIGRATE, ...VERIFY)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--junit'),
    });
    expect((await mustModwright(root, ...MIGRATE, ...JUNIT)).stdout).toContain('Still passing: 1 test');
    expect(readFile(root, 'tests/Acme/TableTest.php')).toContain('namespace Acme;');
    expect(readFile(root, 'vendor/composer/autoload_real.php')).toContain('setClassMapAuthoritative(true)');
    expect(readFile(root, 'vendor/composer/autoload_classmap.php')).toContain('AbstractTable');
    expect(fs.existsSync(path.join(root, 'ran'))).toBe(false);
    expect((await mustModwright(root, 'undo')).stdout).toContain('Run `composer dump-autoload` now');
  });

  test('a regression is named, and every byte goes back, those of Composer too', async () => {
    const root = await project(READS_SOURCE);
    const before = [snapshot(root), generatedByComposer(root)];
    const { status, stdout } = await modwright(root, ...MIGRATE, ...JUNIT);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/failed Acme_TableTest::testSource\n.*Menu has moved/s),
    ]);
    expect([snapshot(root), generatedByComposer(root)]).toEqual(before);
  });

  test('--bisect holds the one class and migrates the rest', async () => {
    const root = await project(READS_SOURCE);
    const { stdout } = await mustModwright(root, ...MIGRATE, ...JUNIT, '--bisect');
    expect(stdout).toMatch(/Held Acme_Menu: .*Acme_TableTest::testSource no longer passes/);
    expect(stdout).toContain('Still passing: 2 tests');
    expect(readFile(root, 'lib/Acme/Table.php')).toContain('namespace Acme;');
    await mustModwright(root, 'migrate', 'verify', '--bootstrap', 'vendor/autoload.php', 'lib');
  });
});

describe('migrate verify', () => {
  async function migrated(files: Files = {}, ...flags: string[]) {
    const root = createProject({ ...SMALL_LIBRARY, ...files });
    await mustModwright(root, ...MIGRATE, ...flags);
    return root;
  }

  async function verify(root: string, ...flags: string[]) {
    const { status, stdout } = await modwright(root, 'migrate', 'verify', '--json', ...flags);
    return { status, ...JSON.parse(stdout) };
  }

  test.each([[[]], [['--to', 'src']], [['--alias-only']]])('passes a sound migration with %j', async (flags) => {
    const root = await migrated({}, ...flags);
    expect(await verify(root)).toMatchObject({ status: 0, findings: [], classes: { total: 3, byPath: 3 } });
    await dumpAutoload(root, '--classmap-authoritative');
    fs.rmSync(path.join(root, '.modwright'), { recursive: true });
    expect(await verify(root)).toMatchObject({ status: 0, findings: [], classes: { total: 3, byAutoloader: 3 } });
  });

  test('works on a PHP that cannot fork', async () => {
    const root = await migrated({ '../php': '#!/bin/sh\nexec php -d disable_functions=pcntl_fork,posix_kill "$@"\n' });
    fs.chmodSync(path.join(root, '../php'), 0o755);
    expect(await verify(root, '--php-binary', '../php')).toMatchObject({ status: 0, classes: { byPath: 3 } });
  });

  test.each([
    ['lint-failed', 'my pages/entrée.php', /$/, 'break 0;', /break/],
    ['lint-failed', 'lib/Acme/Menu.php', 'public', 'pubic', /syntax error/],
    [
      'load-failed',
      'lib/Acme/Menu.php',
      'class Menu',
      'class Menu extends ArrayObject',
      /"Acme\\ArrayObject" not found/,
    ],
    ['load-failed', 'lib/Acme/Menu.php', /$/, "class_alias(Menu::class, 'Acme_Menu');", /already in use/],
    ['alias-mismatch', 'lib/Acme/Menu.php', 'class_alias(', 'false && class_alias(', /Acme.Menu/],
  ])('finds %s in %s', async (code, file, search, replacement, message) => {
    const root = await migrated();
    writeFiles(root, { [file]: readFile(root, file).replace(search, replacement) });
    expect(await verify(root)).toMatchObject({
      status: 1,
      findings: [{ code, file, message: expect.stringMatching(message) }],
    });
  });

  test('does not expect of Composer an old name that it never loaded', async () => {
    const root = await migrated({ 'composer.json': '{}', 'boot.php': "<?php require 'lib/Acme/Menu.php';" });
    await dumpAutoload(root);
    expect(await verify(root)).toMatchObject({ status: 0, findings: [], classes: { total: 3, byPath: 3 } });
  });

  test('finds a stale autoloader', async () => {
    const root = createProject(SMALL_LIBRARY);
    await dumpAutoload(root);
    await mustModwright(root, ...MIGRATE);
    const { status, stdout } = await modwright(root, 'migrate', 'verify');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/does not find Acme\\Menu.*composer dump-autoload/s)]);
  });

  test('does not blame the migration for old faults, and runs no script', async () => {
    const root = await migrated({
      'lib/Acme/Old.php': '<?php class Acme_Old { function first($text) { return $text{0}; } }',
      'lib/Acme/Needy.php': '<?php class Acme_Needy extends Other_Library {}',
      'lib/Acme/Partial.php': '<?php class Acme_Partial implements Countable {}',
      'cron.php': "<?php class Acme_Job { static function run() { touch(__DIR__ . '/ran'); } }\nAcme_Job::run();",
    });
    const { status, findings } = await verify(root);
    expect([status, new Set(findings.map(({ code }) => code))]).toEqual([0, new Set(['not-checked'])]);
    expect(findings.map(({ file }) => file)).toEqual(
      expect.arrayContaining(['Old', 'Needy', 'Partial'].map((name) => `lib/Acme/${name}.php`)),
    );
    expect(fs.readdirSync(root, { recursive: true }).filter((file) => /ran$/.test(String(file)))).toEqual([]);
    expect((await verify(root, '--strict')).status).toBe(1);
  });

  test("uses a project's own autoloader, and explains one that fails or a missing PHP", async () => {
    const root = await migrated({
      'boot.php':
        "<?php spl_autoload_register(function ($name) { @include __DIR__ . '/lib/' . strtr($name, '_', '/') . '.php'; });",
      'bad.php': '<?php nothing();',
    });
    expect(await verify(root, '--bootstrap', 'boot.php')).toMatchObject({ status: 0, classes: { byAutoloader: 3 } });
    expect(await verify(root, '--bootstrap', 'bad.php')).toMatchObject({
      status: 1,
      error: { code: 'bootstrap-failed' },
    });
    expect(await verify(root, '--php-binary', './none')).toMatchObject({ status: 1, error: { code: 'no-php' } });
  });
});
