import { foldersOf, isWithin, projectPath } from '../../changes/paths.js';
import type { Tree } from '../../changes/tree.js';
import type { Upstream } from '../../frameworks/framework.js';
import { FRAMEWORKS } from '../../frameworks/index.js';
import type { ProjectListing } from '../../project/files.js';
import { listOutsideFiles } from '../../project/outside-files.js';
import { copiedLibrariesIn } from './copied-libraries.js';

/** Which files are the user's, and which are other people's. */
export interface Ownership {
  /** With all that is only read among the foreign files. */
  listing: ProjectListing;
  /** Frameworks and libraries of which the project has a copy, whether or not this command may edit them. */
  upstream: Upstream[];
  /** Whether a path lies in other people's code that is only read. The file need not exist. */
  isTheirs: (file: string) => boolean;
}

/**
 * @param folder The one that the command was given, as the start of its files' paths.
 * @param read Further folders to read, absolute and real.
 */
export function ownershipOf(tree: Tree, found: ProjectListing, folder: string, read: readonly string[]): Ownership {
  const { root } = tree;
  const paths = new Set([...found.own, ...found.foreign]);
  const cores = FRAMEWORKS.flatMap((framework) => framework.upstream?.(paths) ?? []);
  const isInCore = matcherOf(cores.flatMap(({ places }) => places));
  // A folder that only looks like a copy is the user's own, if they name it.
  const isCopy = (place: string): boolean => !folder.startsWith(place);
  const upstream = [
    ...cores,
    ...copiedLibrariesIn(tree, found.own, isInCore).filter(({ places }) => places.every(isCopy)),
  ];

  const isChosen = (place: string): boolean => place.startsWith(folder) || folder.startsWith(place);
  const isTheirs = matcherOf([
    ...upstream.flatMap(({ places }) => places).filter((place) => !isChosen(place)),
    ...found.foreignPlaces.flatMap(({ path, kind }) => (kind === 'ignored' ? [] : path)),
    ...read.filter((place) => isWithin(root, place)).map((place) => `${projectPath(root, place)}/`),
  ]);
  const own = found.own.filter((file) => !isTheirs(file));
  const inside = [...found.foreign, ...found.own.filter(isTheirs)].sort();
  const foreign = [...inside, ...listOutsideFiles(root, found.links, read)];
  return { listing: { ...found, own, foreign }, upstream, isTheirs };
}

/** Tells whether a file is one of these, or lies in one that ends with a slash. */
export function matcherOf(places: readonly string[]): (file: string) => boolean {
  if (places.length === 0) return () => false;
  const known = new Set(places);
  return (file) => known.has(file) || foldersOf(file).some((folder) => known.has(`${folder}/`));
}
