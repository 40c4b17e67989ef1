import fs from 'node:fs';
import path from 'node:path';
import { permissionsOf } from './disk.js';
import type { CaseExactDisk } from './letter-case.js';
import { foldersAbove, isWithin } from './paths.js';
import type { FileChange } from './tree.js';

/** What a run does to folders. Both lists have the outermost folder first. */
export interface FolderChanges {
  createdFolders: string[];
  /** The folders that its deletions leave empty, which `git apply` removes too. */
  removedFolders: { folder: string; mode: number }[];
}

export function folderChangesOf(root: string, changes: readonly FileChange[], disk: CaseExactDisk): FolderChanges {
  const needed = foldersAbove(changes.flatMap(({ file, after }) => (after ? file : [])));
  const gone = new Set(changes.flatMap(({ file, after }) => (after ? [] : file)));
  const removedFolders: FolderChanges['removedFolders'] = [];
  for (const folder of [...foldersAbove([...gone])].reverse()) {
    const absolute = path.join(root, folder);
    if (needed.has(folder) || isWithin(absolute, process.cwd())) continue;
    if (!fs.readdirSync(absolute).every((name) => gone.has(`${folder}/${name}`))) continue;
    gone.add(folder);
    removedFolders.unshift({ folder, mode: permissionsOf(fs.statSync(absolute)) });
  }
  return { createdFolders: [...needed].filter((folder) => !disk.hasFolder(folder)), removedFolders };
}
