import { describe, expect, test } from 'vitest';
import type { DeclaredClass } from '../../../src/php/program/classes.js';
import { programOf } from './support.js';

const namesOf = (members: DeclaredClass[]) => members.map(({ declaration }) => declaration.name);
const pathsOf = (members: DeclaredClass[]) => members.map(({ file }) => file.path);

describe('names', () => {
  test.for<[string, string, string, string | undefined]>([
    ['another letter case', 'class Acme_Db {}', 'ACME_db', 'Acme_Db'],
    ['a namespace in another letter case', 'namespace Acme; class Db {}', 'acme\\DB', 'Acme\\Db'],
    ['a short name alone', 'namespace Acme; class Db {}', 'Db', undefined],
    ['the second of two namespaces', 'namespace A { class X {} } namespace B { class X {} }', 'B\\X', 'B\\X'],
    ['a letter outside ASCII, which PHP does not fold', 'class Café {}', 'CAFÉ', undefined],
    ['an interface', 'interface I {}', 'i', 'I'],
    ['a trait', 'trait T {}', 't', 'T'],
    ['an enum', 'enum E: int { case A = 1; }', 'e', 'E'],
    ['a class under a condition', "if (!class_exists('A')) { class A {} }", 'A', 'A'],
    ['a class in a function', 'function f() { class A {} }', 'A', 'A'],
    ['a class that is never declared', 'if (false) { class A {} }', 'A', undefined],
    ['a comment', '/* class A {} */ // class A {}', 'A', undefined],
    ['a string', "echo 'class A {}', <<<X\nclass A {}\nX;\n", 'A', undefined],
    ['markup', '?> class A {}', 'A', undefined],
    ['data after the code', '__halt_compiler(); class A {}', 'A', undefined],
    ['an alias', "class A {} class_alias('A', 'B');", 'b', 'A'],
    ['an alias by ::class', "namespace N; class A {} \\class_alias(A::class, 'N_A');", 'N_A', 'N\\A'],
    ['an alias with leading backslashes', "class A {} class_alias('\\A', '\\B');", 'B', 'A'],
    ['an alias of an alias', "class A {} class_alias('A', 'B'); class_alias('B', 'C');", 'C', 'A'],
    ['an alias of nothing', "class_alias('A', 'B');", 'B', undefined],
    ['aliases of each other', "class_alias('A', 'B'); class_alias('B', 'A');", 'A', undefined],
    ['an alias in a comment', "class A {} // class_alias('A', 'B');", 'B', undefined],
    ['a method named class_alias', "class A {} $x->class_alias('A', 'B');", 'B', undefined],
    ['an import, which is no alias', 'use A as B; class A {}', 'B', undefined],
  ])('%s', async ([, code, asked, found]) => {
    const { classes, files } = await programOf({ 'a.php': code });
    expect(files.unreadable).toEqual([]);
    expect(classes.find(asked)?.declaration.name).toBe(found);
  });

  test('all declarations of a name are kept, those of the project first', async () => {
    const { classes } = await programOf({
      'vendor/p/a.php': 'class Twin {}',
      'x.php': 'if (PHP_OS) { class Twin {} } else { class Twin {} }',
      'y.php': 'class TWIN {}',
      'z.php': 'class Other {}',
    });
    expect(pathsOf(classes.all('twin'))).toEqual(['x.php', 'x.php', 'y.php', 'vendor/p/a.php']);
    expect(classes.in('y.php', 'Twin')?.declaration.name).toBe('TWIN');
    expect(classes.in('z.php', 'Twin')).toBeUndefined();
  });

  test('an alias leads to the file of its class, and declares nothing itself', async () => {
    const { classes } = await programOf({ 'vendor/p/a.php': 'class A {}', 'b.php': "class_alias('A', 'B');" });
    expect(pathsOf(classes.all('B'))).toEqual(['vendor/p/a.php']);
    expect([classes.has('B'), classes.pathsDeclaring('B')]).toEqual([true, []]);
  });

  test('a name is taken even if its file cannot be parsed', async () => {
    const { classes } = await programOf({ 'a.php': 'class Broken { function (' });
    expect([classes.has('broken'), classes.pathsDeclaring('Broken')]).toEqual([true, ['a.php']]);
    expect(classes.find('Broken')).toBeUndefined();
  });

  test("PHP's own classes exist, and a package's stand-in does not replace them", async () => {
    const program = await programOf({
      'vendor/p/a.php': 'if (PHP_VERSION_ID < 70000) { class TypeError {} } class P {}',
    });
    expect(['arrayobject', 'TypeError', 'P', 'Q'].filter((name) => !program.hasClass(name))).toEqual(['Q']);
    expect(program.classes.find('TypeError')).toBeUndefined();
  });

  test('of several declarations, the one that loads is the parent', async () => {
    const program = await programOf({
      'composer.json': '{ "autoload": { "psr-0": { "": "lib/" } } }',
      'backup/Base.php': 'class Base extends Gone {}',
      'lib/Base.php': 'class Base {}',
      'lib/Child.php': 'class Child extends Base {}',
    });
    const { members, unknown } = program.lineageOf(program.classes.find('Child'));
    expect([pathsOf(members), unknown]).toEqual([['lib/Child.php', 'lib/Base.php'], []]);
  });
});

