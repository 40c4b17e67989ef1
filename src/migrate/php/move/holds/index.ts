import type { Finding } from '../../../../changes/plan.js';
import { groupBy } from '../../../../collections.js';
import type { Advice, Hold } from '../../../../frameworks/advice.js';
import { foldCase } from '../../../../php/names.js';
import type { MigrationOptions } from '../../../types.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import { findStoredClasses, type StoredClass } from '../stored-objects.js';
import { Handovers } from './handovers.js';
import { outsideSightings, testDiscoveryHold } from './outside-code.js';
import { overrulerOf } from './overruling.js';
import { holdsOf } from './sighting.js';
import { unseenParentHolds } from './unknown-code.js';
import { mixedStatementHolds, shadowHold, structureHold } from './structure.js';
import { unaliasedNameHolds } from './unaliased-names.js';

/** What there is to say beside the holds themselves. */
export interface HoldOutcome {
  findings: Finding[];
  /** How many classes move only on the user's word. */
  overruled: number;
}

/** Marks the candidates that cannot be shown to move safely. */
export function applyHolds(
  candidates: readonly Candidate[],
  advice: readonly Advice[],
  codebase: Codebase,
  options: MigrationOptions,
): HoldOutcome {
  if (candidates.length === 0) return { findings: [], overruled: 0 };
  const stored = findStoredClasses(codebase, options.stored ?? []);
  const handovers = new Handovers(codebase.program);
  const sighted = holdsOf([...outsideSightings(codebase), ...handovers.sightings], codebase.classes);
  const unaliased = unaliasedNameHolds(codebase);
  const isOverruled = overrulerOf(options.overrule ?? []);
  let overruled = 0;
  const namespacedGlobals = [...codebase.own, ...codebase.foreign]
    .flatMap(({ facts }) => facts.globals)
    .filter(({ name }) => name.includes('\\'));
  const advised = groupBy(
    advice.filter((each) => each.kind === 'hold'),
    ({ subject }) => subject.declaration,
  );
  for (const candidate of candidates) {
    const doubts = [
      ...(advised.get(candidate.declaration) ?? []).map(({ hold }) => hold),
      ...(sighted.get(candidate.declaration) ?? []),
      ...unseenParentHolds(candidate, codebase),
    ];
    const holds = doubts.filter((hold) => !isOverruled(candidate, hold));
    const requested = options.hold?.get(candidate.from);
    candidate.hold =
      holds.find(({ withoutAlias }) => withoutAlias) ??
      testDiscoveryHold(candidate, codebase) ??
      (options.aliasOnly ? { code: 'alias-only', reason: 'Only aliases were asked for.' } : undefined) ??
      (requested === undefined ? undefined : { code: 'fails-verification', reason: requested }) ??
      structureHold(candidate, codebase) ??
      shadowHold(candidate, namespacedGlobals) ??
      unaliased.get(foldCase(candidate.from)) ??
      holds[0] ??
      storageHold(stored.get(candidate.declaration));
    if (!candidate.hold && doubts.length > 0) overruled++;
  }
  mixedStatementHolds(candidates);

  const moving = candidates.filter(({ hold, declaration }) => !hold && stored.has(declaration));
  const repaired = new Set(moving.map(({ from }) => foldCase(from)));
  const isRepaired = (name: string): boolean => repaired.has(foldCase(name));
  for (const candidate of candidates.filter(({ from }) => isRepaired(from)))
    candidate.restoresProperties = !codebase.classes.ancestorsOf(candidate.declaration).some(isRepaired);
  return { findings: candidates.some(({ hold }) => !hold) ? handovers.findings() : [], overruled };
}

function storageHold(stored: StoredClass | undefined): Hold | undefined {
  if (!stored || (stored.isRepairable && !stored.isReadOutside)) return undefined;
  const reason = `Its objects may be stored (${stored.cause}), and would lose their private properties. Make those protected, and run again once the stored objects are renewed.`;
  return { code: 'stored-object', reason };
}
