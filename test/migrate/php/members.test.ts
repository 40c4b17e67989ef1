import { expect, test } from 'vitest';
import { applyEdits } from '../../../src/changes/text-edits.js';
import type { NewMember } from '../../../src/frameworks/advice.js';
import { addMembers } from '../../../src/migrate/php/move/edits/members.js';
import { OPEN_TAG, programOf } from '../../php/program/support.js';

const LINES = { trait: ['use T;'], property: ['public $new;'], method: ['function added()', '{', '\treturn 1;', '}'] };
const METHOD = '    function added()\n    {\n        return 1;\n    }';

async function added(source: string, ...kinds: NewMember['kind'][]) {
  const of = (await programOf({ 'a.php': source })).classes.find('A')!;
  const [first, ...others] = kinds.map((kind) => ({ of, kind, lines: LINES[kind] }));
  return applyEdits(of.file.source, addMembers([first!, ...others])).slice(OPEN_TAG.length);
}

test.for<[string, string, NewMember['kind'][], string]>([
  ['an empty class', 'class A {}', ['method'], `class A {\n${METHOD}\n}`],
  [
    'an empty class, each kind',
    'class A\n{\n}',
    ['method', 'trait', 'property'],
    `class A\n{\n    use T;\n\n    public $new;\n\n${METHOD}\n}`,
  ],
  ['a class on one line', 'class A { var $a; }', ['method'], `class A {\n    var $a;\n\n${METHOD}\n}`],
  [
    'a class on one line, above its method',
    'class A { function b() {} }',
    ['property'],
    'class A {\n    public $new;\n\n    function b() {}\n}',
  ],
  [
    'after the comment on the last property',
    'class A\n{\n    var $a; // why\n\n    /** What. */\n    function b() {}\n}',
    ['property'],
    'class A\n{\n    var $a; // why\n\n    public $new;\n\n    /** What. */\n    function b() {}\n}',
  ],
  [
    'above the docblock of the first method',
    'class A\n{\n    /** What. */\n    function b() {}\n}',
    ['property', 'trait'],
    'class A\n{\n    use T;\n\n    public $new;\n\n    /** What. */\n    function b() {}\n}',
  ],
  [
    'below a comment at the end',
    'class A\n{\n    var $a;\n    // more to come\n}',
    ['method'],
    `class A\n{\n    var $a;\n    // more to come\n\n${METHOD}\n}`,
  ],
  [
    'with tabs and CRLF',
    'class A\r\n{\r\n\tvar $a;\r\n}',
    ['method'],
    'class A\r\n{\r\n\tvar $a;\r\n\r\n\tfunction added()\r\n\t{\r\n\t\treturn 1;\r\n\t}\r\n}',
  ],
  [
    'with CR',
    'class A\r{\r  var $a;\r  function b() {}\r}',
    ['property'],
    'class A\r{\r  var $a;\r\r  public $new;\r\r  function b() {}\r}',
  ],
  [
    'in a condition',
    'if (1) {\n    class A\n    {\n        use S;\n    }\n}',
    ['trait'],
    'if (1) {\n    class A\n    {\n        use S;\n        use T;\n    }\n}',
  ],
])('adds members to %s', async ([, source, kinds, expected]) => {
  expect(await added(source, ...kinds)).toBe(expected);
});
