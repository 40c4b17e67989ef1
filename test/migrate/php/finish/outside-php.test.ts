import { expect, test } from 'vitest';
import { mustModwright } from '../../../support/cli.js';
import { runPhpWasm } from '../../../support/php-wasm.js';
import { createProject, type Files, readFile, writeFiles } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, dumpAutoload, finalize, keepingBehaviour, migrate } from './support.js';

const LIBRARY = {
  ...COMPOSER,
  'lib/Acme/Db.php': '<?php\nclass Acme_Db { const A = 1; }\n',
  'lib/Acme/Log/Abstract.php': '<?php\nclass Acme_Log_Abstract { private $level = 1; }\n',
  'lib/Acme/Cache/File.php': '<?php\nclass Acme_Cache_File {}\n',
};

/** In these texts, `«old¦new»` marks what changes. */
const sideOf = (text: string, side: '$1' | '$2') => text.replace(/«(.*?)¦(.*?)»/gs, side).replaceAll('␀', '\0');

async function migrated(later: Files) {
  const root = createProject(LIBRARY);
  await migrate(root);
  writeFiles(root, later);
  return root;
}

const keptIn = ({ classes }: Awaited<ReturnType<typeof finalize>>) =>
  classes.flatMap(({ from, status }) => (status === 'kept' ? from : []));

