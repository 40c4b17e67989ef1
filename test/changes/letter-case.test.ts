import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { applyTree } from '../../src/changes/apply.js';
import { Tree } from '../../src/changes/tree.js';
import { createProject, type Files, snapshot } from '../support/project.js';
import { undo } from './support.js';

const CALLS_WITH_A_PATH = 'stat lstat exists readFile open readdir mkdir rmdir unlink chmod'.split(' ');

/** Makes the folder behave as on macOS and Windows: any spelling finds a name, and the first spelling is kept. */
function ignoreLetterCase(root: string) {
  const { readdirSync, existsSync, statSync } = fs;
  const resolve = (place: unknown) => {
    if (typeof place !== 'string' || !place.startsWith(root + path.sep)) return place;
    return path
      .relative(root, place)
      .split(path.sep)
      .reduce((folder, name) => {
        const names = existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];
        return path.join(folder, names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
      }, root);
  };
  for (const call of CALLS_WITH_A_PATH) {
    const original = fs[`${call}Sync`];
    vi.spyOn(fs, `${call}Sync`).mockImplementation((place, ...rest) => original(resolve(place), ...rest));
  }
  onTestFinished(() => void vi.restoreAllMocks());
}

describe.each(['ignores', 'respects'])('on a disk that %s letter case', (disk) => {
  test.each([
    ['lib/table.php', 'lib/Table.php', 'same'],
    ['lib/table.php', 'lib/Table.php', 'edited'],
    ['lib/Table.php', 'lib/table.php', 'edited'],
    ['lib/db/Table.php', 'lib/Db/Table.php', 'same'],
    ['lib/db/table.php', 'Lib/Db/Other.php', 'edited'],
  ])('%s moves to %s with the %s bytes, and back', (from, to, content) => {
    const root = createProject({ [from]: 'same' });
    const [before, expected] = [snapshot(root), snapshot(createProject({ [to]: content }))];
    if (disk === 'ignores') ignoreLetterCase(root);
    const tree = new Tree(root);
    tree.write(to, content);
    tree.delete(from);
    applyTree(tree, 'test');
    expect(snapshot(root)).toEqual(expected);
    undo(root);
    expect(snapshot(root)).toEqual(before);
  });
});

test.each<[string, Files, Files]>([
  ['a move that leaves a stub', { 'table.php': 'class' }, { 'Table.php': 'class', 'table.php': 'stub' }],
  ['two new files', {}, { 'lib/Table.php': 'one', 'lib/table.php': 'other' }],
  ['a folder that stays', { 'db/a.php': 'class' }, { 'Db/B.php': 'class', 'db/a.php': 'stub' }],
])('where case is ignored, two spellings are refused: %s', (_, files, writes) => {
  const root = createProject(files);
  const before = snapshot(root);
  ignoreLetterCase(root);
  const tree = new Tree(root);
  for (const [file, content] of Object.entries(writes)) tree.write(file, content);
  expect(() => applyTree(tree, 'test')).toThrow(/cannot exist beside .*ignores letter case/);
  expect(snapshot(root)).toEqual(before);
});
