import fs from 'node:fs';
import path from 'node:path';
import { findUpwards } from '../changes/paths.js';
import { UsageError } from '../errors.js';

/** The real, absolute path of a folder that the user named. */
export function resolveFolder(folder: string): string {
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) {
    throw new UsageError(`${folder} is not a folder.`, "Name the project's folder, or run the command inside it.");
  }
  return fs.realpathSync(folder);
}

/** The nearest folder, from `start` upwards, with one of the marker files. The search ends at a repository's top. */
export function findRoot(start: string, markers: readonly string[]): string | undefined {
  const hasAny = (folder: string, names: readonly string[]): boolean =>
    names.some((name) => fs.existsSync(path.join(folder, name)));
  const folder = findUpwards(start, (candidate) => hasAny(candidate, [...markers, '.git']));
  return folder !== undefined && hasAny(folder, markers) ? folder : undefined;
}
