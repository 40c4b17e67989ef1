import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyTree } from '../../../src/changes/apply.js';
import { Tree } from '../../../src/changes/tree.js';
import { ConfigFile } from '../../../src/php/config/config-file.js';
import { ClassName, ProjectPath } from '../../../src/php/config/print.js';
import { stringOf } from '../../../src/php/config/values.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, type Files } from '../../support/project.js';

const FILE = 'config/app.php';

function open(source: string | Buffer, others: Files = {}, method?: string) {
  const tree = new Tree(createProject({ [FILE]: source, ...others }));
  return { tree, config: new ConfigFile(tree, FILE, { method }), text: () => tree.readText(FILE, 'latin1') };
}

describe('reading', () => {
  test.each([
    [String.raw`'Foo\\Bar'`, 'Foo\\Bar'],
    [String.raw`'Foo\Bar'`, 'Foo\\Bar'],
    [String.raw`"\\Foo\\Bar"`, 'Foo\\Bar'],
    ['Bar::class', 'App\\Bar'],
    ['Db\\Table::class', 'Lib\\Database\\Table'],
    ['\\PDO::class', 'PDO'],
    [String.raw`__NAMESPACE__ . '\Bar'`, 'App\\Bar'],
    ['"$name"', undefined],
    ['Bar::NAME', undefined],
  ])('%s is %s', (expression, expected) => {
    const { config } = open(`<?php namespace App; use Lib\\Database as Db; return ['key' => ${expression}];`);
    expect(stringOf(config.get('key'))).toBe(expected);
  });

  test.each([
    ["__DIR__ . '/../view'", 'view'],
    ["dirname(__DIR__) . '/data/'", 'data'],
    ["realpath(dirname(__FILE__)) . DIRECTORY_SEPARATOR . 'x'", 'config/x'],
  ])('%s is the path %s', (expression, value) => {
    expect(open(`<?php return ['key' => ${expression}];`).config.get('key')).toMatchObject({ kind: 'path', value });
  });

  test('a return inside a closure is not the config', () => {
    const { config } = open("<?php return ['make' => function () { return ['a' => 1]; }, 'a' => 2];");
    expect([config.get('make')?.kind, config.get('a')]).toMatchObject(['closure', { value: 2 }]);
  });

  test('a file that includes itself ends', () => {
    expect(open("<?php return require __DIR__ . '/app.php';").config.find('a').status).toBe('blocked');
  });
});

