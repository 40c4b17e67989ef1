import fs from 'node:fs';
import path from 'node:path';
import { messageOf, ModwrightError } from '../errors.js';
import { createFile, flush, hasState, isSameState, overwriteFile, removeFolderIfEmpty, replaceFile } from './disk.js';
import type { FolderChanges } from './folders.js';
import type { JournalRun } from './journal.js';
import type { CaseExactDisk } from './letter-case.js';
import { assertNoLinks, foldersAbove, isWithin } from './paths.js';
import type { ProgressListener } from './plan.js';
import type { FileChange } from './tree.js';

/** A journalled run with the disk that it writes to. */
export interface OpenRun {
  run: JournalRun;
  disk: CaseExactDisk;
  onProgress?: ProgressListener;
}

/** Refuses changes that would pass through a link, or that were planned from bytes that are no longer there. */
export function assertStillApplies(root: string, changes: readonly FileChange[], disk: CaseExactDisk): void {
  const files = changes.map(({ file }) => file);
  const inDoubt = changes.filter(({ file, before }) => !before || !hasState(path.join(root, file), before));
  assertNoLinks(root, [...foldersAbove(files), ...inDoubt.map(({ file }) => file)]);
  const edited = inDoubt.find(({ file, before }) => !isSameState(before, disk.read(file)));
  if (!edited) return;
  throw new ModwrightError(
    'edited-meanwhile',
    `${edited.file} changed while Modwright was working, so nothing was written.`,
    'Run the command again.',
  );
}

export function writeForwards(open: OpenRun, changes: readonly FileChange[], folders: FolderChanges): void {
  deleteFiles(
    open,
    changes,
    folders.removedFolders.map(({ folder }) => folder),
  );
  writeFiles(open, changes, 'Writing');
}

/** Takes a run back and removes it from the journal. `changes` lead from the present files to the old ones. */
export function writeBackwards(open: OpenRun, changes: readonly FileChange[], folders: FolderChanges): void {
  const { root } = open.run;
  open.run.markUnfinished();
  deleteFiles(open, changes, folders.createdFolders);
  writeFiles(open, changes, 'Restoring');
  for (const { folder, mode } of folders.removedFolders) fs.chmodSync(path.join(root, folder), mode);
  // The journal is the only other copy of these bytes, so they must be on the disk before it goes.
  changes.forEach(({ file, after }, index) => {
    if (after) flush(path.join(root, file));
    open.onProgress?.('Flushing', index + 1, changes.length);
  });
  open.run.remove();
}

/** Deletions go first: they free space, and a name that a new file or folder may need. */
function deleteFiles({ run: { root } }: OpenRun, changes: readonly FileChange[], folders: readonly string[]): void {
  for (const { file, after } of changes) {
    if (!after) naming(file, () => fs.unlinkSync(path.join(root, file)));
  }
  for (const folder of folders.toReversed()) {
    const absolute = path.join(root, folder);
    if (!isWithin(absolute, process.cwd())) removeFolderIfEmpty(absolute);
  }
}

function writeFiles({ run, disk, onProgress }: OpenRun, changes: readonly FileChange[], step: string): void {
  const readyFolders = new Set<string>();
  const write = ({ file, before, after }: FileChange): void => {
    const target = path.join(run.root, file);
    if (!after) return;
    if (before) return (before.mode === after.mode && before.mode & 0o200 ? overwriteFile : replaceFile)(target, after);
    disk.assertCanSpell(file);
    const folder = path.dirname(target);
    if (!readyFolders.has(folder)) fs.mkdirSync(folder, { recursive: true });
    readyFolders.add(folder);
    createFile(target, after);
  };
  run.track((announce) => {
    changes.forEach((change, index) => {
      if (change.after) announce(change.file);
      naming(change.file, () => write(change));
      onProgress?.(step, index + 1, changes.length);
    });
  });
}

/** The error of a call on a descriptor does not say which file it was. */
function naming(file: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    throw new Error(`${file}: ${messageOf(error)}`, { cause: error });
  }
}
