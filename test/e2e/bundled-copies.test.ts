import path from 'node:path';
import { expect, test } from 'vitest';
import { mustModwright, mustRun } from '../support/cli.js';
import { useLeanPhp } from '../support/php-settings.js';
import { createProject, type Files } from '../support/project.js';

useLeanPhp();

const NAMES_ITSELF = 'public function key() { return strtolower(get_class($this)); }';

function inFolder(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
}

/** Loads the Composer projects `one` and `two` in both orders, before and after some of them are migrated. */
async function expectSameTogether(one: Files, two: Files, code: string, migrated: string[]) {
  const root = createProject({ ...inFolder('one', one), ...inFolder('two', two) });
  const runBoth = async () => {
    for (const folder of ['one', 'two']) await mustRun(path.join(root, folder), 'composer', ['dump-autoload']);
    const runIn = async (...folders: string[]) => {
      const requires = folders.map((folder) => `require '${folder}/vendor/autoload.php';`).join('');
      return (await mustRun(root, 'php', ['-d', 'error_reporting=-1', '-r', requires + code])).output;
    };
    return [await runIn('one', 'two'), await runIn('two', 'one')];
  };
  const before = await runBoth();
  for (const folder of migrated) await mustModwright(path.join(root, folder), 'migrate', 'namespaces');
  expect(await runBoth()).toEqual(before);
  return before;
}

test.for([undefined, 'acme/skeleton'])('two projects with the Composer name %s keep their old names', async (name) => {
  const plugin = (prefix: string): Files => ({
    'composer.json': JSON.stringify({ name, autoload: { 'psr-0': { [`${prefix}_`]: 'lib/' } } }),
    [`lib/${prefix}/Plugin.php`]: `<?php\nclass ${prefix}_Plugin { ${NAMES_ITSELF} }\n`,
  });
  const code = "echo (new Maps_Plugin)->key(), ' ', (new Shop_Plugin)->key();";
  const [printed] = await expectSameTogether(plugin('Maps'), plugin('Shop'), code, ['one', 'two']);
  expect(printed).toBe('maps_plugin shop_plugin');
});

test.for([[['two']], [['one', 'two']]])(
  'two releases of a library work together, with %j migrated',
  async ([migrated]) => {
    const older: Files = {
      'composer.json': '{ "name": "acme/kit", "autoload": { "psr-0": { "Kit_": "lib/" } } }',
      'lib/Kit/Clock.php': '<?php\nclass Kit_Clock { const RELEASE = 1; }\n',
    };
    const newer: Files = {
      ...older,
      'lib/Kit/Clock.php': '<?php\nclass Kit_Clock { const RELEASE = 2; }\n',
      'lib/Kit/Alarm.php': `<?php\nclass Kit_Alarm { ${NAMES_ITSELF} public function set(Kit_Clock $clock) { return $clock::RELEASE; } }\n`,
    };
    const code = "$alarm = new Kit_Alarm; echo $alarm->key(), ' ', $alarm->set(new Kit_Clock);";
    expect(await expectSameTogether(older, newer, code, migrated ?? [])).toEqual(['kit_alarm 2', 'kit_alarm 1']);
  },
);
