import { describe, expect, test } from 'vitest';
import type { Files } from '../../support/project.js';
import { createScriptProject, plan } from './support.js';

const json = JSON.stringify;
const SENDER = 'src/mail/Mail_Sender.js';
const MOVED = 'src/mail/Sender.js';
const ES = {
  [SENDER]: 'export class Mail_Sender {}\n',
  'src/digest.js':
    "import { Mail_Sender } from './mail/Mail_Sender.js';\nexport const sender = () => new Mail_Sender();\n",
};
const COMMON = {
  'package.json': '{}',
  [SENDER]: 'class Mail_Sender {}\nmodule.exports = Mail_Sender;\n',
  'src/digest.js': "const Mail_Sender = require('./mail/Mail_Sender');\nexports.sender = () => new Mail_Sender();\n",
};
const PATH = "const path = require('path');\n";

/** test/e2e/script-tools.test.ts runs the results on the real tools. These tests cover the spellings. */
async function planned(files: Files) {
  const { tree, classes, findings } = await plan(createScriptProject(files));
  const held = classes.filter(({ status }) => status === 'held').map(({ from, reason }) => `${from}: ${reason}`);
  return { held, findings, tree, text: (file: string) => tree.readText(file) };
}

describe('an alias is read from', () => {
  test.each<[string, string, string]>([
    ['package.json', '~/', json({ jest: { rootDir: 'src', moduleNameMapper: { '^~/(.*)$': '<rootDir>/$1' } } })],
    ['jest.config.json', '', json({ modulePaths: ['<rootDir>/src'] })],
    [
      'jest.config.ts',
      '@/',
      "const moduleNameMapper = { '^@/(.*)': ['<rootDir>/none/$1', '<rootDir>/src/$1'] };\nexport default async () => ({ moduleNameMapper });",
    ],
    [
      'test/unit/jest.conf.js',
      '@/',
      `${PATH}module.exports = { rootDir: path.resolve(__dirname, '../../'), moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' } };`,
    ],
    [
      'vite.config.mts',
      '@/',
      "import { fileURLToPath, URL } from 'node:url';\nexport default defineConfig({ resolve: { alias: { '@': fileURLToPath(new URL('./src', import.meta.url)) } } });",
    ],
    ['vite.config.js', '#app/', "export default { resolve: { alias: [{ find: /^#app\\//, replacement: '/src/' }] } };"],
    [
      'vitest.config.js',
      '@/',
      "import { resolve } from 'path';\nexport default { test: { alias: { '@/': `${resolve('src')}/` } } };",
    ],
    [
      'build/webpack.base.conf.js',
      '@/',
      `${PATH}function at(dir) { return path.join(__dirname, '..', dir); }\nmodule.exports = (env) => ({ resolve: { alias: { '@': at('src') } } });`,
    ],
    ['webpack.config.cjs', 'app/', "module.exports = { resolve: { alias: require('./build/aliases.cjs') } };"],
    [
      'vue.config.js',
      '@/',
      `${PATH}module.exports = { chainWebpack: (c) => c.resolve.alias.set('a', 'b').set('@', path.resolve('src')) };`,
    ],
    [
      'next.config.js',
      '@/',
      "module.exports = { webpack(c) { c.resolve.alias['@'] = __dirname + '/src'; return c; } };",
    ],
    ['.babelrc', '@/', "// JSON5\n{ plugins: [['module-resolver', { alias: { '^@/(.+)': './src/\\\\1' } }]] }"],
    ['babel.config.js', '', "module.exports = () => ({ plugins: [['module-resolver', { root: ['./src'] }]] });"],
    ['package.json', '@/', json({ devDependencies: { '@vue/cli-service': '5' } })],
    ['index.html', 'app/', '<script type="importmap">{ "imports": { "app/": "./src/" } }</script>'],
  ])('%s', async (file, prefix, settings) => {
    const { text } = await planned({
      ...ES,
      'build/aliases.cjs':
        "const { join } = require('path');\nconst dirs = { src: join(__dirname, '../src') };\nmodule.exports = { ...{ app: dirs.src } };",
      [file]: settings,
      'src/pages/home.js': `import { Mail_Sender } from '${prefix}mail/Mail_Sender';\nnew Mail_Sender();\n`,
    });
    expect(text('src/pages/home.js')).toBe(`import { Sender } from '${prefix}mail/Sender';\nnew Sender();\n`);
  });

  test('the settings of each workspace, with the file that they build on or that a script names', async () => {
    const workspace = (name: string, Root: string) => ({
      [`packages/${name}/src/a.js`]: `export class ${Root}_Item {}\n`,
      [`packages/${name}/b.test.js`]: `import { ${Root}_Item } from '~/a';\njest.mock('~/a');\n`,
    });
    const { text } = await planned({
      'shared.json': json({ moduleNameMapper: { '^~/(.*)$': '<rootDir>/src/$1' } }),
      'packages/shop/package.json': json({ jest: { preset: '../../shared.json' } }),
      'packages/blog/package.json': json({ scripts: { test: 'jest --ci -c unit.js' } }),
      'packages/blog/unit.js': "module.exports = { ...require('../../shared.json') };",
      ...workspace('shop', 'Shop'),
      ...workspace('blog', 'Blog'),
    });
    expect(text('packages/shop/b.test.js')).toBe("import { Item } from '~/Shop/Item';\njest.mock('~/Shop/Item');\n");
    expect(text('packages/blog/b.test.js')).toBe("import { Item } from '~/Blog/Item';\njest.mock('~/Blog/Item');\n");
  });

  test('each tool, and a new specifier has to suit them all', async () => {
    const { text } = await planned({
      'jsconfig.json': json({ compilerOptions: { paths: { '@old/*': ['./src/old/*'], '@/*': ['./src/*'] } } }),
      'jest.config.json': json({ moduleNameMapper: { '^@old/(.*)': '<rootDir>/src/old/$1' } }),
      'src/old/a.js': 'export class Shop_Item {}\n',
      'src/b.js': "export { Shop_Item as default } from '@old/a';\n",
    });
    expect(text('src/b.js')).toContain("from './Shop/Item'");
  });
});

