import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyTree } from '../../../../src/changes/apply.js';
import { Tree } from '../../../../src/changes/tree.js';
import { planLoader } from '../../../../src/autoload/maps/loader-file.js';
import { createProject, type Files, readFile } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, keepingBehaviour, migrate, places, removeRequires } from './support.js';

const REQUIRE = "require_once __DIR__ . '/lib/Acme/Tax.php';";
const TAX = 'class Acme_Tax { const RATE = 19; }';

function project(main: string, files: Files = {}) {
  return createProject({
    ...COMPOSER,
    'lib/Acme/Tax.php': `<?php\n${TAX}\n`,
    'main.php': `<?php\n${main}\n`,
    ...files,
  });
}

test('removes lines with their comments, and leaves the layout tidy', async () => {
  const root = project(
    `set_include_path(__DIR__ . '/lib');\n${AUTOLOAD}\n${REQUIRE} // Rates.\n\necho (new Acme_Order)->total();`,
    {
      'lib/Acme/Error.php': '<?php\nclass Acme_Error extends Exception {}\n?>\n',
      'lib/Acme/Base.php': '<?php\nabstract class Acme_Base {}\n',
      'lib/Acme/Order.php': `<?php
/** Copyright Acme. */

/**
 * @see Acme_Base
 */
require_once 'Acme/Base.php';

/** Acme_Tax */
include_once('Acme/Tax.php');


/** An order. */
class Acme_Order extends Acme_Base
{
    public function total()
    {
        if (Acme_Tax::RATE < 0) {
            require_once 'Acme/Error.php';
            throw new Acme_Error();
        }

        // The rate in percent.
        require_once 'Acme/Tax.php';
        return Acme_Tax::RATE;
    }
}
`.replaceAll('\n', '\r\n'),
    },
  );
  const { removed, findings } = await keepingBehaviour(root, () => removeRequires(root));
  expect(findings).toEqual([]);
  expect(removed).toHaveLength(5);
  expect(removed).toContainEqual({ file: 'main.php', line: 4, target: 'lib/Acme/Tax.php' });
  expect(readFile(root, 'main.php')).toContain(`${AUTOLOAD}\n\necho`);
  expect(readFile(root, 'lib/Acme/Order.php').split('\r\n').join('\n')).toBe(`<?php
/** Copyright Acme. */

/** An order. */
class Acme_Order extends Acme_Base
{
    public function total()
    {
        if (Acme_Tax::RATE < 0) {
            throw new Acme_Error();
        }

        // The rate in percent.
        return Acme_Tax::RATE;
    }
}
`);
});

const USE = `${AUTOLOAD}\n${REQUIRE}\n`;
const withTax = (source: string): Files => ({ 'lib/Acme/Tax.php': `<?php\n${source}\n` });

