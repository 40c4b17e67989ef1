import { describe, expect, test } from 'vitest';
import { explain } from '../../src/autoload/explain/explain.js';
import { parseQuestion } from '../../src/autoload/explain/pasted-error.js';
import { atPlaceOfError } from '../../src/doctor/doctor.js';
import { formatLegacyMaps, LEGACY_MAP } from '../../src/php/legacy-map.js';
import { modwright } from '../support/cli.js';
import { createProject, type Files } from '../support/project.js';
import { classicApplication } from './broken-applications.js';
import { BROKEN_PROJECTS, composerJson, php } from './broken-projects.js';

const ask = (files: Files, input: string, withDev = true) =>
  explain({ input, folder: createProject(files), withDev, atPlaceOfError });
const PROJECT = {
  'composer.json': composerJson(
    { 'psr-4': { 'App\\': ['app/', 'src/'], '': 'fallback/' }, 'psr-0': { Old_: 'lib/' }, files: ['boot.php'] },
    { 'autoload-dev': { 'psr-4': { 'AppTest\\': 'test/' } } },
  ),
  'vendor/composer/installed.json': JSON.stringify([{ name: 'acme/log', autoload: { 'psr-4': { 'Log\\': 'src' } } }]),
  'vendor/acme/log/src/Logger.php': php('namespace Log;', 'class Logger {}'),
  'src/User.php': php('namespace App;', 'class User {}'),
  'src/Notes.php': 'class Notes {}',
  'test/UserTest.php': php('namespace AppTest;', 'class UserTest {}'),
  'lib/Old/Table.php': php("require_once __DIR__ . '/../table.inc';"),
  'lib/table.inc': php('class Old_Table {}'),
  'boot.php': php('class Booted {}'),
};

test.each([
  ['\\App\\User', 'App\\User'],
  ['App/User.php', 'App\\User'],
  ['use App\\User;', 'App\\User'],
  ["'App\\\\User'", 'App\\User'],
  ['App\\User::class', 'App\\User'],
  [
    'PHP Fatal error:  Uncaught Error: Class "App\\User" not found in /var/www/my site/a.php:12\nStack trace:',
    'App\\User',
    '/var/www/my site/a.php',
  ],
  ["Fatal error: Interface 'Old_Face' not found in C:\\www\\a.php on line 3", 'Old_Face', 'C:\\www\\a.php'],
  ['<b>Fatal error</b>:  Class &quot;A&quot; not found in <b>/a.php</b> on line <b>7</b><br />', 'A', '/a.php'],
  ['{"message":"Class \\"App\\\\User\\" not found"}', 'App\\User'],
  ['ReflectionException: Class App\\User does not exist', 'App\\User'],
  ['Target class [App\\User] does not exist.', 'App\\User'],
  ['Attempted to load class "User" from namespace "App". Did you forget a "use" statement?', 'App\\User'],
  ['Module (Album) could not be initialized.', 'Album\\Module'],
  ['Unable to resolve service "App\\User" to a factory; are you certain', 'App\\User'],
  ['Class App\\User located in ./src/user.php does not comply with psr-4 autoloading standard. Skipping.', 'App\\User'],
])('finds the class in %s', (input, name, file = undefined) => {
  const question = parseQuestion(input);
  expect([question.name, question.error?.file]).toEqual([name, file]);
});

test('shows each path that is tried, and exits with 1 if none has the class', async () => {
  const root = createProject(PROJECT);
  const { status, stdout } = await modwright(root, 'autoload', 'explain', 'App\\Usre');
  expect(status).toBe(1);
  expect(stdout.split('\n').map((line) => line.trim())).toEqual([
    'Composer, by composer.json',
    '1. Class map: no entry',
    '2. PSR-4 "App\\" (autoload)',
    'app/Usre.php: no such file',
    '3. PSR-4 "App\\" (autoload)',
    'src/Usre.php: no such file',
    '4. PSR-4 fallback (autoload)',
    'fallback/App/Usre.php: no such file',
    '5. PSR-0: no prefix matches',
    '',
    'App\\Usre does not load.',
    'Cause: No file in the project or its packages declares App\\Usre.',
    'Fix:   Did you mean App\\User? Then import it: `use App\\User;`',
    '',
  ]);
  const unquoted = await modwright(root, 'autoload', 'explain', 'Class', '"App\\User"', 'not', 'found', '--json');
  expect([unquoted.status, JSON.parse(unquoted.stdout).file]).toEqual([0, 'src/User.php']);
  expect((await modwright(root, 'autoload', 'explain', 'it broke')).status).toBe(2);
});

test.each([
  ['Log\\Logger', 'vendor/acme/log/src/Logger.php', 'psr-4', 'acme/log'],
  ['AppTest\\UserTest', 'test/UserTest.php', 'psr-4', 'autoload-dev'],
  ['Old_Table', 'lib/Old/Table.php', 'psr-0', 'autoload'],
  ['Booted', 'boot.php', 'files', undefined],
])('finds %s', async (name, file, rule, origin) => {
  const { steps, problem } = await ask(PROJECT, name);
  expect([steps.at(-1)?.path, steps.at(-1)?.rule, steps.at(-1)?.origin, steps.at(-1)?.outcome, problem]).toEqual([
    file,
    rule,
    origin,
    'found',
    undefined,
  ]);
});

test.each([
  ['App\\PDO', 'unqualified-global-class', /use PDO;/],
  ['User', 'unknown-class', /use App\\User;/],
  ['AppUser', 'unknown-class', /single quotes/],
  ['App\\Notes', 'unknown-class', /<\?php/],
  ['app\\user', 'letter-case', /Write App\\User/],
  ['Class "ZipArchive" not found', 'missing-extension', /php -m/],
  ['Class "AppTest\\UserTest" not found', 'dev-only', /Move the rule/],
  ['Unable to resolve service "App\\User" to a factory', 'missing-factory', /scaffold factory/],
])('explains %s', async (input, code, fix) => {
  expect((await ask(PROJECT, input)).problem).toMatchObject({ code, fix: expect.stringMatching(fix) });
});

