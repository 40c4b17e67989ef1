import path from 'node:path';
import { isSameState, readState } from '../../changes/disk.js';
import { choicesIn } from '../choices.js';
import { planMigration } from '../plan.js';
import type { MigrationOptions, MigrationPlan } from '../types.js';
import { bisect } from './bisect.js';
import { ComposerAutoloader } from './composer-autoloader.js';
import { TestLitter } from './test-litter.js';
import { type TestCommand, type TestFailure, TestSuite } from './test-suite.js';
import { Trials } from './trials.js';

export interface VerifyOptions extends TestCommand {
  bisect: boolean;
  /** For the journal. */
  commandLine: string;
  signal?: AbortSignal;
  /** Told what each run of the tests is for, before it starts. */
  onRun?: (purpose: string) => void;
}

export interface Verification {
  /** How the tests got worse. Null: they did not, and the migration is in place. */
  failure: TestFailure | null;
  /** How often the tests ran. */
  runs: number;
  /** Null without a JUnit report. */
  passingBefore: number | null;
  /** The old names of the classes that bisecting held. */
  held: string[];
  notes: string[];
}

export interface TestedMigration {
  /** The plan that was kept, or else the one that failed. */
  plan: MigrationPlan;
  verification: Verification;
}

/** Applies a migration only as far as the project's own tests stay as good as they were. */
export async function migrateWithTests(
  reviewed: MigrationPlan,
  options: MigrationOptions,
  verify: VerifyOptions,
): Promise<TestedMigration> {
  const { root } = reviewed.tree;
  const litter = new TestLitter(root);
  verify.onRun?.('before the migration');
  const suite = await TestSuite.start(root, verify, verify.signal);
  const autoloader = await ComposerAutoloader.find(root, verify.signal);
  const trials = new Trials(suite, autoloader, { command: verify.commandLine, onProgress: options.onProgress });
  const litterBefore = new Set(litter.files());
  const planHolding = (hold: Iterable<[string, string]>): Promise<MigrationPlan> =>
    planMigration({
      ...options,
      language: reviewed.language,
      exclude: [...options.exclude, ...litter.globs()],
      remember: choicesIn(options),
      hold: new Map([...(options.hold ?? []), ...hold]),
    });

  let plan = isStale(reviewed) ? await planHolding([]) : reviewed;
  verify.onRun?.('with the migration');
  let failure = await trials.attempt(plan, { keepIfGood: true });
  const notes: string[] = [];
  const culprits = new Map<string, TestFailure>();
  const names = plan.classes.flatMap(({ from, status }) => (status === 'migrated' ? from : [])).sort();
  const attemptOnly = async (moving: readonly string[], isLast: boolean): Promise<TestFailure | undefined> => {
    const isMoving = new Set(moving);
    const held = names.filter((name) => !isMoving.has(name));
    const candidate = await planHolding(held.map((name) => [name, reasonOf(culprits.get(name))]));
    verify.onRun?.(`with ${moving.length} of ${names.length} classes moved`);
    const outcome = await trials.attempt(candidate, { keepIfGood: isLast });
    if (isLast && !outcome) plan = candidate;
    return outcome;
  };
  if (failure && verify.bisect && names.length > 0) {
    failure = (await attemptOnly([], false)) ?? (await bisect(names, failure, culprits, attemptOnly));
    if (failure) notes.push('No class explains it. The tests may be flaky, or depend on what a run leaves behind.');
  }

  const leftBehind = failure ? litter.files().filter((file) => !litterBefore.has(file)) : [];
  notes.push(...composerNotes(autoloader, failure), ...litterNotes(leftBehind));
  return {
    plan: { ...plan, findings: [...plan.findings, ...trials.setAside] },
    verification: {
      failure: failure ?? null,
      runs: trials.count + 1,
      passingBefore: suite.passingTests ?? null,
      held: failure ? [] : [...culprits.keys()],
      notes,
    },
  };
}

function composerNotes(autoloader: ComposerAutoloader | undefined, failure: TestFailure | undefined): string[] {
  if (!autoloader) return [];
  if (!autoloader.command) return ['Composer was not found, so the tests ran with its old autoloader.'];
  return failure ? [] : [`Ran \`${autoloader.command}\`.`];
}

function litterNotes(files: readonly string[]): string[] {
  if (files.length === 0) return [];
  const list = files.slice(0, 10).join(', ') + (files.length > 10 ? ' and more' : '');
  return [`The tests made these files from the migrated code. If they are caches, delete them: ${list}`];
}

function reasonOf(failure: TestFailure | undefined): string {
  return failure ? `when it moves, ${failure.reason}` : 'it is not part of this trial';
}

/** The tests may rewrite a file that the plan changes. */
function isStale({ tree }: MigrationPlan): boolean {
  return tree.changes().some(({ file, before }) => !isSameState(before, readState(path.join(tree.root, file))));
}
