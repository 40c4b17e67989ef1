import type { Tree } from '../changes/tree.js';
import type { FileListing } from '../project/files.js';
import { kindOfMapNamed } from './maps/scope.js';
import { walk } from '../project/walk.js';

/** The project's files that are named like a class map or a template map. */
export function findMapFiles(root: string): string[] {
  const accepts = (name: string): boolean => kindOfMapNamed(name) !== undefined;
  return walk(root, '', { accepts, followsLinks: false, skips: ['vendor'], isLenient: true });
}

/**
 * Brings the project's class maps and template maps in line with what the tree plans. Call it after the last edit.
 * @param listing Where there are no maps, it saves the one cost: listing the project's own folders.
 */
export async function refreshMaps(tree: Tree, listing?: FileListing): Promise<void> {
  if (listing && !listing.own.some(isProjectMap) && !listing.foreign.some(isProjectMap)) return;
  const maps = findMapFiles(tree.root);
  if (maps.length === 0) return;
  const { followChanges } = await import('./maps/follow-changes.js');
  const changes = tree.changes();
  for (const file of maps) followChanges(tree, file, changes);
}

function isProjectMap(file: string): boolean {
  return kindOfMapNamed(file.slice(file.lastIndexOf('/') + 1)) !== undefined && !`/${file}`.includes('/vendor/');
}
