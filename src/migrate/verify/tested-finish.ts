import { count } from '../../counting.js';
import type { Finalization, FinalizePlan } from '../finish/types.js';
import { bisect } from './bisect.js';
import type { TestFailure } from './checks.js';
import { type TrialOptions, Trials, type Verification } from './trials.js';

export interface TestedFinish {
  /** The plan that was kept, or else the one that failed. */
  plan: FinalizePlan;
  verification: Verification;
}

export interface FinishOptions extends TrialOptions {
  bisect: boolean;
  /** Adds to each plan what the command writes besides. */
  complete: (plan: FinalizePlan) => void;
  /** Searches the project again, leaving out some more files. */
  reread: (exclude: string[]) => Promise<Finalization>;
}

/**
 * Retires old names only as far as the project's own tests and pages stay as good as they were.
 * @param first The plan of `reviewed` that keeps nothing for the tests, completed already.
 */
export async function finishWithTests(
  reviewed: Finalization,
  first: FinalizePlan,
  verify: FinishOptions,
): Promise<TestedFinish> {
  const trials = await Trials.start(first.tree.root, verify);
  const finalization = trials.isStale(first) ? await verify.reread(trials.litterGlobs()) : reviewed;
  const planKeeping = (kept: Iterable<string>, asAliases: readonly string[] = []): FinalizePlan => {
    const planned = finalization.plan(
      new Map([...kept].map((name) => [name, asAliases.includes(name) ? 'alias' : 'shims'])),
    );
    verify.complete(planned);
    return planned;
  };
  let plan = finalization === reviewed ? first : planKeeping([]);
  const names = plan.affected;
  const purposeOf = ({ affected }: FinalizePlan): string =>
    affected.length === names.length
      ? 'with the changes'
      : `with ${count(names.length - affected.length, 'more old name')} kept`;

  // Names that go together give the same plan for several choices.
  const outcomes = new Map<string, TestFailure | undefined>();
  const attemptKeeping = async (kept: Iterable<string>, asAliases?: string[]): Promise<TestFailure | undefined> => {
    const candidate = planKeeping(kept, asAliases);
    const key = keyOf(candidate);
    if (!outcomes.has(key)) outcomes.set(key, await trials.attempt(candidate, purposeOf(candidate)));
    return outcomes.get(key);
  };

  let failure = await trials.attempt(plan, purposeOf(plan), { keepIfGood: true });
  const culprits = new Map<string, TestFailure>();
  const notes: string[] = [];
  if (failure && verify.bisect && names.length > 0) {
    outcomes.set(keyOf(plan), failure);
    failure = (await attemptKeeping(names)) ?? (await findCulprits(names, failure, culprits, attemptKeeping));
    if (!failure) {
      const kept = [...culprits.keys()];
      plan = planKeeping(kept, await mostThatPass(kept, (asAliases) => attemptKeeping(kept, asAliases)));
      const isEmpty = plan.tree.changes().length === 0;
      failure = isEmpty ? undefined : await trials.attempt(plan, purposeOf(plan), { keepIfGood: true });
    }
    if (failure) notes.push('No name explains it. The tests may be flaky, or depend on what a run leaves behind.');
  }

  const classes = plan.classes.map((each) => ({ ...each, neededBy: culprits.get(each.from)?.reason }));
  return {
    plan: { ...plan, classes, findings: [...plan.findings, ...trials.setAside] },
    verification: trials.verification(failure, culprits, notes),
  };
}

function keyOf({ affected, classes }: FinalizePlan): string {
  return JSON.stringify([affected, classes.filter(({ aliasOnly }) => aliasOnly).map(({ from }) => from)]);
}

/** All of the names if they pass together, or else those that do, one by one. */
async function mostThatPass(
  names: string[],
  attempt: (some: string[]) => Promise<TestFailure | undefined>,
): Promise<string[]> {
  if (!(await attempt(names))) return names;
  const passing: string[] = [];
  for (const name of names) if (!(await attempt([...passing, name]))) passing.push(name);
  return passing;
}

/** A name can seem needed only because another had not gone yet, so each that is found is tried once more. */
async function findCulprits(
  names: readonly string[],
  firstFailure: TestFailure,
  culprits: Map<string, TestFailure>,
  attemptKeeping: (kept: Iterable<string>) => Promise<TestFailure | undefined>,
): Promise<TestFailure | undefined> {
  // A failure often says which name it misses, and that spares a search.
  let failure: TestFailure | undefined = firstFailure;
  const suspectsOf = (last: TestFailure): string[] => namedIn(last, names).filter((name) => !culprits.has(name));
  while (failure && suspectsOf(failure).length > 0) {
    for (const name of suspectsOf(failure)) culprits.set(name, failure);
    failure = await attemptKeeping(culprits.keys());
  }

  const open = names.filter((name) => !culprits.has(name));
  const attemptOnly = (retired: readonly string[]): Promise<TestFailure | undefined> => {
    const isRetired = new Set(retired);
    return attemptKeeping(names.filter((name) => !isRetired.has(name)));
  };
  const unexplained = failure && (await bisect(open, failure, culprits, attemptOnly));
  for (const name of unexplained ? [] : [...culprits.keys()]) {
    const without = await attemptKeeping([...culprits.keys()].filter((other) => other !== name));
    if (without) culprits.set(name, without);
    else culprits.delete(name);
  }
  return unexplained;
}

function namedIn({ regressions, output }: TestFailure, names: readonly string[]): string[] {
  const texts =
    regressions.length > 0
      ? regressions.map(({ message, diff = '' }) => `${message} ${diff.replace(/^[^-].*/gm, '')}`)
      : [output];
  const words = new Set(texts.flatMap((text) => text.match(/(?<![\w\\/])\w+_\w+/g) ?? []));
  return names.filter((name) => words.has(name));
}
