import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyTree } from '../../src/changes/apply.js';
import { patchOf } from '../../src/changes/patch.js';
import { Tree } from '../../src/changes/tree.js';
import { applyUndo, planUndo } from '../../src/changes/undo.js';
import { modwright, mustRun } from '../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';

function plannedProject(folder = '') {
  const root = path.join(createProject(), folder);
  writeFiles(root, {
    'edited.php': Buffer.from('caf\xe9\r\nsecond', 'latin1'),
    'gone é.php': 'gone\n',
    'run.sh': 'echo\n',
  });
  fs.chmodSync(path.join(root, 'run.sh'), 0o755);
  const tree = new Tree(root);
  tree.write('edited.php', Buffer.from('caf\xe9\r\nthird', 'latin1'));
  tree.write('run.sh', 'echo 2\n');
  tree.write('new/deep "folder"/file.php', 'new\n');
  tree.write('new/empty', '');
  tree.delete('gone é.php');
  return { root, tree, before: snapshot(root) };
}

describe('applying', () => {
  test('writes the planned bytes and keeps modes', () => {
    const { root, tree } = plannedProject();
    applyTree(tree, 'test');
    expect(readFile(root, 'edited.php', 'latin1')).toBe('caf\xe9\r\nthird');
    expect(fs.statSync(path.join(root, 'run.sh')).mode & 0o777).toBe(0o755);
    expect(fs.existsSync(path.join(root, 'gone é.php'))).toBe(false);
    expect(readFile(root, '.modwright/.gitignore')).toBe('*\n');
  });

  test('the same bytes are no change, and leave no journal', () => {
    const root = createProject({ 'a.php': 'a' });
    const tree = new Tree(root);
    tree.write('a.php', 'a');
    applyTree(tree, 'test');
    expect(fs.readdirSync(root)).toEqual(['a.php']);
  });

  test('a failed write puts back what was written before it', () => {
    const { root, tree, before } = plannedProject();
    tree.write('run.sh/inside-a-file', 'x');
    expect(() => applyTree(tree, 'test')).toThrow(/The project is as it was/);
    expect(snapshot(root)).toEqual(before);
    expect(fs.existsSync(path.join(root, '.modwright'))).toBe(false);
  });

  test('a file edited after planning stops the run', () => {
    const { root, tree } = plannedProject();
    writeFiles(root, { 'run.sh': 'mine' });
    const before = snapshot(root);
    expect(() => applyTree(tree, 'test')).toThrow(/run\.sh changed while/);
    expect(snapshot(root)).toEqual(before);
  });
});

describe('undo', () => {
  test('goes back run by run, to every byte, mode and folder', () => {
    const { root, tree, before } = plannedProject();
    applyTree(tree, 'first');
    const between = snapshot(root);
    const second = new Tree(root);
    second.write('run.sh', 'echo 3\n', 0o600);
    applyTree(second, 'second');

    applyUndo(planUndo(path.join(root, 'new')));
    expect(snapshot(root)).toEqual(between);
    applyUndo(planUndo(root));
    expect(snapshot(root)).toEqual(before);
    expect(() => planUndo(root)).toThrow(/no Modwright run to undo/);
  });

  test('refuses edited files by name, unless forced', async () => {
    const { root, tree, before } = plannedProject();
    applyTree(tree, 'test');
    writeFiles(root, { 'edited.php': 'mine' });
    const refused = await modwright(root, 'undo');
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('edited.php') });
    expect(readFile(root, 'edited.php')).toBe('mine');
    expect((await modwright(root, 'undo', '--force')).status).toBe(0);
    expect(snapshot(root)).toEqual(before);
  });
});

test.each(['', 'apps/old shop'])('git applies the patch of a project in "%s" of a repository', async (folder) => {
  const [patched, applied] = [plannedProject(folder), plannedProject(folder)];
  const top = patched.root.slice(0, patched.root.length - folder.length);
  await mustRun(top, 'git', ['init', '-q']);
  writeFiles(top, { '../changes.patch': patchOf(patched.root, patched.tree.changes()) });
  await mustRun(patched.root, 'git', ['apply', path.join(top, '../changes.patch')]);
  applyTree(applied.tree, 'test');
  expect(snapshot(patched.root)).toEqual(snapshot(applied.root));
});
