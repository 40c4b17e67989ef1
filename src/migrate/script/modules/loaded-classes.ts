import type { Finding } from '../../../changes/plan.js';
import { groupBy } from '../../../collections.js';
import type { ScriptProject } from '../../../script/project.js';
import { lineOf } from '../../../script/syntax.js';
import { loaderOf, type NameReads } from './name-reads.js';
import type { Unit } from './placement.js';

/**
 * Keeps an entity or a migration in the file that its package finds by a glob. Moved, it would need a shim there for good.
 * @returns A finding for each, to report if it is renamed.
 */
export function keepLoadedInFile(
  project: ScriptProject,
  units: readonly Unit[],
  nameReads: NameReads,
): Map<Unit, Finding> {
  const findings = new Map<Unit, Finding>();
  const claimed = units.filter((unit) => (!unit.hold || unit.hold.code === 'path-taken') && nameReads.claimOn(unit));
  for (const [module, [unit, another]] of groupBy(claimed, (at) => at.module)) {
    const loader = loaderOf(project, module);
    const refusesAlias = nameReads.claimOn(unit)?.refusesAlias;
    const isShared = another !== undefined || units.some((other) => other !== unit && other.file === module.file);
    if (!loader || isShared || (refusesAlias && project.importersOf(module).length > 0)) continue;
    Object.assign(unit, { file: module.file, isPathTaken: false, hold: undefined });
    unit.inOwnFile = refusesAlias ? 'new-name' : 'both-names';
    const message = `${unit.name} is renamed in its present file, as ${loader.file}:${loader.line} ${loader.what}.`;
    findings.set(unit, { code: 'no-dotted-name', file: module.file, line: lineOf(unit.node), message });
  }
  return findings;
}
