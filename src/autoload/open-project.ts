import fs from 'node:fs';
import path from 'node:path';
import { Tree } from '../changes/tree.js';
import { attempt } from '../errors.js';
import { openProgram } from '../frameworks/index.js';
import { hasPhpExtension } from '../php/php-files.js';
import type { Program } from '../php/program/program.js';
import { readComposer } from '../project/composer.js';
import { listFiles, type ProjectListing } from '../project/files.js';
import { isInFolder } from '../project/walk.js';

export interface OpenProject {
  program: Program;
  listing: ProjectListing;
  /** What this user may not list or open. `vendor` is the folder with Composer's autoloader. */
  closed: { folders: string[]; files: string[]; vendor?: string };
  /** The one of those in which a class is looked for. */
  closedPlaceOf: (name: string) => string | undefined;
}

/** Has no files in the folders that this user may not read, as for PHP. */
class ReadableTree extends Tree {
  constructor(
    root: string,
    private readonly closedFolders: readonly string[],
  ) {
    super(root);
  }

  override read(file: string): Buffer | undefined {
    return this.closedFolders.some((folder) => isInFolder(folder, file)) ? undefined : super.read(file);
  }
}

function closedVendorOf(root: string): string | undefined {
  const vendor = attempt(() => readComposer(new Tree(root)))?.vendorFolder;
  const isClosed = (place: string): boolean => fs.existsSync(place) && !attempt(() => fs.readdirSync(place));
  return vendor && [vendor, `${vendor}/composer`].find((folder) => isClosed(path.join(root, folder)));
}

/** Opens as much of a project as this user may read. */
export function openReadable(root: string, withDev?: boolean): OpenProject {
  const folders: string[] = [];
  const listing = listFiles(root, (place) => folders.push(place) > 0);
  const vendor = closedVendorOf(root);
  if (vendor) folders.push(vendor);
  const isReadable = (file: string): boolean =>
    attempt(() => fs.accessSync(path.join(root, file), fs.constants.R_OK) ?? true) ?? false;
  const files = listing.own.filter((file) => hasPhpExtension(file) && !isReadable(file));
  const program = openProgram(new ReadableTree(root, folders), {
    withDev,
    listing,
    isIgnored: (file) => files.includes(file),
  });
  const places = [...folders, ...files];
  const closedPlaceOf = (name: string): string | undefined => {
    if (places.length === 0) return undefined;
    const sought = program.loading
      .actual()
      .lookUp(name)
      .steps.flatMap((step) => step.path ?? []);
    return places.find((place) => sought.some((file) => isInFolder(place, file)));
  };
  return { program, listing, closed: { folders, files, vendor }, closedPlaceOf };
}
