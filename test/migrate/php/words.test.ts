import { expect, test } from 'vitest';
import { modwrightJson } from '../../support/cli-in-process.js';
import { createProject, type Files, readFile, snapshot } from '../../support/project.js';

const LIBRARY = {
  'composer.json': '{ "name": "acme/db", "autoload": { "psr-0": { "Acme_": "lib/" } } }\n',
  'lib/Acme/Db.php': '<?php\nclass Acme_Db {}\n',
  'lib/Acme/Db/Table.php': '<?php\nclass Acme_Db_Table {}\n',
  'lib/Acme/Db/Abstract.php': '<?php\nabstract class Acme_Db_Abstract {}\n',
  'lib/Acme/Kept.php': '<?php\nclass Acme_Kept {}\n',
  'tests/DbTest.php': '<?php\nclass Acme_DbTest extends PHPUnit\\Framework\\TestCase {}\n',
  '../names.json': '{ "version": 1, "classes": { "Acme_Kept": null } }',
};

const migrate = (root: string, ...flags: string[]) =>
  modwrightJson(root, 'migrate namespaces', '--map', '../names.json', ...flags);

/** In these texts, `«old¦new»` marks what changes, and `´` stands for a backtick. */
const sideOf = (text: string, side: '$1' | '$2') => text.replace(/«([^»]*?)¦(.*?)»/gs, side).replaceAll('´', '`');

async function expectChanges(texts: Record<string, string>, flags: string[], more: Files = {}) {
  const entries = Object.entries(texts);
  const before = Object.fromEntries(entries.map(([file, text]) => [file, Buffer.from(sideOf(text, '$1'), 'latin1')]));
  const root = createProject({ ...LIBRARY, ...before, ...more });
  const result = await migrate(root, ...flags);
  expect(result.error).toBeUndefined();
  for (const [file, text] of entries) expect.soft(readFile(root, file, 'latin1'), file).toBe(sideOf(text, '$2'));
  expect((await migrate(root, ...flags)).changes).toEqual([]);
  return result;
}

const MARKDOWN = String.raw`---
title: Acme_Db
---
«¦<a id="using-acme_db"></a>

»Using «Acme_Db¦Acme\Db»
=============

«Acme_Db¦Acme\Db», **«Acme_Db_Table¦Acme\Db\Table»**, _«Acme_Db¦Acme\Db»_, «Acme\_Db\_Table¦Acme\Db\Table» and ´«Acme_Db¦Acme\Db»::open()´.
«Acme_Db¦Acme\Db»/«Acme_Db_Table¦Acme\Db\Table». Not Acme_Kept, Acme_Db_Other, My_Acme_Db, Acme_Db_*, acme_db, $Acme_Db, ´Acme_Db()´, ´'Acme_Db'´ or the ´Acme_Db´ prefix.
Nor lib/Acme_Db, Acme_Db.php, ´phpunit --filter Acme_Db´, https://example.org/?Acme_Db or <a href="x" title="Acme_Db">.
Acme_Db is now Acme\Db.
[«Acme_Db¦Acme\Db»](api/Acme_Db) [above](#using-acme_db) [Acme_Db_Table] [«Acme_Db_Table¦Acme\Db\Table»][Acme_Db_Table] [[Acme_Db]]

[Acme_Db_Table]: Acme_Db_Table

| Class            «¦  »| Use |
| ---------------«¦--»- | --- |
| «Acme_Db_Abstract¦Acme\Db\AbstractDb» | Any |
| «Acme_Db¦Acme\Db»          «¦  »| All |

´´´php
$db = new «Acme_Db¦\Acme\Db»('Acme_Db'); // It's an «Acme_Db¦\Acme\Db».
class Mine extends «Acme_Db_Abstract¦\Acme\Db\AbstractDb» { function f(«Acme_Db¦\Acme\Db» $db) { $db->Acme_Db; } }
´´´

´´´php
namespace App;
use «Acme_Db_Table¦Acme\Db\Table»;
class Acme_Db { function f() { return new Acme_Db(1/«Acme_Db_Table¦Table»::NAME); } }
´´´

´´´yaml
class: Acme_Db
´´´

    «Acme_Db¦\Acme\Db»::open();

1. A step.

    It needs ´«Acme_Db¦Acme\Db» $db´.

## Changelog

### 1.0

Adds Acme_Db.

## Schema changes

´$x instanceof «Acme_Db¦Acme\Db»´

**Recent changes**

Acme_Db

## Licence

«Acme_Db¦Acme\Db» is free.
`;

