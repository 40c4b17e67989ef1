import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { modwright, mustModwright } from '../../support/cli.js';
import { createProject, readFile, snapshot } from '../../support/project.js';
import { createScriptProject, expectSettled, migrate, outputsOf, plan } from './support.js';

const CART = 'export class Shop_Cart { id = 1; }\n';
const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

describe('the command', () => {
  test('detects scripts, reports in JSON, and undoes', async () => {
    const root = createScriptProject({ 'src/cart.js': CART });
    const before = snapshot(root);
    const result = JSON.parse((await mustModwright(root, 'migrate', 'namespaces', '--json')).stdout);
    expect(result).toMatchObject({
      language: 'js',
      applied: true,
      classes: [{ from: 'Shop_Cart', to: 'Shop.Cart', file: 'src/Shop/Cart.js', status: 'migrated', reason: null }],
    });
    await mustModwright(root, 'undo');
    expect(snapshot(root)).toEqual(before);
  });

  test('a new type error stops the run with its cause, and nothing is written', async () => {
    const root = createScriptProject({
      'src/cart.ts': CART,
      'src/uses.ts':
        "// @ts-expect-error: it has no such export\nimport type { Cart } from './Shop/Cart.js';\nexport type Own = Cart;\n",
    });
    const before = snapshot(root);
    const { status, output } = await modwright(root, 'migrate', 'namespaces');
    expect(status).toBe(1);
    expect(output).toMatch(/src\/uses\.ts:1: TS2578 Unused/);
    expect(snapshot(root)).toEqual(before);
  });
});

describe('options', () => {
  test('a name map renames one class and keeps another', async () => {
    const root = createScriptProject({ 'src/a.js': `${CART}export class Shop_Old {}\n` });
    const names = new Map([
      ['Shop_Cart', 'Store\\Basket'],
      ['Shop_Old', null],
    ]);
    const { classes } = await migrate(root, { map: { file: 'names.json', names } });
    expect(classes).toMatchObject([{ to: 'Store.Basket', file: 'src/Store/Basket.js' }]);
    expect(readFile(root, 'src/a.js')).toContain('export class Shop_Old');
  });

  test('a class that is held on request gets its new path as an alias, and moves in a later run', async () => {
    const root = createScriptProject({
      'src/cart.js': CART,
      '../after.js': `import * as Shop from './project/src/Shop/index.js';
        import { Shop_Cart } from './project/src/cart.js';
        console.log(Shop.Cart === Shop_Cart, Shop.Cart.name);`,
    });
    const { classes } = await migrate(root, { hold: new Map([['Shop_Cart', 'a test fails']]) });
    expect(classes).toMatchObject([{ status: 'held', reason: 'a test fails', file: 'src/cart.js' }]);
    expect(await outputsOf(root, ['../after.js'])).toEqual({ '../after.js': 'true Shop_Cart\n' });
    await migrate(root);
    expect(await outputsOf(root, ['../after.js'])).toEqual({ '../after.js': 'true Cart\n' });
  });

  test('a run with another prefix continues the first, in the same index files', async () => {
    const root = createScriptProject({
      'src/shop.ts': `export class Shop_Cart_Item {}
        export interface Shop_Cart_Note { text: string }
        export class Shop_Cart { item = new Shop_Cart_Item(); }
        export class Shop_Order { cart = new Shop_Cart(); }\n`,
      '../after.ts': `import * as Shop from './project/src/Shop/index.js';
        const note: Shop.Cart.Note = { text: 'a' };
        console.log(new Shop.Order().cart.item instanceof Shop.Cart.Item, new Shop.Order().cart instanceof Shop.Cart, note.text);`,
    });
    for (const prefix of ['Shop_Cart_Item', 'Shop_Order', 'Shop_Cart']) await migrate(root, { prefixes: [prefix] });
    expect(await outputsOf(root, ['../after.ts'])).toEqual({ '../after.ts': 'true true a\n' });
    expect((await plan(root)).classes).toEqual([]);
  });

  test('only the classes of the named folder move, and importers outside it follow', async () => {
    const root = createScriptProject({
      'src/shop/models.js': CART,
      'src/blog.js': "import { Shop_Cart } from './shop/models.js';\nexport class Blog_Post extends Shop_Cart {}\n",
    });
    const { classes } = await migrate(path.join(root, 'src/shop'));
    expect(classes).toMatchObject([{ from: 'Shop_Cart' }]);
    expect(readFile(root, 'src/blog.js')).toContain('class Blog_Post extends Cart');
  });

  test('a name in the map that no script has is pointed out', async () => {
    const root = createScriptProject({ 'src/a.js': CART });
    const map = {
      file: 'names.json',
      names: new Map([
        ['Shop_Kart', 'Shop.Basket'],
        ['Shop_Cart', 'Shop.Trolley'],
      ]),
    };
    const typo = [{ code: 'unused-name', file: 'names.json', message: expect.stringContaining('Shop_Kart') }];
    expect((await migrate(root, { map })).findings).toMatchObject(typo);
    expect((await plan(root, { map })).findings).toMatchObject(typo);
  });

  test.each(['1st', 'class', 'My App', 'App..Old', '../up'])('--root %s is refused', async (rootNamespace) => {
    const root = createScriptProject({ 'src/a.js': CART });
    await expect(plan(root, { rootNamespace })).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining(rootNamespace),
    });
  });

  test('later runs go on with the root that global scripts were given', async () => {
    const root = createScriptProject({
      'package.json': '{}',
      'js/game.js': 'class Game_Map {}\nclass Game_map {}\nclass Window_Base {}\n',
    });
    expect((await migrate(root, { prefixes: ['Game'] })).classes).toMatchObject([
      { to: 'App.Game.Map' },
      { to: 'App.Game.map' },
    ]);
    expect((await plan(root)).classes).toMatchObject([{ to: 'App.Window.Base', status: 'migrated' }]);
  });

  test('the scripts of a PHP application are checked against the globals of its pages', async () => {
    const root = createProject({
      'composer.json': '{}',
      'views/home.phtml': '<script>var Shop = <?= $json ?>;</script>',
      'public/js/cart.js': 'function Shop_Cart() {}\nnew Shop_Cart();\n',
    });
    const { notes } = await plan(path.join(root, 'public/js'));
    expect(notes[0]).toMatch(/views\/home\.phtml.*start with App/);
    const { findings } = await plan(path.join(root, 'public/js'), { rootNamespace: 'Shop' });
    expect(findings).toMatchObject([{ code: 'root-is-global', message: expect.stringContaining('views/home.phtml') }]);
  });

  test.each(['../elsewhere', '/tmp', 'outside-root-dir', 'src/nested'])('--to %s is refused', async (to) => {
    const root = createScriptProject({
      'tsconfig.json': json({ compilerOptions: { rootDir: 'src' } }),
      'src/nested/package.json': '{}',
      'src/cart.ts': CART,
    });
    await expect(plan(root, { to })).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(to) });
  });
});

