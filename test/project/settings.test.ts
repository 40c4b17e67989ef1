import { expect, test } from 'vitest';
import { Tree } from '../../src/changes/tree.js';
import { loadSettings } from '../../src/project/load-settings.js';
import { createProject } from '../support/project.js';

const load = (json?: string) =>
  loadSettings(new Tree(createProject(json === undefined ? {} : { 'modwright.json': json })));

test('the version defaults to 1, with and without a file', async () => {
  expect([await load(), await load('{"templates": "t"}')]).toEqual([{ version: 1 }, { version: 1, templates: 't' }]);
});

test.each([
  ['{"version": 4, "new": true}', 'format version 4'],
  ['{"template": "t"}', '"template"'],
  ['{"templates": "../t"}', 'inside the project'],
  ['{"migrate": {"exclude": "tests"}}', '"migrate.exclude"'],
  ['{"target": 1}', '"target"'],
  ['{', 'modwright.json:1'],
])('refuses %s', async (json, cause) => {
  await expect(load(json)).rejects.toThrow(cause);
});
