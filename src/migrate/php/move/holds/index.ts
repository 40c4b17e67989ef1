import { groupBy } from '../../../../collections.js';
import type { Advice, Hold } from '../../../../frameworks/advice.js';
import { foldCase } from '../../../../php/names.js';
import type { MigrationOptions } from '../../../types.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import { findStoredClasses, type StoredClass } from '../stored-objects.js';
import { outsideReaderHolds, testDiscoveryHold, unseenParentHold } from './outside-code.js';
import { mixedStatementHolds, shadowHold, structureHold } from './structure.js';
import { unaliasedNameHolds } from './unaliased-names.js';

/** Marks the candidates that cannot be shown to move safely, and those that move with a repair for stored objects. */
export function applyHolds(
  candidates: readonly Candidate[],
  advice: readonly Advice[],
  codebase: Codebase,
  options: MigrationOptions,
): void {
  const stored = findStoredClasses(codebase, options.stored ?? []);
  const byName = new Map([...outsideReaderHolds(codebase), ...unaliasedNameHolds(codebase)]);
  const namespacedGlobals = [...codebase.own, ...codebase.foreign]
    .flatMap(({ facts }) => facts.globals)
    .filter(({ name }) => name.includes('\\'));
  const advised = groupBy(
    advice.filter((each) => each.kind === 'hold'),
    ({ subject }) => subject.declaration,
  );
  for (const candidate of candidates) {
    const holds = (advised.get(candidate.declaration) ?? []).map(({ hold }) => hold);
    const requested = options.hold?.get(candidate.from);
    candidate.hold =
      holds.find(({ withoutAlias }) => withoutAlias) ??
      testDiscoveryHold(candidate, codebase) ??
      (options.aliasOnly ? { code: 'alias-only', reason: 'Only aliases were asked for.' } : undefined) ??
      (requested === undefined ? undefined : { code: 'fails-verification', reason: requested }) ??
      structureHold(candidate, codebase) ??
      shadowHold(candidate, namespacedGlobals) ??
      holds[0] ??
      byName.get(foldCase(candidate.from)) ??
      storageHold(stored.get(candidate.declaration)) ??
      unseenParentHold(candidate, codebase);
  }
  mixedStatementHolds(candidates);

  const moving = candidates.filter(({ hold, declaration }) => !hold && stored.has(declaration));
  const repaired = new Set(moving.map(({ from }) => foldCase(from)));
  const isRepaired = (name: string): boolean => repaired.has(foldCase(name));
  for (const candidate of candidates.filter(({ from }) => isRepaired(from)))
    candidate.restoresProperties = !codebase.classes.ancestorsOf(candidate.declaration).some(isRepaired);
}

function storageHold(stored: StoredClass | undefined): Hold | undefined {
  if (!stored || (stored.isRepairable && !stored.isReadOutside)) return undefined;
  const reason = `Its objects may be stored (${stored.cause}), and would lose their private properties. Make those protected, and run again once the stored objects are renewed.`;
  return { code: 'stored-object', reason };
}
