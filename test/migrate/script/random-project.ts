import fc from 'fast-check';

export type Dialect = 'ts' | 'cjs';

/** Short names that meet each other, built-ins, locals and folders. */
const NAMES = [
  'Shop_Cart',
  'Shop_Cart_Item',
  'Shop_Order_Item',
  'Shop_Error',
  'Shop_Map',
  'Bank_Account',
  'Bank_Account_Savings',
].concat('Bank_Item', 'Net_Index', 'Net_Http_Client', 'Plain', 'Item');

const declaration = fc.record({
  file: fc.nat(3),
  base: fc.option(fc.nat(), { freq: 2 }),
  creates: fc.option(fc.nat(), { freq: 2 }),
  isLoud: fc.nat(4).map((roll) => roll === 0),
  counts: fc.boolean(),
  usesHelper: fc.boolean(),
  logsAfter: fc.nat(4).map((roll) => roll === 0),
  isListed: fc.boolean(),
  fillsTable: fc.nat(3).map((roll) => roll === 0),
  readsTable: fc.boolean(),
  isFunction: fc.boolean(),
});

const model = fc.record({
  names: fc.shuffledSubarray(NAMES, { minLength: 4 }),
  declarations: fc.array(declaration, { minLength: NAMES.length, maxLength: NAMES.length }),
  files: fc.shuffledSubarray(['models', 'util/parts', 'Shop_Cart', 'Bank/Account', 'net/client'], {
    minLength: 4,
    maxLength: 4,
  }),
  importStyles: fc.array(fc.nat(2), { minLength: 5, maxLength: 5 }),
  allowsCycles: fc.boolean(),
  readsNames: fc.boolean(),
});

type Model = typeof model extends fc.Arbitrary<infer Value> ? Value : never;

/** Projects whose classes extend and create each other across files, share state, and print as they load. */
export function randomProjects(dialect: Dialect) {
  return model.map((value) => printProject(value, dialect));
}

function printProject({ names, declarations, files, importStyles, allowsCycles, readsNames }: Model, dialect: Dialect) {
  const isTs = dialect === 'ts';
  const classes = names.map((name, index) => ({ name, ...declarations[index] })).sort((a, b) => a.file - b.file);
  type Class = (typeof classes)[number];
  const pick = (choices: Class[], roll: number | null) => (roll === null ? undefined : choices[roll % choices.length]);
  const typed = (type: string) => (isTs ? `: ${type}` : '');
  const specifier = (from: string, to: string) => `'${from.includes('/') ? '../' : './'}${to}${isTs ? '.js' : ''}'`;

  /** Import statements, and how the importer then spells each class. */
  const importsOf = (from: string, needed: Class[], style: number) => {
    const sources = [...new Set(needed.map(({ file }) => file))];
    const lines = sources.map((file) => {
      const list = [...new Set(needed.filter((at) => at.file === file).map(({ name }) => name))].join(', ');
      const path = specifier(from, style === 2 && from === 'main' ? 'barrel' : files[file]);
      if (style === 1) return isTs ? `import * as m${file} from ${path};` : `const m${file} = require(${path});`;
      return isTs ? `import { ${list} } from ${path};` : `const { ${list} } = require(${path});`;
    });
    return { lines, spell: (at: Class) => (style === 1 && needed.includes(at) ? `m${at.file}.${at.name}` : at.name) };
  };

  const printFile = (file: number) => {
    const own = classes
      .filter((at) => at.file === file)
      .map((at) => ({
        ...at,
        base: pick(classes.slice(0, classes.indexOf(at)), at.base),
        creates: pick(
          classes.filter((other) => allowsCycles || other.file <= file),
          at.creates,
        ),
      }));
    const foreign = own
      .flatMap(({ base, creates }) => [base ?? [], creates ?? []].flat())
      .filter((at) => at.file !== file);
    const { lines, spell } = importsOf(files[file], foreign, importStyles[file]);
    const body = own.flatMap((at) => {
      const { name, base, creates, isLoud, counts, usesHelper, logsAfter, isListed, fillsTable, readsTable } = at;
      const facts = [
        counts ? '++count' : 0,
        usesHelper ? 'helper()' : 'new Map().size',
        readsTable ? 'Object.keys(table)' : 0,
      ];
      const describe = `()${typed('string')} { return ['${name}', ${facts.join(', ')}].join(); }`;
      const create = `()${typed('{ describe(): string }')} { return ${creates ? `new ${spell(creates)}()` : 'this'}; }`;
      const announce = `console.log('loading ${name}', ${counts ? '++count' : 0});`;
      const asClass = [
        `${isTs && !isListed ? 'export ' : ''}class ${name}${base ? ` extends ${spell(base)}` : ''} {`,
        ...(isLoud ? [`  static { ${announce} }`] : []),
        `  describe${describe}`,
        `  create${create}`,
        '}',
      ];
      const asFunction = [
        `function ${name}() { this.id = 1; }`,
        ...(base ? [`${name}.prototype = Object.create(${spell(base)}.prototype);`] : []),
        ...(isLoud ? [announce] : []),
        `${name}.prototype.describe = function ${describe};`,
        `${name}.prototype.create = function ${create};`,
      ];
      return [
        ...(!isTs && at.isFunction ? asFunction : asClass),
        ...(fillsTable
          ? [`table.entry${classes.findIndex((other) => other.name === name)} = ${usesHelper ? name : 'count'};`]
          : []),
        ...(isTs ? (isListed ? [`export { ${name} };`] : []) : [`exports.${name} = ${name};`]),
        ...(logsAfter ? [`console.log('after ${name}', count);`] : []),
      ];
    });
    const helper = `function helper()${typed('number')} { return count * 2; }`;
    return [
      ...lines,
      'let count = 0;',
      `const table${typed('Record<string, unknown>')} = {};`,
      helper,
      ...body,
      isTs ? `export { helper as helper${file} };` : `exports.helper${file} = helper;`,
      '',
    ].join('\n');
  };

  const used = [...new Set(classes.map(({ file }) => file))];
  const exercise = (from: string, style: number) => {
    const { lines, spell } = importsOf(from, classes.toReversed(), style);
    const name = readsNames ? ', object.constructor.name' : '';
    const objects = classes.map((at) => `new ${spell(at)}()`).join(', ');
    const checks = classes.map((at) => `Number(object instanceof ${spell(at)})`).join(', ');
    return [
      ...lines,
      `for (const object of [${objects}]${isTs ? ' as any[]' : ''}) {`,
      `  console.log(object.describe(), object.create().describe(), ${checks}${name});`,
      '}',
      '',
    ].join('\n');
  };
  const extension = isTs ? 'ts' : 'js';
  const barrel = used.map((file) =>
    isTs ? `export * from './${files[file]}.js';` : `Object.assign(exports, require('./${files[file]}'));`,
  );
  // A file that is at its class's path already gains the new names.
  const keys = used.map(
    (file) =>
      `console.log(Object.keys(${isTs ? 'await import' : 'require'}('./project/src/${files[file]}.js'))${files[file] === 'Bank/Account' ? `.filter((key) => key.includes('_'))` : ''});`,
  );
  return {
    ...(!isTs && { 'package.json': '{ "name": "random" }\n' }),
    ...Object.fromEntries(used.map((file) => [`src/${files[file]}.${extension}`, printFile(file)])),
    [`src/barrel.${extension}`]: `${barrel.join('\n')}\n`,
    [`src/main.${extension}`]: exercise('main', importStyles[4]),
    [`../caller.${isTs ? 'ts' : 'cjs'}`]: `${keys.join('\n')}\n`,
  };
}
