import { expect, test } from 'vitest';
import { mustModwright, mustRun } from '../support/cli.js';
import { createProject } from '../support/project.js';
import os from 'node:os';

const FILES = {
  'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }',
  'lib/Acme/Interface.php': '<?php\ninterface Acme_Interface {}\n',
  'lib/Acme/Base.php':
    '<?php\nclass Acme_Base implements Acme_Interface { public function name() { return get_class($this); } }\n',
  'lib/Acme/Page.php': '<?php\nclass Acme_Page extends Acme_Base {}\n',
  '../main.php': `<?php
    require __DIR__ . '/project/vendor/autoload.php';
    echo class_exists('Acme\\Page', false) ? 'preloaded ' : '';
    require_once __DIR__ . '/project/lib/Acme/Page.php';
    echo (new Acme_Page)->name(), ' ', (new Acme\\Page) instanceof Acme_Interface ? 'yes' : 'no';`,
};

test.for([
  ['by loading', "require __DIR__ . '/project/vendor/autoload.php'; class_exists('Acme_Page');"],
  [
    'by compiling',
    "foreach (glob(__DIR__ . '/project/{lib/Acme,legacy-names}/*.php', GLOB_BRACE) as $file) opcache_compile_file($file);",
  ],
])('shims work without a warning when opcache preloads them %s', async ([, preload]) => {
  const root = createProject({ ...FILES, '../preload.php': `<?php ${preload}` });
  await mustModwright(root, 'migrate', 'namespaces');
  await mustRun(root, 'composer', ['dump-autoload']);
  const settings = [
    'error_reporting=-1',
    'display_errors=1',
    'opcache.enable_cli=1',
    `opcache.preload=${root}/../preload.php`,
    `opcache.preload_user=${os.userInfo().username}`,
  ];
  const { output } = await mustRun(root, 'php', [...settings.flatMap((setting) => ['-d', setting]), '../main.php']);
  expect(output).toBe('preloaded Acme_Page yes');
});