const RST = String.raw`================«¦====»
«Acme_Db_Abstract¦Acme\\Db\\AbstractDb»
================«¦====»

«Acme_Db¦Acme\\Db» and ´´«Acme_Db¦Acme\Db»´´, not ´Acme_Db <api/Acme_Db>´_ or :ref:´Acme_Db´::

    new «Acme_Db¦\Acme\Db»();

.. versionadded:: 1.2
    Acme_Db was added.

.. code-block:: text

    Acme_Db

.. note::

    Use :class:´«Acme_Db¦Acme\\Db»´.

+---------«¦-»+-----+
| Class   «¦ »| Use |
+=========«¦=»+=====+
| «Acme_Db¦Acme\\Db» | All |
+---------«¦-»+-----+
| Both columns  «¦ »|
+---------------«¦-»+

=======«¦=»  ===
Class    «¦ »Use
=======«¦=»  ===
«Acme_Db¦Acme\\Db»  All

Other    «¦ »Any
=======«¦=»  ===

History
-------

Acme_Db came first.
`;

const COMMENTS = String.raw`<?php
/*
 * Plugin Name: Acme_Db
 * Version: 1
 */
/**
 * Opens an «Acme_Db¦Acme\Db», see {@link https://example.org/Acme_Db}.
 *
 *     $table = new «Acme_Db_Table¦\Acme\Db\Table»('Acme_Db');
 *
 * @package Acme_Db
 * @since 1.1 Takes an Acme_Db.
 * @deprecated Use Acme_Db,
 *             or Acme_Db_Table.
 * @Route(service=Acme_Db, Acme_Db)
 * @param mixed $db Some «Acme_Db¦Acme\Db»,
 *                  or an «Acme_Db_Table¦Acme\Db\Table».
 */
function open($db) { return '// Acme_Db'; } // Not for «Acme_Db_Table¦Acme\Db\Table»::find().
`;

test('documents and comments follow, as far as each format allows', async () => {
  const { findings } = await expectChanges(
    {
      'README.md': MARKDOWN,
      'docs/index.rst': RST,
      'docs/crlf.md': 'Caf\xe9\r\n\r\n```\r\n$a = new «Acme_Db¦\\Acme\\Db»;\r\n```\r\n\r\n«Acme_Db¦Acme\\Db»\r\n',
      'readme.txt': '=== Db ===\n«Acme_Db¦Acme\\Db»\n== Changelog ==\n= 1.1 =\nAcme_Db\n== FAQ ==\n«Acme_Db¦Acme\\Db»',
      'open.php': COMMENTS,
      ...Object.fromEntries(
        ['CHANGELOG.md', 'docs/UPGRADE-2.0.md', 'releases/2.md', 'vendor/a/README.md', 'old/a.md', 'tests/a/b.md'].map(
          (file) => [file, 'Acme_Db\n'],
        ),
      ),
    },
    ['--docs', '--exclude', 'old'],
  );
  expect(findings).toContainEqual(expect.objectContaining({ code: 'old-name-in-docs', file: 'README.md', line: 21 }));
});

test('a class with the name of the product is renamed only where it is code', async () => {
  const names = '{ "version": 1, "classes": { "Fetch": "Web\\\\Fetch", "Acme_Db": "Store\\\\Db" } }';
  const text = String.raw`Fetch is small. A new Fetch is out: see ´«Fetch¦Web\Fetch»´, «Fetch¦Web\Fetch»::get() and ´cd Fetch´.
It has «an Acme_Db¦a Store\Db».

    «Fetch¦\Web\Fetch»::get('Fetch'); // Fetch is fast.
`;
  const more = { '../names.json': names, 'lib/Fetch.php': '<?php\nclass Fetch {}\n' };
  await expectChanges({ 'README.md': text }, ['--docs'], more);
});

test('docblocks that code reads stay', async () => {
  const text = `<?php\n/** For Acme_Db. */\nfunction f(ReflectionClass $c) { echo $c->getDocComment(); } // «Acme_Db¦Acme\\Db»\n`;
  const root = createProject({ ...LIBRARY, 'f.php': sideOf(text, '$1') });
  await migrate(root, '--docs');
  expect(readFile(root, 'f.php')).toMatch(/For Acme_Db\.[^]*\/\/ Acme\\Db/);
});

