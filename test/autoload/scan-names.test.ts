import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFacts } from '../../src/php/facts/read-facts.js';
import { scanNames } from '../../src/php/scan-names.js';
import { parsePhp } from '../../src/php/syntax/parser.js';

const namesIn = (source: string) =>
  scanNames(source).map(({ name, provision }) => (provision === 'declared' ? name : `${name} (${provision})`));

test.each([
  [
    'every kind',
    '<?php abstract class A {} interface B extends C {} trait D {} enum E: int {} final CLASS F implements B {}',
    'A,B,D,E,F',
  ],
  ['namespaces', '<?php namespace A\\B { class C {} } namespace { class D {} }', 'A\\B\\C,D'],
  ['comments in a declaration', '<?php namespace /* x */ A; class /* B */ C // y\n# z\n{}', 'A\\C'],
  ['a short open tag', '<? class A {}', 'A'],
  ['markup', 'class A {} <?xml class B {} ?> <?php class C {} // ?> class D {} <?php class E {}', 'C,E'],
  [
    'look-alikes',
    '<?php $a = new class extends B {}; $b = new class implements C {}; D::class; $e->class; $enum = $f ? $g->enum : 1;',
    '',
  ],
  ['quotes inside an interpolation', '<?php $a = "{$b["}"]} class A {} ${c["x"]}"; $d = `it\'s`; class B {}', 'B'],
  ['a heredoc', "<?php $a = <<<EOT\nit's EOT\nEOTX class A {}\n  EOT; $b = <<<'N'\nN;\nclass B {}", 'B'],
  ['an attribute', '<?php #[A("x")] class B {}', 'B'],
  ['data after the code', '<?php class A {} __halt_compiler(); class B {}', 'A'],
  ['bytes above ASCII', '<?php class Caf\xe9 {}', 'Caf\xe9'],
  [
    'conditions',
    '<?php if (!class_exists("A")) { class A {} } function f() { class B {} }',
    'A (conditional),B (conditional)',
  ],
  [
    'aliases',
    String.raw`<?php namespace N; use X\{Y as Z}; class A {} if (!class_exists('N_A', false)) { \class_alias(A::class, 'N_A'); }
      class_alias('N\A', "N\\B", false); class_alias(A::class, __NAMESPACE__ . '\C'); class_alias(A::class, Z\D::class);`,
    'N\\A,N_A (alias),N\\B (alias),N\\C (alias),X\\Y\\D (alias)',
  ],
  [
    'aliases that loading does not make',
    `<?php function f() { class_alias('A', 'B'); } class_alias('A', $c); $d->class_alias('A', 'E'); class_alias('A', 'F' . $g);`,
    '',
  ],
  [
    'a stub behind a loading call',
    "<?php class_exists('N\\A'); if (\\false) { class N_A extends N\\A {} }",
    'N_A (stub)',
  ],
  ['stubs for an IDE', '<?php /* require */ if (false) { class N_A extends N\\A {} interface N_B {} }', ''],
])('reads %s', (_, source, names) => {
  expect(namesIn(source).join()).toBe(names);
});

const PIECES = [
  'class A {}',
  'interface B { function class(); }',
  'if ($a) { final class C extends A { use T; } }',
  'function f() { return new class { const X = A::class; }; }',
  "$a = 'class X {} \\' \"';",
  '$b = "class Y { {$c["\'"]} \\" }";',
  "/* class Z {} ' */",
  '// class W {} "\n',
  "?> class V {} ' <?php",
  "$d = <<<T\nclass U {} '\nT;\n",
  'enum E: string { case Class_ = "class D {"; }',
];

test('finds what the full parser finds', () => {
  const program = fc.tuple(fc.constantFrom('', 'namespace N\\M;'), fc.array(fc.constantFrom(...PIECES)));
  const property = fc.property(program, ([header, pieces]) => {
    const source = `<?php ${header} ${pieces.join(' ')}`;
    const { classes } = readFacts(parsePhp(source));
    expect(scanNames(source).map(({ name }) => name)).toEqual(classes.map(({ name }) => name));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('gives names that are in the source for any fragment of one', () => {
  const fragment = fc
    .tuple(fc.constantFrom(...PIECES), fc.nat(40), fc.nat(40))
    .map(([piece, start, end]) => piece.slice(start % 9, end));
  const property = fc.property(fc.array(fragment), (fragments) => {
    const source = `<?php ${fragments.join('')}`;
    for (const { name, offset } of scanNames(source)) expect(source.slice(offset)).toContain(name);
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});
