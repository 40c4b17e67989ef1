import path from 'node:path';
import { foldersAbove } from '../../../../changes/paths.js';
import { extensionOf } from '../../../../script/extensions.js';
import type { Module } from '../../../../script/module.js';
import type { ScriptProject } from '../../../../script/project.js';
import type { PathUse } from '../../../../script/tools/tool.js';
import type { Hold } from '../../classes.js';
import type { Placement, Unit } from '../placement.js';

/** Holds the classes whose old or new path means something to a tool. */
export function holdForPaths(project: ScriptProject, units: readonly Unit[], placement: Placement): void {
  const { tools, listing } = project;
  const present = foldersAbove([...listing.own, ...listing.foreign]);
  for (const unit of units) {
    const { module, file, sourceRoot, segments } = unit;
    const folders = segments.slice(1).map((_, index) => placement.folderOf(sourceRoot, segments.slice(0, index + 1)));
    const indexes = folders.map((folder) => path.posix.join(folder, `index${extensionOf(file)}`));
    const newcomers = [
      ...[file, ...indexes].filter((one) => !project.modules.has(one)),
      ...folders.filter((folder) => !present.has(folder)),
    ];
    for (const use of tools.uses) {
      const sees = (one: string): boolean => tools.applies(use, one, module);
      const newcomer = use.effect === 'loads' ? newcomers.find(sees) : undefined;
      const taken = use.effect === 'needs' && file !== module.file && sees(file) ? file : newcomer;
      if (taken !== undefined) unit.isPathTaken = true;
      unit.hold ??= holdFor(use, unit, sees, taken);
    }
  }
}

function holdFor(
  use: PathUse,
  { module, file }: Unit,
  sees: (file: string) => boolean,
  taken?: string,
): Hold | undefined {
  const place = `${use.file}:${use.line} ${use.what}`;
  const isSeen = sees(module.file);
  if (use.effect === 'needs' && isSeen && !use.placeFor)
    return { code: 'path-in-use', reason: `${place}, and would miss the new path` };
  if (taken !== undefined) {
    const reason = `${place}, and would take in ${taken}. Choose another name with --map, or another folder with --to`;
    return { code: 'path-in-use', reason };
  }
  if (use.effect === 'loads' && isSeen && file === module.file) {
    return { code: 'path-in-use', reason: `${place}, and would see the new name as one more export` };
  }
  const crosses = use.effect === 'covers' ? isSeen !== sees(file) : use.effect === 'lists' && isSeen && !sees(file);
  if (!crosses) return undefined;
  const reason = `${place}, and would treat ${file} in another way. Make it cover both paths alike, or use --to`;
  return { code: 'path-in-use', reason };
}

/** What keeps a module from getting a file for the code that its classes share. */
export function obstacleToSharedFile({ tools }: ScriptProject, module: Module, shared: string): Hold | undefined {
  const use = tools.uses.find((one) => one.effect === 'loads' && tools.applies(one, shared, module));
  const reason = `${use?.file}:${use?.line} ${use?.what}, and would take in ${shared}, for the code that its classes share`;
  return use && { code: 'path-in-use', reason };
}
