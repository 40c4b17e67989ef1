import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../../errors.js';
import { decodeText } from '../../project/text.js';
import {
  type NamePair,
  oldSpelling,
  type Regression,
  type TestCommand,
  type TestFailure,
  timeLimitAfter,
} from './checks.js';
import { parseJunit, regressionsBetween, type TestResult } from './junit.js';
import { lastLines, type ProgramResult, runProgram } from './run-program.js';
import { TestOutput } from './test-output.js';

interface TestRun extends ProgramResult {
  /** Absent if it wrote no whole report. */
  tests?: TestResult[];
  said: TestOutput;
}

/** A project's own tests, with their results before any change. */
export class TestSuite {
  private constructor(
    private readonly run: (timeoutSeconds?: number) => Promise<TestRun>,
    private readonly baseline: TestRun,
    private readonly timeoutSeconds: number,
  ) {}

  /** Runs the tests for the first time, and refuses results that no later run could be compared with. */
  static async start(root: string, command: TestCommand, signal?: AbortSignal): Promise<TestSuite> {
    const run = (timeoutSeconds?: number): Promise<TestRun> => runTests(root, command, timeoutSeconds, signal);
    const start = performance.now();
    const baseline = await run();
    assertComparable(root, command, baseline);
    return new TestSuite(run, baseline, timeLimitAfter(start));
  }

  /** Unknown without a JUnit report or a summary. */
  get passingTests(): number | undefined {
    return this.baseline.tests?.filter(({ status }) => status === 'passed').length ?? this.baseline.said.ran;
  }

  /** Runs the tests again. Returns nothing if they are as good as before. */
  async compare(classes: readonly NamePair[]): Promise<TestFailure | undefined> {
    const { status, timedOut, output, tests, said } = await this.run(this.timeoutSeconds);
    const failure = (reason: string, regressions: Regression[] = []): TestFailure => ({
      reason,
      regressions,
      output: lastLines(output),
    });
    if (timedOut) return failure(`the tests do not end within ${this.timeoutSeconds} seconds`);
    if (this.baseline.tests) {
      if (!tests) return failure('the tests stop before their JUnit report is whole');
      const regressions = regressionsBetween(this.baseline.tests, tests, classes);
      const [first, ...others] = regressions;
      const subject = others.length > 0 ? `and ${others.length} more no longer pass` : 'no longer passes';
      if (first?.status === 'repeated') return failure(`${first.test} runs more often than before`, regressions);
      if (first) return failure(`${first.test} ${subject}`, regressions);
    }
    if (status !== 0 && this.baseline.status === 0) return failure(`the test command ${ending(status)}`);
    const reason = this.baseline.said.worseIn(said, oldSpelling(classes), this.baseline.tests !== undefined);
    return reason === undefined ? undefined : failure(reason);
  }
}

async function runTests(
  root: string,
  { command, junit }: TestCommand,
  timeoutSeconds?: number,
  signal?: AbortSignal,
): Promise<TestRun> {
  const report = junit === undefined ? undefined : path.resolve(root, junit);
  // An old report must not count. It is not deleted, as the name may be a slip for phpunit.xml.
  const stampOf = (file: string): bigint | undefined =>
    fs.statSync(file, { bigint: true, throwIfNoEntry: false })?.ctimeNs;
  const oldStamp = report && stampOf(report);
  const said = new TestOutput();
  const result = { ...(await runProgram(command, { cwd: root, timeoutSeconds, signal, onLine: said.read })), said };
  if (!report || [oldStamp, undefined].includes(stampOf(report))) return result;
  return { ...result, tests: parseJunit(decodeText(report, fs.readFileSync(report)).text) };
}

function assertComparable(root: string, { command, junit }: TestCommand, run: TestRun): void {
  const { status, output, tests, said } = run;
  const refuse = (fault: string, nextStep: string): never => {
    const message = `\`${command}\` ${fault} before any change, so nothing was written.\n${lastLines(output)}`;
    throw new ModwrightError('tests-unusable', message.trimEnd(), `It runs in ${root}. ${nextStep}`);
  };
  if (junit === undefined) {
    if (status === 0 && said.ran === 0) refuse('runs no test', 'Only tests that pass can show that a change is safe.');
    if (status === 0) return;
    refuse(ending(status), 'If some tests fail already, have it write a JUnit report, and name that with --junit.');
  } else if (!tests) {
    refuse(`writes no whole JUnit report to ${junit}`, `Have it write one there, as PHPUnit does with --log-junit.`);
  } else if (!tests.some((test) => test.status === 'passed')) {
    refuse('has no passing test', 'Only tests that pass can show that a change is safe.');
  }
}

function ending(status: number | null): string {
  return status === null ? 'is killed' : `exits with ${status}`;
}
