import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import type { MigrationResult } from '../../../src/commands/migrate/namespaces.js';
import { modwrightJson } from '../../support/cli-in-process.js';
import { CLI, modwright, mustModwright, mustRun } from '../../support/cli.js';
import { commitAll, git } from '../../support/git.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, type Files, readFile, snapshot, writeFiles } from '../../support/project.js';

const SHOP = {
  'composer.json': '{ "name": "acme/shop", "autoload": { "psr-0": { "Acme_": "lib/" } } }',
  'lib/Acme/Cart.php': '<?php\nclass Acme_Cart {}\n',
};
const BARCODE = '<?php\nclass Stripes_Code { function of() { return new Acme_Cart(); } }\n';

async function migrate(root: string, ...args: string[]) {
  const { classes, changes, findings } = (await modwrightJson(root, 'migrate namespaces', ...args)) as MigrationResult;
  return { names: classes.map(({ to }) => to), files: changes.map(({ file }) => file), findings };
}

const summaryOf = async (root: string, ...args: string[]) =>
  (await mustModwright(root, 'migrate', 'namespaces', ...args)).stdout;

describe('copied libraries', () => {
  const copies: [string, Files][] = [
    ['ext/barcode', { 'ext/barcode/composer.json': '{ "name": "stripes/barcode" }' }],
    ['ext/barcode', { 'ext/barcode/LICENSE.txt': 'Copyright the Stripes authors.' }],
    ['third_party/barcode', {}],
  ];
  test.for(copies)('%s is edited only under DIR, with a finding: %j', async ([folder, evidence]) => {
    const root = createProject({ ...SHOP, ...evidence, [`${folder}/Code.php`]: BARCODE });
    await migrate(root, 'lib');
    expect(readFile(root, `${folder}/Code.php`)).toBe(BARCODE);
    await mustModwright(root, 'migrate', 'status', '--check');

    const { names, findings } = await migrate(root);
    expect(names).toEqual(['Stripes\\Code']);
    expect(findings).toMatchObject([
      { code: 'upstream-edited', message: expect.stringContaining(`${folder}/`) as string },
    ]);
  });

  test("a library is told by another's copyright in its files, unless the project's code has the same", async () => {
    const signed = (holder: string, code: string) =>
      `<?php\n/**\n * @copyright 2008 ${holder}\n * @license BSD\n */\n${code}\n`;
    const root = createProject({
      'application/Bootstrap.php': signed('Acme Ltd', 'class Bootstrap {}'),
      'library/Acme/Cart.php': signed('(c) Acme Ltd', 'class Acme_Cart {}'),
      'library/Stripes/Code.php': signed('by the Stripes team', 'class Stripes_Code {}'),
      ...Object.fromEntries(
        ['A', 'B', 'C'].map((name) => [`library/Plain/${name}.php`, `<?php class Plain_${name} {}`]),
      ),
    });
    expect((await migrate(root)).findings).toMatchObject([
      { code: 'upstream-edited', file: 'library/Plain/A.php' },
      { code: 'upstream-edited', file: 'library/Stripes/Code.php' },
    ]);
  });

  const parts: Files[] = [
    { 'ext/barcode/composer.json': '{ "name": "acme/barcode" }', 'ext/barcode/LICENSE': 'MIT' },
    { LICENSE: 'Copyright 2009 The Shop', 'ext/barcode/LICENSE': 'Copyright 2009-2012 The Shop' },
    { 'ext/barcode/License.php': '<?php', 'ext/barcode/license_form.tpl': '' },
    {
      'composer.json': '{ "name": "acme/shop", "repositories": [{ "type": "path", "url": "./ext/*" }] }',
      'ext/barcode/composer.json': '{ "name": "stripes/barcode" }',
    },
  ];
  test.for(parts)('a part of the project is no copy, and the summary counts it: %j', async (evidence) => {
    const root = createProject({ ...SHOP, ...evidence, 'ext/barcode/Code.php': BARCODE });
    expect(await summaryOf(root, 'lib')).toContain('1 file is edited outside lib/');
    expect((await migrate(root)).findings).toEqual([]);
  });
});

