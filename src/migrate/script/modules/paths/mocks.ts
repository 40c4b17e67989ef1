import { isBare, type Link } from '../../../../script/links.js';
import type { Module } from '../../../../script/module.js';
import type { ScriptProject } from '../../../../script/project.js';
import { lineOf } from '../../../../script/syntax.js';
import type { PathUse } from '../../../../script/tools/tool.js';
import type { Hold } from '../../classes.js';
import type { Move, Router } from '../routes.js';
import { obstacleToSharedFile } from './holds.js';
import { obstacleToStandIn, renamedExports, standInsFor } from './stand-ins.js';

/** Takes back the moves that a mock, a reload or a loader of folders could not follow. */
export function withdrawUnfollowed(project: ScriptProject, moves: Map<Module, Move>, router: Router): void {
  for (const [module, move] of moves) {
    const shared = move.arrangement.parts.find(({ host }) => !host);
    const hold =
      (shared && obstacleToSharedFile(project, module, shared.file)) ?? obstacleToMocks(project, module, move, router);
    if (!hold) continue;
    for (const unit of move.arrangement.unitOf.values()) unit.hold = hold;
    moves.delete(module);
  }
}

/** A mock stands for one file, so the module has to stay one file, and all its importers have to go there too. */
function obstacleToMocks(project: ScriptProject, module: Module, move: Move, router: Router): Hold | undefined {
  const importers = project.importersOf(module);
  const mocks = importers.filter(([, link]) => link.form === 'mock');
  const standIns = standInsFor(project, module);
  const placeOf = ([importer, link]: [Module, Link]): string => `${importer.file}:${lineOf(link.node)}`;
  const callOf = (mock: [Module, Link]): string => `${placeOf(mock)} ${mock[1].verb} its file by path`;
  const fileOf = ({ file, line, what }: PathUse): string => `${file}:${line} ${what}`;
  const [first] = [...mocks.map(callOf), ...standIns.map(fileOf)];
  if (first === undefined) return undefined;
  const hold = (mock: string, cause: string): Hold => ({ code: 'path-in-use', reason: `${mock}, and ${cause}` });
  for (const standIn of standIns) {
    const cause = obstacleToStandIn(project, standIn, move);
    if (cause !== undefined) return hold(fileOf(standIn), cause);
  }
  const { main, parts } = move.arrangement;
  if (!main.host || parts.some((part) => part !== main)) {
    return hold(first, 'its code would be spread over several files. Give the class a file of its own');
  }
  const isRenamed = renamedExports(move).size > 0;
  const opaque = mocks.find(([, link]) => link.escapes && isRenamed);
  if (opaque)
    return hold(
      callOf(opaque),
      'may spell its name in a way that cannot be followed. Write the stand-in out in the call',
    );

  const follows = ([importer, link]: [Module, Link]): boolean => {
    if (link.form === 'type' || link.form === 'augmentation') return true;
    if (main.file === module.file && !isRenamed) return true;
    if (!importer.isEditable) return false;
    const route = router.routeOf(importer, link);
    if (!route) return isBare(link) && router.entryOf(importer, link) === main.file;
    return route.kind === 'list' ? route.members.size === link.members.length : route.kind !== 'inline';
  };
  const straggler = importers.find((importer) => !follows(importer));
  const [loader] = project.tools.uses.filter(
    (use) => (use.effect === 'names' || use.effect === 'loads') && project.tools.applies(use, module.file),
  );
  const other = straggler ? placeOf(straggler) : loader && `${loader.file}:${loader.line}`;
  return other === undefined ? undefined : hold(first, `${other} has to go on using the old path`);
}
