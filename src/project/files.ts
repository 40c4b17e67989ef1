import fs from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { Tree } from '../changes/tree.js';
import { attempt, messageOf, ModwrightError } from '../errors.js';
import { readComposer } from './composer.js';
import { IgnoreRules } from './ignore-rules.js';
import { isInstalledInPlace, readInstalledPackages } from './installed-packages.js';

/** A project's files, sorted, relative to its root. */
export interface FileListing {
  /** What Modwright may edit. */
  own: string[];
  /** Other people's, or ignored by git: worth reading, never edited. */
  foreign: string[];
  links?: string[];
}

/** A file, or a folder with a final slash, that lies among the project's own and is not. */
export interface ForeignPlace {
  path: string;
  kind: 'vendor' | 'package' | 'repository' | 'ignored';
  /** For what git ignores, the line that says so. */
  rule?: string;
}

export interface ProjectListing extends FileListing {
  /** Symbolic links, which are not followed. */
  links: string[];
  foreignPlaces: ForeignPlace[];
}

export const NEVER_READ = new Set(['.git', '.hg', '.svn', '.modwright', 'node_modules']);

/** @param isExcluded A folder that passes may be unreadable, as may a foreign one. */
export function listFiles(root: string, isExcluded?: (folder: string) => boolean): ProjectListing {
  const listing: ProjectListing = { own: [], foreign: [], links: [], foreignPlaces: [] };
  const tree = new Tree(root);
  const ignoreRules = new IgnoreRules(tree);
  const declared = declaredPlacesOf(tree);
  /** Notes a place if it is foreign, and tells whether it is. */
  const claim = (place: string, kind?: ForeignPlace['kind']): boolean => {
    const rule = kind ? undefined : ignoreRules.ruleAgainst(place)?.place;
    if (!kind && rule === undefined) return false;
    listing.foreignPlaces.push({ path: place, kind: kind ?? 'ignored', rule });
    return true;
  };
  const visit = (folder: string, isInForeign: boolean): void => {
    const absolute = path.join(root, folder);
    const entries = readFolder(absolute);
    const isListed = Array.isArray(entries);
    const kindOf = (): ForeignPlace['kind'] | undefined =>
      declared.get(folder) ?? kindOfFolder(absolute, isListed ? entries : []);
    const isForeign = isInForeign || (folder !== '' && claim(folder, kindOf()));
    if (!isListed && !isForeign && !isExcluded?.(folder.slice(0, -1))) throw entries;
    for (const entry of isListed ? entries : []) {
      if (NEVER_READ.has(entry.name)) continue;
      const place = folder + entry.name;
      if (entry.isSymbolicLink()) listing.links.push(place);
      else if (entry.isDirectory()) visit(`${place}/`, isForeign);
      else if (entry.isFile()) listing[isForeign || claim(place) ? 'foreign' : 'own'].push(place);
    }
  };
  visit('', false);
  for (const paths of [listing.own, listing.foreign, listing.links]) paths.sort();
  return listing;
}

/** Matches as users expect of `--exclude`: a folder covers its contents, and a bare name matches at any depth. */
export function globMatcher(globs: readonly string[]): (file: string) => boolean {
  const patterns = globs.flatMap((glob) => {
    const trimmed = glob.replaceAll('\\', '/').replace(/\/+$/, '');
    const anchored = trimmed.includes('/') ? trimmed.replace(/^\.?\//, '') : `**/${trimmed}`;
    return [anchored, `${anchored}/**`];
  });
  const matches = picomatch(patterns, { dot: true });
  return (file) => matches(file);
}

/** The value of a flag by which `globMatcher` finds this file, even if it looks like a glob, a flag or a class. */
export function globFor(file: string): string {
  return /^\w([\w-]*\.[\w.]+$|.*\/)/.test(file) ? file : `./${file}`;
}

/** The folders that the project's settings give to others. An export has its submodules without their `.git`. */
function declaredPlacesOf(tree: Tree): Map<string, ForeignPlace['kind']> {
  const places = new Map<string, ForeignPlace['kind']>();
  for (const [, folder] of (tree.readText('.gitmodules') ?? '').matchAll(/^\s*path\s*=\s*"?(.+?)\/?"?\s*$/gm))
    places.set(`${folder}/`, 'repository');
  // The commands that need Composer's files say what is wrong with them.
  const manifest = attempt(() => readComposer(tree));
  if (!manifest) return places;
  for (const installed of attempt(() => readInstalledPackages(tree, manifest)) ?? [])
    if (!isInstalledInPlace(installed)) places.set(`${installed.folder}/`, 'package');
  return places.set(`${manifest.vendorFolder}/`, 'vendor');
}

function kindOfFolder(folder: string, entries: readonly fs.Dirent[]): ForeignPlace['kind'] | undefined {
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  const isComposers = has('autoload.php') && fs.existsSync(path.join(folder, 'composer/autoload_real.php'));
  if (path.basename(folder) === 'vendor' || isComposers) return 'vendor';
  return has('.git') || has('.hg') ? 'repository' : undefined;
}

/** The error is returned, since it matters only if the folder turns out to be the project's own. */
function readFolder(folder: string): fs.Dirent[] | ModwrightError {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    return new ModwrightError(
      'unreadable-folder',
      `Cannot list ${path.resolve(folder)}: ${messageOf(error)}`,
      'Check the permissions of that folder, or leave it out with --exclude.',
    );
  }
}
