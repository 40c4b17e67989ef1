import path from 'node:path';
import { messageOf, ModwrightError } from '../errors.js';
import { readState } from './disk.js';
import { assertNoUnfinishedRun, JournalRun } from './journal.js';
import { withLock } from './lock.js';
import type { ProgressListener } from './plan.js';
import { type FileChange, isSameState, type Tree } from './tree.js';
import { assertStillApplies, clearLeftovers, missingFolders, writeChanges } from './write.js';

/**
 * Writes a tree's changes to disk, all of them or none, and records them for `undo`.
 * @param command What the user typed, shown when the run is undone.
 */
export function applyTree(tree: Tree, command: string, onProgress?: ProgressListener): void {
  const { root } = tree;
  const changes = tree.changes();
  if (changes.length === 0) return;
  assertNoneReadOnly(changes);
  try {
    withLock(root, () => {
      assertNoUnfinishedRun(root);
      assertStillApplies(root, changes);
      const createdFolders = missingFolders(root, changes);
      const run = JournalRun.begin(root, command, changes, createdFolders);
      try {
        writeChanges(root, changes, onProgress);
      } catch (error) {
        rollBack(root, changes, createdFolders, error);
        run.remove();
        throw error;
      }
      run.markFinished();
    });
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    throw new ModwrightError(
      'write-failed',
      `Could not write to ${root}: ${messageOf(error)}. The project is as it was.`,
      'Check the free disk space and the permissions, then run the command again.',
    );
  }
}

function assertNoneReadOnly(changes: readonly FileChange[]): void {
  const readOnly = changes.find(({ before }) => before && (before.mode & 0o222) === 0);
  if (!readOnly) return;
  throw new ModwrightError(
    'read-only-file',
    `${readOnly.file} is read-only, so nothing was written.`,
    'Make it writable, then run the command again.',
  );
}

function rollBack(root: string, changes: readonly FileChange[], createdFolders: string[], cause: unknown): void {
  try {
    const written = changes.filter(({ file, before }) => !isSameState(before, readState(path.join(root, file))));
    writeChanges(
      root,
      written.map(({ file, before, after }) => ({ file, before: after, after: before })),
    );
    clearLeftovers(
      root,
      changes.map(({ file }) => file),
      createdFolders,
    );
  } catch (error) {
    throw new ModwrightError(
      'rollback-failed',
      `Writing failed (${messageOf(cause)}), and so did putting the files back (${messageOf(error)}).`,
      'The old files are safe in the journal. Remove the cause, then run `modwright undo`.',
    );
  }
}
