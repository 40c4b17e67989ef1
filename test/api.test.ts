import { expect, test } from 'vitest';
import * as api from '../src/index.js';
import { mustModwright } from './support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from './support/project.js';
import { SMALL_LIBRARY } from './support/small-library.js';

test('the exports are these', () => {
  expect(Object.keys(api).sort()).toEqual(['ModwrightError', 'apply', 'diff', 'planMigration', 'undo']);
});

test('plan, diff, apply and undo do what the command line does', async () => {
  const map = { '../names.json': '{ "version": 1, "classes": { "Acme_Menu": "Acme\\\\Card" } }' };
  const [root, other] = [createProject({ ...SMALL_LIBRARY, ...map }), createProject({ ...SMALL_LIBRARY, ...map })];
  const before = snapshot(root);
  const plan = await api.planMigration(root, { prefixes: ['Acme_Menu'], map: `${root}/../names.json` });
  expect(plan.classes).toMatchObject([{ from: 'Acme_Menu', to: 'Acme\\Card' }]);
  expect(snapshot(root)).toEqual(before);

  const command = ['migrate', 'namespaces', '--prefix', 'Acme_Menu', '--map', '../names.json'];
  await mustModwright(other, ...command, '--patch', '../patch');
  expect(api.diff(plan).toString('latin1')).toBe(readFile(other, '../patch', 'latin1'));
  await mustModwright(other, ...command);
  await api.apply(plan);
  expect(snapshot(root)).toEqual(snapshot(other));
  await api.undo(root);
  expect(snapshot(root)).toEqual(before);
});

test('a stale plan, or one that leaves the project, is refused with a code', async () => {
  const root = createProject(SMALL_LIBRARY);
  const plan = await api.planMigration(root);
  const changes = [{ file: '../outside', after: { content: Buffer.from(''), mode: 0o644 } }];
  await expect(api.apply({ ...plan, changes })).rejects.toMatchObject({ code: 'outside-project' });
  writeFiles(root, { 'lib/Acme/Menu.php': '<?php // mine' });
  await expect(api.apply(plan)).rejects.toBeInstanceOf(api.ModwrightError);
  expect(readFile(root, 'lib/Acme/Menu.php')).toBe('<?php // mine');
});
