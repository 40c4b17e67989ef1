import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { applyTree } from '../../src/changes/apply.js';
import { JournalRun } from '../../src/changes/journal.js';
import { Tree } from '../../src/changes/tree.js';
import { planUndo } from '../../src/changes/undo.js';
import type { ModwrightError } from '../../src/errors.js';
import { readFile, snapshot, writeFiles } from '../support/project.js';
import { sabotage } from '../changes/sabotage.js';
import { plannedProject, runSabotaged, SAMPLE_PROGRAM, undo } from '../changes/support.js';

function appliedProject() {
  const project = plannedProject();
  applyTree(project.tree, 'test');
  return project;
}

/** Kills the sample program at its first change to the disk, then at its second, until it gets through. */
async function* killedAtEveryPoint(action: 'apply' | 'undo') {
  for (let position = 1; ; position++) {
    const project = action === 'apply' ? plannedProject() : appliedProject();
    const result = await runSabotaged(project.root, [SAMPLE_PROGRAM, action], position, 'SIGKILL');
    if (result.stderr.includes('never struck')) return expect(position).toBeGreaterThan(25);
    yield { ...project, ...result, position };
  }
}

function writeAnotherFile(root: string) {
  const tree = new Tree(root);
  tree.write('another', 'x');
  applyTree(tree, 'another');
}

test.each(['apply', 'undo'] as const)('SIGKILL at any point of %s is noticed, and undo is exact', async (action) => {
  const after = snapshot(appliedProject().root);
  for await (const { root, before, position } of killedAtEveryPoint(action)) {
    if (JournalRun.latest(root)?.isUnfinished) expect(() => writeAnotherFile(root)).toThrow(/cut short/);
    else expect([before, after], `point ${position}`).toContainEqual(snapshot(root));
    if (JournalRun.latest(root)) undo(root);
    expect(snapshot(root), `point ${position}`).toEqual(before);

    // Nothing that the killed process left stands in the way, or stays for good.
    writeAnotherFile(root);
    expect(fs.readdirSync(path.join(root, '.modwright/journal'))).toEqual(['1']);
    expect(readFile(root, '.modwright/.gitignore')).toBe('*\n');
  }
});

/** Fills the disk at the first change that `action` makes to it, then at the second, until it gets through. */
function* onFullDisk(create: typeof plannedProject, action: (project: ReturnType<typeof create>) => void) {
  for (let position = 1; ; position++) {
    const project = create();
    const end = sabotage(position, 'ENOSPC');
    let error: ModwrightError | undefined;
    try {
      action(project);
    } catch (thrown) {
      error = thrown as ModwrightError;
    }
    if (!end()) return expect(position).toBeGreaterThan(25);
    if (error) expect(error).toMatchObject({ code: 'write-failed', message: expect.stringContaining('ENOSPC') });
    yield { ...project, error, position };
  }
}

test('a disk that fills at any point of applying leaves all or nothing, and says which', () => {
  const after = snapshot(appliedProject().root);
  for (const { root, before, error, position } of onFullDisk(plannedProject, ({ tree }) => applyTree(tree, 'test'))) {
    if (error?.nextStep.includes('modwright undo')) undo(root);
    else if (error) expect(error.message).toContain('The project is as it was.');
    expect(snapshot(root), `point ${position}`).toEqual(error ? before : after);
  }
});

test('a disk that fills at any point of undoing loses nothing', () => {
  for (const { root, before, position } of onFullDisk(appliedProject, ({ root }) => undo(root))) {
    if (JournalRun.latest(root)) undo(root);
    expect(snapshot(root), `point ${position}`).toEqual(before);
  }
});

async function projectWithHalfWrittenFile() {
  for await (const project of killedAtEveryPoint('apply')) {
    if (readFile(project.root, 'shrinks.php').startsWith('sho')) return project;
  }
  throw new Error('No kill cut that write short.');
}

test('a half-written file survives killed undos, and edits after the crash are still respected', async () => {
  const { root, before } = await projectWithHalfWrittenFile();
  expect(readFile(root, 'shrinks.php')).toBe('shoong first line\nand a second\n');
  const written = fs.readFileSync(path.join(root, 'edited.php'));
  writeFiles(root, { 'edited.php': 'mine' });
  expect(() => planUndo(root)).toThrow(/edited after `sample`:\n {2}edited\.php$/);

  writeFiles(root, { 'edited.php': written });
  for (let position = 2; JournalRun.latest(root); position += 2) {
    expect((await runSabotaged(root, [SAMPLE_PROGRAM, 'undo'], position, 'SIGKILL')).stderr).not.toMatch(/edited/);
  }
  expect(snapshot(root)).toEqual(before);
});