test.for<[string, string, string, Files?]>([
  ['a function', 'require-does-more', `${USE}echo rate();`, withTax(`${TAX} function rate() { return 1; }`)],
  ['a constant', 'require-does-more', `${USE}echo RATE;`, withTax(`define('RATE', 1); ${TAX}`)],
  ['code that runs', 'require-does-more', `${USE}echo $rate;`, withTax(`${TAX} $rate = 1;`)],
  ['printed text', 'require-does-more', USE, withTax(`${TAX} ?>\n\nrates`)],
  [
    'functions further down',
    'require-does-more',
    `${USE}echo rate();`,
    {
      ...withTax(`require_once __DIR__ . '/rates.php'; ${TAX}`),
      'lib/Acme/rates.php': '<?php function rate() { return 1; }',
    },
  ],
  [
    "functions in its parent's file",
    'require-does-more',
    `${USE}echo rate();`,
    {
      ...withTax('class Acme_Tax extends Acme_Base {}'),
      'lib/Acme/Base.php': '<?php class Acme_Base {} function rate() { return 1; }',
    },
  ],
  [
    'an alias of another class',
    'require-does-more',
    `${USE}echo get_class(new Bag);`,
    withTax(`${TAX} class_alias('Acme_Tax', 'Acme_Vat'); class Plain {} if (true) { class Bag {} }`),
  ],
  [
    'a second class',
    'require-not-autoloaded',
    `${USE}echo Acme_Vat::RATE;`,
    withTax(`${TAX} class Acme_Vat { const RATE = 7; }`),
  ],
  [
    'an alias that has no file',
    'require-not-autoloaded',
    `${USE}echo Vat::RATE;`,
    withTax(`${TAX} class_alias('Acme_Tax', 'Vat');`),
  ],
  [
    'a class that only development finds',
    'require-not-autoloaded',
    `${USE}echo Acme_Tax::RATE;`,
    { 'composer.json': '{ "autoload-dev": { "psr-0": { "Acme_": "lib/" } } }' },
  ],
  [
    'a class that replaces the autoloaded one',
    'require-not-autoloaded',
    `${USE}echo Acme_Tax::RATE;`,
    {
      'composer.json': '{ "autoload": { "psr-0": { "Acme_": ["old/", "lib/"] } } }',
      'old/Acme/Tax.php': '<?php class Acme_Tax { const RATE = 16; }',
    },
  ],
  ['a check that does not autoload', 'require-observed', `${USE}var_dump(class_exists('Acme_Tax', false));`],
  ['such a check by ::class', 'require-observed', `${USE}var_dump(class_exists(Acme_Tax::class, false));`],
  [
    'such a check of its parent',
    'require-observed',
    `${USE}var_dump(class_exists('Acme_Base', false));`,
    { ...withTax('class Acme_Tax extends Acme_Base {}'), 'lib/Acme/Base.php': '<?php class Acme_Base {}' },
  ],
  [
    'such a check of a computed name',
    'require-observed',
    `${USE}function has($x) { return class_exists('Acme_' . $x, false); } var_dump(has('Tax'));`,
  ],
  ['a list of what is loaded', 'require-observed', `${USE}echo count(preg_grep('/^Acme/', get_declared_classes()));`],
  ['another letter case', 'require-observed', `${USE}echo ACME_TAX::RATE;`],
  ['a used value', 'require-in-use', `${AUTOLOAD}\necho ${REQUIRE}`],
  ['a condition without braces', 'require-in-use', `${AUTOLOAD}\nif (false) ${REQUIRE}\necho 'next';`],
  ['a block with nothing else', 'require-in-use', `${AUTOLOAD}\nif (true) { ${REQUIRE} }\necho 'next';`],
  [
    'an uncertain path',
    'require-unresolved',
    `${AUTOLOAD}\nrequire_once strval(__DIR__) . '/lib/Acme/Tax.php';\necho 'next';`,
  ],
  ['a script without the autoloader', 'require-before-autoloader', `${REQUIRE}\necho Acme_Tax::RATE;`],
  ['a line above the autoloader', 'require-before-autoloader', `${REQUIRE}\necho Acme_Tax::RATE;\n${AUTOLOAD}`],
  [
    'an autoloader that may not load',
    'require-before-autoloader',
    `if (getenv('COMPOSED')) { ${AUTOLOAD} }\n${REQUIRE}\necho Acme_Tax::RATE;`,
  ],
])('keeps a line with %s', async ([, code, main, files]) => {
  const root = project(main, files);
  const { changed, findings } = await keepingBehaviour(root, () => removeRequires(root));
  expect(changed).toEqual([]);
  expect(findings).toEqual([expect.objectContaining({ code, file: 'main.php' })]);
});