const DB = { plain: '«Acme_Db¦Acme\\Db»', escaped: '«Acme_Db¦Acme\\\\Db»', absolute: '«Acme_Db¦\\Acme\\Db»' };
const LOG = '«Acme_Log_Abstract¦Acme\\Log\\AbstractLog»';
const OBJECT = `O:«17¦20»:"${LOG}":1:{s:«24¦27»:"␀${LOG}␀level";i:5;}`;
const inJson = (text: string) => text.replace(/[\\"]/g, '\\$&').replaceAll('␀', '\\u0000');
const TEXTS = {
  'app.ini': `a = ${DB.plain}\r\nb = "${DB.plain}" ; caf\xe9\r\ncachePrefix = "«Acme_Cache_¦Acme\\Cache\\\\»"\r\nf = x/Acme_Db.php\r\ndbname = acme_db\r\nuser = acme_cache\r\n`,
  'app.json': `{ "a": "${DB.escaped}::A", "stored": "${inJson(OBJECT)}" }`,
  'app.yml': `a: ${DB.plain}\nit's: "${DB.escaped}"\nb: ['${DB.plain}', &Acme_Db x]\n`,
  'app.neon': `services:\n\t- ${DB.plain}(1)\n`,
  'app.xml': `<Acme_Db class="${DB.plain}">${DB.plain}</Acme_Db>`,
  'page.twig': `Acme_Db {{ constant('${DB.escaped}::A') }}`,
  'page.tpl': `{${DB.absolute}::A}`,
  'seed.sql': `INSERT INTO \`t\` VALUES ('${DB.escaped}');`,
  'tests/a.phpt': `--FILE--\n<?php var_dump(new ${DB.absolute}, "${DB.escaped}");\n--EXPECT--\nobject(${DB.plain})\nstring(7) "${DB.plain}"\n`,
  'tests/nested.txt': `a:2:{i:0;s:«${sideOf(OBJECT, '$1').length}¦${sideOf(OBJECT, '$2').length}»:"${OBJECT}";i:1;s:4:"Acme";}`,
};

test('each format gets the new names with its own escaping, on request', async () => {
  const entries = Object.entries(TEXTS);
  const root = await migrated(
    Object.fromEntries(entries.map(([file, text]) => [file, Buffer.from(sideOf(text, '$1'), 'latin1')])),
  );
  expect(keptIn(await finalize(root))).toHaveLength(3);
  expect((await finalize(root, { trustTests: true })).isComplete).toBe(true);
  for (const [file, text] of entries) expect.soft(readFile(root, file, 'latin1'), file).toBe(sideOf(text, '$2'));

  dumpAutoload(root);
  const read = `require 'vendor/autoload.php'; $ini = parse_ini_file('app.ini'); echo $ini['a'], $ini['b'], $ini['cachePrefix'];
    echo json_encode([(array) unserialize(unserialize(file_get_contents('tests/nested.txt'))[0]),
      (array) unserialize(json_decode(file_get_contents('app.json'))->stored)]);`;
  const level = { '\0Acme\\Log\\AbstractLog\0level': 5 };
  expect(await runPhpWasm('8.5', root, read)).toBe(`Acme\\DbAcme\\DbAcme\\Cache\\${JSON.stringify([level, level])}`);
});

test('a prefix stays where a framework builds on it, unless its line is ignored', async () => {
  const root = await migrated({
    'app.ini': 'autoloaderNamespaces[] = "Acme_"\nresources.helperPath.Acme_Cache = "lib"\n',
    'vendor/old/Loader.php': '<?php\nclass Old_Loader { function load($name) { return new $name; } }\n',
  });
  expect(keptIn(await finalize(root, { trustTests: true, ignore: ['name-in-config:app.ini:1'] }))).toEqual([
    'Acme_Cache_File',
  ]);
  expect(keptIn(await finalize(root, { trustTests: true, ignore: ['name-in-config:./app.ini:2'] }))).toEqual([]);
});

test('old names in newer code and in annotations are mended', async () => {
  const code = `<?php
namespace App;
use «Acme_Db¦Acme\\Db»;
use «Acme_Cache_File¦Acme\\Cache\\File as Acme_Cache_File»;
${AUTOLOAD}
/**
 * @Entity(
 *     repositoryClass="${LOG}",
 *     level=«Acme_Db¦Db»::A
 * )
 * @covers ${DB.absolute}
 */
class File extends \\${LOG} {}
echo «Acme_Db¦Db»::A, new Acme_Cache_File instanceof \\«Acme_Cache_File¦Acme\\Cache\\File», new File instanceof File;
`;
  const root = await migrated({ 'main.php': sideOf(code, '$1') });
  expect((await keepingBehaviour(root, () => finalize(root, { trustTests: true }))).isComplete).toBe(true);
  expect(readFile(root, 'main.php')).toBe(sideOf(code, '$2'));
});

test('a package keeps a name against the tests only if the project leads to its use', async () => {
  const root = await migrated({
    'main.php': '<?php\nnew Used;\n',
    'vendor/a/b/Used.php': '<?php\nclass Used extends Base {}\n',
    'vendor/a/b/Base.php': "<?php\nclass Base { function f() { return [new Acme_Db, 'Acme_Cache_File']; } }\n",
    'vendor/a/b/Unused.php': '<?php\nclass Unused extends Acme_Log_Abstract {}\n',
  });
  expect(keptIn(await finalize(root, { trustTests: true }))).toEqual(['Acme_Db']);
});

test('status ranks the causes, each with its next command, on one screen', async () => {
  const settings = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${index}.ini`, 'a = Acme_Db\n']));
  const root = await migrated({ ...settings, 'vendor/a b/c.php': "<?php\n\necho 'Acme_Db', 'Acme_Cache_File';\n" });
  const { stdout } = await mustModwright(root, 'migrate', 'status');
  expect(stdout).toMatch(/0 of 3 old names can go now[^]*1\. outside-caller: 1 place keeps 2 names; 1 can go/);
  expect(stdout).toMatch(
    /--ignore "outside-caller:vendor\/a b\/c\.php:3"\n2\. [^]*\n3\. name-in-config: 30 places keep 1 name\n/,
  );
  expect(stdout.split('\n').length).toBeLessThan(24);
  expect((await mustModwright(root, 'migrate', 'status', '--all')).stdout.match(/^ {2}\d+\.ini:1/gm)).toHaveLength(30);
});
