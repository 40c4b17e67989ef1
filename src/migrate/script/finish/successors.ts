import { isBuiltIn } from '../../../script/compiler.js';
import { reachableFrom } from '../../../script/graphs.js';
import type { Module } from '../../../script/module.js';
import { isLegacyName } from '../../naming.js';
import { shortNameOf } from '../classes.js';
import { firstOf, longerNamesFor } from '../modules/declared-names.js';
import { exportOf, homeOf, withStarTargets } from './forwards.js';
import type { Alias, Leftovers, Moved } from './leftovers.js';
import { aliasesOf } from './module-needs.js';

/**
 * The name under which a module offers a class once the old one is gone. It must be free wherever `export *` takes it.
 * @returns `isNew` unless the module has that export already.
 */
export function successorOf(leftovers: Leftovers, { module, entry, moved }: Alias): { name: string; isNew: boolean } {
  const { project } = leftovers;
  if (entry.name !== moved.name) return { name: entry.name, isNew: true };
  const offersIt = (at: Module, name: string): boolean =>
    homeOf(project, exportOf(project, at, name))?.binding === moved.binding;
  const offered = project.starNamesOf(module) ?? [...module.exports.keys()];
  const twin = offered.find((name) => name !== 'default' && !isLegacyName(name) && offersIt(module, name));
  if (twin !== undefined) return { name: twin, isNew: false };

  const mayPassOn = ({ starExports, isEsModule }: Module): boolean => starExports.length > 0 || !isEsModule;
  const takersOf = (at: Module): Module[] =>
    project.importersOf(at).flatMap(([importer, link]) => (link.escapes && mayPassOn(importer) ? importer : []));
  const family = [...withStarTargets(project, reachableFrom([module], takersOf))];
  const rivals = aliasesOf(leftovers, family).filter((other) => other.moved !== moved);
  const isTaken = (name: string): boolean =>
    family.some((at) => at.exports.has(name) && !offersIt(at, name)) || rivals.some((at) => isNameFor(at.moved, name));
  const isFree = (name: string): boolean => !isBuiltIn(name) && !isTaken(name);
  const short = shortNameOf(moved);
  return { name: isFree(short) ? short : firstOf(longerNamesFor(moved), isFree), isNew: true };
}

/** `Item`, `CartItem` or `ShopCartItem`. */
export function isNameFor({ segments }: Pick<Moved, 'segments'>, name: string): boolean {
  return segments.some((_, from) => segments.slice(from).join('') === name);
}