describe('a check of what is loaded', () => {
  const check = { 'has.php': '<?php\nfunction has($class) { return (int) class_exists($class, false); }\n' };
  const start = `${AUTOLOAD}\nrequire __DIR__ . '/has.php';\n$name = implode('_', ['Acme', 'Tax']);\n`;

  test.for([
    `${REQUIRE}\n$tax = new Acme_Tax(has($name));\necho has($name);`,
    `${REQUIRE}\n${REQUIRE}\necho Acme_Tax::RATE, has($name);`,
    `${REQUIRE}\n/** Reduced. */\nfinal class Vat extends Acme_Tax {}\necho has($name);`,
  ])('cannot tell if the next thing that runs loads the class: %s', async (main) => {
    const root = project(start + main, check);
    expect(await keepingBehaviour(root, () => removeRequires(root))).toMatchObject({ kept: 0, changed: ['main.php'] });
  });

  test.for([
    `${REQUIRE}\necho has($name), Acme_Tax::RATE;`,
    `${REQUIRE}\nif (getenv('X')) new Acme_Tax;\necho has($name);`,
    `${REQUIRE}\nclass Vat { function tax() { return new Acme_Tax; } }\necho has($name);`,
    `${REQUIRE}\necho Acme_Tax::class, has($name);`,
  ])('keeps any other line: %s', async (main) => {
    const root = project(start + main, check);
    expect(await keepingBehaviour(root, () => removeRequires(root))).toMatchObject({
      changed: [],
      checkingFiles: ['has.php'],
    });
  });

  test('keeps none once the user vouches for it, unless it spells the class out', async () => {
    const root = project(`${start}${REQUIRE}\necho 1;`, check);
    const options = { ignoreChecks: ['has.php', 'main.php'] };
    expect((await removeRequires(root, options)).changed).toEqual(['main.php']);
    expect((await removeRequires(project(`${USE}class_exists('Acme_Tax', false);`), options)).changed).toEqual([]);
  });
});

test('type checks need no line: an object has loaded its class', async () => {
  const root = project(
    `${USE}try { var_dump(new stdClass instanceof Acme_Tax); throw new Exception; } catch (Acme_Tax | Exception $e) { echo 'caught'; }`,
  );
  expect((await keepingBehaviour(root, () => removeRequires(root))).changed).toEqual(['main.php']);
});

describe('a class that one script loads without the autoloader', () => {
  const files = (load: string): Files => ({
    'lib/Acme/Order.php':
      "<?php\nrequire_once __DIR__ . '/Tax.php';\nclass Acme_Order { const RATE = Acme_Tax::RATE; }\n",
    'bin/cron.php': `<?php\n${load}\necho Acme_Order::RATE;\n`,
  });
  const main = `${AUTOLOAD}\necho Acme_Order::RATE;`;

  test.for([
    "require __DIR__ . '/../lib/Acme/Order.php';",
    'foreach ([\'Order\'] as $name) require __DIR__ . "/../lib/Acme/$name.php";',
  ])('keeps its lines: %s', async (load) => {
    const root = project(main, files(load));
    const { changed, findings, plainScripts } = await keepingBehaviour(
      root,
      () => removeRequires(root),
      'bin/cron.php',
    );
    expect(plainScripts).toEqual(['bin/cron.php']);
    expect(changed).toEqual([]);
    expect(findings).toContainEqual(
      expect.objectContaining({ file: 'lib/Acme/Order.php', message: expect.stringContaining('From bin/cron.php') }),
    );
  });

  test('loses them once the user vouches for that script', async () => {
    const root = project(main, files("require __DIR__ . '/../lib/Acme/Order.php';"));
    const { changed } = await keepingBehaviour(root, () => removeRequires(root, { autoloaded: ['bin'] }));
    expect(changed).toEqual(['bin/cron.php', 'lib/Acme/Order.php']);
  });
});

test('follows a bootstrap file and a path constant, and edits only the named folder', async () => {
  const root = project(
    "require __DIR__ . '/app/boot.php';\nrequire_once ROOT . '/lib/Acme/Tax.php';\nrequire ROOT . '/app/page.phtml';",
    {
      'app/boot.php': "<?php\ndefine('ROOT', dirname(__DIR__));\n$loader = require ROOT . '/vendor/autoload.php';\n",
      'app/page.phtml': "<?php require_once ROOT . '/lib/Acme/Tax.php'; ?>\n<b><?= Acme_Tax::RATE ?></b>\n",
    },
  );
  expect((await keepingBehaviour(root, () => removeRequires(path.join(root, 'app')))).changed).toEqual([
    'app/page.phtml',
  ]);
  expect((await keepingBehaviour(root, () => removeRequires(root))).changed).toEqual(['main.php']);
});

test("a test has the autoloader that PHPUnit's bootstrap loads", async () => {
  const test = { 'tests/TaxTest.php': "<?php\nrequire_once __DIR__ . '/../lib/Acme/Tax.php';\nclass TaxTest {}\n" };
  expect(places((await removeRequires(project('', test))).findings)).toEqual([
    'require-before-autoloader tests/TaxTest.php:2',
  ]);
  const root = project('', { ...test, 'phpunit.xml.dist': '<phpunit bootstrap="vendor/autoload.php"/>' });
  expect((await removeRequires(root)).changed).toEqual(['tests/TaxTest.php']);
});