describe('a mock follows its class', () => {
  test.each<[Files, string]>([
    [ES, "jest.mock('OLD').doMock('OLD', () => ({ __esModule: true, Mail_Sender: jest.fn() }));"],
    [
      ES,
      "jest.mock('OLD', () => { const real = jest.requireActual('OLD'); return { ...real, Mail_Sender: class extends real.Mail_Sender {} }; });",
    ],
    [ES, "import { jest as j } from '@jest/globals';\nj.unstable_mockModule('OLD', () => ({ 'Mail_Sender'() {} }));"],
    [
      ES,
      "import { vi } from 'vitest';\nvi.mock(import('OLD'), async (load) => ({ ...(await load()), Mail_Sender: vi.fn() }));",
    ],
    [ES, "vi.mock('OLD', { spy: true });\n(await vi.importActual('OLD')).Mail_Sender;"],
    [ES, "test('a', (t) => t.mock.module('OLD', { namedExports: { Mail_Sender: class {} } }));"],
    [ES, "import esmock from 'esmock';\nawait esmock('../src/digest.js', { 'OLD': { Mail_Sender: class {} } });"],
    [COMMON, "jest.mock(require.resolve('OLD'), () => makeFake());\njest.setMock('OLD', fake);"],
    [COMMON, "const mock = require('mock-require');\nmock('OLD', fake);\nmock.stop('OLD');"],
    [COMMON, "function fresh() { delete require.cache[require.resolve('OLD')]; return require('OLD'); }"],
  ])('%#', async (files, code) => {
    const { text, held } = await planned({ ...files, 'test/a.js': code.replaceAll('OLD', `../${SENDER}`) });
    expect(held).toEqual([]);
    expect(text('test/a.js')).toBe(code.replaceAll('Mail_Sender', 'Sender').replaceAll('OLD', `../${MOVED}`));
  });

  test('in the keys of proxyquire, which are seen from the module under test', async () => {
    const { text } = await planned({
      ...COMMON,
      'src/job.js':
        "const S = require('./mail/Mail_Sender');\nconst log = require('./log');\nmodule.exports = class Cron_Job { run() { log(S); } };\n",
      'src/log.js': 'module.exports = console.log;\n',
      'test/a.js':
        "const load = require('proxyquire').noCallThru();\nconst stubs = { './mail/Mail_Sender': 1, './log': 2, fs: 3 };\nconst Cron_Job = load('../src/job', stubs);\n",
    });
    expect(text('src/Cron/Job.js')).toContain("require('../mail/Sender');\nconst log = require('../log');");
    expect(text('test/a.js')).toContain(
      "{ '../mail/Sender': 1, '../log': 2, fs: 3 };\nconst Job = load('../src/Cron/Job', stubs);",
    );
  });

  test.each<[Files, string]>([
    [ES, "import { log } from '../../log.js';\nexport class Mail_Sender { static log = log; }\n"],
    [ES, 'const Mail_Sender = jest.fn();\nexport { Mail_Sender };\n'],
    [ES, 'exports.Mail_Sender = jest.fn();\n'],
    [COMMON, "module.exports = jest.createMockFromModule('../Mail_Sender');\n"],
  ])('in a __mocks__ folder: $1', async (files, code) => {
    const { text, held } = await planned({
      ...files,
      'src/log.js': 'export const log = 1;',
      'src/mail/__mocks__/Mail_Sender.js': code,
    });
    expect(held).toEqual([]);
    expect(text('src/mail/__mocks__/Mail_Sender.js')).toBeUndefined();
    expect(text('src/mail/__mocks__/Sender.js')).toBe(code.replaceAll('Mail_Sender', 'Sender'));
  });

  test('and a variable that rewire replaces keeps its name', async () => {
    const { text } = await planned({
      ...COMMON,
      'test/a.js': "const digest = require('rewire')('../src/digest');\ndigest.__set__({ Mail_Sender: class {} });\n",
    });
    expect(text('src/digest.js')).toContain("const Mail_Sender = require('./mail/Sender');");
  });
});

