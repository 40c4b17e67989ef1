import fc from 'fast-check';
import { expect, test } from 'vitest';
import { modwrightJson } from '../../support/cli-in-process.js';
import { composerStandIn } from '../../support/composer-stand-in.js';
import { runPhpWasm } from '../../support/php-wasm.js';
import { createProject, type Files, snapshot } from '../../support/project.js';

const WORDS = ['Db', 'Table', 'Exception', 'Abstract', 'List', 'Int', 'Log', 'DateTime', '404'];
const LOADERS = ['composer', 'own', 'requires'] as const;

/** Expressions about the class that they stand in and about another. */
const EXPRESSIONS: ((other: string) => string)[] = [
  (other) => `get_class(new ${other})`,
  (other) => `${other}::class`,
  (other) => `${other}::ID`,
  (other) => `$this instanceof ${other}`,
  (other) => `is_a($this, '${other}')`,
  (other) => `(new ReflectionClass(${other}::class))->getShortName()`,
  (other) => `(function (${other} $it = null) { return __CLASS__; })()`,
  () => 'static::class . __METHOD__',
  () => 'array_values(class_parents($this))',
  () => 'get_class(new Exception) . get_class(new DateTime)',
  () => 'basename(__DIR__) . basename(__FILE__)',
];

const project = fc.record({
  classes: fc.uniqueArray(
    fc.record({
      name: fc
        .array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 3 })
        .map((words) => ['Acme', ...words].join('_')),
      parent: fc.option(fc.nat()),
      joinsPrevious: fc.boolean(),
      hasFunction: fc.boolean(),
      uses: fc.array(fc.tuple(fc.constantFrom(...EXPRESSIONS), fc.nat()), { maxLength: 4 }),
    }),
    { minLength: 2, maxLength: 8, selector: ({ name }) => name },
  ),
  loader: fc.constantFrom(...LOADERS),
  header: fc.constantFrom(
    '<?php\n',
    '<?php ',
    '<?php\n/* Copyright */\ndeclare(strict_types=1);\n',
    '<?php\n\nuse ArrayObject as Bag, SplStack as Table;\n\n',
  ),
  eol: fc.constantFrom('\n', '\r\n'),
  flags: fc.constantFrom([], ['--to', 'src'], ['--root', 'Vendor'], ['--php', '8.0']),
  first: fc.option(fc.constantFrom(...WORDS)),
});

function filesOf({ classes, loader, header, eol }) {
  const sources: Record<string, string> = {};
  let file = '';
  for (const [index, { name, parent, joinsPrevious, hasFunction, uses }] of classes.entries()) {
    if (!joinsPrevious || file === '') file = `lib/${name.replaceAll('_', '/')}.php`;
    const base = parent === null || index === 0 ? '' : ` extends ${classes[parent % index].name}`;
    const values = uses.map(([expression, other]) => expression(classes[other % classes.length].name));
    sources[file] ??= header;
    sources[file] +=
      `class ${name}${base}\n{\n    const ID = ${index};\n    public function show${index}() { return [${values.join(', ')}]; }\n}\n`;
    if (hasFunction) sources[file] += `function make${index}() { return new ${name}; }\n`;
  }
  // Classes that share a file are loaded by the name of the first.
  const paths = Object.keys(sources);
  const load =
    loader === 'requires'
      ? paths.map((path) => `require_once __DIR__ . '/${path}';`)
      : paths.map((path) => `class_exists('${path.slice(4, -4).replaceAll('/', '_')}');`);
  const autoloader =
    "spl_autoload_register(function ($class) { require __DIR__ . '/lib/' . strtr($class, '_', '/') . '.php'; });";
  const calls = classes.map(
    ({ name, hasFunction }, index) =>
      `echo json_encode((${hasFunction ? `make${index}()` : `new ${name}`})->show${index}());`,
  );
  sources['main.php'] = ['<?php', loader === 'own' ? autoloader : '', ...load, ...calls, ''].join('\n');
  const files: Files = Object.fromEntries(
    Object.entries(sources).map(([path, source]) => [path, source.replaceAll('\n', eol)]),
  );
  return loader === 'composer'
    ? { ...files, 'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }' }
    : files;
}

test('generated projects behave as before, a second run is empty, and undo is exact', async () => {
  const property = fc.asyncProperty(project, async (drawn) => {
    const root = createProject(filesOf(drawn));
    const version = drawn.flags.includes('8.0') ? '8.5' : '7.4';
    const run = () =>
      runPhpWasm(
        version,
        root,
        `error_reporting(E_ALL & ~E_DEPRECATED); ${drawn.loader === 'composer' ? composerStandIn(root) : ''} require 'main.php';`,
      );
    const migrate = async (...args: string[]) => {
      const result = await modwrightJson(root, 'migrate namespaces', ...drawn.flags, ...args);
      expect(result.error).toBeUndefined();
      return result;
    };
    const [before, printed] = [snapshot(root), await run()];
    expect(printed).toMatch(/^\[.*\]$/);

    const runs = [...(drawn.first ? [await migrate('--prefix', `Acme_${drawn.first}`)] : []), await migrate()];
    expect(await run()).toBe(printed);
    expect((await migrate()).changes).toEqual([]);
    for (const { applied } of runs) if (applied) await modwrightJson(root, 'undo');
    expect(snapshot(root)).toEqual(before);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) });
}, 600_000);
