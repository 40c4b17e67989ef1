import { expect, test } from 'vitest';
import { type Files, readFile, snapshot } from '../../support/project.js';
import { configOf, createApplication, evaluate, mustScaffold, scaffold } from './applications.js';

const SOURCE = 'module/Shop/src';
const php = (code: string, namespace = 'Shop') => `<?php namespace ${namespace}; ${code}`;
const KEEP = '{ $this->got = func_get_args(); }';
const PARTS = { [`${SOURCE}/A.php`]: php('class A {}'), [`${SOURCE}/B.php`]: php('class B {}') };

/** Runs the factory on a container that makes whatever is asked of it, and names what the constructor got. */
async function build(root: string, className = 'Shop\\Subject') {
  const setUp = String.raw`
    eval('namespace Psr\Container; interface ContainerInterface {}');
    spl_autoload_register(function ($class) {
      $folder = str_starts_with($class, 'Acme') ? 'vendor/acme/lib/src' : '${SOURCE}';
      require $folder . strtr(strstr($class, '\\'), '\\', '/') . '.php';
    });
    $container = new class implements Psr\Container\ContainerInterface {
      function has($name) { return $name !== 'Shop\B'; }
      function get($name) {
        return match ($name) {
          'config' => ['mail' => ['from-address' => 'me']],
          'PDO' => new PDO('sqlite::memory:'),
          'other' => new class extends Shop\A {},
          default => new $name(),
        };
      }
    };
    $got = (new ('${className}Factory')())($container)->got;`;
  return evaluate(root, 'array_map(fn ($value) => is_object($value) ? get_debug_type($value) : $value, $got)', setUp);
}

const CONFIG = { mail: { 'from-address': 'me' } };

test.each([
  ['promoted', 'private readonly A $a, protected B $b', [], ['Shop\\A', 'Shop\\B']],
  ['repeated', 'A $one, A $two', [], ['Shop\\A', 'Shop\\A']],
  ['repeated, told apart', 'A $one, A $two', ['two=other'], ['Shop\\A', 'Shop\\A@anonymous']],
  ['global and imported', '\\PDO $pdo, Renamed $a, namespace\\B $b', [], ['PDO', 'Shop\\A', 'Shop\\B']],
  ['nullable', '?A $a, B|null $b, ?string $text', [], ['Shop\\A', null, null]],
  ['a union with one class', 'A|string $a', [], ['Shop\\A']],
  ['a union, told', 'A|B $either', ['either=Shop/B'], ['Shop\\B']],
  [
    'defaulted',
    'A $a, int $size = self::SIZE, ?A $late = null, array $more = [], B ...$rest',
    [],
    ['Shop\\A', 5, 'Shop\\A'],
  ],
  ['config', 'array $config, string $from', ['from=config:mail.from-address'], [CONFIG, 'me']],
  [
    'named like the container',
    'A $container, \\Psr\\Container\\ContainerInterface $services',
    [],
    ['Shop\\A', 'Psr\\Container\\ContainerInterface@anonymous'],
  ],
])('passes parameters that are %s', async (_, parameters, answers, expected) => {
  const subject = php(
    `use Shop\\A as Renamed; class Subject { const SIZE = 5; public $got; function __construct(${parameters}) ${KEEP} }`,
  );
  const root = await createApplication({ ...PARTS, [`${SOURCE}/Subject.php`]: subject });
  await mustScaffold(root, 'factory', 'Subject', ...answers.flatMap((answer) => ['--inject', answer]));
  expect(await build(root)).toEqual(expected);
  expect((await configOf(root, 'Shop')).service_manager.factories).toEqual({ 'Shop\\Subject': 'Shop\\SubjectFactory' });
});

test.each<[string, Files, unknown[]]>([
  [
    'a parent in a package, with names of its own',
    {
      [`${SOURCE}/Subject.php`]: php('class Subject extends \\Acme\\Base {}'),
      'vendor/acme/lib/src/Base.php': php(
        `abstract class Base { public $got; function __construct(A $a, \\Shop\\A $b) ${KEEP} }`,
        'Acme',
      ),
      'vendor/acme/lib/src/A.php': php('class A {}', 'Acme'),
      'vendor/composer/installed.json': JSON.stringify([
        { name: 'acme/lib', autoload: { 'psr-4': { 'Acme\\': 'src' } } },
      ]),
    },
    ['Acme\\A', 'Shop\\A'],
  ],
  [
    'a trait',
    {
      [`${SOURCE}/Subject.php`]: php('class Subject { use Builds; }'),
      [`${SOURCE}/Builds.php`]: php(`trait Builds { public $got; function __construct(B $b) ${KEEP} }`),
    },
    ['Shop\\B'],
  ],
  [
    'a docblock',
    {
      [`${SOURCE}/Subject.php`]: php(
        `class Subject { public $got; /** @param B $b The other */ function __construct($config, $b) ${KEEP} }`,
      ),
    },
    [CONFIG, 'Shop\\B'],
  ],
])('reads the constructor from %s', async (_, files, expected) => {
  const root = await createApplication({ ...PARTS, ...files });
  await mustScaffold(root, 'factory', `${SOURCE}/Subject.php`);
  expect(await build(root)).toEqual(expected);
});