describe('configuration', () => {
  test('aliases from `paths` and `baseUrl` stay aliases, in the same quotes', async () => {
    const paths = { '@/*': ['src/*'], '@models/*': ['src/models/*'], cart: ['src/models/cart.ts'] };
    const root = createScriptProject({
      'package.json': '{}',
      'tsconfig.json': json({
        compilerOptions: { module: 'esnext', moduleResolution: 'bundler', baseUrl: '.', paths },
      }),
      'src/models/cart.ts': CART,
      ...Object.fromEntries(
        ['@/models/cart', '@models/cart', 'cart', 'src/models/cart'].map((specifier, index) => [
          `src/use${index}.ts`,
          `import { Shop_Cart } from "${specifier}"\nnew Shop_Cart()\n`,
        ]),
      ),
    });
    await migrate(root);
    expect([0, 1, 2, 3].map((index) => readFile(root, `src/use${index}.ts`))).toEqual(
      ['@/Shop/Cart', '@/Shop/Cart', '@/Shop/Cart', 'src/Shop/Cart'].map(
        (specifier) => `import { Cart } from "${specifier}"\nnew Cart()\n`,
      ),
    );
    expect(readFile(root, 'src/Shop/index.ts')).toContain("from './Cart'");
  });

  test('TypeScript without a tsconfig.json or package.json migrates', async () => {
    const root = createProject({
      'cart.ts': CART,
      'use.ts': "import { Shop_Cart } from './cart.ts';\nnew Shop_Cart();\n",
    });
    await migrate(root);
    expect(readFile(root, 'use.ts')).toBe("import { Cart } from './Shop/Cart.ts';\nnew Cart();\n");
  });

  test('errors that the project has already, and missing packages, do not stop it', async () => {
    const root = createScriptProject({
      'tsconfig.json': json({
        extends: '@tsconfig/absent',
        compilerOptions: { module: 'nodenext', keyofStringsOnly: false },
      }),
      'src/a.ts': `import { Base } from 'absent';
        export class Shop_One extends Base { id: string = 1; place = __dirname; }
        export class Shop_Two extends Base { one: Shop_One = missing; }\n`,
    });
    const { classes, findings } = await migrate(root);
    expect(classes.map(({ status }) => status)).toEqual(['migrated', 'migrated']);
    expect(findings).toMatchObject([{ code: 'config-base-missing', file: 'tsconfig.json' }]);
  });

  test('in a monorepo each package keeps its classes, and imports by package name stay', async () => {
    const config = (references: string[]) =>
      json({
        compilerOptions: { composite: true, module: 'nodenext', rootDir: 'src', outDir: 'out' },
        include: ['src'],
        references: references.map((reference) => ({ path: reference })),
      });
    const app = "import { Shop_Cart } from '@acme/core';\nexport class Shop_Page { cart = new Shop_Cart(); }\n";
    const root = createScriptProject({
      'tsconfig.json': json({
        files: [],
        references: [{ path: 'packages/core' }, { path: 'packages/app' }, { path: 'gone' }],
      }),
      'packages/core/package.json': json({ name: '@acme/core', type: 'module', exports: './src/index.ts' }),
      'packages/core/tsconfig.json': config([]),
      'packages/core/src/index.ts': CART,
      'packages/core/out/index.js': CART,
      'packages/app/package.json': json({ name: '@acme/app', type: 'module' }),
      'packages/app/tsconfig.json': config(['../core']),
      'packages/app/src/page.ts': app,
    });
    fs.mkdirSync(path.join(root, 'node_modules/@acme'), { recursive: true });
    fs.symlinkSync(path.join(root, 'packages/core'), path.join(root, 'node_modules/@acme/core'), 'junction');
    const { classes, notes } = await migrate(root, { includeGenerated: true });
    expect(classes.map(({ file }) => file)).toEqual([
      'packages/core/src/Shop/Cart.ts',
      'packages/app/src/Shop/Page.ts',
    ]);
    expect(readFile(root, 'packages/app/src/Shop/Page.ts')).toContain("import { Shop_Cart } from '@acme/core';");
    expect(notes.join()).toContain('1 compiled file');
  });

  test('lists that name the old file get the new ones', async () => {
    const root = createScriptProject({
      'package.json': json({ name: 'a', type: 'module', files: ['cart.ts'], sideEffects: ['./cart.ts'] }),
      'tsconfig.json': '{\n  // Only this.\n  "files": ["cart.ts"],\n}\n',
      'cart.ts': CART,
    });
    await migrate(root);
    expect(readFile(root, 'tsconfig.json')).toBe(
      '{\n  // Only this.\n  "files": ["cart.ts", "Shop/Cart.ts", "Shop/index.ts"],\n}\n',
    );
    const { files, sideEffects } = JSON.parse(readFile(root, 'package.json'));
    expect([files, sideEffects]).toEqual([
      ['cart.ts', 'Shop/Cart.ts', 'Shop/index.ts'],
      ['./cart.ts', 'Shop/Cart.ts', 'Shop/index.ts'],
    ]);
  });

  test('a folder in lower case serves as the namespace, run after run', async () => {
    const root = createScriptProject({
      'src/shop/cart/models.js': 'export class Shop_Cart_Item { id = 1; }\nexport class Shop_Order { id = 2; }\n',
      '../after.js':
        "import * as Shop from './project/src/shop/index.js';\nconsole.log(Object.keys(Shop), new Shop.Cart.Item().id);",
    });
    await migrate(root, { prefixes: ['Shop_Cart'] });
    expect((await migrate(root)).classes).toMatchObject([{ file: 'src/shop/Order.js' }]);
    expect(fs.readdirSync(path.join(root, 'src'))).toEqual(['shop']);
    expect(await outputsOf(root, ['../after.js'])).toEqual({ '../after.js': "[ 'Cart', 'Order' ] 1\n" });
  });

  test('--to leaves the helpers of tests with the tests', async () => {
    const root = createScriptProject({ 'old/cart.js': CART, 'test/fakes.js': 'export class Shop_Fake {}\n' });
    expect((await plan(root, { to: 'src' })).classes.map(({ file }) => file)).toEqual([
      'src/Shop/Cart.js',
      'test/Shop/Fake.js',
    ]);
  });

  test('paths that bundlers resolve lead to the same files', async () => {
    const root = createScriptProject({
      'src/ui/cart.js': `import { Component } from '@angular/core';
        import view from '!!raw-loader!./cart.html';
        import './cart.css?inline';
        @Component({ templateUrl: 'cart.html', styleUrls: ['../base.css', '/site.css'] })
        export class Shop_Cart { view = view; }\n`,
      'jsconfig.json': json({ compilerOptions: { experimentalDecorators: true, checkJs: false } }),
    });
    await migrate(root);
    expect(readFile(root, 'src/Shop/Cart.js').match(/'[^']*\.(html|css)[^']*'/g)).toEqual([
      "'!!raw-loader!../ui/cart.html'",
      "'../ui/cart.css?inline'",
      "'../ui/cart.html'",
      "'../base.css'",
      "'/site.css'",
    ]);
  });

  test('without src or lib, the folder of the scripts is the source root', async () => {
    const root = createScriptProject({ 'public/js/pages/cart.js': CART });
    expect((await plan(root)).classes).toMatchObject([{ file: 'public/js/Shop/Cart.js' }]);
  });

  test('a folder with an index file of its own keeps it', async () => {
    const root = createScriptProject({ 'src/cart.js': CART, 'src/Shop/index.js': 'export default 1;\n' });
    const before = snapshot(root);
    expect((await migrate(root)).findings).toMatchObject([{ code: 'no-dotted-name' }]);
    expect(readFile(root, 'src/Shop/index.js')).toBe('export default 1;\n');
    await expectSettled(root, before);
  });
});
