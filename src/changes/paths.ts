import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../errors.js';

/** Modwright's private state in a project. */
export const STATE_FOLDER = '.modwright';

/** A path as Modwright spells it everywhere: relative to the root, with forward slashes. */
export function projectPath(root: string, absolutePath: string): string {
  return path.relative(root, absolutePath).split(path.sep).join('/');
}

/** How the paths of a folder's files start: with a final slash, or empty for the root. */
export function folderPrefix(root: string, absolutePath: string): string {
  return projectPath(root, absolutePath).replace(/.$/, '$&/');
}

/** Whether `inner` is `folder` or lies in it. Both are absolute. */
export function isWithin(folder: string, inner: string): boolean {
  return !leavesProject(path.relative(folder, inner));
}

export function leavesProject(file: string): boolean {
  return path.win32.isAbsolute(file) || /^[a-z]:/i.test(file) || /(^|[\\/])\.\.([\\/]|$)/.test(file);
}

/** With the other spellings that Windows accepts for these names. */
const PRIVATE_FOLDER = /(^|[\\/])(\.git|git~\d|\.modwright|modwri~\d)[. ]*([\\/:]|$)/i;

/** Refuses a path that climbs out of the project, or into git's or Modwright's own state. */
export function assertWritablePath(file: string): void {
  if (leavesProject(file) || file.includes('\0') || PRIVATE_FOLDER.test(file)) {
    throw new ModwrightError(
      'outside-project',
      `${file} is not among the project's own files, and Modwright writes nowhere else.`,
      'Use a path inside the project.',
    );
  }
}

/** Whether Windows takes a file or folder of this name for a device, whatever its extension. */
export function isDeviceName(name: string): boolean {
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name);
}

/** The folders above a file, outermost first. */
export function foldersOf(file: string): string[] {
  return [...foldersAbove([file])];
}

/** The folders above any of the files, each after its parent. */
export function foldersAbove(files: readonly string[]): Set<string> {
  const folders = new Set<string>();
  const addParentOf = (place: string): void => {
    const end = place.lastIndexOf('/');
    const parent = place.slice(0, end);
    if (end === -1 || folders.has(parent)) return;
    addParentOf(parent);
    folders.add(parent);
  };
  files.forEach(addParentOf);
  return folders;
}

/** The files and the folders above them. */
export function placesOf(files: readonly string[]): Set<string> {
  return new Set([...foldersAbove(files), ...files]);
}

/** Refuses files that are symbolic links or lie behind one: the bytes could be anywhere. */
export function assertNoLinks(root: string, files: readonly string[]): void {
  for (const place of placesOf(files)) {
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

/** A word as it is typed in a shell. */
export function shellWordOf(text: string): string {
  if (/^[\w./:@=-]+$/.test(text)) return text;
  // A Unix shell gives these a meaning inside double quotes, and those are all that cmd.exe knows.
  const isExpanded = process.platform !== 'win32' && /[$`"\\!]/.test(text);
  return isExpanded ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

/** A path that stands as an argument of its own, where a leading dash would start a flag. */
export function shellPathOf(file: string): string {
  return shellWordOf(file.startsWith('-') ? `./${file}` : file);
}
