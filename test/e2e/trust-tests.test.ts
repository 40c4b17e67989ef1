import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwright, mustModwright, mustRun } from '../support/cli.js';
import { useLeanPhp } from '../support/php-settings.js';
import { createProject, type Files, readFile, snapshot } from '../support/project.js';

useLeanPhp();

const PHPUNIT = 'phpunit --do-not-cache-result --bootstrap vendor/autoload.php tests';
const FINISH = ['migrate', 'finalize', '--trust-tests', '--verify', PHPUNIT];
const NAMES = ['Cart', 'Item', 'List', 'Price', 'Tax'];

/** The factory and the label make every name a suspect. */
async function migratedShop(tests: string, more: Files = {}) {
  const root = createProject({
    'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }\n',
    ...Object.fromEntries(NAMES.map((name) => [`lib/Acme/${name}.php`, `<?php\n\nclass Acme_${name}\n{\n}\n`])),
    'lib/Acme/Factory.php': `<?php
class Acme_Factory
{
    public static function make($reversed) { $class = strrev($reversed); return new $class(); }
    public static function label($object) { return strtoupper(get_class($object)); }
}
`,
    'tests/ShopTest.php': `<?php
class ShopTest extends PHPUnit\\Framework\\TestCase
{
    public function testCart() { $this->assertInstanceOf('Acme_Cart', new Acme_Cart()); }
    ${tests}
}
`,
    ...more,
  });
  await mustModwright(root, 'migrate', 'namespaces', '--upgrade-guide', 'UPGRADE.md');
  await mustRun(root, 'composer', ['dump-autoload']);
  return root;
}

describe('finalize --trust-tests', () => {
  test('retires what is only suspected, and leaves plain namespaced code', async () => {
    const root = await migratedShop('');
    const before = snapshot(root);
    const cautious = await mustModwright(root, 'migrate', 'finalize', '--dry-run');
    expect(cautious.stdout).toMatch(/To remove: 0 old names.*--trust-tests --verify/s);
    expect((await modwright(root, 'migrate', 'finalize', '--trust-tests')).stderr).toContain('nothing to go by');

    const { stdout } = await mustModwright(root, ...FINISH);
    expect(stdout).toMatch(/To remove: 6 old names.*That completes the migration.*[Ss]till pass/s);
    expect(stdout).toContain('UPGRADE.md:1  This guide says');
    expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
    expect(
      fs
        .readdirSync(path.join(root, 'lib/Acme'))
        .map((file) => readFile(root, `lib/Acme/${file}`))
        .join(),
    ).not.toMatch(/Acme_|LegacyName/);
    await mustRun(root, 'sh', ['-c', PHPUNIT]);

    await mustModwright(root, 'undo');
    await mustRun(root, 'composer', ['dump-autoload']);
    expect(snapshot(root)).toEqual(before);
  });

  test('keeps the fewest names, each with the test that needs it', async () => {
    const root = await migratedShop(`
      public function testMade() { $this->assertIsObject(Acme_Factory::make('tsiL_emcA')); }
      public function testLabel() { $this->assertSame('XAT_EMCA', strrev(Acme_Factory::label(new Acme_Tax()))); }`);
    const { stdout } = await mustModwright(
      root,
      ...FINISH.with(-1, `${PHPUNIT} --log-junit ../r.xml`),
      '--junit',
      '../r.xml',
      '--json',
    );
    const { classes, verification, complete } = JSON.parse(stdout);
    expect(classes.filter(({ status }) => status === 'kept')).toMatchObject([
      {
        from: 'Acme_List',
        aliasOnly: true,
        keptBy: ['needed-by-tests'],
        neededBy: expect.stringContaining('testMade'),
      },
      { from: 'Acme_Tax', keptBy: ['needed-by-tests'], neededBy: expect.stringContaining('testLabel') },
    ]);
    expect([verification.failure, complete]).toEqual([null, false]);
    expect(readFile(root, 'legacy-names/map.php').match(/Acme_\w+/g)).toEqual(['Acme_Tax']);
    await mustRun(root, 'sh', ['-c', PHPUNIT]);
  });

  test('what is known to break stays although no test shows it, as one alias', async () => {
    const caller = '<?php\nclass Desk { static function price() { return new Acme_Price(); } }\n';
    const root = await migratedShop('', { 'vendor/partner/price.php': caller, 'desk.php': '<?php\nDesk::price();\n' });
    const { stdout } = await mustModwright(root, ...FINISH);
    expect(stdout).toContain('asks for Acme_Price: only an alias stays');
    expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
    const code = "require 'vendor/autoload.php'; require 'vendor/partner/price.php'; echo get_class(Desk::price());";
    expect((await mustRun(root, 'php', ['-r', code])).stdout).toBe('Acme\\Price');
    expect((await mustModwright(root, 'migrate', 'status')).stdout).toContain('Acme_Price stays as an alias');
    expect(JSON.parse((await mustModwright(root, 'migrate', 'finalize', '--json')).stdout).changes).toEqual([]);
  });
});
