import { describe, expect, test } from 'vitest';
import { generateModule } from '../../../src/scaffold/generators/module.js';
import { generateAction, generateController, generateService } from '../../../src/scaffold/generators/parts.js';
import { readFile, snapshot, writeFiles } from '../../support/project.js';
import { createApplication, editFile, scaffold } from './support.js';

const LIST = 'config/modules.ts';
const ALBUM = 'src/modules/album';
const IMPORT = "import { blogModule } from '../src/modules/blog/module.js';";
const OTHER = "import { a } from '../src/modules/a/module.js';";

async function addBlogTo(list: string) {
  const root = await createApplication();
  writeFiles(root, { [LIST]: list });
  const { findings } = await scaffold(root, generateModule, { name: 'Blog', bare: true });
  return { root, findings, text: readFile(root, LIST) };
}

describe('the list of modules', () => {
  test.each([
    ['one line', '[a]', '[a, blogModule]'],
    ['empty', '[]', '[blogModule]'],
    ['no final comma', '[\n  a\n]', '[\n  a,\n  blogModule\n]'],
    ['a comment with a comma', '[\n  a // first, always\n]', '[\n  a, // first, always\n  blogModule\n]'],
    ['a comment with a bracket', '[\n  a, /* ] */\n]', '[\n  a, /* ] */\n  blogModule,\n]'],
    ['the name in a comment', '[\n\ta,\n\t// blogModule,\n]', '[\n\ta,\n\t// blogModule,\n\tblogModule,\n]'],
    ['only a comment', '[\n  // none yet\n]', '[\n  // none yet\n  blogModule,\n]'],
    ['a hugging bracket', '[\n    a]', '[\n    a,\n    blogModule]'],
    ['a spread', '[...(on ? [a] : [])]', '[...(on ? [a] : []), blogModule]'],
    ['satisfies', '([a] as const) satisfies X', '([a, blogModule] as const) satisfies X'],
  ])('keeps its layout: %s', async (_, before, after) => {
    const { text } = await addBlogTo(`${OTHER}\n\nexport const modules = ${before};\n`);
    expect(text).toBe(`${OTHER}\n${IMPORT}\n\nexport const modules = ${after};\n`);
  });

  test('keeps a byte-order mark, CRLF, double quotes, no semicolons and a multi-line import', async () => {
    const file = (...added: string[]) =>
      [
        '\uFEFF// Mödules',
        'import {',
        '\ta, // ours',
        '} from "../src/modules/a/module.js" // keep',
        ...added.slice(0, 1),
        'export const modules = [',
        '\ta,',
        ...added.slice(1),
        ']',
        '',
      ].join('\r\n');
    const { text } = await addBlogTo(file());
    expect(text).toBe(file('import { blogModule } from "../src/modules/blog/module.js"', '\tblogModule,'));
  });

  test.each([
    "import { blogModule as blog } from '../src/modules/blog/module.js';\nexport const modules = [blog];\n",
    "import * as blog from '../src/modules/blog/module';\nexport const modules = [blog.blogModule];\n",
    "import { blogModule } from '@/modules/blog/module.js';\nexport const modules = on ? [blogModule] : [];\n",
  ])('finds a module that is listed in another way: %s', async (list) => {
    expect(await addBlogTo(list)).toMatchObject({ text: list, findings: [] });
  });

  test('imports under another name if that one is taken', async () => {
    const { text } = await addBlogTo("import { blogModule } from 'other';\nexport const modules = [blogModule];\n");
    expect(text).toContain('{ blogModule as blogModule2 }');
    expect(text).toContain('[blogModule, blogModule2]');
  });

  test('is left alone if it is computed, and the lines to add are printed', async () => {
    const list = `${OTHER}\n\nexport const modules = discover();\n`;
    const { text, findings } = await addBlogTo(list);
    expect(text).toBe(list);
    const message = expect.stringContaining(`    ${IMPORT}\n    blogModule,`);
    expect(findings).toEqual([{ code: 'manual-edit', file: LIST, line: 3, message }]);
  });

  test('stops the command if it has a syntax error', async () => {
    await expect(addBlogTo('\nexport const modules = [a b];\n')).rejects.toThrow(`${LIST}:2 has a syntax error`);
  });
});