describe('a class is held, and the reason names the place', () => {
  test.each<[Files, string, string]>([
    [ES, 'src/mail/__mocks__/Mail_Sender.js', "export * from './all.js';"],
    [ES, 'src/mail/Mail_Sender.android.js', 'export const a = 1;'],
    [ES, 'src/mail/Sender.native.js', 'export const a = 1;'],
    [ES, 'test/a.js', `jest.mock('../${SENDER}', () => makeFake());`],
    [ES, 'test/a.js', `jest.mock('../${SENDER}', () => ({ ...others }));`],
    [ES, 'test/a.js', `import * as all from '../${SENDER}';\nvi.mock('../${SENDER}');\ncheck(all);`],
    [ES, 'test/a.js', "for (const name of ['Mail_Sender']) jest.doMock(`../src/mail/${name}`);"],
    [ES, 'test/a.js', "jest.mock('@unknown/mail/Mail_Sender');"],
    [ES, 'test/a.js', `await import(\`../${SENDER}?t=\${Date.now()}\`);`],
    [ES, 'test/a.js', `const a: ?{| b: 1 |} = null;\njest.mock('../${SENDER}');`],
    [
      ES,
      'bin/a.js',
      "export class Loader { from = new URL('../src/mail', import.meta.url); async all() { for (const name of await readdir(this.from)) await import(name); } }",
    ],
    [ES, 'src/app.js', "import Form from './mail/Sender';"],
    [ES, 'src/docs.js', "import text from './mail/Mail_Sender.js?raw';"],
    [ES, 'src/all.js', "export default import.meta.glob(['./mail/*.js', '!**/x.js']);"],
    [ES, 'src/all.js', "export default require.context('./mail', false, /\\.js$/);"],
    [ES, 'jest.config.json', json({ moduleNameMapper: { 'Mail_Sender(\\.js)?$': '<rootDir>/src/digest.js' } })],
    [ES, 'jest.config.json', json({ moduleNameMapper: { '/Sender$': 'identity-obj-proxy' } })],
    [
      ES,
      'webpack.config.js',
      "export default { plugins: [new webpack.NormalModuleReplacementPlugin(/Mail_Sender/, './a.js')] };",
    ],
    [ES, 'webpack.config.js', "export default { module: { rules: [{ test: /Mail_\\w+\\.js$/, loader: 'a' }] } };"],
    [ES, 'ormconfig.json', json({ entities: ['src/mail/*{.js,.ts}'] })],
    [ES, 'src/db.js', "export default new DataSource({ entities: [import.meta.dirname + '/**/*.js'] });"],
    [COMMON, 'test/a.js', "const stubs = {};\nstubs['./mail/Mail_Sender'] = 1;\nproxyquire('../src/digest', stubs);"],
    [
      COMMON,
      'test/a.js',
      "function fresh(id) { delete require.cache[require.resolve(id)]; return require(id); }\nfresh('../src/mail/Mail_Sender');",
    ],
    [COMMON, 'test/a.js', `require.cache[require.resolve('../${SENDER}')] = { exports: 1 };`],
    [
      COMMON,
      'test/a.js',
      `it(() => { for (const id in require.cache) if (/mail/.test(id)) delete require.cache[id]; require('../${SENDER}'); });`,
    ],
    [COMMON, 'test/a.js', `require('fs').readFileSync(__dirname + '/../${SENDER}');`],
    [COMMON, 'bin/a.js', "module.exports = require('require-all')({ dirname: __dirname + '/../src' });"],
    [
      COMMON,
      'bin/a.js',
      `${PATH}function walk(at) { for (const name of fs.readdirSync(at)) name.endsWith('.js') ? require(path.join(at, name)) : walk(path.join(at, name)); }\nwalk(path.resolve('src'));`,
    ],
  ])('%#: $1', async (files, file, code) => {
    const { held, tree } = await planned({ ...files, [file]: code });
    expect(held).toEqual([expect.stringContaining(`Mail_Sender: ${file}:`)]);
    expect(tree.changes().map((change) => change.file)).not.toContain('src/digest.js');
  });
});