test("finds an installed package's classes", async () => {
  const root = project(`${AUTOLOAD}\nrequire_once 'Pear/Log.php';\nrequire_once 'Pear/Util.php';`, {
    'vendor/composer/installed.json':
      '{ "packages": [{ "name": "pear/log", "autoload": { "psr-0": { "Pear_": "" } } }] }',
    'vendor/pear/log/Pear/Log.php': '<?php class Pear_Log {}',
    'vendor/pear/log/Pear/Util.php': '<?php class Pear_Util {} function pear() {}',
  });
  const { removed, findings } = await removeRequires(root);
  expect(removed.map(({ target }) => target)).toEqual(['vendor/pear/log/Pear/Log.php']);
  expect(places(findings)).toEqual(['require-does-more main.php:4']);
});

test('after a migration, removes a line for an old path and keeps the file that forwards', async () => {
  const root = project(
    `${AUTOLOAD}\nrequire_once __DIR__ . '/lib/Acme/Abstract.php';\n$name = 'Acme_Abstract';\necho $name::ID;`,
    {
      'lib/Acme/Abstract.php': '<?php\nabstract class Acme_Abstract { const ID = 1; }\n',
    },
  );
  await migrate(root);
  expect((await keepingBehaviour(root, () => removeRequires(root))).changed).toEqual(['main.php']);
});

describe('a home-made autoloader', () => {
  const withLoader = (loader: string) =>
    createProject({
      'boot.php': `<?php\n${loader}\n`,
      'lib/Acme/Tax.php': `<?php\n${TAX}\n`,
      'lib/misc/vat.php': '<?php\nclass Acme_Vat { const RATE = 7; }\n',
      'main.php': `<?php\nrequire __DIR__ . '/boot.php';\n${REQUIRE}\nrequire_once __DIR__ . '/lib/misc/vat.php';\necho Acme_Tax::RATE, Acme_Vat::RATE;\n`,
    });
  const targets = async (root: string) =>
    (await keepingBehaviour(root, () => removeRequires(root))).removed.map(({ target }) => target);
  const simple =
    "spl_autoload_register(function ($class) { if (strpos($class, 'Acme_') === 0) require __DIR__ . '/lib/' . str_replace('_', '/', $class) . '.php'; });";

  test.for([
    simple,
    `function load($name) { if (strncmp($name, 'Acme', 4) != 0) { return; } $file = dirname(__FILE__) . "/lib/"; $file .= strtr($name, '_\\\\', '//') . '.php'; if (is_file($file)) { include $file; } }\nspl_autoload_register('load');`,
    "class Loader { static function load($name) { foreach (array('src', 'lib') as $dir) { if (file_exists($file = sprintf('%s/%s/%s.php', __DIR__, $dir, implode('/', explode('_', $name))))) return require $file; } } }\nspl_autoload_register(array('Loader', 'load'));",
  ])('counts for the classes that it finds: %s', async (loader) => {
    expect(await targets(withLoader(loader))).toEqual(['lib/Acme/Tax.php']);
  });

  test('counts after a migration too, through the map', async () => {
    const root = withLoader(simple);
    await migrate(root);
    expect(await targets(root)).toContain('lib/Acme/Tax.php');
  });

  test('counts for nothing if it cannot be read', async () => {
    expect(await targets(withLoader(simple.replace("strpos($class, 'Acme_') === 0", "getenv('AUTOLOAD')")))).toEqual(
      [],
    );
  });

  test('may be the loader of a class map', async () => {
    const root = withLoader("require __DIR__ . '/autoload_register.php';");
    const tree = new Tree(root);
    tree.write('autoload_classmap.php', "<?php\nreturn array('Acme_Vat' => __DIR__ . '/lib/misc/vat.php');\n");
    planLoader(tree, 'autoload_classmap.php', false);
    applyTree(tree, 'test');
    expect(await targets(root)).toEqual(['lib/misc/vat.php']);
  });
});
