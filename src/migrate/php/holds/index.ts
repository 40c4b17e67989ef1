import { foldCase } from '../../../php/names.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';
import type { Candidate, Hold } from '../migration.js';
import { outsideReaderHolds, unseenParentHold } from './outside-code.js';
import { storageHolds } from './storage.js';
import { mixedStatementHolds, structureHold } from './structure.js';
import { testDiscoveryHold } from './test-discovery.js';

/** Marks the candidates that cannot be shown to move safely. */
export function applyHolds(candidates: readonly Candidate[], codebase: Codebase, options: MigrationOptions): void {
  const byName = new Map([...storageHolds(codebase, options.stored ?? []), ...outsideReaderHolds(codebase)]);
  const namespacedGlobals = [...codebase.own, ...codebase.foreign]
    .flatMap(({ facts }) => facts.globals)
    .filter(({ name }) => name.includes('\\'));
  for (const candidate of candidates) {
    const requested = options.hold?.get(candidate.from);
    const asked: Hold | undefined =
      requested === undefined ? undefined : { code: 'fails-verification', reason: requested };
    candidate.hold =
      testDiscoveryHold(candidate, codebase) ??
      (options.aliasOnly ? { code: 'alias-only', reason: 'Only aliases were asked for.' } : undefined) ??
      asked ??
      structureHold(candidate, codebase, namespacedGlobals) ??
      byName.get(foldCase(candidate.from)) ??
      unseenParentHold(candidate, codebase);
  }
  mixedStatementHolds(candidates);
}
