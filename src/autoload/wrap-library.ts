import { projectPath } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { type MapPlan, planMap } from './maps/plan-map.js';

/**
 * Plans the class map of a module that wraps a library. The library stays where it is.
 * @param library Absolute.
 * @param mapFile Relative to the root. A map that is there keeps its entries.
 */
export function planLibraryMap(tree: Tree, library: string, mapFile: string): MapPlan {
  const folder = projectPath(tree.root, library);
  const plan = planMap(tree, mapFile, { kind: 'class', folders: [folder], exclude: [] }, 'append');
  if (plan.entries.size > 0) return plan;
  throw new ModwrightError(
    'no-classes',
    `No .php or .inc file in ${library} declares a class.`,
    "Give --wrap the folder that holds the library's class files.",
  );
}
