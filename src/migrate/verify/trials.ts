import path from 'node:path';
import { isSameState, readState } from '../../changes/disk.js';
import type { Finding, ProgressListener } from '../../changes/plan.js';
import type { FileChange, Tree } from '../../changes/tree.js';
import { tryChanges } from '../../changes/trial.js';
import { ModwrightError } from '../../errors.js';
import type { Checks, NamePair, TestFailure } from './checks.js';
import { ComposerAutoloader } from './composer-autoloader.js';
import type { PageSuite } from './pages/page-suite.js';
import { TestLitter } from './test-litter.js';
import { TestSuite } from './test-suite.js';

export interface TrialOptions extends Checks {
  /** For the journal. */
  commandLine: string;
  signal?: AbortSignal;
  onProgress?: ProgressListener;
  /** Given a sentence on each run before it starts. */
  onRun?: (sentence: string) => void;
}

/** A plan, as far as a trial needs it. */
export interface Candidate {
  tree: Tree;
  classes: readonly NamePair[];
}

export interface Verification {
  /** How the tests or pages got worse. Null: they did not, and the changes are in place. */
  failure: TestFailure | null;
  /** How often the tests ran. */
  runs: number;
  /** Null if the number is not known. */
  passingBefore: number | null;
  /** Whether a test command ran. */
  ranTests: boolean;
  /** How many pages were compared, less those allowed to show new names. Null without `--verify-pages`. */
  pages: number | null;
  /** The old names that bisecting found. */
  held: string[];
  /** What got worse with each of them. */
  causes: { name: string; failure: TestFailure }[];
  notes: string[];
}

/** Puts plans in place one after another, judges each by the project's tests and pages, and takes it back. */
export class Trials {
  /** The files that were edited during a trial, and had to be restored. */
  readonly setAside: Finding[] = [];
  private runs = 1;
  private readonly litterBefore: Set<string>;

  private constructor(
    private readonly root: string,
    private readonly options: TrialOptions,
    private readonly litter: TestLitter,
    private readonly suite: TestSuite | undefined,
    private readonly pages: PageSuite | undefined,
    private readonly autoloader: ComposerAutoloader | undefined,
  ) {
    this.litterBefore = new Set(litter.files());
  }

  /** Takes the baseline, and refuses one that nothing could be compared with. */
  static async start(root: string, options: TrialOptions): Promise<Trials> {
    const { tests, signal } = options;
    const litter = new TestLitter(root);
    announce(options, 'before any change');
    const suite = tests && (await TestSuite.start(root, tests, signal));
    const pages = options.pages && new (await import('./pages/page-suite.js')).PageSuite(root, options.pages, signal);
    await pages?.takeBaseline();
    return new Trials(root, options, litter, suite, pages, await ComposerAutoloader.find(root, signal));
  }

  /** For `exclude` of later plans: the source files that the runs have made, such as compiled templates. */
  litterGlobs(): string[] {
    return this.litter.globs();
  }

  /** Whether a run has rewritten a file that the plan changes, so that it must be made again. */
  isStale({ tree }: Candidate): boolean {
    return tree.changes().some(({ file, before }) => !isSameState(before, readState(path.join(tree.root, file))));
  }

  /**
   * Returns how the tests or pages got worse, if they did.
   * @param purpose Ends the sentence "Running the tests …".
   */
  async attempt(plan: Candidate, purpose: string, { keepIfGood = false } = {}): Promise<TestFailure | undefined> {
    try {
      return await this.judge(plan, purpose, keepIfGood);
    } catch (error) {
      // No result will list them.
      if (!(error instanceof ModwrightError) || this.setAside.length === 0) throw error;
      const edits = this.setAside.map(({ file, message }) => `  ${file}: ${message}`);
      const message = [error.message, 'These edits were set aside:', ...edits].join('\n');
      throw new ModwrightError(error.code, message, error.nextStep);
    }
  }

  /** The outcome, given the failure that is left after the last trial. */
  verification(
    failure: TestFailure | undefined,
    culprits: ReadonlyMap<string, TestFailure>,
    notes: string[],
  ): Verification {
    const causes = failure ? [] : [...culprits].map(([name, cause]) => ({ name, failure: cause }));
    const renamed = failure ? [] : (this.pages?.renamed ?? []);
    const leftBehind = failure ? this.litter.files().filter((file) => !this.litterBefore.has(file)) : [];
    return {
      failure: failure ?? null,
      runs: this.runs,
      passingBefore: this.suite?.passingTests ?? null,
      ranTests: this.suite !== undefined,
      pages: this.pages ? this.pages.pages.length - renamed.length : null,
      held: causes.map(({ name }) => name),
      causes,
      notes: [
        ...notes,
        ...renamedNotes(renamed),
        ...(this.pages?.notes ?? []),
        ...composerNotes(this.autoloader, failure),
        ...litterNotes(leftBehind),
      ],
    };
  }

  private async judge(plan: Candidate, purpose: string, keepIfGood: boolean): Promise<TestFailure | undefined> {
    const changes = plan.tree.changes();
    await this.pages?.probe(changes, (marks, work) => this.apply(marks, () => work().then(() => false)));
    announce(this.options, purpose);
    this.runs++;
    let failure: TestFailure | undefined;
    const shouldKeep = async (): Promise<boolean> => {
      let isKept = false;
      try {
        failure =
          (await this.autoloader?.regenerate()) ??
          (await this.suite?.compare(plan.classes)) ??
          (await this.pages?.compare(plan.classes));
        isKept = keepIfGood && !failure;
        return isKept;
      } finally {
        if (!isKept) this.autoloader?.restore();
      }
    };
    await this.apply(changes, shouldKeep);
    return failure;
  }

  private async apply(changes: FileChange[], shouldKeep: () => Promise<boolean>): Promise<void> {
    const { commandLine: command, onProgress } = this.options;
    await tryChanges({ root: this.root, changes, command, onProgress }, shouldKeep, this.setAside);
  }
}

function announce({ tests, pages, onRun }: TrialOptions, purpose: string): void {
  const activity = tests ? `Running the tests${pages ? ' and fetching the pages' : ''}` : 'Fetching the pages';
  onRun?.(`${activity} ${purpose}.`);
}

function composerNotes(autoloader: ComposerAutoloader | undefined, failure: TestFailure | undefined): string[] {
  if (!autoloader) return [];
  if (!autoloader.command) return ['Composer was not found, so the tests ran with its old autoloader.'];
  return failure ? [] : [`Ran \`${autoloader.command}\`.`];
}

function renamedNotes(pages: readonly string[]): string[] {
  return pages.length > 0 ? [`These pages now show new class names: ${pages.join(', ')}`] : [];
}

function litterNotes(files: readonly string[]): string[] {
  if (files.length === 0) return [];
  const list = files.slice(0, 10).join(', ') + (files.length > 10 ? ' and more' : '');
  return [`The tests made these files from the migrated code. If they are caches, delete them: ${list}`];
}
