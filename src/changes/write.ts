import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../errors.js';
import { readState, removeFolderIfEmpty, temporaryPathOf, writeState } from './disk.js';
import { assertNoLinks, foldersOf } from './paths.js';
import type { ProgressListener } from './plan.js';
import { type FileChange, isSameState } from './tree.js';

/** Refuses changes that could not be written, or that were planned from bytes that are no longer there. */
export function assertStillApplies(root: string, changes: readonly FileChange[]): void {
  assertNoLinks(
    root,
    changes.map(({ file }) => file),
  );
  for (const { file, before } of changes) {
    if (!isSameState(before, readState(path.join(root, file)))) {
      throw new ModwrightError(
        'edited-meanwhile',
        `${file} changed while Modwright was working, so nothing was written.`,
        'Run the command again.',
      );
    }
  }
}

/** Deletions go first: on a disk that ignores letter case, `Foo.php` must be gone before `foo.php` comes. */
export function writeChanges(root: string, changes: readonly FileChange[], onProgress?: ProgressListener): void {
  for (const { file, after } of changes) {
    if (!after && readState(path.join(root, file))) fs.unlinkSync(path.join(root, file));
  }
  const readyFolders = new Set<string>();
  changes.forEach(({ file, after }, index) => {
    if (after) {
      const target = path.join(root, file);
      const folder = path.dirname(target);
      if (!readyFolders.has(folder)) {
        fs.mkdirSync(folder, { recursive: true });
        fs.rmSync(temporaryPathOf(target), { force: true });
        readyFolders.add(folder);
      }
      writeState(target, after);
    }
    onProgress?.('Writing', index + 1, changes.length);
  });
}

/** The folders that writing these changes would create, outermost first. */
export function missingFolders(root: string, changes: readonly FileChange[]): string[] {
  const folders = new Set(changes.flatMap(({ file, after }) => (after ? foldersOf(file) : [])));
  return [...folders].filter((folder) => !fs.existsSync(path.join(root, folder)));
}

/** Clears what a run leaves besides its files: half-written temporaries, and its folders if they are empty. */
export function clearLeftovers(root: string, files: readonly string[], createdFolders: readonly string[]): void {
  for (const temporary of new Set(files.map((file) => temporaryPathOf(path.join(root, file))))) {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
  }
  for (const folder of createdFolders.toReversed()) removeFolderIfEmpty(path.join(root, folder));
}