describe('code that may not be edited', () => {
  const installed = '{ "packages": [{ "name": "stripes/barcode", "install-path": "../../ext" }] }';
  test.for([
    ['of other repositories', { 'ext/.git': 'gitdir: ../.git/modules/ext' }],
    ['of installed packages', { 'vendor/composer/installed.json': installed }],
  ] as const)('files %s are edited only when named, and never pass for done', async ([kind, evidence]) => {
    const root = createProject({ ...SHOP, ...evidence, 'ext/Code.php': BARCODE });
    await migrate(root);
    expect(readFile(root, 'ext/Code.php')).toBe(BARCODE);
    const summary = await summaryOf(root);
    expect(summary).toContain(`1 underscore-named class is left alone, in files ${kind}: ext/.`);
    expect(summary).not.toContain('No underscore-named classes are left');
    expect(await modwrightJson(root, 'migrate status')).toMatchObject({ notes: [expect.stringContaining('ext/')] });

    expect((await migrate(root, 'ext')).names).toEqual(['Stripes\\Code']);
    expect(fs.existsSync(path.join(root, 'ext/legacy-names/map.php'))).toBe(true);
  });

  test.for([['namespaces'], ['status', '--check'], ['finalize']])(
    'migrate %s refuses an ignored folder',
    async (command) => {
      const root = createProject({ ...SHOP, '.gitignore': '*.log\nlocal/\n', 'local/app/Code.php': BARCODE });
      const { status, output } = await modwright(path.join(root, 'local/app'), 'migrate', ...command);
      expect(output).toContain('git ignores local/ (.gitignore:2)');
      expect(status).toBe(1);
    },
  );

  test('so does doctor, until the folder is made a project of its own', async () => {
    const root = createProject({ ...SHOP, '.gitignore': 'local/\n', 'local/Code.php': BARCODE });
    await commitAll(root);
    expect(await modwrightJson(root, 'doctor', 'local')).toMatchObject({ error: { code: 'ignored-folder' } });
    writeFiles(root, { 'local/modwright.json': '{}' });
    expect((await migrate(root, 'local')).names).toEqual(['Stripes\\Code']);
  });

  test('--read shows what a host does with a class, and what it still needs', async () => {
    const host =
      '<?php\nfunction table_of(Acme_Cart $cart) { return strtolower(get_class($cart)); }\nnew Acme_Item();\n';
    const root = createProject({
      ...SHOP,
      'lib/Acme/Item.php': '<?php class Acme_Item {}',
      '../host/tables.php': host,
    });
    const { findings } = await migrate(root, '--read', '../host');
    expect(findings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Acme_Cart is held.*host\/tables.php:2/),
    ]);
    expect((await mustModwright(root, 'migrate', 'finalize')).stdout).toContain('../host/tables.php');
    expect(readFile(root, 'lib/Acme/Item.php')).toContain('class_alias');

    fs.rmSync(path.join(root, '../host'), { recursive: true });
    expect((await modwright(root, 'migrate', 'finalize')).output).toContain('names ../host as code to read');
    await mustModwright(root, 'migrate', 'status', '--check');
  });

  test('--read cannot name the code to migrate', async () => {
    expect((await modwright(createProject(SHOP), 'migrate', 'namespaces', 'lib/Acme', '--read', 'lib')).status).toBe(2);
  });
});

