import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyTree } from '../../src/changes/apply.js';
import { Tree } from '../../src/changes/tree.js';
import { planUndo } from '../../src/changes/undo.js';
import { run } from '../support/cli.js';
import { createProject, readFile, snapshot, writeFiles } from '../support/project.js';
import { plannedProject, SAMPLE_PROGRAM, undo } from './support.js';

/** Checks the folder around the project too. */
function expectRefusal(root: string, action: () => unknown, message: RegExp) {
  const stateOf = () => Object.entries(snapshot(path.dirname(root))).filter(([name]) => !name.includes('.modwright'));
  const before = stateOf();
  expect(action).toThrow(message);
  expect(stateOf()).toEqual(before);
}

describe('applying refuses, and changes nothing, for', () => {
  test('a file where a folder is needed', () => {
    const { root, tree } = plannedProject();
    tree.write('shrinks.php/inside-a-file', 'x');
    expectRefusal(root, () => applyTree(tree, 'test'), /shrinks\.php\/inside-a-file.*The project is as it was/);
    expect(fs.existsSync(path.join(root, '.modwright'))).toBe(false);
  });

  test.each([
    ['edited', (root: string) => writeFiles(root, { 'run.sh': 'ECHO\n' }), /run\.sh changed while/],
    ['deleted', (root: string) => fs.rmSync(path.join(root, 'run.sh')), /run\.sh changed while/],
    ['created', (root: string) => writeFiles(root, { 'new/deep "folder"/file é.php': '' }), /é\.php changed while/],
  ])('a file %s after planning', (_, change, message) => {
    const { root, tree } = plannedProject();
    change(root);
    expectRefusal(root, () => applyTree(tree, 'test'), message);
  });

  test('a read-only file', () => {
    const root = createProject({ 'a.php': 'a', 'b.php': 'b' });
    fs.chmodSync(path.join(root, 'b.php'), 0o444);
    const tree = new Tree(root);
    for (const file of ['a.php', 'b.php']) tree.write(file, 'new');
    expectRefusal(root, () => applyTree(tree, 'test'), /b\.php is read-only/);
  });

  test('a live lock, but not for that of a process that is gone', async () => {
    const { root, tree } = plannedProject();
    writeFiles(root, { [`.modwright/lock-${process.ppid}`]: '' });
    expectRefusal(root, () => applyTree(tree, 'test'), /Another Modwright run/);
    const gone = (await run(root, process.execPath, ['-p', 'process.pid'])).stdout.trim();
    fs.renameSync(path.join(root, `.modwright/lock-${process.ppid}`), path.join(root, `.modwright/lock-${gone}`));
    applyTree(tree, 'test');
    expect(fs.readdirSync(path.join(root, '.modwright'))).toEqual(['.gitignore', 'journal']);
  });
});

test('of runs that start together, each applies whole or refuses', async () => {
  const reference = plannedProject();
  applyTree(reference.tree, 'test');
  for (let round = 0; round < 4; round++) {
    const { root, before } = plannedProject();
    const results = await Promise.all([1, 2, 3].map(() => run(root, process.execPath, [SAMPLE_PROGRAM])));
    for (const { stderr } of results)
      expect(stderr).toMatch(/^$|^(busy|edited-meanwhile|write-failed|unreadable-file):/);
    const hasApplied = results.some(({ status }) => status === 0);
    expect(snapshot(root)).toEqual(hasApplied ? snapshot(reference.root) : before);
    if (hasApplied) undo(root);
    expect(snapshot(root)).toEqual(before);
  }
});

describe('nothing outside the project is written', () => {
  const outsidePaths = ['../x', 'a/../../x', '..\\x', 'C:x', '\\\\host\\x', '.git/config', 'a/.GIT./x', 'GIT~1/x'];

  test.each([...outsidePaths, '/x', '.modwright/x', 'a\0b'])('through the name %j', (file) => {
    expect(() => new Tree(createProject()).write(file, 'x')).toThrow(/not among the project's own files/);
  });

  test.each([
    ['file.php', '../outside/file.php', 'file.php'],
    ['dangling.php', '../outside/none.php', 'dangling.php'],
    ['lib', '../outside', 'lib/new/file.php'],
    ['.modwright', '../outside', 'file.php'],
    ['.modwright/journal', '../../outside', 'file.php'],
    ['.modwright/.gitignore', '../../outside/file.php', 'file.php'],
  ])('through a link at %s', (link, target, file) => {
    const root = createProject({ '../outside/file.php': 'outside' });
    fs.mkdirSync(path.dirname(path.join(root, link)), { recursive: true });
    fs.symlinkSync(target, path.join(root, link));
    const tree = new Tree(root);
    tree.write(file, 'new');
    expectRefusal(root, () => applyTree(tree, 'test'), /is a symbolic link/);
  });

  test('through a hard link', () => {
    const root = createProject({ '../outside.php': 'old' });
    fs.linkSync(path.join(root, '../outside.php'), path.join(root, 'file.php'));
    const tree = new Tree(root);
    tree.write('file.php', 'new');
    applyTree(tree, 'test');
    expect([readFile(root, 'file.php'), readFile(root, '../outside.php')]).toEqual(['new', 'old']);
  });

  test('through a link made before the undo', () => {
    const { root, tree } = plannedProject();
    applyTree(tree, 'test');
    writeFiles(root, { '../outside/file': '' });
    fs.symlinkSync('../outside', path.join(root, 'old'));
    expectRefusal(root, () => undo(root, { force: true }), /old is a symbolic link/);
  });

  test.each(outsidePaths)('through %j in a doctored journal', (place) => {
    for (const original of ['run.sh', 'new', 'old/deep']) {
      const root = projectWithJournal((text) => text.replace(`"${original}"`, JSON.stringify(place)));
      expectRefusal(root, () => undo(root, { force: true }), /not among the project's own files/);
    }
  });
});

describe('undo refuses a journal', () => {
  test.each([
    ['that is cut off', (text: string) => text.slice(0, 50), /run\.json is damaged/],
    ['with a wrong offset', (text: string) => text.replace('"offset":0', '"offset":1'), /does not match its checksum/],
    ['that names the root', (text: string) => text.replace('"new"', '"."'), /run\.json is damaged/],
    ['from a newer version', () => '{ "version": 2 }', /newer Modwright/],
  ])('%s', (_, doctor, message) => {
    const root = projectWithJournal(doctor);
    expectRefusal(root, () => planUndo(root, { force: true }), message);
  });
});

function projectWithJournal(doctor: (record: string) => string) {
  const { root, tree } = plannedProject();
  applyTree(tree, 'test');
  writeFiles(root, { '.modwright/journal/1/run.json': doctor(readFile(root, '.modwright/journal/1/run.json')) });
  return root;
}
