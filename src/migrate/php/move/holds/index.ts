import type { Finding } from '../../../../changes/plan.js';
import { groupBy } from '../../../../collections.js';
import type { Advice } from '../../../../frameworks/advice.js';
import { foldCase } from '../../../../php/names.js';
import type { MigrationOptions } from '../../../types.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import { adviceAgainstHold, overrulingsOf, withOldPaths } from '../overruling.js';
import { Handovers } from './handovers.js';
import { FILE_READ } from './notices.js';
import { outsideSightings } from './outside-code.js';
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
  const handovers = new Handovers(codebase.program);
  const sighted = holdsOf([...outsideSightings(codebase), ...handovers.sightings], codebase.classes);
  const unaliased = unaliasedNameHolds(codebase);
  const isOverruled = overrulingsOf(options.overrule ?? []);
  let overruled = 0;
  const namespacedConstants = [...codebase.own, ...codebase.foreign]
    .flatMap(({ facts }) => facts.globals)
    .filter(({ kind, name }) => kind === 'const' && name.includes('\\'));
  const advised = groupBy(
    advice.filter((each) => each.kind === 'hold'),
    ({ subject }) => subject.declaration,
  );
  for (const candidate of candidates) {
    const sightings = sighted.get(candidate.declaration) ?? [];
    candidate.stays = sightings.filter(({ code }) => code === FILE_READ);
    const doubts = [
      ...(advised.get(candidate.declaration) ?? []).map(({ hold }) => hold),
      ...sightings.filter(({ code }) => code !== FILE_READ),
      ...unseenParentHolds(candidate, codebase),
    ];
    const holds = doubts.filter((hold) => !isOverruled.hold(candidate, withOldPaths(hold.reason, codebase)));
    const requested = options.hold?.get(candidate.from);
    candidate.hold =
      holds.find(({ withoutAlias }) => withoutAlias) ??
      (options.aliasOnly ? { code: 'alias-only', reason: 'Only aliases were asked for.' } : undefined) ??
      (requested === undefined ? undefined : { code: 'fails-verification', reason: requested }) ??
      structureHold(candidate, codebase) ??
      shadowHold(candidate, namespacedConstants) ??
      unaliased.get(foldCase(candidate.from)) ??
      holds[0];
    if (candidate.hold && holds.includes(candidate.hold))
      candidate.overruling = adviceAgainstHold(candidate, candidate.hold.reason, codebase);
    if (!candidate.hold && doubts.length > 0) overruled++;
  }
  mixedStatementHolds(candidates);
  return { findings: candidates.some(({ hold }) => !hold) ? handovers.findings() : [], overruled };
}
