import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { maskingsOf } from '../../src/php/syntax/masking.js';
import { parsePhp, PhpSyntaxError } from '../../src/php/syntax/parser.js';
import { type PhpVersion, runPhpWasm } from '../support/php-wasm.js';

const PHP_8 = [
  'class A { use T { Acme_T::f insteadof U, V; } }',
  'f(E1::class, e20::A, 1.E1);',
  'class A { use T { T::list insteadof \\N\\U; } }',
  'class A { use Acme_T { f as protected new; list as g; static as as; T::new as print; h as private; } }',
  'class A { const int new = Acme_A::B, FINAL = 2; }',
  'use A\\{Acme_B, Acme_C,};',
  'use \\A\\B\\{Acme_C, D,}; use function \\A\\{f};',
  'declare(strict_types=1, ticks=1); new Acme_A;',
  "declare(TICKS=1, encoding='UTF-8') { new Acme_A; }",
  'echo match (1) { default, => Acme_A::B };',
  'if (f(Acme_A::B)) ?>x',
  'while ($b)?>',
  'for (;;)?><?php new Acme_A;',
  'foreach ($a as $b)?><?= Acme_A::B, 2 ?>',
  'if ($a) ?>x<?php if ($a) f(); elseif ($b) /* c */?>x',
  'if ($a) f(); else?>x',
  'do ?><?php while (Acme_A::B);',
  'declare(ticks=1)?>x',
  'switch ($a) { case Acme_A::f() ?>x<?php default?>x<?php }',
  'switch ($a) { ; } switch ($a): ; case Acme_A::B: endswitch;',
  "echo b<<<X\n{$a[Acme_A::B]}\nX, B<<<'Y'\ny\nY;",
  'echo <<<SQL\n{$a}SQL $b SQL\nSQL; new Acme_A;',
  'function readonly() {} readonly(Acme_A::B); class A { public readonly (Acme_B&C)|null $a; }',
  'exit(status: Acme_A::B); die(status: 1); exit(...$a); exit(1,);',
  'f(new: Acme_A::B, class: 1, print: 2);',
  'static\\f(); fn\\use(Acme_A::B);',
  'function f() { yield\n  from Acme_A::f(); yield /* c */ from $a; }',
  'use A\\{B,}; new readonly class extends Acme_A {};',
  'enum A: String implements Acme_I {}',
  'class A { function __construct(readonly Acme_A $a, #[B] readonly public Acme_B $b, private(set) public C $c) {} }',
  'class A { function __construct(final public protected(set) readonly Acme_A $a) {} }',
];

const PHP_7 = [
  '#[ TODO tidy ]\nnew Acme_A; #[ it is\n',
  'class Match {} function f(Match $a): Match { return\\Acme\\f($a{0}, Acme_A::B); }',
  'Null::f(Acme_A::B);',
  'new Acme_A; /* left open',
];

const PHP_5 = [
  'function f() { global $$a->b, $$c[Acme_A::B], $d; }',
  'class Trait extends Acme_A {} function goto() {} goto(Trait::B);',
];

const treeOf = (code: string): ReturnType<typeof parsePhp> => parsePhp(`<?php ${code}`);
const textsOf = (code: string, type: string): string[] =>
  treeOf(code)
    .descendants(type)
    .map(({ text }) => text);

describe('valid PHP', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'valid-php-'));
  afterAll(() => fs.rmSync(folder, { recursive: true }));

  test.for([...PHP_8, ...PHP_7, ...PHP_5])('keeps its class names in %j', (code) => {
    const source = `<?php ${code}`;
    for (const masked of maskingsOf(source)) expect(masked).toHaveLength(source.length);
    const { tree } = parsePhp(source);
    for (const { 0: name, index: start } of source.matchAll(/Acme_\w+/g)) {
      const span = { start, end: start + name.length };
      expect(tree.nodeAt(span)).toMatchObject({ type: 'name', ...span });
    }
  });

  test.for<[PhpVersion, string[]]>([
    ['8.5', PHP_8],
    ['7.4', PHP_7],
  ])('is valid to PHP %s', async ([version, samples]) => {
    fs.writeFileSync(path.join(folder, 'samples.json'), JSON.stringify(samples));
    const check = `foreach (json_decode(file_get_contents('samples.json')) as $code) {
      try { @token_get_all("<?php $code", TOKEN_PARSE); } catch (CompileError $error) { echo $code, "\\n"; }
    }`;
    expect(await runPhpWasm(version, folder, check)).toBe('');
  });
});

describe('a masked tree', () => {
  test('has one name for the traits after insteadof', () => {
    expect(textsOf('class A { use T { T::f insteadof \\N\\U, V; } }', 'name')).toContain('\\N\\U, V');
  });

  test('has the backslash in the prefix of a group', () => {
    expect(textsOf('use \\A\\B\\{C};', 'namespace_name')).toEqual(['\\A\\B']);
  });

  test('has one child for a list of directives', () => {
    const declaration = treeOf('declare(strict_types=1, ticks=1)?>x').childOf('declare_statement');
    expect(declaration?.text).toBe('declare(strict_types=1, ticks=1)');
    expect(declaration?.children).toHaveLength(1);
  });

  test.for(['if ($a) ', 'while ($a)', 'if ($a) {} else'])('gives %j no body from beyond a closing tag', (header) => {
    expect(treeOf(`${header}?>x<?php echo 1;`).childOf('echo_statement')).toBeDefined();
  });

  test.for(['do {} while ($a)', '$a->if($b)', 'A::for($b)', 'echo A::DEFAULT'])('ends %j before its tag', (code) => {
    expect(treeOf(`${code}?>x<?php switch ($a) { ; }`).children[1]?.text).toBe(code);
  });

  test('keeps attributes where another form is masked', () => {
    expect(textsOf('use A\\{B,};\n#[Acme_A]\nclass C {}', 'attribute')).toEqual(['Acme_A']);
  });
});

test.for([
  'use A\\{,};',
  'use A\\{B,,};',
  'class A { use T { T::f insteadof U,; } }',
  'class A { ; }',
  'switch ($a) { ;; }',
  'declare(ticks=1,);',
  'if ($a ?>x',
  'new = 1;',
  'f(new);',
  'global $a->b;',
  "echo 'a;",
])('refuses %j', (code) => {
  expect(() => treeOf(code)).toThrow(PhpSyntaxError);
});

test('does not take markup for an open comment', () => {
  expect(() => parsePhp('/* <?php */')).toThrow(PhpSyntaxError);
});