describe('remembered flags', () => {
  test('later runs use them, a second run changes nothing, and undo forgets them', async () => {
    const root = createProject({
      ...SHOP,
      'lib/old/Code.php': BARCODE,
      'app/Page.php': '<?php class Web_List_Page {}',
    });
    const before = snapshot(root);
    const flags = ['lib', '--exclude', 'old/*.php', '--root', 'Vendor', '--php', '8.0'];
    expect(await summaryOf(root, ...flags)).toContain('modwright.json keeps --exclude "lib/old/*.php" --root Vendor');
    expect((await migrate(root, ...flags)).files).toEqual([]);
    expect((await migrate(root, '--dry-run')).names).toEqual(['Vendor\\Web\\List\\Page']);
    expect((await migrate(root, '--dry-run', '--root', 'Other')).names).toEqual(['Other\\Web\\List\\Page']);
    await mustModwright(root, 'undo');
    expect(snapshot(root)).toEqual(before);
  });

  test('no file is written without such a flag', async () => {
    expect((await migrate(createProject(SHOP), '--prefix', 'Acme')).files).not.toContain('modwright.json');
  });

  test('a name map serves until it is deleted', async () => {
    const map = '{ "version": 1, "classes": { "Web_Page": null } }';
    const root = createProject({ ...SHOP, 'app/Page.php': '<?php class Web_Page {}', 'names.json': map });
    await migrate(root, '--map', 'names.json');
    expect((await migrate(root)).names).toEqual([]);
    fs.rmSync(path.join(root, 'names.json'));
    expect((await migrate(root)).names).toEqual(['Web\\Page']);
  });

  test('a file that was excluded from edits still keeps an old name and a require line', async () => {
    const root = createProject({
      ...SHOP,
      'lib/Acme/Order.php': "<?php\nrequire_once __DIR__ . '/Cart.php';\nclass Acme_Order extends Acme_Cart {}\n",
      'index.php': "<?php\nrequire __DIR__ . '/vendor/autoload.php';\nnew Acme_Order();\n",
      'tools/cron.php': "<?php\nrequire __DIR__ . '/../lib/Acme/Order.php';\necho 'done';\n",
      'tools/cron.ini': 'class = Acme_Cart\n',
    });
    await migrate(root, '--exclude', 'tools');
    expect((await mustModwright(root, 'migrate', 'finalize', '--dry-run')).stdout).toContain('tools/cron.ini');
    await mustModwright(root, 'migrate', 'requires');
    expect(await runPhpWasm('8.5', root, "require 'tools/cron.php';")).toBe('done');
  });

  test('scripts have flags of their own', async () => {
    const root = createProject({
      'package.json': '{ "type": "module" }',
      'src/a.js': 'export class Acme_A {}\n',
      'old/b.js': 'export class Acme_B {}\n',
    });
    await migrate(root, '--exclude', 'old');
    expect(JSON.parse(readFile(root, 'modwright.json'))).toEqual({ version: 2, migrateScripts: { exclude: ['old'] } });
    expect((await migrate(root)).files).toEqual([]);
  });
});

