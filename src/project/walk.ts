import fs from 'node:fs';
import path from 'node:path';
import { messageOf, ModwrightError } from '../errors.js';

export interface WalkOptions {
  /** Whether a file is wanted, by its name. */
  accepts: (name: string) => boolean;
  followsLinks: boolean;
  /** Names of further folders to leave out. */
  skips?: readonly string[];
  /** Whether a folder that cannot be listed counts as empty. */
  isLenient?: boolean;
}

/**
 * The files in a folder, at any depth, sorted. Paths are relative to the root, as `folder` is; it may lie outside.
 * Left out: hidden entries, `node_modules`, Composer's vendor folders, and second ways to a file through a link.
 */
export function walk(root: string, folder: string, options: WalkOptions): string[] {
  const { accepts, followsLinks, skips = [], isLenient = false } = options;
  const files: string[] = [];
  const links: string[] = [];
  const scanned: string[] = [];
  const isScanned = (real: string): boolean => scanned.some((place) => (real + path.sep).startsWith(place + path.sep));
  const visit = (place: string, real: string): void => {
    const entries = readFolder(path.join(root, place), isLenient);
    const isVendor = entries.some(({ name }) => name === 'autoload.php') && isVendorFolder(real);
    if (isVendor && place !== folder) return;
    for (const entry of entries) {
      const { name } = entry;
      if (name.startsWith('.') || name === 'node_modules' || skips.includes(name)) continue;
      const inner = place === '' ? name : `${place}/${name}`;
      if (entry.isSymbolicLink()) links.push(inner);
      else if (entry.isFile() && accepts(name)) files.push(inner);
      else if (entry.isDirectory() && !isScanned(real + path.sep + name)) visit(inner, real + path.sep + name);
    }
  };
  const enter = (place: string): void => {
    const real = realPathOf(path.join(root, place));
    if (real === undefined || isScanned(real)) return;
    if (fs.statSync(real).isDirectory()) visit(place, real);
    else if (accepts(path.posix.basename(place))) files.push(place);
    else return;
    scanned.push(real);
  };
  enter(folder);
  // Links come last, so that a file is listed by its own path where it has one.
  if (followsLinks) for (const link of links) enter(link);
  return files.sort();
}

/** Whether a file is a folder or lies in it. The root is the empty string. */
export function isInFolder(folder: string, file: string): boolean {
  if (file === folder) return true;
  const prefix = folder === '' ? '' : `${folder}/`;
  return (
    file.startsWith(prefix) && !file.startsWith('../', prefix.length) && !path.isAbsolute(file.slice(prefix.length))
  );
}

/** Joins paths in the project's spelling: forward slashes, no final one, and the empty string for the root. */
export function joinPath(...parts: string[]): string {
  return path.posix
    .join(...parts)
    .replace(/(?<=.)\/$/, '')
    .replace(/^\.$/, '');
}

export function folderOf(file: string): string {
  return joinPath(file, '..');
}

/** The way from a folder to a file. Either may lie outside the root. */
export function pathFrom(root: string, folder: string, file: string): string {
  if (isInFolder(folder, file)) return file.slice(folder === '' ? 0 : folder.length + 1);
  return path.relative(path.resolve(root, folder), path.resolve(root, file)).split(path.sep).join('/');
}

function isVendorFolder(absolutePath: string): boolean {
  return fs.existsSync(path.join(absolutePath, 'composer', 'ClassLoader.php'));
}

function realPathOf(absolutePath: string): string | undefined {
  try {
    return fs.realpathSync(absolutePath);
  } catch {
    // A link that leads nowhere, or a folder that is only planned.
    return undefined;
  }
}

function readFolder(absolutePath: string, isLenient: boolean): fs.Dirent[] {
  try {
    return fs.readdirSync(absolutePath, { withFileTypes: true });
  } catch (error) {
    if (isLenient) return [];
    throw new ModwrightError(
      'unreadable-folder',
      `Cannot list ${absolutePath}: ${messageOf(error)}`,
      'Check the permissions of that folder.',
    );
  }
}