describe('editing', () => {
  const addB = (config: ConfigFile) => config.appendString(['modules'], 'B');
  test.each([
    ["['modules' => ['A']]", "['modules' => ['A', 'B']]"],
    ["['modules' => [\n    'A', // first\n]]", "['modules' => [\n    'A', // first\n    'B',\n]]"],
    ["['modules' => [\n  'A' // first\n]]", "['modules' => [\n  'A', // first\n  'B'\n]]"],
    ['array("modules" => array(\r\n\t"A",\r\n))', 'array("modules" => array(\r\n\t"A",\r\n\t"B",\r\n))'],
    ["[\n  'modules' => [\n    // 'B',\n  ],\n]", "[\n  'modules' => [\n    // 'B',\n    'B',\n  ],\n]"],
    ["array(\n\t'a' => 1,\n)", "array(\n\t'a' => 1,\n\t'modules' => array(\n\t\t'B',\n\t),\n)"],
    ["['other' => ['modules' => []], 'modules' => ['A']]", "['other' => ['modules' => []], 'modules' => ['A', 'B']]"],
  ])('follows the style of %j', (before, after) => {
    const { config, text } = open(`<?php return ${before};`);
    expect([addB(config).status, addB(config).status]).toEqual(['changed', 'present']);
    expect(text()).toBe(`<?php return ${after};`);
  });

  test('an item goes above the comments of the one that it precedes', () => {
    const { config, text } = open("<?php return [\n    'A',\n    // Ours\n    'C',\n];");
    config.append(
      [],
      'B',
      () => false,
      (item) => stringOf(item) === 'C',
    );
    expect(text()).toBe("<?php return [\n    'A',\n    'B',\n    // Ours\n    'C',\n];");
  });

  test('follows an include, a variable and a method', () => {
    const { config, tree } = open(
      "<?php class Module { function getConfig() { $config = include __DIR__ . '/list.php'; return $config; } }",
      { 'config/list.php': "<?php $list = ['A']; if (DEV) { $list[] = 'Dev'; } return ['modules' => $list];" },
      'getConfig',
    );
    addB(config);
    expect(tree.changes().map(({ file }) => file)).toEqual(['config/list.php']);
    expect(tree.readText('config/list.php')).toContain("$list = ['A', 'B'];");
  });

  test('imports a class in order, unless its name is taken', () => {
    const { config, text } = open(
      '<?php\nnamespace App;\n\nuse Lib\\A;\nuse Lib\\Z;\n\nreturn [A::class, Own::class];',
    );
    for (const name of ['Lib\\M', 'Other\\A', 'Other\\Own', 'App\\Sub\\Z'])
      config.appendString([], new ClassName(name));
    expect(text()).toBe(
      '<?php\nnamespace App;\n\nuse Lib\\A;\nuse Lib\\M;\nuse Lib\\Z;\n\n' +
        'return [A::class, Own::class, M::class, \\Other\\A::class, \\Other\\Own::class, Sub\\Z::class];',
    );
  });

  test('names classes in strings where the file does, and keeps __DIR__ and other bytes', () => {
    const before = "<?php // caf\xe9\nreturn array('a' => 'App\\One', 'b' => __DIR__";
    const { config, text } = open(Buffer.from(`${before});`, 'latin1'));
    config.set([new ClassName('App\\Two')], new ProjectPath('view'));
    expect(text()).toBe(`${before}, 'App\\Two' => __DIR__ . '/../view');`);
  });

  test('replaces only when told to, and removes a line whole', () => {
    const { config, text } = open("<?php return [\n    'a'    => 1, // kept\n    'gone' => 2,\n];");
    expect(config.set(['a'], 5).status).toBe('present');
    config.set(['a'], 6, () => true);
    config.set(['b'], true);
    config.remove([], ({ key }) => stringOf(key) === 'gone');
    expect(text()).toBe("<?php return [\n    'a'    => 6, // kept\n    'b'    => true,\n];");
  });

  test.each([
    "return array_merge($a, ['modules' => []]);",
    "if (DEV) { return ['modules' => []]; } return ['modules' => []];",
    "$c = ['modules' => []]; $c['modules'] = other(); return $c;",
    "return [...$base, 'a' => 1];",
    "return ['modules' => [;",
  ])('gives the lines to add for: %s', (code) => {
    const { config, tree } = open(`<?php ${code}`);
    expect(addB(config)).toMatchObject({ status: 'blocked', file: FILE, lines: "'modules' => [\n    'B',\n]," });
    expect(tree.changes()).toEqual([]);
  });

  test.each(['modules()', "require __DIR__ . '/../vendor/list.php'"])('gives only the item to add to %s', (list) => {
    const { config } = open(`<?php return ['modules' => ${list}];`, { 'vendor/list.php': '<?php return [];' });
    expect(addB(config)).toMatchObject({ status: 'blocked', file: FILE, lines: "'B'," });
  });

  test('PHP reads back exactly what was added, whatever the layout', async () => {
    const gap = fc.constantFrom('', ' ', '\n', '\r\n\t', ' /* ], */ ', " // 'x',\n", ' # )\n  ');
    const layout = fc.record({
      gaps: fc.array(gap, { minLength: 7, maxLength: 7 }),
      long: fc.boolean(),
      quote: fc.constantFrom("'", '"'),
      items: fc.integer({ min: 0, max: 2 }),
      comma: fc.boolean(),
      text: fc.string({ unit: fc.constantFrom(...'a\\\'"${}?>é \n') }),
    });
    const samples = fc.sample(layout, { seed: 3, numRuns: 300 });
    const files = samples.map(({ gaps: g, long, quote: q, items, comma }, index) => {
      const [start, end] = long ? ['array(', ')'] : ['[', ']'];
      const list = ['A', 'C'].slice(0, items).map((item) => `${g[0]}${q}${item}${q}${g[1]}`);
      const inner = `${start}${list.join(',')}${comma && items ? ',' : ''}${g[2]}${end}`;
      return [`${index}.php`, `<?php return ${start}${g[3]}${q}list${q}${g[4]}=>${g[5]}${inner}${g[6]}${end};`];
    });
    const tree = new Tree(createProject(Object.fromEntries(files)));
    for (const [index, { text }] of samples.entries()) {
      const config = new ConfigFile(tree, `${index}.php`);
      config.append(['list'], text, () => false);
      config.append(
        ['list'],
        'B',
        () => false,
        (item) => stringOf(item) === 'C',
      );
      config.set(['deep', 'key'], text);
      config.remove(['list'], ({ value }) => stringOf(value) === 'A');
    }
    applyTree(tree, 'test');
    const output = await runPhpWasm(
      '7.4',
      tree.root,
      'echo json_encode(array_map(fn ($i) => require "$i.php", range(0, 299)));',
    );
    expect(JSON.parse(output)).toEqual(
      samples.map(({ items, text }) => ({ list: items === 2 ? ['B', 'C', text] : [text, 'B'], deep: { key: text } })),
    );
  });
});
