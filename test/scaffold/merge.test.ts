import { describe, expect, test } from 'vitest';
import { outlinePhp } from '../../src/scaffold/laminas/source/outline.js';
import { mergeInto } from '../../src/scaffold/merge/merge.js';
import { outlineScript } from '../../src/scaffold/typescript/syntax/outline.js';

function merged(file: string, ...texts: string[]) {
  const [own, base, next] = texts.map((text) =>
    (file.endsWith('php') ? outlinePhp : outlineScript)(file, Buffer.from(text))!,
  );
  const { text, leftovers } = mergeInto(own, base, next);
  return { text: own.encode(text).toString(), left: leftovers.map(({ lines }) => lines.trim()) };
}

describe('a new entry of a PHP list', () => {
  const file = (members: string) => `<?php\nclass A\n{\n${members}\n}\n`;
  const list = (entries: string) => `    function fields()\n    {\n        return ${entries};\n    }`;
  const base = file(list("[\n            'a' => text(1),\n            'b' => text(2),\n        ]"));
  const next = file(
    list("[\n            'a' => text(1),\n            'b' => text(2),\n            'c' => text(3),\n        ]"),
  );

  test.each([
    [
      'an edited neighbour',
      "[\n  'a' => text(1),\n  'b' => mine('à'),\n]",
      "[\n  'a' => text(1),\n  'b' => mine('à'),\n  'c' => text(3),\n]",
    ],
    [
      'no final comma',
      "[\n  'a' => text(1),\n  'b' => text(2)\n]",
      "[\n  'a' => text(1),\n  'b' => text(2),\n  'c' => text(3)\n]",
    ],
    ['a remark', "[\n  'b' => text(2), // why\n]", "[\n  'b' => text(2), // why\n  'c' => text(3),\n]"],
    [
      'a deleted neighbour',
      "[\n  'a' => text(1),\n  'z' => 0,\n]",
      "[\n  'a' => text(1),\n  'c' => text(3),\n  'z' => 0,\n]",
    ],
    [
      'a remark and no final comma',
      "[\n  'b' => text(2) // why\n]",
      "[\n  'b' => text(2), // why\n  'c' => text(3)\n]",
    ],
    ['other quotes', '[\n  "b" => text(2),\n]', '[\n  "b" => text(2),\n  \'c\' => text(3),\n]'],
    ['that entry', "[\n  'c' => mine(),\n  'b' => 2,\n]", "[\n  'c' => mine(),\n  'b' => 2,\n]"],
  ])('finds its place beside %s', (_, own, expected) => {
    const more = '    function mine() {}\n';
    expect(merged('a.php', file(more + list(own)), base, next)).toEqual({
      text: file(more + list(expected)),
      left: [],
    });
  });

  test('gets the line ends of the file', () => {
    const [own, expected] = [base, next].map((text) => text.replace('class', 'final class').replaceAll('\n', '\r\n'));
    expect(merged('a.php', own, base, next).text).toBe(expected);
  });

  test.each([list('self::load()'), '    function others() { return [1]; }'])(
    'is left over where the list is gone',
    (members) => {
      expect(merged('a.php', file(members), base, next)).toEqual({ text: file(members), left: ["'c' => text(3),"] });
    },
  );
});

test('TypeScript gets an import, a property and an element, in members that were reordered', () => {
  const file = (names: string, property: string, element: string) => [
    `import { ${names} } from './kit.js';\n`,
    `interface Row {\n  a: string;${property}\n}\n`,
    `function View() {\n  return (\n    <form>\n      <A name="a" />${element}\n      <button>Save</button>\n    </form>\n  );\n}\n`,
  ];
  const [base, next] = [file('A', '', ''), file('A, B', '\n  /** Why. */\n  b: number;', '\n      <B name="b" />')];
  const edited = ([imports, row, view]: string[]) =>
    imports.replace(' }', ', Mine }') +
    view.replace('Save', 'Keep').replace('"a"', '"a" wide') +
    row.replace('string', 'Mine');
  expect(merged('a.tsx', edited(base), base.join(''), next.join(''))).toEqual({ text: edited(next), left: [] });
});

test.each([
  [
    'a.php',
    '<?php\nfunction f() {\n    $all = a();\n    add($all->get(1));\n',
    '    add($all->get(2));\n',
    /\$all/g,
    '$mine',
  ],
  ['a.php', '<?php\nuse Kit\\Text;\nfunction f() {\n    add(1);\n', '    add(new Text());\n', 'use Kit\\Text;', ''],
  ['a.ts', "import { kinds } from 'kit';\nfunction f() {\n  add(1);\n", '  add(kinds.text);\n', 'kinds', 'kinds as k'],
])('%s gets no line that needs a variable or an import which is gone', (file, start, line, from, to) => {
  const own = `${start.replace(from, to)}}\n`;
  expect(merged(file, own, `${start}}\n`, `${start}${line}}\n`)).toEqual({ text: own, left: [line.trim()] });
});
