import { findNodeAtLocation, type Node } from 'jsonc-parser';
import type { Tree } from '../../changes/tree.js';
import { editJson, removalOf } from '../../project/json-file.js';
import { isInFolder, joinPath } from '../../project/walk.js';
import type { Removal } from './hook.js';

export function isRemoved({ modules }: Pick<Removal, 'modules'>, place: string): boolean {
  return modules.some(({ folder }) => isInFolder(folder, joinPath(place)));
}

/** Removes the scripts of composer.json or package.json that do nothing but run a removed file. */
export function removeScripts(tree: Tree, file: string, removal: Removal): void {
  removeStrings(tree, file, 'scripts', (script) => {
    const place = /^(?:@?php|tsx|node) (\S+)$/.exec(script)?.[1];
    return place !== undefined && isRemoved(removal, place);
  });
}

/** Removes each string under a key of a JSON file that matches, with its property. Returns whether there was one. */
export function removeStrings(tree: Tree, file: string, key: string, matches: (text: string) => boolean): boolean {
  const search = (node: Node | undefined): Node | undefined => {
    if (node?.type === 'string') return matches(String(node.value)) ? node : undefined;
    const values = node?.type === 'property' ? node.children?.slice(1) : node?.children;
    return values?.map(search).find((found) => found !== undefined);
  };
  const before = tree.read(file);
  if (!before) return false;
  editJson(tree, file, (_, root) => {
    const found = search(findNodeAtLocation(root, [key]));
    return found && removalOf(found.parent?.type === 'property' ? found.parent : found);
  });
  if (tree.read(file) === before) return false;
  removeStrings(tree, file, key, matches);
  return true;
}
