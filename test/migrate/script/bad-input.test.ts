import { describe, expect, test } from 'vitest';
import { MAX_SCRIPT_BYTES, MAX_SCRIPT_DEPTH } from '../../../src/script/source.js';
import { readFile, snapshot } from '../../support/project.js';
import { createScriptProject, expectSettled, migrate, outputsOf, plan } from './support.js';

const CART = 'export class Shop_Cart { id = 1; }\n';
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const nested = (depth: number) => `export const deep = ${'['.repeat(depth)}${']'.repeat(depth)};\n`;

describe('a file that cannot be used is named and left alone, and the others migrate', () => {
  test.each([
    ['a syntax error', 'export class Bad_One {\n  a(: {}\n', 'syntax-error', 2, /expected/i],
    ['UTF-16 without a mark', Buffer.from(CART, 'utf16le'), 'unreadable-file', 1, /UTF-16/],
    ['Shift JIS that ends in a backslash', latin1("export const a = '\x95\x5c';\n"), 'syntax-error', 1, /not in UTF-8/],
    ['too many bytes', Buffer.alloc(MAX_SCRIPT_BYTES + 1, ' '), 'file-too-large', 1, /16 MB/],
    ['too many levels', nested(MAX_SCRIPT_DEPTH + 1), 'nesting-too-deep', 1, /500/],
    ['more levels than the parser can take', nested(100_000), 'nesting-too-deep', 1, /500/],
  ])('%s', async (_, content, code, line, message) => {
    const root = createScriptProject({ 'src/bad.ts': content, 'src/cart.ts': `import './bad.js';\n${CART}` });
    const { classes, findings, tree } = await plan(root);
    expect(findings).toEqual([{ code, file: 'src/bad.ts', line, message: expect.stringMatching(message) }]);
    expect(classes).toMatchObject([{ from: 'Shop_Cart', status: 'migrated' }]);
    expect(tree.changes().map(({ file }) => file)).not.toContain('src/bad.ts');
  });
});

test('code just within the limits migrates', async () => {
  const sum = `export const sum = ${Array(5000).fill("'a'").join(' + ')};\n`;
  const chain = `export const chain = [1]${'\n.map((a) => a)'.repeat(200)};\n`;
  const root = createScriptProject({
    'src/cart.ts': CART + nested(MAX_SCRIPT_DEPTH - 10) + sum.replaceAll('+', '+\n') + chain,
  });
  const { classes, findings } = await plan(root);
  expect([classes[0].status, findings]).toEqual(['migrated', []]);
});

test('old JavaScript with octal literals is no syntax error', async () => {
  const root = createScriptProject({
    'package.json': '{}',
    'mode.js':
      "function File_Mode() { this.bits = 0755; this.escape = '\\033'.length; }\nmodule.exports = File_Mode;\n",
    'main.js': "var mode = new (require('./mode'))();\nconsole.log(mode.bits, mode.escape);\n",
  });
  expect((await migrate(root)).classes).toMatchObject([{ status: 'migrated' }]);
  expect(await outputsOf(root, ['main.js'])).toEqual({ 'main.js': '493 1\n' });
});

describe('sources as people save them', () => {
  const source = (comment: string) => `// ${comment}\nexport class Shop_Cart {\n\tid = 1;\n}\n`;
  test.each<[string, (name: string) => Buffer]>([
    ['Windows-1252', (name) => latin1(source('\x93caf\xe9\x94 \x80 \x85').replace('Shop_Cart', name))],
    ['Shift JIS', (name) => latin1(source('\x83\x4a\x81\x5b\x83\x67 \x95\x5c').replace('Shop_Cart', name))],
    ['UTF-16 with a mark', (name) => utf16(source('カート').replace('Shop_Cart', name))],
    [
      'UTF-8 with a mark and CRLF',
      (name) => Buffer.from(`\uFEFF${source('🛒').replace('Shop_Cart', name).replaceAll('\n', '\r\n')}`),
    ],
    ['mixed line ends', (name) => Buffer.from(source('a').replace('Shop_Cart', name).replace('\n', '\r\n'))],
    ['CR alone', (name) => Buffer.from(source('a').replace('Shop_Cart', name).replaceAll('\n', '\r'))],
    ['no final line end', (name) => Buffer.from(source('a').replace('Shop_Cart', name).trimEnd())],
  ])('%s: the new file has the same bytes but for the name', async (_, save) => {
    const root = createScriptProject({ 'src/my café/cart.ts': save('Shop_Cart') });
    const before = snapshot(root);
    await migrate(root);
    expect(readFile(root, 'src/Shop/Cart.ts', 'latin1')).toBe(save('Cart').toString('latin1'));
    await expectSettled(root, before);
  });

  test('a path with accents can be written into a file that is not in UTF-8', async () => {
    const root = createScriptProject({
      'src/menu.js': 'export class Café_Menu { id = 1; }\nexport default Café_Menu;\n',
      'src/main.js': latin1("// \xe9\nimport Card from './menu.js';\nconsole.log(new Card().id);\n"),
    });
    await migrate(root);
    expect(await outputsOf(root, ['src/main.js'])).toEqual({ 'src/main.js': '1\n' });
  });
});

describe('tsconfig.json', () => {
  const config = '{\n\t// caf\xe9\n\t"compilerOptions": { "rootDir": "code/app", /* b */ },\n}';
  test.each([
    ['comments and trailing commas', config],
    ['a mark and CRLF', `\uFEFF${config.replaceAll('\n', '\r\n')}`],
    ['Latin-1', latin1(config)],
    ['UTF-16', utf16(config)],
  ])('is read with %s', async (_, content) => {
    const root = createScriptProject({ 'tsconfig.json': content, 'code/app/cart.ts': CART });
    expect((await plan(root)).classes).toMatchObject([{ file: 'code/app/Shop/Cart.ts' }]);
  });

  test.each(['', '// Nothing yet.\n'])('may be %j', async (content) => {
    const root = createScriptProject({ 'tsconfig.json': content, 'src/cart.ts': CART });
    expect((await plan(root)).classes).toMatchObject([{ status: 'migrated' }]);
  });

  test.each([
    [
      'a syntax error',
      '{\n  "compilerOptions": { "strict": true\n  "a": 1 }\n}',
      /^tsconfig\.json:3 cannot be used: ',' expected/,
    ],
    ['a list', '[]', /^tsconfig\.json.*must be an object/],
    ['a value of the wrong type', '{ "compilerOptions": { "paths": 3 } }', /^tsconfig\.json.*paths/],
    ['itself as its base', '{ "extends": "./tsconfig.json" }', /^tsconfig\.json.*Circularity/],
    ['endless nesting', '{"a":'.repeat(100_000), /^tsconfig\.json.*nested too deeply/],
    ['too many bytes', ' '.repeat(5 * 2 ** 20), /^tsconfig\.json.*larger than 4 MB/],
    ['zero bytes', Buffer.from('{}', 'utf16le'), /^tsconfig\.json.*UTF-16/],
  ])('with %s stops the run and says why', async (_, content, message) => {
    const root = createScriptProject({ 'tsconfig.json': content, 'src/cart.ts': CART });
    await expect(plan(root)).rejects.toMatchObject({
      message: expect.stringMatching(message),
      nextStep: expect.any(String),
    });
  });

  test('a broken one does not matter in a folder that is excluded', async () => {
    const root = createScriptProject({ 'src/cart.js': CART, 'old/tsconfig.json': '{', 'old/a.js': '' });
    expect((await plan(root, { exclude: ['old'] })).classes).toHaveLength(1);
  });
});
