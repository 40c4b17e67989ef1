import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyTree } from '../../src/changes/apply.js';
import { patchOf } from '../../src/changes/patch.js';
import { Tree } from '../../src/changes/tree.js';
import { planUndo } from '../../src/changes/undo.js';
import { modwright, mustModwright, mustRun } from '../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { plannedProject, undo } from './support.js';

describe('applying', () => {
  test('writes the planned bytes and modes, and removes the folders that it empties', () => {
    const { root, tree } = plannedProject();
    applyTree(tree, 'test');
    expect(readFile(root, 'edited.php', 'latin1')).toBe('CAF\xc9\r\nthird and longer');
    expect(readFile(root, 'shrinks.php')).toBe('short\n');
    expect(fs.statSync(path.join(root, 'run.sh')).mode & 0o777).toBe(0o755);
    expect(fs.existsSync(path.join(root, 'old'))).toBe(false);
  });

  test('the journal is private, hidden from git, and holds nothing named like source', async () => {
    const { root, tree } = plannedProject();
    await mustRun(root, 'git', ['init', '-q']);
    applyTree(tree, 'test');
    expect((await mustRun(root, 'git', ['status', '--short', '-uall'])).stdout).not.toContain('.modwright');
    expect(fs.readdirSync(path.join(root, '.modwright/journal/1'))).toEqual(['backup.bin', 'run.json']);
    expect(fs.statSync(path.join(root, '.modwright/journal/1/backup.bin')).mode & 0o077).toBe(0);
  });

  test('the same bytes are no change, and leave no journal', () => {
    const root = createProject({ 'a.php': 'a' });
    const tree = new Tree(root);
    tree.write('a.php', 'a');
    applyTree(tree, 'test');
    expect(fs.readdirSync(root)).toEqual(['a.php']);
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

    undo(path.join(root, 'new'));
    expect(snapshot(root)).toEqual(between);
    undo(root);
    expect(snapshot(root)).toEqual(before);
    expect(fs.existsSync(path.join(root, '.modwright'))).toBe(false);
    expect(() => planUndo(root)).toThrow(/no Modwright run to undo/);
  });

  test('refuses edited and deleted files by name; when forced, it keeps a copy', async () => {
    const { root, tree, before } = plannedProject();
    applyTree(tree, 'test');
    writeFiles(root, { 'edited.php': 'mine' });
    fs.rmSync(path.join(root, 'shrinks.php'));
    const edited = snapshot(root);
    const refused = await modwright(root, 'undo');
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('  edited.php\n  shrinks.php\n') });
    expect(snapshot(root)).toEqual(edited);

    const { findings } = JSON.parse((await mustModwright(root, 'undo', '--force', '--json')).stdout);
    expect(snapshot(root)).toEqual(before);
    expect(findings).toMatchObject([{ code: 'set-aside', file: 'edited.php' }]);
    expect(readFile(root, /\.modwright\S+\.bak/.exec(findings[0].message)![0])).toBe('mine');
  });

  test("leaves the user's new files, and the folders that hold them", () => {
    const { root, tree } = plannedProject();
    applyTree(tree, 'test');
    writeFiles(root, { 'new/mine.txt': 'mine' });
    undo(root);
    expect(fs.readdirSync(path.join(root, 'new'))).toEqual(['mine.txt']);
  });

  test('removes a project folder that the run made', () => {
    const parent = createProject();
    const tree = new Tree(path.join(parent, 'shop'));
    tree.write('public/index.php', '<?php');
    applyTree(tree, 'test');
    undo(tree.root);
    expect(fs.readdirSync(parent)).toEqual([]);
  });

  test('does not reach out of a repository into the project around it', () => {
    const { root, tree } = plannedProject();
    applyTree(tree, 'test');
    writeFiles(root, { 'other/.git/HEAD': '' });
    expect(() => planUndo(path.join(root, 'other'))).toThrow(/no Modwright run to undo/);
  });

  test('takes back a stored journal of format 1', async () => {
    const fixture = path.resolve(import.meta.dirname, '../fixtures/journal-1');
    const root = createProject();
    fs.cpSync(path.join(fixture, 'project'), root, { recursive: true });
    fs.cpSync(path.join(fixture, 'run'), path.join(root, '.modwright/journal/1'), { recursive: true });
    await mustModwright(root, 'undo');
    expect(snapshot(root)).toEqual({
      'index.php': '100640\n<?php echo "caf\xe9";\r\n',
      lib: '40750\n',
      'lib/Tool.php': '100755\n<?php class Acme_Tool {}\n',
    });
  });
});

describe('patches', () => {
  async function expectGitToApply(top: string, patched: Tree, applied: Tree) {
    await mustRun(top, 'git', ['init', '-q']);
    writeFiles(top, { '../changes.patch': patchOf(patched.root, patched.changes()) });
    await mustRun(patched.root, 'git', ['apply', path.join(top, '../changes.patch')]);
    applyTree(applied, 'test');
    expect(snapshot(patched.root)).toEqual(snapshot(applied.root));
  }

  test.each(['', 'apps/old shop'])('git applies that of a project in "%s" of a repository', async (folder) => {
    const [patched, applied] = [plannedProject(folder), plannedProject(folder)];
    await expectGitToApply(patched.root.slice(0, patched.root.length - folder.length), patched.tree, applied.tree);
  });

  test('git applies that of any bytes, line ends and names, and of a rewrite', async () => {
    const piece = fc.constantFrom(
      '\n',
      '\n',
      '\r\n',
      '\r',
      'a',
      'b',
      '\xe9',
      '\x83\\',
      '\0',
      '\t',
      '-- ',
      '\\ ',
      '\x85',
    );
    const content = fc.option(fc.array(piece, { maxLength: 40 }).map((pieces) => pieces.join('')));
    const lines = (word: string) => Array.from({ length: 4000 }, (_, index) => `${word} ${index}`).join('\n');
    const pairs = [...fc.sample(fc.tuple(content, content), { seed: 1, numRuns: 300 }), [lines('a'), lines('b')]];
    const [patched, applied] = [createProject(), createProject()].map((root) => {
      const tree = new Tree(root);
      pairs.forEach(([before, after], index) => {
        const file = `${['plain', 'with space', 'tab\t', 'é', 'q"', '日本'][index % 6]}${index}`;
        if (before !== null) writeFiles(root, { [file]: Buffer.from(before, 'latin1') });
        if (after === null) tree.delete(file);
        else tree.write(file, Buffer.from(after, 'latin1'));
      });
      return tree;
    });
    await expectGitToApply(patched.root, patched, applied);
  });
});
