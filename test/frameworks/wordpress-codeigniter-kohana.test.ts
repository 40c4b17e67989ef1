import { expect, test } from 'vitest';
import { readCases } from '../support/case-file.js';
import { modwrightJson } from '../support/cli-in-process.js';
import { createProject, type Files } from '../support/project.js';

interface Found {
  code: string;
  file: string;
  message: string;
}

const filesOf = (name: string): Files => readCases('php-apps').find((each) => each.name.endsWith(name))!.files;
const findingsOf = async (root: string, command: string, ...flags: string[]) =>
  (await modwrightJson(root, command, ...flags)).findings as Found[];
const finding = (code: string, text: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(text) });

test('holds the classes of a plug-in whose header could leave the first 8 KB', async () => {
  const plugin = (padding: number) =>
    createProject({
      'pantry.php': `<?php\n/*\n${'.'.repeat(padding)}\nPlugin Name: Pantry\n*/\nclass Pantry_Jar {}\n`,
    });
  expect(await findingsOf(plugin(8000), 'migrate namespaces')).toEqual([finding('source-read', '8 KB')]);
  expect(await findingsOf(plugin(4000), 'migrate namespaces', '--no-in-place')).toEqual([
    finding('file-kept', 'header'),
  ]);
});

test("leaves WordPress's own files alone when a plug-in of the site is migrated", async () => {
  const call = '<?php\nnew Pantry_Jar();\n';
  const root = createProject({
    'composer.json': '{}',
    'wp-includes/version.php': call,
    'wp-admin/menu.php': call,
    'wp-login.php': call,
    'wp-content/themes/twentytwenty/functions.php': call,
    'wp-content/themes/mine/functions.php': call,
    'wp-content/plugins/pantry/jar.php': '<?php\nclass Pantry_Jar {}\n',
  });
  const { changes } = await modwrightJson(root, 'migrate namespaces', 'wp-content/plugins/pantry');
  expect(JSON.stringify(changes)).toContain('themes/mine');
  expect(JSON.stringify(changes)).not.toMatch(/wp-(includes|admin|login)|twentytwenty/);
});

test("a widget's pinned id does not keep its old name", async () => {
  const root = createProject({
    'shelf.php':
      "<?php\nclass Pantry_Shelf extends WP_Widget { function __construct() { parent::__construct(false, ''); } }\n",
  });
  await modwrightJson(root, 'migrate namespaces');
  expect(await findingsOf(root, 'migrate status')).not.toContainEqual(finding('old-name-in-string', 'Pantry_Shelf'));
});

test('the old name of a CodeIgniter controller is kept, although no code spells it', async () => {
  const root = createProject({
    'controllers/Shop_cart.php': '<?php\nclass Shop_cart extends CI_Controller {}\n',
    'third_party/Shop/Tax.php': '<?php\nclass Shop_Tax {}\n',
  });
  await modwrightJson(root, 'migrate namespaces');
  const built = (await findingsOf(root, 'migrate status')).filter(({ code }) => code === 'computed-name');
  expect(built).toEqual([finding('computed-name', 'CodeIgniter asks for Shop_cart')]);
});

test('so is that of a Kohana class which replaces one of a module', async () => {
  const root = createProject(filesOf('kohana-application.txt'));
  await modwrightJson(root, 'migrate namespaces', 'application');
  expect(await findingsOf(root, 'migrate status')).toContainEqual(finding('computed-name', 'asks for Model_Role'));
});

test("holds a model if Kohana's ORM would overwrite the pin", async () => {
  const files = filesOf('kohana-application.txt');
  const orm = 'modules/orm/classes/Kohana/ORM.php';
  const root = createProject({ ...files, [orm]: String(files[orm]).replace('if (empty($this->_object_name)) ', '') });
  const findings = await findingsOf(root, 'migrate namespaces', 'application');
  expect(findings).toContainEqual(finding('name-read-outside', 'Model_Jar_Seal is held'));
  expect(findings).not.toContainEqual(finding('name-read-outside', 'Model_Jar is held'));
});