test('a later run does the same, and the guide grows beside what a person wrote', async () => {
  const [once, later] = [1, 2].map(() =>
    createProject({ ...LIBRARY, 'README.md': sideOf(MARKDOWN, '$1'), 'docs/new.md': 'Ours.\r\n' }),
  );
  const guide = ['--upgrade-guide', 'docs/new.md'];
  await migrate(once, '--docs', ...guide);
  await migrate(later, '--prefix', 'Acme_Db_Table', ...guide);
  expect(readFile(later, 'docs/new.md')).not.toContain('AbstractDb');
  await migrate(later);
  const before = snapshot(later);
  await migrate(later, '--docs', ...guide);
  for (const file of ['README.md', 'docs/new.md', 'lib/Acme/Db/Abstract.php'])
    expect(readFile(later, file)).toBe(readFile(once, file));
  const text = readFile(later, 'docs/new.md');
  expect(text).toMatch(/^Ours\.\r\n\r\n<!--[^]*callers \. --map vendor\/acme\/db\/legacy-names\/map\.php\r\n/);
  expect(text.match(/(?<=^\| `)\w+/gm)).toEqual(['Acme_Db', 'Acme_Db_Abstract', 'Acme_Db_Table']);
  await modwrightJson(later, 'undo');
  expect(snapshot(later)).toEqual(before);
});

test.for([
  ['lib/Acme/Db.php', undefined, 'usage'],
  ['vendor/UP.md', '', 'usage'],
  ['UP.md', '<!-- modwright upgrade guide, format 1. -->\nOurs.\n', 'invalid-guide'],
  ['UP.rst', '.. modwright upgrade guide, format 2.\n', 'newer-format'],
])('a guide is not written to %s', async ([file = '', text, code]) => {
  const root = createProject({ ...LIBRARY, ...(text !== undefined && { [file]: text }) });
  const before = snapshot(root);
  expect((await migrate(root, '--upgrade-guide', file)).error).toMatchObject({ code });
  expect(snapshot(root)).toEqual(before);
});

const ALIGNED = String.raw`<?php
«¦
use Acme\Db;
use Acme\Db\Table;
»
$a = new «Acme_Db_Table¦Table»('one',
               «        ¦»array('two'   => 2,
               «        ¦»      'three' => 3));
$b = «Acme_Db¦Db»::select()
       «     ¦»->from(«Acme_Db¦Db»::NAME,
       «     ¦»       'rest');
$c = new «Acme_Db_Table¦Table»('one'
             «        ¦». 'two', 'text
                       more');
$d = «Acme_Db¦Db»::all(array(
             «     ¦»    1,
             «     ¦»));
$e = «Acme_Db¦Db»::all(
    1,
        2
);
$f = array(
    «Acme_Db_Table¦Table»::A => 1,   // One.
    // Between.
    «Acme_Db::LONG   ¦Db::LONG» => 100, // Two.
    'c'«        ¦»      => 3,

    «Acme_Db¦Db»::B => 1,
    'ten long' => 2,
);
/**
 * @param «Acme_Db_Table¦Table » $a  The first,
 *                   «       ¦»and more.
 * @param string«       ¦» $bb The second.
 */
function f(«Acme_Db_Table¦Table» $a,
           array«        ¦» $bb)
{
	if ($a) {
		g(«Acme_Db¦Db»::f(1,
		        «     ¦»2), «Acme_Db_Table¦Table»::h(1,
							«			  ¦ »2));
	}
}
`;

const BRACED = String.raw`<?php
class Acme_Both
{
    const TEXT = 'a
b';
}
if (true) {
    function both() {
        /*
         * A comment.
         */
        return <<<END
text
END;
    }
}
?>
 shown
<?php
echo 1;
`;

test('what was aligned stays so, and what was merely indented stays where it is', async () => {
  await expectChanges({ 'aligned.php': ALIGNED }, []);
});

test('code in a braced namespace is indented, and text is not', async () => {
  const root = createProject({ ...LIBRARY, 'lib/Acme/Both.php': BRACED });
  await migrate(root);
  const source = readFile(root, 'lib/Acme/Both.php');
  expect(source).toContain("namespace Acme {\n    class Both\n    {\n        const TEXT = 'a\nb';\n    }\n");
  expect(source).toContain('             * A comment.\n             */\n            return <<<END\ntext\nEND;\n');
  expect(source).toContain('    ?>\n shown\n<?php\n    echo 1;\n}\n');
});

test("added code has the file's brackets, and loads the shims below its guard", async () => {
  const spaced = `<?php\n\ndefined( 'ABSPATH' ) || exit;\n\nclass Acme_Post {\n\tfunction Acme_Post( $a = '(a)' ) {\n\t\tif ( $a ) {\n\t\t\techo get_class( $this );\n\t\t}\n\t}\n}\n`;
  const allman = '<?php\nclass Acme_Page\n{\n\tfunction f($a)\n\t{\n\t\tif ( ! $a)\n\t\t{\n\t\t}\n\t}\n}\n';
  const root = createProject({
    'Acme/Post.php': spaced,
    'Acme/Page.php': allman,
    '../names.json': '{"version":1,"classes":{}}',
  });
  await migrate(root, '--php', '7.4');
  const post = readFile(root, 'Acme/Post.php');
  expect(post).toMatch(/\|\| exit;\n\nrequire_once /);
  expect(post).toContain("\tfunction __construct( $a = '(a)' ) {\n\t\tself::Acme_Post( $a );\n");
  expect(post).toContain('echo LegacyName::of( get_class( $this ) );');
  expect(post).toContain(
    "if ( ! class_exists( 'Acme_Post', false ) ) {\n\tclass_alias( Post::class, 'Acme_Post' );\n}",
  );
  expect(readFile(root, 'Acme/Page.php')).toContain(
    "if ( ! class_exists('Acme_Page', false))\n{\n\tclass_alias(Page::",
  );
  await modwrightJson(root, 'migrate finalize');
  expect(readFile(root, 'Acme/Page.php')).toMatch(/\n\t}\n}\n$/);
});
