import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../errors.js';

/** Modwright's private state in a project. */
export const STATE_FOLDER = '.modwright';

/** A path as Modwright spells it everywhere: relative to the root, with forward slashes. */
export function projectPath(root: string, absolutePath: string): string {
  return path.relative(root, absolutePath).split(path.sep).join('/');
}

export function leavesProject(file: string): boolean {
  return path.win32.isAbsolute(file) || /^[a-z]:/i.test(file) || /(^|[\\/])\.\.([\\/]|$)/.test(file);
}

/** Refuses a path that climbs out of the project, or into git's or Modwright's own state. */
export function assertWritablePath(file: string): void {
  if (leavesProject(file) || file.includes('\0') || /(^|[\\/])\.(git|modwright)([\\/]|$)/i.test(file)) {
    throw new ModwrightError(
      'outside-project',
      `${file} is not among the project's own files, and Modwright writes nowhere else.`,
      'Use a path inside the project.',
    );
  }
}

/** The folders above a file, outermost first. */
export function foldersOf(file: string): string[] {
  const segments = file.split('/').slice(0, -1);
  return segments.map((_, index) => segments.slice(0, index + 1).join('/'));
}

/** Refuses files that are symbolic links or lie behind one: the bytes could be anywhere. */
export function assertNoLinks(root: string, files: readonly string[]): void {
  for (const place of new Set(files.flatMap((file) => [...foldersOf(file), file]))) {
    if (isLink(path.join(root, place))) {
      throw new ModwrightError(
        'symbolic-link',
        `${place} is a symbolic link, and Modwright does not write through links.`,
        'Run the command in the project that the link points to, or replace the link with a copy.',
      );
    }
  }
}

export function isLink(absolutePath: string): boolean {
  try {
    return fs.lstatSync(absolutePath, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    // A file where a folder should be: the write itself reports that.
    return false;
  }
}

/** The nearest folder, from `start` upwards, that passes the test. */
export function findUpwards(start: string, matches: (folder: string) => boolean): string | undefined {
  for (let folder = path.resolve(start); ; folder = path.dirname(folder)) {
    if (matches(folder)) return folder;
    if (folder === path.dirname(folder)) return undefined;
  }
}
