import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import type { FinalizeOptions } from '../../../../src/migrate/finish/types.js';
import type { MigrationOptions } from '../../../../src/migrate/types.js';
import { createProject, type Files, readFile, writeFiles } from '../../../support/project.js';
import { AUTOLOAD, finalize, keepingBehaviour, migrate, removeRequires } from './support.js';

const CLASSES = {
  'lib/Acme/Row/Abstract.php': '<?php\nabstract class Acme_Row_Abstract { public $id = 1; }\n',
  'lib/Acme/Row/Plain.php': '<?php\nclass Acme_Row_Plain extends Acme_Row_Abstract {}\n',
  'lib/Acme/Table.php': '<?php\nclass Acme_Table { function row() { return new Acme_Row_Plain; } }\n',
};
const USE = 'echo (new Acme_Table)->row()->id;';
const loaderWith = (rest = '') => `<?php

spl_autoload_register(function ($class) {
    if (strpos($class, 'Acme_') !== 0) {
        return;
    }
    require __DIR__ . '/lib/' . str_replace('_', '/', $class) . '.php';${rest}
});
`;
const OWN_LOADER = {
  ...CLASSES,
  'load.php': loaderWith(),
  'main.php': `<?php\nrequire __DIR__ . '/load.php';\n${USE}`,
};
const exists = (root: string, file: string) => fs.existsSync(path.join(root, file));

async function finished(
  files: Files,
  options: Partial<MigrationOptions> = {},
  { keep = [], trustTests }: Partial<FinalizeOptions> = {},
) {
  const root = createProject(files);
  await migrate(root, options);
  const plan = await keepingBehaviour(root, () => finalize(root, { keep, trustTests }));
  expect(plan.isComplete).toBe(keep.length === 0);
  expect((await finalize(root, { keep })).changed).toEqual([]);
  return root;
}

describe("the project's autoloader", () => {
  test('gets another separator where files follow their names', async () => {
    const root = await finished(OWN_LOADER);
    expect(readFile(root, 'load.php')).toBe(loaderWith().replaceAll("_'", "\\\\'"));
  });

  test('finds both names while an old one is left, and goes on to the end', async () => {
    const root = await finished(OWN_LOADER, {}, { keep: ['Acme_Table'] });
    expect(readFile(root, 'load.php')).toContain("$class = strtr($class, '\\\\', '_');");
    expect((await keepingBehaviour(root, () => finalize(root))).isComplete).toBe(true);
  });

  test('becomes a PSR-4 loader for a flat layout, and gets a table for a file that stays in place', async () => {
    expect(readFile(await finished(OWN_LOADER, { flat: true }), 'load.php')).not.toMatch(/'_'|lib/);
    expect(readFile(await finished(OWN_LOADER, { inPlace: true }), 'load.php')).toContain('/lib/Acme/Row/Abstract.php');
  });

  test('comes before Composer if it does more than load', async () => {
    const root = await finished(
      {
        ...CLASSES,
        'composer.json': '{ "autoload": { "files": ["load.php"] } }',
        'load.php': loaderWith("\n    call_user_func('printf', 'loaded ');"),
        'main.php': `<?php ${AUTOLOAD} ${USE}`,
      },
      {},
      { trustTests: true },
    );
    expect(readFile(root, 'load.php')).toContain('}, true, true);');
  });
});

test("classes that somebody else's loader found get a loader, and a split file keeps its functions", async () => {
  const root = await finished(
    {
      ...CLASSES,
      'lib/Acme/Table.php': `${CLASSES['lib/Acme/Table.php']}function acme_size() { return 7; }\n`,
      '.distignore': '/*\n!/lib\n!/src\n',
      '../host.php': loaderWith().replace("'/lib/'", "'/project/lib/'"),
      'main.php': `<?php\nrequire dirname(__DIR__) . '/host.php';\n${USE} echo acme_size();`,
    },
    { to: 'src' },
    { trustTests: true },
  );
  expect(readFile(root, 'autoload.php')).toContain("'/src/Acme/'");
  expect(readFile(root, '.distignore')).toContain('!/autoload.php');
});

test('a file moves to its PSR-4 path once nothing pins it, and Composer forgets the places that are gone', async () => {
  const root = createProject({
    ...CLASSES,
    'composer.json': '{ "autoload": { "classmap": ["lib/"] } }',
    'lib/Acme/Row/Abstract.php':
      "<?php\nabstract class Acme_Row_Abstract { public $id = __DIR__ . '/../../../x' ? 1 : 0; }\n",
    'list.php': "<?php glob(__DIR__ . '/lib/Acme/Row/A*.php');",
    'main.php': `<?php ${AUTOLOAD} require_once __DIR__ . '/lib/Acme/Row/Abstract.php'; ${USE}`,
  });
  await migrate(root, { flat: true });
  expect(exists(root, 'src/Row/AbstractRow.php')).toBe(false);
  writeFiles(root, { 'list.php': '<?php' });
  await keepingBehaviour(root, () => finalize(root));
  expect([exists(root, 'src/Row/AbstractRow.php'), exists(root, 'lib')]).toEqual([true, false]);
  expect(JSON.parse(readFile(root, 'composer.json'))).toEqual({ autoload: { 'psr-4': { 'Acme\\': 'src/' } } });
});

test('require lines go with a loader that a method registers, whatever a view includes, but not from a test bootstrap', async () => {
  const needless = "require_once 'Acme/Row/Plain.php';";
  const root = createProject({
    ...CLASSES,
    'lib/Acme/Table.php': `<?php\n${needless}\nclass Acme_Table { function row() { return new Acme_Row_Plain; } }\n`,
    'lib/Zend/Loader/StandardAutoloader.php': `<?php class Zend_Loader_StandardAutoloader {
      function register() { spl_autoload_register(array($this, 'loadClass')); }
      function loadClass($class) { if ($file = stream_resolve_include_path(strtr($class, '_', '/') . '.php')) include $file; }
    }`,
    'lib/functions.php': '<?php function head() {}',
    'views/page.php': "<?php head(); include __DIR__ . '/part.php';",
    'views/part.php': '<?php function show($file) { include $file; }',
    'tests/bootstrap.php': `<?php require __DIR__ . '/../start.php'; ${needless}`,
    'start.php': `<?php set_include_path(__DIR__ . '/lib');
      require_once 'Zend/Loader/StandardAutoloader.php';
      $loader = new Zend_Loader_StandardAutoloader(array('fallback_autoloader' => true));
      $loader->register();`,
    'main.php': `<?php require __DIR__ . '/start.php'; ${USE}`,
  });
  expect((await keepingBehaviour(root, () => removeRequires(root))).changed).toEqual(['lib/Acme/Table.php']);
});