test.each<[string, string]>([
  [
    'test/a.js',
    "jest.mock('fs');\njest.mock('./Mail_Sender');\nsinon.mock('../src/mail/Mail_Sender');\njest.resetModules();",
  ],
  ['src/all.js', "export default [import.meta.glob('./*.svg'), require.context('./mail', true, /\\.json$/)];"],
  [
    'src/cache.js',
    "const cache = {};\nexport const drop = (id) => delete cache[id];\nexport const a = () => require('./mail/Mail_Sender');",
  ],
  ['src/mail/Mail_Sender.test.js', 'export const a = 1;'],
  [
    'jest.config.json',
    json({
      moduleNameMapper: {
        '^(\\.{1,2}/.*)\\.js$': '$1',
        '\\.css$': 'identity-obj-proxy',
        'src/(.*)': '<rootDir>/src/$1',
        '(': 'a',
      },
    }),
  ],
  [
    'webpack.config.js',
    "export default { module: { rules: [{ test: /\\.js$/, exclude: /node_modules/, include: resolve('src') }] } };",
  ],
  [
    'vite.config.js',
    'const a = b, b = a;\nconst f = (x) => f(x + x) + f(x);\nexport default { resolve: { alias: { a, c: f(a), ...a } } };',
  ],
  ['.babelrc', '{ "plugins": [[ '],
])('nothing is held for a look-alike in %s', async (file, code) => {
  expect((await planned({ ...ES, [file]: code })).held).toEqual([]);
});

test('what a name mapper puts in place of a package or a style sheet is not taken for it', async () => {
  const { held, text } = await planned({
    'jest.config.json': json({
      moduleNameMapper: { '^host$': '<rootDir>/test/host.js', '\\.css$': '<rootDir>/test/empty.js' },
    }),
    'test/host.js': 'export default class Fake_Host {}\n',
    'test/empty.js': 'export default {};\n',
    'src/a.js':
      "import './a.css';\nimport Host from 'host';\nexport class Shop_Cart extends Host {}\nexport const b = 1;\n",
  });
  expect(held).toEqual([expect.stringContaining("Fake_Host: src/a.js:2 imports 'host'")]);
  expect(text('src/Shop/Cart.js')).toContain("import '../a.css';\nimport Host from 'host';");
});

test('no class is put where a router would make a page of it', async () => {
  const { held } = await planned({
    'package.json': json({ dependencies: { next: '15' } }),
    'pages/cart.js': 'export class Shop_Cart {}\n',
    'lib/tax.js': 'export class Shop_Tax {}\n',
  });
  expect(held).toEqual([expect.stringMatching(/^Shop_Cart: package.json:1 has next.*pages\/Shop\/Cart.js/)]);
});

test('a list of files that changes without harm to the program is pointed out', async () => {
  const { held, findings } = await planned({
    'src/models/cart.js': 'export class Shop_Cart {}\n',
    'jest.config.json': json({ collectCoverageFrom: ['src/models/**'] }),
    'load.js': 'for (const name of fs.readdirSync(process.argv[2])) await import(name);',
    'lint.js': "import { globSync } from 'glob';\nconsole.log(globSync('src/**/*.js'));\n",
  });
  expect(held).toEqual([]);
  expect(findings.map(({ code, file }) => `${code} ${file}`)).toEqual([
    'folder-scan jest.config.json',
    'folder-scan lint.js',
    'folder-scan load.js',
  ]);
});

test.each<[string, string]>([
  ['.babelrc', json({ presets: [['@babel/preset-react', { pragma: 'h', pragmaFrag: 'Part' }]] })],
  ['vite.config.js', "export default { esbuild: { jsxFactory: 'h', jsxFragment: 'Part' } };"],
  ['jsconfig.json', json({ compilerOptions: { jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'Part' } })],
])('JSX takes along the factory and the fragment that %s names', async (file, settings) => {
  const { text } = await planned({
    [file]: settings,
    'src/view.jsx':
      "import { Part } from 'parts';\nconst h = (tag) => tag;\nexport class View_Box { render() { return <></>; } }\nexport const title = 'a';\n",
  });
  expect(text('src/View/Box.jsx')).toMatch(/import \{ Part \}[^]*const h = /);
});

