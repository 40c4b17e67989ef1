import { expect, test } from 'vitest';
import { modwright, mustModwright } from '../../../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../../../support/project.js';
import { AUTOLOAD, COMPOSER, migrate } from './support.js';

const FILES = {
  ...COMPOSER,
  'lib/Acme/Log.php': '<?php\nclass Acme_Log {}\n',
  'lib/Acme/Mail.php': '<?php\nclass Acme_Mail {}\n',
  'main.php': `<?php\n${AUTOLOAD}\nrequire_once __DIR__ . '/lib/Acme/Log.php';\nnew Acme_Log;\nmd5('Acme_Mail');\n`,
};

async function migrated() {
  const root = createProject(FILES);
  await migrate(root);
  return root;
}

test('status --check fails on what is new, until it is accepted', async () => {
  const root = await migrated();
  const before = snapshot(root);
  expect((await mustModwright(root, 'migrate', 'status', '--check')).stdout).toContain(
    '2 classes migrated, 0 held, 0 left.',
  );
  expect(await modwright(root, 'migrate', 'status', '--strict')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('main.php:'),
  });
  expect(snapshot(root)).toEqual(before);

  writeFiles(root, { 'late.php': '<?php\nnew Acme_Log;\n' });
  const failed = await modwright(root, 'migrate', 'status', '--check', '--json');
  expect(failed.status).toBe(1);
  expect(JSON.parse(failed.stdout).additions).toEqual([
    { code: 'new-old-name', file: 'late.php', line: 2, message: 'Acme_Log is an old name: use Acme\\Log.' },
  ]);
  await mustModwright(root, 'migrate', 'status', '--accept');
  await mustModwright(root, 'migrate', 'status', '--check');
});

test('requires and finalize preview, apply and undo', async () => {
  const root = await migrated();
  const before = snapshot(root);
  const { stdout } = await mustModwright(root, 'migrate', 'finalize', '--dry-run');
  expect(stdout).toMatch(/old-name-in-string[^]*To remove: 1 old name[^]*Warning: code outside this project/);
  expect(snapshot(root)).toEqual(before);

  const json = async (command: string) => JSON.parse((await mustModwright(root, 'migrate', command, '--json')).stdout);
  expect(await json('requires')).toMatchObject({
    applied: true,
    removed: [{ file: 'main.php', target: 'lib/Acme/Log.php' }],
  });
  expect(await json('finalize')).toMatchObject({
    complete: false,
    classes: [
      { from: 'Acme_Log', status: 'removed', keptBy: [] },
      { from: 'Acme_Mail', status: 'kept', keptBy: ['old-name-in-string'] },
    ],
  });
  const renamed = await mustModwright(root, 'migrate', 'finalize', '--rename-strings', '**');
  expect(renamed.stdout).toMatch(/To change: 1 string[^]*That completes the migration/);
  for (let runs = 3; runs > 0; runs--) await mustModwright(root, 'undo');
  expect(snapshot(root)).toEqual(before);
});

test('callers takes a folder and a map, and needs the map', async () => {
  const root = await migrated();
  writeFiles(root, { '../shop/composer.json': '{}', '../shop/index.php': '<?php\n\nnew Acme_Log;\n' });
  expect((await modwright(root, 'migrate', 'callers', '../shop')).status).toBe(2);
  await mustModwright(root, 'migrate', 'callers', '../shop', '--map', 'legacy-names/map.php');
  expect(readFile(root, '../shop/index.php')).toBe('<?php\n\nuse Acme\\Log;\n\nnew Log;\n');
});
