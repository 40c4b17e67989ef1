import type { Tree } from '../../../../changes/tree.js';
import type { Forwarder } from '../../../../php/forwarders.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import type { Codebase } from '../../codebase.js';
import { removeEmptyPlaces } from '../composer-entries.js';
import type { Dependency } from '../dependencies/dependency.js';
import { NEW_RULE } from '../dependencies/loading.js';
import { moveKeptFiles, movesOf } from './kept-files.js';
import { addLoader, addToComposer, isLeftToComposer } from './new-rules.js';

/**
 * Moves the files that were kept in place, and adds the rules for the classes that only the map loaded.
 * Call it once the sources are written. It returns the files that have moved.
 * @param codebase As it was read.
 */
export function finishLoading(
  codebase: Codebase,
  tree: Tree,
  mendable: readonly Dependency[],
  { isRetired, gone }: { isRetired: (entry: LegacyEntry) => boolean; gone: readonly LegacyEntry[] },
): Forwarder[] {
  const { classes, files } = codebase;
  const moves = gone.flatMap((entry) => movesOf(codebase).get(entry) ?? []);
  if (moves.length > 0) moveKeptFiles(codebase, tree, moves);

  const needy = new Set(mendable.flatMap(({ mend, entries }) => (mend?.what === NEW_RULE ? entries : [])));
  const placed = [...needy].flatMap((entry) => {
    const present = classes.find(entry.to)?.file.path;
    if (present === undefined) return [];
    const path = moves.find((move) => move.path === present)?.target ?? present;
    const isForComposer = isLeftToComposer(codebase, present, entry.isComposerLoaded);
    return { entry, name: entry.to, path, isTest: files.isTest(present), isForComposer };
  });
  const forLoader = placed.filter(({ isForComposer }) => !isForComposer);
  addToComposer(
    tree,
    placed.filter(({ entry, isForComposer }) => isForComposer && isRetired(entry)),
  );
  // It serves the names that are still kept too, so that a later run needs no second file.
  if (forLoader.some(({ entry }) => isRetired(entry))) addLoader(codebase, tree, forLoader);
  removeEmptyPlaces(codebase, tree);
  return moves;
}
