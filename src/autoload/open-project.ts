import fs from 'node:fs';
import path from 'node:path';
import { Tree } from '../changes/tree.js';
import { attempt } from '../errors.js';
import { openProgram } from '../frameworks/index.js';
import { hasPhpExtension } from '../php/php-files.js';
import type { Program } from '../php/program/program.js';
import { listFiles, type ProjectListing } from '../project/files.js';
import { isInFolder } from '../project/walk.js';

export interface OpenProject {
  program: Program;
  listing: ProjectListing;
  /** What this user may not list or open. */
  closed: { folders: string[]; files: string[] };
  /** The one of those in which a class is looked for. */
  closedPlaceOf: (name: string) => string | undefined;
}

/** Opens as much of a project as this user may read. */
export function openReadable(root: string, withDev?: boolean): OpenProject {
  const folders: string[] = [];
  const listing = listFiles(root, (place) => folders.push(place) > 0);
  const isReadable = (file: string): boolean =>
    attempt(() => fs.accessSync(path.join(root, file), fs.constants.R_OK) ?? true) ?? false;
  const files = listing.own.filter((file) => hasPhpExtension(file) && !isReadable(file));
  const program = openProgram(new Tree(root), { withDev, listing, isIgnored: (file) => files.includes(file) });
  const closedPlaceOf = (name: string): string | undefined =>
    [...folders, ...files].find((place) =>
      program.loading
        .actual()
        .lookUp(name)
        .steps.some((step) => isInFolder(place, step.path ?? '..')),
    );
  return { program, listing, closed: { folders, files }, closedPlaceOf };
}