test('without settings, JSX takes along the imports that nothing else uses', async () => {
  const { text } = await planned({
    'src/a.jsx': "import { m } from 'm';\nexport class View_Box { a = <p />; }\nexport const b = 1;\n",
  });
  expect(text('src/View/Box.jsx')).toContain("import { m } from 'm';");
});

describe('pages and components', () => {
  const IMPORT = "import { Mail_Sender } from './mail/Mail_Sender.js';";
  const follow = (page: string) => page.replaceAll('Mail_Sender', 'Sender');

  test.each<[string, string]>([
    [
      'a.vue',
      `<template>\r\n<Mail_Sender v-for="(a, b) of Mail_Sender.all" :c="a && Mail_Sender"></Mail_Sender><textarea />{{ Mail_Sender.x }}</template>\r\n<script setup lang="ts" generic="T extends A<B>">\r\n${IMPORT}\r\nlet a: Mail_Sender\r\n</script>\r\n<style>/* a */</style>`,
    ],
    [
      'a.svelte',
      `<script context="module">${IMPORT.slice(0, -1)}</script>\n<script>\n  $: a = new Mail_Sender();\n</script>\n{#each Mail_Sender.all as b (b.id)}<p on:click={() => a < Mail_Sender.n}>{b}</p>{/each}`,
    ],
    [
      'a.html',
      `<script src="b.js"></script><!-- <script> -->\n<script type="module">\n  ${IMPORT.replace('./', '/')}\n  new Mail_Sender();\n</script>`,
    ],
  ])('%s follows, markup and all', async (file, page) => {
    expect((await planned({ ...ES, [`src/${file}`]: page })).text(`src/${file}`)).toBe(follow(page));
  });

  test.each<[string, string, string]>([
    [
      'a.vue',
      '<script setup>IMPORT</script><template><a @click="a(); Mail_Sender.b()" /></template>',
      'Sender as Mail_Sender',
    ],
    [
      'a.vue',
      '<script setup>IMPORT</script><template lang="pug">p {{ Mail_Sender.a }}</template>',
      'Sender as Mail_Sender',
    ],
    ['a.vue', '<script setup>IMPORT new Mail_Sender()</script><template><sender /></template>', 'Sender as MailSender'],
    [
      'a.vue',
      '<script>IMPORT export default { components: { Mail_Sender } }</script><template><Mail_Sender /></template>',
      'Mail_Sender: Sender } }</script><template><Mail_Sender />',
    ],
    ['a.svelte', '<script>IMPORT</script><Row {Mail_Sender} />', 'Sender as Mail_Sender'],
    [
      'a.html',
      '<script type="module">IMPORT window.Mail_Sender = Mail_Sender;</script><script type="module">new Mail_Sender()</script>',
      'Sender as Mail_Sender',
    ],
  ])('%s keeps what its markup needs: %s', async (file, page, expected) => {
    const { text } = await planned({ ...ES, [`src/${file}`]: page.replace('IMPORT', IMPORT) });
    expect(text(`src/${file}`)).toContain(expected);
    expect(text(`src/${file}`)).toContain("'./mail/Sender.js'");
  });

  test('a cycle through a component is seen', async () => {
    const { text } = await planned({
      'src/store.js':
        "import Panel from './Panel';\nexport const all = [];\nexport class Shop_Cart { static view = Panel; }\n",
      'src/Panel.vue': "<script>\nimport { all } from './store.js';\nall.length;\nexport default {};\n</script>",
    });
    // A file in a cycle moves as a whole.
    expect(text('src/Shop/Cart.js')).toMatch(/from '..\/Panel';[^]*const all/);
  });

  test('inline scripts use the dotted names of globals, and their own classes are held', async () => {
    const page = '<script src="a.js"></script>\n<script>class Page_Menu {}\nnew Game_Actor()</script>\n';
    const { text, held } = await planned({ 'package.json': '{}', 'a.js': 'class Game_Actor {}\n', 'index.html': page });
    expect(text('index.html')).toBe(page.replace('Game_Actor', 'Game.Actor'));
    expect(held).toEqual([expect.stringContaining('Page_Menu: it is declared in a page')]);
  });

  test('a component with a syntax error is reported at its line', async () => {
    const { findings } = await planned({
      ...ES,
      'src/a.vue': `<template>\n</template>\n<script>\n${IMPORT}\nlet = = 1\n</script>`,
    });
    expect(findings).toMatchObject([{ code: 'syntax-error', file: 'src/a.vue', line: 5 }]);
  });
});
