import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PhpParser } from '../../src/php/syntax/parser.js';
import { readFacts } from '../../src/php/facts/read-facts.js';
import { readPlainFile } from '../../src/php/skim/plain-file.js';
import { skim } from '../../src/php/skim/skim.js';
import { readCases } from '../support/case-file.js';
import { PHP_CASES } from '../support/php-case.js';
import { runPhpWasm } from '../support/php-wasm.js';
import { createProject } from '../support/project.js';

const parser = await PhpParser.load();

const CLASS = String.raw`<?php
/** @package Acme */
abstract class Acme_Sample extends Acme_Base implements Acme_Face
{
    const LIMIT = Acme_Limits::HIGH, NAME = 'a';
    /** @var Acme_Row */
    private $row = array('a' => -1, 2 => [true, null]), $other;
    var $old;

    /** @param Acme_Row $row */
    public function __construct(Acme_Row $row = null) { $this->row = new Acme_Row(1.5e3, 0x1F); }

    abstract protected static function &make(array $list, Acme_Maker &$maker, $size = self::LIMIT);

    /** @return Acme_Result */
    function run($items, \Other\Thing $thing)
    {
        global $count; // }
        /* @var $item Acme_Item */
        foreach ($items as $key => &$item) {
            if (!isset($item[$key], $count) || $item instanceof Acme_Item and empty($key)) continue 1;
            elseif ((int) $item->size > Acme_Limits::$high) { unset($items[$key]); }
            else echo "{$item['a']} $key[0] $item->b }", 'it\'s {';
        }
        for ($i = 0, $j = 1; $i < 3; $i++, --$j) list(, $a, $b) = Acme_Pair::of($i ? $j : -1)->values();
        switch ($count ?: @$a) { case 1: break; default: do { $b .= clone $a; } while ($b <> 2); }
        try { $c =& $this->row; } catch (Acme_Failure $e) { throw new static($e); }
        while (false) exit(1);
        return (new Acme_Result)->with([$a, 'b' => \strlen($b)]);
    }
}
`;

const NAMESPACED = String.raw`<?php
// Copyright Acme
namespace Acme\Shop;

use Acme_Row;
use \Other\Thing as Item;

/* Its parent. */
require_once 'Acme/Base.php';
include("lib/extra.php");
define('ACME_LIMIT', 3);

/** @see Acme_Row */
interface Face extends \Countable, Item { function size(); }
trait Part { private $part; }
final class Cart extends \Acme_Base implements Face
{
    function Cart(Item $item, &$rest = array()) { return new Acme_Row; }
}
Cart::$all[] = new Item\Part();
`;

const SCRIPT = String.raw`<?php
$name = 'Acme_' . $_GET['kind'];
$file = "parts/$name.php";
if ($name) { $page = new Acme_Page; require $file; } else echo get_class($other);
do { $row = Acme_Row::next(); } while ($row && !$row instanceof $name);
switch ($row) { case 1: $made = new ReflectionClass($name); break; default: Acme_Log::add($made->getName()); }
function render(Acme_Page $page) {
    $each = function ($item) use ($page) { return new Acme_Item($item); };
    echo <<<HTML
    <b>{$page->title()} $each</b>
HTML;
    if ($page): Acme_Log::add(1); else: ?><i>}</i><?php new Acme_Empty; endif;
    return serialize($page);
}
`;
const SAMPLES = { 'a class': CLASS, 'a namespaced file': NAMESPACED, 'a script': SCRIPT };

const hiddenText = (source: string) =>
  skim(source)
    .plain.map(({ start, end }) => source.slice(start, end))
    .join('');
const needsParser = (source: string) => readPlainFile(source, skim(source).plain) === undefined;
const expectSameFacts = (source: string) => expect(readFacts(parser, source)).toEqual(readFacts(parser, source, false));

