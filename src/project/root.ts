import fs from 'node:fs';
import path from 'node:path';
import { findUpwards } from '../changes/paths.js';
import { ModwrightError, UsageError } from '../errors.js';
import type { ProjectListing } from './files.js';
import { SETTINGS_FILE } from './settings-file.js';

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

/** Refuses a folder whose code is all out of reach, since a run would find nothing there and seem to be done. */
export function assertHasOwnCode(
  listing: ProjectListing,
  folder: string,
  isCode: (file: string) => boolean,
  marker = SETTINGS_FILE,
): void {
  const isCodeInFolder = (file: string): boolean => file.startsWith(folder) && isCode(file);
  if (listing.own.some(isCodeInFolder)) return;
  const code = listing.foreign.filter(isCodeInFolder);
  const place = listing.foreignPlaces.find(
    ({ path: start, kind }) =>
      (kind === 'ignored' || folder.startsWith(start)) && code.some((file) => file.startsWith(start)),
  );
  if (!place) return;
  const whose = place.rule ? `git ignores ${place.path} (${place.rule})` : `${place.path} holds other people's code`;
  const steps = [
    ...(place.rule ? ['Remove that rule, or add the files with `git add --force`.'] : []),
    ...(folder.startsWith(place.path) ? [`If it is a project of its own, put a ${marker} that holds {} into it.`] : []),
  ];
  throw new ModwrightError(
    place.rule ? 'ignored-folder' : 'foreign-folder',
    `None of the code in ${folder || 'this folder'} is the project's own: ${whose}.`,
    steps.join(' '),
  );
}
