import { choicesIn } from '../choices.js';
import { planMigration } from '../plan.js';
import type { MigrationOptions, MigrationPlan } from '../types.js';
import { bisect } from './bisect.js';
import type { TestFailure } from './checks.js';
import { type TrialOptions, Trials, type Verification } from './trials.js';

export interface TestedMigration {
  /** The plan that was kept, or else the one that failed. */
  plan: MigrationPlan;
  verification: Verification;
}

/** Applies a migration only as far as the project's own tests and pages stay as good as they were. */
export async function migrateWithTests(
  reviewed: MigrationPlan,
  options: MigrationOptions,
  verify: TrialOptions & { bisect: boolean },
): Promise<TestedMigration> {
  const trials = await Trials.start(reviewed.tree.root, verify);
  const planHolding = (hold: Iterable<[string, string]>): Promise<MigrationPlan> =>
    planMigration({
      ...options,
      language: reviewed.language,
      exclude: [...options.exclude, ...trials.litterGlobs()],
      remember: choicesIn(options),
      hold: new Map([...(options.hold ?? []), ...hold]),
    });

  let plan = trials.isStale(reviewed) ? await planHolding([]) : reviewed;
  let failure = await trials.attempt(plan, 'with the migration', { keepIfGood: true });
  const notes: string[] = [];
  const culprits = new Map<string, TestFailure>();
  const names = plan.classes.flatMap(({ from, status }) => (status === 'migrated' ? from : [])).sort();
  const attemptOnly = async (moving: readonly string[], isLast: boolean): Promise<TestFailure | undefined> => {
    const isMoving = new Set(moving);
    const held = names.filter((name) => !isMoving.has(name));
    const candidate = await planHolding(held.map((name) => [name, reasonOf(culprits.get(name))]));
    const purpose = `with ${moving.length} of ${names.length} classes moved`;
    const outcome = await trials.attempt(candidate, purpose, { keepIfGood: isLast });
    if (isLast && !outcome) plan = candidate;
    return outcome;
  };
  if (failure && verify.bisect && names.length > 0) {
    failure = (await attemptOnly([], false)) ?? (await bisect(names, failure, culprits, attemptOnly));
    if (failure)
      notes.push('No class explains it. The tests or pages may be flaky, or depend on what a run leaves behind.');
  }

  return {
    plan: { ...plan, findings: [...plan.findings, ...trials.setAside] },
    verification: trials.verification(failure, culprits, notes),
  };
}

function reasonOf(failure: TestFailure | undefined): string {
  return failure ? `when it moves, ${failure.reason}` : 'it is not part of this trial';
}