describe('skimming', () => {
  test.for(Object.entries(SAMPLES))('changes no fact of %s', ([, source]) => {
    expect(readFacts(parser, source)).toHaveProperty('facts');
    expectSameFacts(source);
  });

  test('needs no parser for a file of imports, fixed includes and everyday classes', () => {
    expect([CLASS, NAMESPACED, SCRIPT].map(needsParser)).toEqual([false, false, true]);
  });

  test('spares the parser the plain statements among others', () => {
    const hidden = hiddenText(SCRIPT);
    for (const text of ['new Acme_Page', 'Acme_Row::next()', 'new Acme_Item(']) expect(hidden).toContain(text);
    for (const text of ['require', '<<<', 'use (']) expect(hidden).not.toContain(text);
  });

  test.for([
    ['an open comment', 'class A {} /* more'],
    ['an open class', 'class A { function b() {}'],
    ['a brace too many', 'class A {} }'],
    ['an open string', "class A {} 'more"],
    ['two parents', 'class A extends B, C {}'],
    ['a keyword for a name', 'class A extends list {}'],
    ['an import without its end', 'use A\\B class C {}'],
  ])('leaves %s to the parser', ([, code]) => {
    expect(needsParser(`<?php ${code}`)).toBe(true);
    expectSameFacts(`<?php ${code}`);
  });

  test('changes no fact of any case', () => {
    const sources = [...PHP_CASES, ...readCases('zf1')]
      .flatMap(({ files }) => Object.values(files))
      .map((content) => Buffer.from(content).toString('latin1'))
      .filter((source) => source.includes('<?'));
    expect(sources.filter((source) => hiddenText(source) !== '').length).toBeGreaterThan(100);
    sources.forEach(expectSameFacts);
  });

  test.for([
    ['a heredoc', 'function a() { echo <<<X\n} function b() { new Acme_A; }\nX;\n}'],
    ['markup', 'function a() { // ?> function b() { new Acme_A; } <?php\n}'],
    ['a string with code in it', 'function a() { echo "{$b["} function c() { new Acme_A; }"]}"; }'],
    ['a name read in a string', 'function a($b) { return "{$b->name}" . array_map("get_class", $b); }'],
    ['a property set elsewhere', 'class A { function a() { $this->b = c(); } function d() { $this->b->getName(); } }'],
    ['a variable of a script', '$a = "x.php"; function b() { $a = "y.php"; } require $a;'],
    ['data after the code', 'function a() {} __halt_compiler(); function b() { new Acme_A; }'],
    [
      'a reflection kept in a property',
      'class A { function a() { $this->b = new ReflectionClass($this); } function c() { return d($this->b); } }',
    ],
    ['a closing tag', 'class A extends B {} ?>\n'],
    ['a last comment', 'class A extends B {} // new Acme_A'],
    ['a group import', 'use function A\\{b, c}; $d->function(1); A::class; new class extends B { private $e; };'],
  ])('is not misled by %s', ([, code]) => expectSameFacts(`<?php ${code}`));

  test.for(Object.entries(SAMPLES))(
    'agrees with the parser when tokens of %s are dropped, doubled or swapped',
    async ([, sample]) => {
      const beyondTheGrammar: string[] = [];
      const tokens = sample.match(/\s+|\/\*[^]*?\*\/|[$\\\w]+|=>|->|::|[^]/g) ?? [];
      const index = fc.integer({ min: 4, max: tokens.length - 1 });
      const edit = fc.tuple(index, fc.constantFrom(0, 1), fc.option(index, { freq: 3 }));
      const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
        const edited = [...tokens];
        for (const [at, dropped, copied] of edits)
          edited.splice(at, dropped, copied === null ? '' : ` ${tokens[copied]} `);
        const source = edited.join('');
        const [skimmed, whole] = [readFacts(parser, source), readFacts(parser, source, false)];
        if ('facts' in skimmed && 'error' in whole) beyondTheGrammar.push(source);
        else expect(skimmed).toEqual(whole);
      });
      fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 2000) });

      // The grammar rejects some odd but valid code, so PHP itself is the judge of the rest.
      const root = createProject({ 'sources.json': JSON.stringify(beyondTheGrammar) });
      const parseAll =
        "foreach (json_decode(file_get_contents('sources.json')) as $source) token_get_all($source, TOKEN_PARSE); echo 'valid';";
      expect(await runPhpWasm('7.4', root, parseAll)).toBe('valid');
    },
  );
});
