import type { FileChange, Tree } from '../changes/tree.js';
import { SOURCE_ENCODING } from '../php/literals.js';
import type { FileListing } from '../project/files.js';
import { walk } from '../project/walk.js';
import { differencesOf } from './maps/compare.js';
import { type Candidate, CLASS_FILE, MapContents } from './maps/contents.js';
import { kindOfMapNamed, mayList, openMap } from './maps/scope.js';
import { editMap } from './maps/write-map.js';

/** The project's files that are named like a class map or a template map. */
export function findMapFiles(root: string): string[] {
  const accepts = (name: string): boolean => kindOfMapNamed(name) !== undefined;
  return walk(root, '', { accepts, followsLinks: false, skips: ['vendor'], isLenient: true });
}

/**
 * Brings the project's class maps and template maps in line with what the tree plans. Call it after the last edit.
 * @param listing Where there are no maps, it saves the one cost: listing the project's own folders.
 */
export function refreshMaps(tree: Tree, listing?: FileListing): void {
  if (listing && !listing.own.some(isProjectMap) && !listing.foreign.some(isProjectMap)) return;
  const maps = findMapFiles(tree.root);
  if (maps.length === 0) return;
  const changes = tree.changes();
  for (const file of maps) followChanges(tree, file, changes);
}

function isProjectMap(file: string): boolean {
  return kindOfMapNamed(file.slice(file.lastIndexOf('/') + 1)) !== undefined && !`/${file}`.includes('/vendor/');
}

/** Carries planned changes over into one map. Entries of files that the plan leaves alone stay as they are. */
function followChanges(tree: Tree, file: string, changes: readonly FileChange[]): void {
  const map = openMap(tree, file);
  if (!map) return;
  const before = new Map(changes.map((change) => [change.file, change.before?.content]));
  const contents = new MapContents(tree.root, map.scope, (place) => tree.readText(place, SOURCE_ENCODING));
  const earlier = new MapContents(tree.root, map.scope, (place) => before.get(place)?.toString(SOURCE_ENCODING));
  const listed = new Set(
    map.entries.flatMap((entry) => (entry.file && before.has(entry.file) ? (entry.key ?? []) : [])),
  );
  const isClassMap = map.scope.kind === 'class';

  // Someone chose to leave these out of a map of their own.
  const unlisted = new Set(
    map.isOurs ? [] : [...before.keys()].flatMap((place) => earlier.candidatesIn(place).map(({ key }) => key)),
  );
  const candidates = [...before.keys()].flatMap((place): Candidate[] => {
    if (isClassMap ? !CLASS_FILE.test(place) : !contents.covers(place)) return [];
    const found = contents.candidatesIn(place);
    // A listed class takes its other names along, also where it moves out of the map's folders.
    if (found.some(({ key }) => listed.has(key))) return found;
    return contents.covers(place) && mayList(map, place) && !found.some(({ key }) => unlisted.has(key)) ? found : [];
  });
  const differences = differencesOf(map.entries, contents, candidates, (place) => before.has(place));
  if (differences.length > 0) tree.write(file, Buffer.from(editMap(tree.root, map, differences), SOURCE_ENCODING));
}
