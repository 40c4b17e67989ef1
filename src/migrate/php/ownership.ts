import { foldersOf, isWithin, projectPath } from '../../changes/paths.js';
import type { Tree } from '../../changes/tree.js';
import type { Upstream } from '../../frameworks/framework.js';
import { FRAMEWORKS } from '../../frameworks/index.js';
import type { FileListing, ProjectListing } from '../../project/files.js';
import { listOutsideFiles } from '../../project/outside-files.js';

/** Which files are the user's, and which are other people's. */
export interface Ownership {
  listing: FileListing;
  /** Frameworks and libraries of which the project has a copy, whether or not this command may edit them. */
  upstream: Upstream[];
  /** Whether a path lies in code that is only read. The file need not exist. */
  isTheirs: (file: string) => boolean;
}

/**
 * @param folder The one that the command was given, as the start of its files' paths.
 * @param read Further folders to read, absolute and real.
 */
export function ownershipOf(tree: Tree, found: ProjectListing, folder: string, read: readonly string[]): Ownership {
  const { root } = tree;
  const paths = new Set([...found.own, ...found.foreign]);
  const upstream = FRAMEWORKS.flatMap((framework) => framework.upstream?.(paths) ?? []);
  const isChosen = (place: string): boolean => place.startsWith(folder) || folder.startsWith(place);
  const isTheirs = matcherOf([
    ...upstream.flatMap(({ places }) => places).filter((place) => !isChosen(place)),
    ...read.filter((place) => isWithin(root, place)).map((place) => `${projectPath(root, place)}/`),
  ]);
  const own = found.own.filter((file) => !isTheirs(file));
  const foreign = [...found.foreign, ...found.own.filter(isTheirs)].sort();
  return { listing: { own, foreign: [...foreign, ...listOutsideFiles(root, found.links, read)] }, upstream, isTheirs };
}

/** Tells whether a file is one of these, or lies in one that ends with a slash. */
export function matcherOf(places: readonly string[]): (file: string) => boolean {
  if (places.length === 0) return () => false;
  const known = new Set(places);
  return (file) => known.has(file) || foldersOf(file).some((folder) => known.has(`${folder}/`));
}
