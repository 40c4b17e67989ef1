import { expect, test, vi } from 'vitest';
import { importClasses } from '../../src/scaffold/laminas/source/imports.js';
import { BUILT_IN_TEMPLATES, EDITION_MARK, listTemplates } from '../../src/scaffold/templates.js';
import { modwrightJson } from '../support/cli-in-process.js';
import { ALBUM_FIELDS } from '../support/crud-walk.js';
import { readFile, writeFiles } from '../support/project.js';
import { createApplication, mustScaffold, scaffold } from './laminas/applications.js';

test('ejected templates generate what the built-in ones do', async () => {
  const root = await createApplication();
  await mustScaffold(root, 'module', 'Album');
  expect(await modwrightJson(root, 'templates eject')).toMatchObject({ applied: true, nextSteps: [] });
  expect(JSON.parse(readFile(root, 'modwright.json'))).toEqual({ version: 1, templates: 'modwright-templates' });
  expect(await mustScaffold(root, 'module', 'Album')).toMatchObject({ changes: [] });
  expect(await modwrightJson(root, 'templates eject')).toMatchObject({ changes: [] });
});

test('an edited template wins, also where it is included, and is not ejected over', async () => {
  const root = await createApplication({ 'modwright.json': '{ "target": "laminas" }' });
  const { changes } = await modwrightJson(root, 'templates eject', 'controller/action', '--to', 'dev/t/');
  const file = 'dev/t/laminas/controller/action.php.ejs';
  expect(changes.map((change) => change.file)).toEqual([file, 'modwright.json']);
  writeFiles(root, { [file]: '    // <%= action.label %> & <more>\n' });
  await mustScaffold(root, 'controller', 'Shop/Cart', '--actions', 'check-out');
  expect(readFile(root, 'module/Shop/src/Controller/CartController.php')).toContain('{\n    // Check out & <more>\n}');
  expect((await modwrightJson(root, 'templates eject')).error.code).toBe('file-exists');
});

test.each([
  ['\n<%= nothing %>', 'Service.php.ejs:2 failed: nothing is not defined'],
  ['<% if ( %>', 'Service.php.ejs failed'],
  ["<%= include('gone') %>", 'no template named gone'],
  ["<%= include('laminas/service/Service.php') %>", 'Service.php.ejs'],
])('the broken template %j is named', async (template, cause) => {
  const root = await createApplication({
    'modwright.json': '{"templates": "t"}',
    't/laminas/service/Service.php.ejs': template,
  });
  expect((await scaffold(root, 'service', 'Shop/Cart')).error).toMatchObject({
    code: 'template-failed',
    message: expect.stringContaining(cause),
  });
});

test('full class names become imports, with aliases on a clash, and text stays text', () => {
  const body = (a: string, b: string, c: string, d: string) =>
    `\n/** @extends ${a} */\nclass Form extends ${a} { function f(${b} $a, ${c} $b): ${d} { return \\strlen('\\Lib\\Text' . \\PHP_EOL); } }\n`;
  expect(
    importClasses(
      `<?php\nnamespace App\\Web;\n${body('\\Lib\\Ui\\Form', '\\Lib\\Http\\Request', '\\App\\Model\\Request', '\\PDO')}`,
    ),
  ).toBe(
    '<?php\nnamespace App\\Web;\n\nuse App\\Model\\Request;\nuse Lib\\Http\\Request as HttpRequest;\nuse Lib\\Ui\\Form as UiForm;\nuse PDO;\n' +
      body('UiForm', 'HttpRequest', 'Request', 'PDO'),
  );
});

test('the docs name the variables that Laminas templates get', async () => {
  const root = await createApplication({ 'modwright.json': '{"templates": "t"}' });
  for (const file of listTemplates('laminas').map((name) => `laminas/${name}.ejs`)) {
    writeFiles(root, {
      [`t/${file}`]: `${EDITION_MARK}\n<% noteVariables(locals) -%>\n${readFile(BUILT_IN_TEMPLATES, file)}`,
    });
  }
  const variables = new Set<string>();
  vi.stubGlobal('noteVariables', (locals: { fields?: object[]; classes?: object }) => {
    for (const object of [locals, locals.classes ?? {}, ...(locals.fields ?? [])]) {
      for (const key of Object.keys(object)) variables.add(key);
    }
  });
  await mustScaffold(root, 'module', 'Artist');
  await mustScaffold(root, 'module', 'Album', '--fields', ALBUM_FIELDS, '--pattern', 'repository');
  await mustScaffold(root, 'controller', 'Shop/Cart');
  await mustScaffold(root, 'config', 'db', '--driver', 'mysql');
  await mustScaffold(root, 'config', 'cache');
  const docs = readFile(BUILT_IN_TEMPLATES, 'README.md');
  expect([...variables]).toContain('sqlCommand');
  expect([...variables].filter((name) => !new RegExp(`\`${name}[\`.(]`).test(docs))).toEqual([]);
});

test('a template whose name edition 1 has too says that it is of edition 2, so that a copy is known for one', () => {
  const present = new Set(listTemplates(''));
  const shared = listTemplates('earlier').filter((name) => present.has(name));
  expect(shared.length).toBeGreaterThan(20);
  expect(shared.filter((name) => !readFile(BUILT_IN_TEMPLATES, `${name}.ejs`).startsWith(EDITION_MARK))).toEqual([]);
});
