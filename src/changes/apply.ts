import fs from 'node:fs';
import { messageOf, ModwrightError } from '../errors.js';
import { isSameState, removeFolderIfEmpty } from './disk.js';
import { fingerprintOf } from './fingerprint.js';
import { type FolderChanges, folderChangesOf } from './folders.js';
import { assertNoUnfinishedRun, JOURNAL_VERSION, type JournalEntry, JournalRun } from './journal.js';
import { CaseExactDisk } from './letter-case.js';
import { withLock } from './lock.js';
import type { ProgressListener } from './plan.js';
import type { FileChange, Tree } from './tree.js';
import { assertStillApplies, type OpenRun, writeBackwards, writeForwards } from './write.js';

export interface RunRequest {
  root: string;
  changes: readonly FileChange[];
  /** What the user typed, shown when the run is undone. */
  command: string;
  createdRoot?: boolean;
  onProgress?: ProgressListener;
}

/** Writes a tree's changes to disk, all of them or none, and records them for `undo`. */
export function applyTree(tree: Tree, command: string, onProgress?: ProgressListener): void {
  applyChanges({ root: tree.root, changes: tree.changes(), command, onProgress });
}

export function applyChanges(request: RunRequest): void {
  const { root, changes } = request;
  if (changes.length === 0) return;
  const createdRoot = !fs.existsSync(root);
  try {
    explainingFailure(root, () => withLock(root, () => writeRun({ ...request, createdRoot }).markFinished()));
  } catch (error) {
    if (createdRoot) removeFolderIfEmpty(root);
    throw error;
  }
}

/** Writes under the caller's lock, and leaves it to the caller to mark the run as finished. */
export function writeRun({ root, changes, command, createdRoot = false, onProgress }: RunRequest): JournalRun {
  const disk = new CaseExactDisk(
    root,
    changes.map(({ file }) => file),
  );
  assertNoUnfinishedRun(JournalRun.latest(root));
  assertNoneReadOnly(changes);
  assertStillApplies(root, changes, disk);
  const folders = folderChangesOf(root, changes, disk);
  const time = new Date().toISOString();
  const run = JournalRun.begin(
    root,
    { version: JOURNAL_VERSION, command, time, files: entriesOf(changes), ...folders, createdRoot },
    changes.flatMap(({ before }) => before?.content ?? []),
  );
  try {
    writeForwards({ run, disk, onProgress }, changes, folders);
  } catch (error) {
    rollBack({ run, disk }, changes, folders, error);
    throw error;
  }
  return run;
}

/** Turns the system's error into one that says where the user stands. */
export function explainingFailure<Result>(root: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    const isRestored = !JournalRun.latest(root)?.isUnfinished;
    throw new ModwrightError(
      'write-failed',
      `Could not write to ${root}: ${messageOf(error)}.${isRestored ? ' The project is as it was.' : ''}`,
      `Check the free disk space and the permissions, then run ${isRestored ? 'the command again' : '`modwright undo`'}.`,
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

function entriesOf(changes: readonly FileChange[]): JournalEntry[] {
  let end = 0;
  return changes.map(({ file, before, after }) => {
    const offset = end;
    end += before?.content.length ?? 0;
    return {
      file,
      before: before ? { ...fingerprintOf(before), offset, length: end - offset } : null,
      after: after ? fingerprintOf(after) : null,
    };
  });
}

function rollBack(open: OpenRun, changes: readonly FileChange[], folders: FolderChanges, cause: unknown): void {
  try {
    // Backwards, so that a half-written file comes first, and each file finds the free space that it had.
    const reversed = changes
      .map(({ file, before }) => ({ file, before: open.disk.read(file), after: before }))
      .filter(({ before, after }) => !isSameState(before, after))
      .reverse();
    writeBackwards(open, reversed, folders);
  } catch (error) {
    throw new ModwrightError(
      'rollback-failed',
      `Writing failed (${messageOf(cause)}), and so did putting the files back (${messageOf(error)}).`,
      'The old files are safe in the journal. Remove the cause, then run `modwright undo`.',
    );
  }
}
