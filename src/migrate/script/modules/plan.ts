import { groupBy } from '../../../collections.js';
import { isValue } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import type { Link } from '../../../script/links.js';
import { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { Specifiers } from '../../../script/specifiers.js';
import { lineOf } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import { type IndexMember, planIndexes } from '../indexes/plan.js';
import { printForwarder } from '../print/forwarders.js';
import { PartPrinter } from '../print/part-printer.js';
import { type Migration, Rewrite } from '../print/rewrite.js';
import { Ancestry } from './ancestry.js';
import { Arrangement } from './arrangement.js';
import { DeclaredNames } from './declared-names.js';
import { keepLoadedInFile } from './loaded-classes.js';
import { Locations } from './location.js';
import type { ModulePlan } from './module-plan.js';
import { NameReads } from './name-reads.js';
import { holdForPaths } from './paths/holds.js';
import { withdrawUnfollowed } from './paths/mocks.js';
import { moveStandIns } from './paths/stand-ins.js';
import type { Placement, Unit } from './placement.js';
import { type Move, type Route, Router } from './routes.js';
import { chooseStrategy, type Surroundings } from './strategy.js';

/** Moves the classes of modules, and makes their importers follow. Sets `hold` on those that cannot move. */
export function planModules(project: ScriptProject, units: readonly Unit[], placement: Placement): ModulePlan {
  const plan: ModulePlan = { files: new Map(), findings: [], homes: new Map() };
  if (units.length === 0) return plan;
  const around = { project, order: new LoadOrder(project) };
  const ancestry = new Ancestry(project);
  const nameReads = new NameReads(project, ancestry, units);
  for (const unit of units) unit.hold ??= nameReads.obstacleFor(unit);
  const inOwnFile = keepLoadedInFile(project, units, nameReads);
  holdForPaths(
    project,
    units.filter((unit) => !inOwnFile.has(unit)),
    placement,
  );

  const moves = arrange(units, placement, around);
  const router = new Router(around, moves);
  withdrawUnfollowed(project, moves, router);
  const plannedFiles = [
    ...units.map(({ file }) => file),
    ...[...moves.values()].flatMap(({ arrangement }) => arrangement.parts.map(({ file }) => file)),
  ];
  const migration = {
    ...around,
    ancestry,
    nameReads,
    router,
    specifiers: new Specifiers(project, plannedFiles),
  };
  for (const module of project.modules.values()) {
    if (module.isEditable) rewriteModule(migration, module, moves.get(module), plan);
  }
  plan.removed = moveStandIns(project, moves, plan);
  const members = units.flatMap((unit) => offerClass(migration, unit, moves.get(unit.module), plan) ?? []);
  planIndexes(migration, placement, members, plan);
  for (const [{ hold }, finding] of inOwnFile) if (!hold) plan.findings.push(finding);
  return plan;
}

/** Makes imports follow a router, where no class moves. */
export function rewriteImporters(
  around: Surroundings,
  router: Router,
  specifiers = new Specifiers(around.project, []),
): ModulePlan['files'] {
  const { project } = around;
  const plan: ModulePlan = { files: new Map(), findings: [], homes: new Map() };
  const ancestry = new Ancestry(project);
  const nameReads = new NameReads(project, ancestry);
  const migration = { ...around, ancestry, nameReads, router, specifiers };
  for (const module of project.modules.values())
    if (module.isEditable) rewriteModule(migration, module, undefined, plan);
  return plan.files;
}

function arrange(units: readonly Unit[], placement: Placement, around: Surroundings): Map<Module, Move> {
  const moves = new Map<Module, Move>();
  for (const [module, own] of groupBy(units, (unit) => unit.module)) {
    const locations = new Locations(module);
    const strategy = chooseStrategy(module, own, locations, around);
    if (!strategy) continue;
    const arrangement = new Arrangement(module, around, {
      strategy,
      locations,
      sharedFile: placement.sharedFileOf(module),
    });
    moves.set(module, { arrangement, names: new DeclaredNames(arrangement) });
  }
  return moves;
}

function rewriteModule(migration: Migration, module: Module, move: Move | undefined, plan: ModulePlan): void {
  const { router, project } = migration;
  const routes = new Map<Link, Route>();
  for (const link of module.links) {
    const route = router.routeOf(module, link);
    // Evaluated code can ask a module object for any old name.
    const isInSight = link.holder !== undefined && module.evaluations.length > 0;
    if (route && (route.whole || !isInSight)) routes.set(link, route);
  }
  if (!move && routes.size === 0 && !module.links.some((link) => router.entryOf(module, link))) return;

  const arrangement = move?.arrangement ?? new Arrangement(module, migration);
  const rewrite = new Rewrite(migration, arrangement, move?.names ?? new DeclaredNames(arrangement), routes);
  for (const part of arrangement.all) {
    const text = new PartPrinter(rewrite, part).print();
    if (part.file !== module.file || text !== module.text) plan.files.set(part.file, { text, origin: module });
  }
  const [evaluation] = module.evaluations;
  if (evaluation) {
    const message = 'eval() can use any name of this file, so the file goes on calling its classes by their old names.';
    plan.findings.push({ code: 'old-name-kept', file: module.file, line: lineOf(evaluation), message });
  }
  for (const link of rewrite.anchors) {
    const message = `It still loads ${project.fileOf(link)}, for side effects that the new paths do not have.`;
    plan.findings.push({ code: 'side-effects-stay', file: module.file, line: lineOf(link.node), message });
  }
}

/** Sees to it that a class can be imported from its new path, wherever it is declared. */
function offerClass(
  migration: Migration,
  unit: Unit,
  move: Move | undefined,
  plan: ModulePlan,
): IndexMember | undefined {
  const { module, binding } = unit;
  const part = move?.arrangement.partOf(binding);
  const member = (name: string): IndexMember => ({ unit, exportName: name, isType: !isValue(binding) });
  plan.homes.set(unit, part?.file ?? module.file);

  if (unit.inOwnFile) return undefined;
  if (move && part && !unit.hold) {
    const name = move.names.exportOf(binding);
    if (part.host === unit) return member(name);
    plan.files.set(unit.file, { text: printForwarder(migration, unit, part.file, name), origin: module });
    const company = part.host
      ? `with ${part.host.name} in ${part.file}`
      : `in ${part.file}, with the code that it is bound up with`;
    const message = `${unit.name} stays ${company}: apart, their files would need each other while they load. ${unit.file} exports it.`;
    plan.findings.push({ code: 'kept-together', file: module.file, line: lineOf(unit.node), message });
    return member(shortNameOf(unit));
  }

  const entries = [...module.exports.values()].filter((entry) => entry.binding === binding);
  const entry = entries.find(({ name }) => name === unit.name) ?? entries[0];
  if (!entry || unit.isPathTaken || unit.file === module.file) return undefined;
  if (!migration.project.modules.has(unit.file)) {
    plan.files.set(unit.file, { text: printForwarder(migration, unit, module.file, entry.name), origin: module });
  }
  return member(entry.name === WHOLE_MODULE ? WHOLE_MODULE : shortNameOf(unit));
}