test.each(['Shop\\Service\\Bar\\Service', '\\Shop\\Service\\Bar\\Service', 'Bar/Service', 'ShopServiceBarService'])(
  'finds %s',
  async (typed) => {
    const subject = php(
      `class Service { public $got; function __construct(\\Shop\\A $a) ${KEEP} }`,
      'Shop\\Service\\Bar',
    );
    const root = await createApplication({ ...PARTS, [`${SOURCE}/Service/Bar/Service.php`]: subject });
    const { findings } = await mustScaffold(root, 'factory', typed);
    expect(await build(root, 'Shop\\Service\\Bar\\Service')).toEqual(['Shop\\A']);
    expect(findings).toMatchObject([
      { code: 'unregistered-service', message: expect.stringContaining('scaffold factory Shop/A') },
    ]);
  },
);

test.each([
  ['Mvc\\Controller\\AbstractRestfulController', 'controllers'],
  ['Mvc\\Controller\\Plugin\\AbstractPlugin', 'controller_plugins'],
  ['Form\\View\\Helper\\AbstractHelper', 'view_helpers'],
  ['Form\\Fieldset', 'form_elements'],
  ['InputFilter\\InputFilter', 'input_filters'],
  ['Validator\\AbstractValidator', 'validators'],
  ['Filter\\AbstractFilter', 'filters'],
])('a grandchild of %s goes under %s', async (base, section) => {
  const root = await createApplication({
    [`${SOURCE}/Subject.php`]: php('class Subject extends Base {}'),
    [`${SOURCE}/Base.php`]: php(`abstract class Base extends \\Laminas\\${base} {}`),
  });
  await mustScaffold(root, 'factory', 'Subject');
  expect((await configOf(root, 'Shop'))[section].factories['Shop\\Subject']).toBe('Shop\\SubjectFactory');
});

test('an InvokableFactory entry is replaced, and any other factory stays', async () => {
  const root = await createApplication(PARTS);
  const file = 'config/autoload/x.global.php';
  const config = "<?php return ['service_manager' => ['factories' => ['Shop\\\\A' => 'Own']]];";
  const other = await createApplication({ ...PARTS, [file]: config });
  await mustScaffold(root, 'factory', 'ShopController');
  expect((await configOf(root, 'Shop')).controllers.factories).toEqual({
    'Shop\\Controller\\ShopController': 'Shop\\Controller\\ShopControllerFactory',
  });
  expect((await mustScaffold(other, 'factory', 'Shop/A')).findings).toMatchObject([{ code: 'manual-edit', file }]);
  expect(readFile(other, file)).toBe(config);
});

test("goes into the module's Factory folder if it has one", async () => {
  const root = await createApplication({ ...PARTS, [`${SOURCE}/Factory/Old.php`]: '' });
  await mustScaffold(root, 'factory', 'Shop/A');
  expect((await configOf(root, 'Shop')).service_manager.factories).toEqual({ 'Shop\\A': 'Shop\\Factory\\AFactory' });
});

test.each([
  [
    'class Subject { function __construct(string $dsn, A|B $part, \\DateTime $now) {} }',
    'string $dsn, Shop\\A|Shop\\B $part, DateTime $now',
  ],
  ['abstract class Subject {}', 'abstract'],
  ['interface Subject {}', 'an interface'],
  ['class Subject { private function __construct() {} }', 'private'],
  ['class Subject extends \\Gone\\Base {}', 'Gone\\Base'],
  ['class Subject { function }', 'Subject.php:1'],
  ['class Other {}', 'no class Subject'],
])('names the trouble with: %s', async (code, cause) => {
  const root = await createApplication({ ...PARTS, [`${SOURCE}/Subject.php`]: php(code) });
  const before = snapshot(root);
  expect((await scaffold(root, 'factory', 'Subject')).error.message).toContain(cause);
  expect(snapshot(root)).toEqual(before);
});

test('a parameter without a type is not guessed, but a service of its name is offered', async () => {
  const root = await createApplication({
    ...PARTS,
    [`${SOURCE}/Subject.php`]: php(`class Subject { public $got; function __construct($a, $b) ${KEEP} }`),
  });
  await mustScaffold(root, 'factory', 'Shop/A');
  expect((await scaffold(root, 'factory', 'Subject')).error.nextStep).toContain('--inject a=Shop/A --inject b=SERVICE');
  await mustScaffold(root, 'factory', 'Subject', '--inject', 'a=Shop/A', '--inject', 'b=Shop/B');
  expect(await build(root)).toEqual(['Shop\\A', 'Shop\\B']);
});
