import path from 'node:path';
import { messageOf, ModwrightError } from '../errors.js';
import { type FileState, hashOf, readState } from './disk.js';
import { readRun, type RecordedRun } from './journal-record.js';
import { type Fingerprint, JournalRun } from './journal.js';
import { withLock } from './lock.js';
import { assertNoLinks, findUpwards } from './paths.js';
import type { ProgressListener } from './plan.js';
import { type FileChange, isSameState } from './tree.js';
import { assertStillApplies, clearLeftovers, writeChanges } from './write.js';

export interface UndoPlan {
  root: string;
  run: JournalRun;
  record: RecordedRun;
  changes: FileChange[];
}

/** Plans taking back the last run of the project that holds `folder`. */
export function planUndo(folder: string, { force = false } = {}): UndoPlan {
  const root = findUpwards(folder, (candidate) => JournalRun.latest(candidate) !== undefined);
  const run = root && JournalRun.latest(root);
  if (!root || !run) {
    throw new ModwrightError(
      'nothing-to-undo',
      `There is no Modwright run to undo in ${path.resolve(folder)} or above it.`,
      'Run this in the project that was changed, or name its folder: `modwright undo DIR`.',
    );
  }
  const record = readRun(run);
  assertNoLinks(root, [...record.files.map(({ file }) => file), ...record.createdFolders]);

  const changes: FileChange[] = [];
  const edited: string[] = [];
  for (const { file, before, after } of record.files) {
    const current = readState(path.join(root, file));
    if (isSameState(current, before)) continue;
    if (!hasContent(current, after)) edited.push(file);
    changes.push({ file, before: current, after: before });
  }
  if (edited.length > 0 && !force) {
    throw new ModwrightError(
      'edited-since',
      `Nothing was undone, because these files were edited after \`${record.command}\`:\n  ${edited.join('\n  ')}`,
      'Save a copy of what you want to keep, then run `modwright undo --force`.',
    );
  }
  return { root, run, record, changes };
}

/** Can be cut short at any point and run again: the journal goes only when every file is back. */
export function applyUndo({ root, run, record, changes }: UndoPlan, onProgress?: ProgressListener): void {
  try {
    withLock(root, () => {
      if (JournalRun.latest(root)?.folder !== run.folder) {
        throw new ModwrightError('busy', `Another Modwright run changed ${root} meanwhile.`, 'Run the command again.');
      }
      assertStillApplies(root, changes);
      run.markUnfinished();
      writeChanges(root, changes, onProgress);
      clearLeftovers(
        root,
        record.files.map(({ file }) => file),
        record.createdFolders,
      );
      run.remove();
    });
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    throw new ModwrightError(
      'write-failed',
      `Could not restore every file in ${root}: ${messageOf(error)}.`,
      'The old files are safe in the journal. Remove the cause, then run `modwright undo` again.',
    );
  }
}

function hasContent(state: FileState | undefined, expected: Fingerprint | undefined): boolean {
  return (state && hashOf(state.content)) === expected?.hash;
}