describe('commits and releases', () => {
  const gates: [string, string][] = [
    ['.gitignore', '/*\n!/lib\n!/.gitignore\n!/composer.json\n'],
    ['.gitignore', 'autoload.php\r\n'],
    ['.gitattributes', '/* export-ignore\n/lib -export-ignore\n'],
    ['.gitattributes', '* export-ignore\n/lib -export-ignore\n/lib/** -export-ignore\n'],
  ];
  test.for(gates)('git archives the shims despite %s with %j, until they are gone', async ([file, rules]) => {
    const root = createProject({ ...SHOP, [file]: rules });
    await commitAll(root);
    expect(await summaryOf(root)).toContain(`${file} gains an exception`);
    expect((await migrate(root)).files).toEqual([]);
    await commitAll(root);
    await git(root, 'archive', '-o', '../release.tar', 'HEAD');
    const { stdout } = await mustRun(root, 'tar', ['-tf', '../release.tar']);
    expect(stdout.split('\n')).toEqual(expect.arrayContaining(['legacy-names/autoload.php', 'legacy-names/map.php']));
    expect(await modwrightJson(root, 'migrate finalize')).toMatchObject({ complete: true });
    expect(readFile(root, file)).toBe(rules);
  });

  test.for([
    ['.distignore', '/*\n!/lib\n', '!/legacy-names/\n'],
    ['package.json', '{ "files": ["lib"] }', '["lib", "legacy-names", "!legacy-names/stubs.php"]'],
    [
      'composer.json',
      '{ "archive": { "exclude": ["*", "!/lib/Acme"] } }',
      '"!/lib/Acme", "!/legacy-names", "/legacy-names/stubs.php"]',
    ],
  ] as const)('the list in %s gains the shims', async ([file, rules, expected]) => {
    const root = createProject({ ...SHOP, [file]: rules });
    await migrate(root);
    expect(readFile(root, file)).toContain(expected);
    expect(await modwrightJson(root, 'migrate finalize')).toMatchObject({ complete: true });
    expect(readFile(root, file)).not.toContain('legacy-names');
  });

  test.for([
    ['.gitignore', '/legacy-names\n', 1],
    ['.distignore', 'legacy*\n', 1],
    ['modman', 'lib/Acme lib/Acme\n', 1],
    ['.distignore', '/tests\n*.md\n', 0],
    ['.gitattributes', '*.php diff=php\n/tests export-ignore\n', 0],
    ['package.json', '{ "files": ["dist"] }', 0],
  ] as const)('%s with %j gains no exception, with %i findings', async ([file, rules, count]) => {
    const root = createProject({ ...SHOP, [file]: rules });
    const { findings } = await migrate(root);
    expect(findings).toMatchObject(Array(count).fill({ code: 'not-shipped', file }));
    expect(readFile(root, file).replace(/.*stubs\.php.*\n/, '')).toBe(rules);
  });

  test.for([
    ['.gitignore', 'Acme/\n', 'git would ignore that file (.gitignore:1)'],
    ['.distignore', '# Tools\nDev\n', 'a release would lack that file (.distignore:2)'],
    ['.gitattributes', '/src/main.php export-ignore\n', 'leaves this one out (.gitattributes:1)'],
  ] as const)('a class does not move across a rule of %s', async ([file, rules, reason]) => {
    const root = createProject({ [file]: rules, 'src/main.php': '<?php class Acme_Dev_Tool {}' });
    const { findings } = await migrate(root);
    expect(findings).toMatchObject([{ code: 'file-kept', message: expect.stringContaining(reason) as string }]);
  });
});

describe("Composer's settings", () => {
  test('the manifest that COMPOSER names is kept up, with each that shares a rule', async () => {
    const tools = '{ "autoload": { "classmap": ["tools"] } }';
    const root = createProject({ ...SHOP, 'composer-tools.json': tools });
    writeFiles(root, { 'old.json': SHOP['composer.json'] });
    const run = (command: string) =>
      mustRun(root, process.execPath, [CLI, 'migrate', command], { COMPOSER: 'old.json' });
    await run('namespaces');
    expect(readFile(root, 'old.json')).toContain('legacy-names/autoload.php');
    expect(readFile(root, 'composer.json')).toBe(readFile(root, 'old.json'));
    await run('finalize');
    expect(readFile(root, 'old.json')).not.toContain('legacy-names');
    expect(readFile(root, 'composer.json')).toBe(readFile(root, 'old.json'));
    expect(readFile(root, 'composer-tools.json')).toBe(tools);
  });

  test('a package with a target-dir gets a class map, since Composer refuses PSR-4 there', async () => {
    const root = createProject({
      'composer.json': '{ "name": "acme/db", "target-dir": "Acme", "autoload": { "psr-0": { "Acme_": "" } } }',
      'Db/Table.php': '<?php class Acme_Db_Table {}',
    });
    await migrate(root);
    expect(readFile(root, 'composer.json')).toContain('"classmap": ["Db/"]');
    expect(readFile(root, 'composer.json')).not.toContain('psr-4');
  });
});