test('--no-dev leaves the development rules out', async () => {
  expect(await ask(PROJECT, 'AppTest\\UserTest', false)).toMatchObject({
    status: 'not-found',
    problem: { code: 'dev-only' },
  });
});

describe("gives doctor's cause for the message of", () => {
  test.each([
    ['a namespace that does not match its folder', 'App\\Service\\Greeter'],
    ['a file in the wrong folder for the name that all code uses', 'App\\Service\\Greeter'],
    ["a namespace that repeats the class's name", 'App\\Greeter'],
    ['a folder in other letter case', 'App\\Service\\Greeter'],
    ['a "" prefix that was taken to mean any namespace', 'App\\Service\\Greeter'],
    ['a use below the code that needs it', 'Greeter'],
    ['a class whose file has another name', 'App\\Greeter'],
    ['a script that loads no autoloader', 'App\\Greeter'],
  ])('%s', async (title, name) => {
    const { files, finding } = BROKEN_PROJECTS.find((project) => project.title === title)!;
    const { problem } = await ask(files, `Class "${name}" not found in /srv/www/public/index.php:4`);
    expect(problem?.code).toBe(finding.split(' ')[1]);
  });
});

test('says why the loaders of a module are not used', async () => {
  const files = classicApplication(
    "'Zend\\Loader\\StandardAutoloader' => ['namespaces' => ['Album' => __DIR__ . '/src']]",
  );
  const name = 'Album\\Controller\\AlbumController';
  const switchedOff = php(
    "return ['modules' => ['Album'], 'module_listener_options' => ['use_laminas_loader' => false]];",
  );
  expect((await ask(files, name)).steps.at(-1)).toMatchObject({
    loader: 'modules',
    rule: 'namespaces',
    outcome: 'found',
  });
  expect((await ask({ ...files, 'config/modules.config.php': php('return [];') }, name)).problem?.code).toBe(
    'module-not-listed',
  );
  expect((await ask({ ...files, 'config/application.config.php': switchedOff }, name)).problem?.code).toBe(
    'module-not-autoloadable',
  );
});

test('knows both names of a migrated class', async () => {
  const entry = { from: 'Acme_Table', to: 'Acme\\Table', file: 'lib/table.php', isComposerLoaded: true, isHeld: false };
  const files = {
    'composer.json': composerJson({ classmap: ['lib/'], files: ['legacy-names/autoload.php'] }),
    'legacy-names/map.php': formatLegacyMaps({ entries: [entry], deprecations: false }).get(LEGACY_MAP) ?? '',
    'lib/table.php': php('namespace Acme;', 'class Table {}', "class_alias(Table::class, 'Acme_Table');"),
  };
  const { steps, notes } = await ask(files, 'Acme_Table');
  expect(steps.at(-1)).toMatchObject({ loader: 'legacy-names', outcome: 'found' });
  expect(notes[0]).toContain('Acme_Table is an alias of Acme\\Table');
});

test('names autoloaders that it cannot follow', async () => {
  const { notes } = await ask({ 'init.php': php('spl_autoload_register("load");') }, 'Thing');
  expect(notes).toEqual([expect.stringContaining('init.php')]);
});

test.each([
  [
    'a closure',
    "$map = require __DIR__ . '/map.php';\nspl_autoload_register(function ($c) use ($map) { require $map[$c]; });",
  ],
  ["Composer's loader", "$loader = require 'vendor/autoload.php';\n$loader->addClassMap(require 'map.php');"],
  ["Laminas's loader", "$loader = new ClassMapAutoloader();\n$loader->registerAutoloadMap(__DIR__ . '/map.php');"],
])('follows a class map that the application gives to %s', async (_, code) => {
  const files = { 'index.php': php(code), 'map.php': php("return ['Cart' => __DIR__ . '/lib/Cart.php'];") };
  expect((await ask({ ...files, 'lib/Cart.php': php('class Cart {}') }, 'Cart')).file).toBe('lib/Cart.php');
  expect((await ask({ ...files, 'lib/new/Cart.php': php('class Cart {}') }, 'Cart')).problem).toMatchObject({
    code: 'stale-class-map',
    cause: expect.stringContaining('map.php points at lib/Cart.php'),
  });
});

test.each(['src/billing/Invoice.php', 'src/Bills/Invoice.php'])('blames %s, and not a stale copy', async (real) => {
  const source = php('namespace App\\Billing;', 'class Invoice {}');
  const { problem } = await ask(
    { ...PROJECT, 'src/Backup/Invoice.php': source, [real]: source },
    'App\\Billing\\Invoice',
  );
  expect(problem?.cause).not.toContain('Backup');
  expect(problem?.fix).toContain('also declared in src/Backup/Invoice.php');
});

test("names PSR-0's rule for underscores", async () => {
  const files = { ...PROJECT, 'lib/Old_Order_Line.php': php('class Old_Order_Line {}') };
  expect((await ask(files, 'Old_Order_Line')).problem?.cause).toMatch(/underscore.* lib\/Old\/Order\/Line\.php/);
});

test('blames the place of an alias that stands above its class', async () => {
  const files = {
    'lib.php': php("class_alias('Cart', 'Old_Cart');", 'class Cart implements Countable {}'),
    'index.php': php("require 'lib.php';", 'new Old_Cart();'),
  };
  expect((await ask(files, 'Old_Cart')).problem).toMatchObject({
    code: 'load-order',
    cause: expect.stringContaining('lib.php:3'),
  });
});
