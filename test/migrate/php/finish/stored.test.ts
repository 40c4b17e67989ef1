import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject, readFile, writeFiles } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, dumpAutoload, finalize, keepingBehaviour, migrate, places, run } from './support.js';

const FIRST_HELPER = fs.readFileSync(
  new URL('../../../fixtures/formats-1/legacy-names/LegacyName.php', import.meta.url),
  'utf8',
);
const USER = `<?php

class Acme_User
{
    /**#@+ What a user may do. */
    private $role = 'guest';

    public function role($role = null)
    {
        return $this->role = $role ?? $this->role;
    }
    /**#@-*/
}
`;
const FINISHED = USER.replace('class Acme_User', 'namespace Acme;\n\nclass User');
const OLD_DATA = '"O:9:\\"Acme_User\\":1:{s:15:\\"\\0Acme_User\\0role\\";s:5:\\"admin\\";}"';
const project = (main: string, files: Record<string, string> = {}) =>
  createProject({ ...COMPOSER, 'lib/Acme/User.php': USER, 'main.php': `<?php\n${AUTOLOAD}\n${main}\n`, ...files });

test('stops writing old names first, and stops reading them in a second step', async () => {
  const root = project(`echo unserialize(${OLD_DATA})->role(), unserialize(serialize(new Acme_User))->role();`);
  await keepingBehaviour(root, () => migrate(root));

  const first = await keepingBehaviour(root, () => finalize(root, { ignore: ['old-name-written'] }));
  expect(readFile(root, 'main.php')).toContain('forUnserialize(serialize(new User))');
  expect(readFile(root, 'lib/Acme/User.php')).toContain('__unserialize');
  expect(first.isComplete).toBe(false);

  writeFiles(root, { 'main.php': readFile(root, 'main.php').replace(/echo .*?->role\(\), /, 'echo ') });
  const second = await keepingBehaviour(root, () => finalize(root, { ignore: ['stored-name'] }));
  expect(second).toMatchObject({ isComplete: true, findings: [] });
  expect(readFile(root, 'lib/Acme/User.php')).toBe(FINISHED);
  expect(fs.existsSync(path.join(root, 'legacy-names'))).toBe(false);
});

test('says so when both steps are taken at once', async () => {
  const root = project('echo unserialize(serialize(new Acme_User))->role();');
  await migrate(root);
  const { isComplete, findings } = await finalize(root, { ignore: ['stored-name'] });
  expect(isComplete).toBe(true);
  expect(findings).toMatchObject([{ code: 'stored-data-outdated', file: 'main.php' }]);
});

test('keeps the repair for as long as any file writes old names', async () => {
  const root = project('echo strlen(serialize(new Acme_User));');
  await migrate(root);
  await finalize(root, { ignore: ['stored-name:lib/**'] });
  expect(readFile(root, 'lib/Acme/User.php')).toContain('__unserialize');
});

test.for([
  'public function __unserialize(array $data) { \\LegacyStored::restore($this, $data); }',
  `/** Reads objects that were serialized as Acme_User too. */
    public function __unserialize(array $data)
    {
        LegacyName::restore($this, $data);
    }`,
])('removes the repair as an earlier release wrote it: %#', async (method) => {
  const root = project('echo (new Acme_User)->role();');
  await migrate(root);
  const source = readFile(root, 'lib/Acme/User.php').replace('\n}', () => `\n\n    ${method}\n}`);
  const imports = method.includes('LegacyName') ? '\nuse LegacyName;\n' : '';
  expect(source).toContain(method);
  writeFiles(root, { 'lib/Acme/User.php': source.replace('Acme;\n', `Acme;\n${imports}`) });
  expect((await keepingBehaviour(root, () => finalize(root, { ignore: ['stored-name'] }))).isComplete).toBe(true);
  expect(readFile(root, 'lib/Acme/User.php')).toBe(FINISHED);
});

test.for([
  ['a package', '(new Depot\\Queue)->push(new Acme_Job);', 'stored-name vendor/depot/Queue.php:1'],
  ['a framework', "update_option('job', new Acme_Job);", expect.stringMatching(/^stored-name main\.php:/)],
])('keeps the old name of a class that %s stores', async ([, main, place]) => {
  const root = project(main, {
    'lib/Acme/Job.php': '<?php\nclass Acme_Job { public $tries; }\n',
    'vendor/depot/Queue.php': '<?php namespace Depot; class Queue { function push($job) { echo serialize($job); } }',
  });
  await migrate(root);
  const { classes, findings } = await finalize(root);
  expect(classes).toContainEqual(expect.objectContaining({ from: 'Acme_Job', keptBy: ['stored-name'] }));
  expect(places(findings)).toContainEqual(place);
});

test('a later run adds the helper, which works beside the LegacyName of an older package', async () => {
  const root = project(`echo md5(serialize(new Acme_User)), call_user_func('unser' . 'ialize', ${OLD_DATA})->role();`, {
    'lib/Acme/Log.php': '<?php\nclass Acme_Log {}\n',
    '../older.php': FIRST_HELPER,
  });
  dumpAutoload(root);
  const before = await run(root);
  const main = readFile(root, 'main.php');
  writeFiles(root, { 'main.php': '<?php\n' });
  await migrate(root, { prefixes: ['Acme_Log'] });
  expect(fs.existsSync(path.join(root, 'legacy-names/LegacyStored.php'))).toBe(false);

  writeFiles(root, { 'main.php': main });
  await migrate(root);
  dumpAutoload(root);
  expect(readFile(root, 'lib/Acme/User.php')).toContain('class User');
  expect(await run(root, ['../older.php', 'main.php'])).toBe(before);
});
