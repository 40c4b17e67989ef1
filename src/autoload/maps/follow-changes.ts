import type { FileChange, Tree } from '../../changes/tree.js';
import { isSideFile } from '../../php/php-files.js';
import { differencesOf } from './compare.js';
import { type Candidate, CLASS_FILE, MapContents } from './contents.js';
import { type ExistingMap, openMap } from './existing.js';
import { editMap } from './write-map.js';

/** Carries planned changes over into one map. Entries of files that the plan leaves alone stay as they are. */
export function followChanges(tree: Tree, file: string, changes: readonly FileChange[]): void {
  const map = openMap(tree, file);
  if (!map) return;
  const before = new Map(changes.map((change) => [change.file, change.before?.content]));
  const contents = new MapContents(tree.root, map.scope, (place) => tree.readText(place, 'latin1'));
  const earlier = new MapContents(tree.root, map.scope, (place) => before.get(place)?.toString('latin1'));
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
    return belongsIn(map, contents, place) && !found.some(({ key }) => unlisted.has(key)) ? found : [];
  });
  const differences = differencesOf(map, contents, candidates, (place) => before.has(place));
  if (differences.length > 0) tree.write(file, Buffer.from(editMap(tree.root, map, differences), 'latin1'));
}

/** Another tool's map gets tests only if it has some. */
export function belongsIn(map: ExistingMap, contents: MapContents, file: string): boolean {
  if (!contents.covers(file)) return false;
  return map.isOurs || !isSideFile(file) || map.entries.some((entry) => isSideFile(entry.file ?? ''));
}