describe("a module's files", () => {
  test('take a service on one line, with satisfies', async () => {
    const root = await createApplication();
    const file = `${ALBUM}/factories.ts`;
    writeFiles(root, { [file]: "interface S { 'a': A }\nexport const factories = { a } satisfies Factories<S>;\n" });
    await scaffold(root, generateService, { name: 'Album/Pricing' });
    expect(readFile(root, file)).toContain("interface S { 'a': A\n  pricingService: PricingService;\n}\n");
    expect(readFile(root, file)).toContain('{ a, pricingService: createPricingService } satisfies');
  });

  test('give a second class of one name a key of its own, and keep it', async () => {
    const root = await createApplication();
    await scaffold(root, generateService, { name: 'Application/Mail' });
    await scaffold(root, generateService, { name: 'Album/Mail' });
    expect(readFile(root, `${ALBUM}/factories.ts`)).toContain('albumMailService: createMailService,');
    expect((await scaffold(root, generateService, { name: 'Album/Mail' })).files).toEqual([]);
  });

  test('get a list of routes if they have none', async () => {
    const root = await createApplication();
    editFile(root, `${ALBUM}/module.ts`, /^.*album(Api)?Routes.*\n/gm, '');
    await scaffold(root, generateController, { name: 'Album/Track' });
    expect(readFile(root, `${ALBUM}/module.ts`)).toContain('  routes: [trackRoutes],\n};');
  });

  test('follow a formatter that ran over the application', async () => {
    const root = await createApplication();
    writeFiles(root, { 'src/core/module.ts': 'import { a } from "a"\r\nexport interface Module {\r\n\ta: A\r\n}\r\n' });
    await scaffold(root, generateService, { name: 'Album/Pricing' });
    expect(readFile(root, `${ALBUM}/services/pricing-service-factory.ts`).split('\r\n')).toEqual([
      'import { PricingService } from "./pricing-service.js"',
      '',
      'export function createPricingService(): PricingService {',
      '\treturn new PricingService()',
      '}',
      '',
    ]);
  });
});

describe('an action', () => {
  const routes = `${ALBUM}/routes/album-routes.ts`;
  const controller = `${ALBUM}/controllers/album-controller.tsx`;
  const addAction = (root: string, name: string, api?: boolean) =>
    scaffold(root, generateAction, { controller: 'Album/Album', name, api });

  test('goes after the last public method, and only once', async () => {
    const root = await createApplication();
    editFile(root, controller, /^\}/m, '\n  private render(c: Context) {}\n}');
    await addAction(root, 'top-ten');
    const methods = readFile(root, controller).match(/(?<=^ {2}(?:private )?(?:async )?)\w+(?=\(c:)/gm);
    expect(methods).toEqual(['index', 'show', 'add', 'edit', 'delete', 'options', 'topTen', 'render']);
    expect((await addAction(root, 'TopTen')).files).toEqual([]);
    expect((await addAction(root, 'edit')).files).toEqual([]);
  });

  test('uses the names that the routes have for their parameters', async () => {
    const root = await createApplication();
    writeFiles(root, { [routes]: 'export function albumRoutes(on, { albumController: albums }) {\n  // none\n}\n' });
    await addAction(root, 'stats');
    expect(readFile(root, routes)).toContain("// none\n  on.pages.get('/album/stats', (c) => albums.stats(c));\n}");
  });

  test('can answer with JSON beside pages', async () => {
    const root = await createApplication();
    expect((await addAction(root, 'stats', true)).files).toEqual([controller, routes]);
    expect(readFile(root, routes)).toMatch(/\{ pages, api \}[^]*api\.get\('\/album\/stats'/);
  });

  test.each(['form', 'render'])('cannot take the name of the member %s', async (name) => {
    const root = await createApplication();
    editFile(root, controller, /^\}/m, '\n  private render(c: Context) {}\n}');
    const before = snapshot(root);
    await expect(addAction(root, name)).rejects.toThrow('that is not an action');
    expect(snapshot(root)).toEqual(before);
  });

  test('needs its controller', async () => {
    const root = await createApplication();
    const attempt = scaffold(root, generateAction, { controller: 'Album/Track', name: 'show' });
    await expect(attempt).rejects.toMatchObject({ nextStep: expect.stringContaining('controller Album/Track') });
  });
});
