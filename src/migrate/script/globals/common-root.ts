import { isBuiltIn } from '../../../script/compiler.js';
import type { MigrationOptions } from '../../types.js';
import type { LegacyClass } from '../classes.js';
import type { GlobalScope } from './scope.js';

const ROOTS = ['App', 'Legacy', 'LegacyApp'];

/**
 * One root for the classes of all global scripts, where some cannot have their first word for it, as `Window_Base`.
 * @param classes All of them, whichever this run moves, named without a root.
 */
export function commonRootFor(
  classes: readonly LegacyClass[],
  scope: GlobalScope,
  { rootNamespace }: MigrationOptions,
): { root: string; note: string } | undefined {
  if (rootNamespace !== undefined) return undefined;
  const firstWords = new Set(
    classes.flatMap(({ name, segments: [first = ''] }) => (name.startsWith(`${first}_`) ? first : [])),
  );
  const taken = [...firstWords].find(isBuiltIn) ?? [...firstWords].find(scope.ownerOf);
  // Once classes have names without such a root, a new one would split the project.
  const isOpen = (root: string): boolean => (scope.ownRoots.size > 0 ? scope.ownRoots.has(root) : !scope.ownerOf(root));
  const root = taken && ROOTS.find((candidate) => !firstWords.has(candidate) && isOpen(candidate));
  if (!root) return undefined;
  const note = `${taken} is ${scope.ownerOf(taken)}, so all new names of global scripts start with ${root}, as with --root ${root}. That flag chooses another root.`;
  return { root, note };
}
