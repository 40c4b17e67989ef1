import type { RunRequest } from '../../changes/apply.js';
import type { Finding } from '../../changes/plan.js';
import { tryChanges } from '../../changes/trial.js';
import type { MigrationPlan } from '../types.js';
import type { ComposerAutoloader } from './composer-autoloader.js';
import type { TestFailure, TestSuite } from './test-suite.js';

/** Puts plans in place one after another, runs the tests on each, and takes it back. */
export class Trials {
  count = 0;
  /** The files that were edited during a trial, and had to be restored. */
  readonly setAside: Finding[] = [];

  constructor(
    private readonly suite: TestSuite,
    private readonly autoloader: ComposerAutoloader | undefined,
    private readonly request: Pick<RunRequest, 'command' | 'onProgress'>,
  ) {}

  /** Returns how the tests got worse, if they did. */
  async attempt(plan: MigrationPlan, { keepIfGood }: { keepIfGood: boolean }): Promise<TestFailure | undefined> {
    this.count++;
    let failure: TestFailure | undefined;
    const shouldKeep = async (): Promise<boolean> => {
      let isKept = false;
      try {
        failure = (await this.autoloader?.regenerate()) ?? (await this.suite.compare(plan.classes));
        isKept = keepIfGood && !failure;
        return isKept;
      } finally {
        if (!isKept) this.autoloader?.restore();
      }
    };
    const request = { ...this.request, root: plan.tree.root, changes: plan.tree.changes() };
    this.setAside.push(...(await tryChanges(request, shouldKeep)));
    return failure;
  }
}