describe('relatives', () => {
  const FAMILY = {
    'vendor/p/root.php': 'namespace P; interface Marked {} abstract class Root implements Marked {}',
    'vendor/p/middle.php': "namespace P; class Middle extends Root {} class_alias(Middle::class, 'P_Middle');",
    'types.php': 'interface Left {} interface Right {} interface Both extends Left, Right {}',
    'traits.php': 'trait Inner {} trait Outer { use Inner; }',
    'base.php': 'class Base extends P_Middle { use Outer; }',
    'child.php': 'namespace App; use base as Above; class Child extends Above implements \\Both { use Lost; }',
    'sibling.php': 'use P\\Middle; class Sibling extends Middle {} class Stranger extends Exception {}',
  };

  test.for<[string, string[]]>([
    ['Left', []],
    ['Both', ['Left', 'Right']],
    ['Stranger', ['Exception']],
    ['Sibling', ['P\\Marked', 'P\\Middle', 'P\\Root']],
    [
      'App\\Child',
      ['App\\Lost', 'Both', 'Inner', 'Left', 'Outer', 'P\\Marked', 'P\\Root', 'P_Middle', 'Right', 'base'],
    ],
  ])('the ancestors of %s', async ([name, ancestors]) => {
    const { classes } = await programOf(FAMILY);
    expect(classes.ancestorsOf(classes.find(name)!.declaration).toSorted()).toEqual(ancestors);
  });

  test.for<[string, string[]]>([
    ['BASE', ['App\\Child', 'Base']],
    ['Left', ['App\\Child', 'Both', 'Left']],
    ['Inner', ['App\\Child', 'Base', 'Inner', 'Outer']],
    ['P_Middle', ['App\\Child', 'Base', 'P\\Middle', 'Sibling']],
    ['P\\Marked', ['App\\Child', 'Base', 'P\\Marked', 'P\\Middle', 'P\\Root', 'Sibling']],
    ['Exception', ['Stranger']],
    ['Nothing', []],
  ])('the family of %s', async ([name, family]) => {
    const { classes } = await programOf(FAMILY);
    expect(namesOf(classes.familyOf(name)).sort()).toEqual(family);
  });

  test.for<[string, string, boolean]>([
    ['Base', 'app\\child', true],
    ['P_Middle', 'P\\Middle', true],
    ['Left', 'P\\Marked', true],
    ['Stranger', 'Exception', true],
    ['Base', 'Sibling', false],
    ['Left', 'Sibling', false],
  ])('one object can be a %s and a %s: %s', async ([one, other, overlaps]) => {
    const { classes } = await programOf(FAMILY);
    expect([classes.overlap(one, other), classes.overlap(other, one)]).toEqual([overlaps, overlaps]);
  });

  test('a lineage has traits before parents, no interfaces, and names what is missing', async () => {
    const { classes } = await programOf(FAMILY);
    const { members, unknown } = classes.lineageOf(classes.find('App\\Child'));
    expect(namesOf(members)).toEqual(['App\\Child', 'Base', 'Outer', 'Inner', 'P\\Middle', 'P\\Root']);
    expect(unknown).toEqual(['App\\Lost']);
  });

  test("a package's subclass joins the family once its file is included", async () => {
    const { classes, files } = await programOf({ 'a.php': 'class A {}', 'vendor/p/b.php': 'class B extends A {}' });
    expect(namesOf(classes.familyOf('A'))).toEqual(['A']);
    await files.include(['vendor/p/b.php']);
    expect(namesOf(classes.familyOf('A'))).toEqual(['A', 'B']);
  });

  test.for<[string, string[]]>([
    ['class A extends A {}', ['A']],
    ['class A extends B {} class B extends C {} class C extends A {}', ['A', 'B', 'C']],
    ['trait A { use B; } trait B { use A; }', ['A', 'B']],
  ])('a cycle ends: %s', async ([code, names]) => {
    const { classes } = await programOf({ 'a.php': code });
    const member = classes.find('A')!;
    expect(classes.ancestorsOf(member.declaration).toSorted()).toEqual(names);
    expect(namesOf(classes.familyOf('A')).sort()).toEqual(names);
    expect(namesOf(classes.lineageOf(member).members)).toEqual(names);
  });
});
