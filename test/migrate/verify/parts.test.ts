import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bisect } from '../../../src/migrate/verify/bisect.js';
import { parseJunit, regressionsBetween } from '../../../src/migrate/verify/junit.js';
import { runProgram } from '../../../src/migrate/verify/run-program.js';
import { TestOutput } from '../../../src/migrate/verify/test-output.js';

describe('bisect', () => {
  test('ends on a passing set, and blames only items that fail with those before them', async () => {
    const items = Array.from({ length: 64 }, (_, index) => index);
    const badSets = fc.array(fc.uniqueArray(fc.nat(63), { minLength: 1, maxLength: 3 }), {
      minLength: 1,
      maxLength: 5,
    });
    const property = fc.asyncProperty(badSets, async (sets) => {
      const failureOf = (tried: readonly number[]) => sets.find((set) => set.every((item) => tried.includes(item)));
      const trials: [readonly number[], boolean][] = [];
      const culprits = new Map<number, number[]>();
      const left = await bisect(items, failureOf(items)!, culprits, async (tried, isLast) => {
        trials.push([tried, isLast]);
        return failureOf(tried);
      });
      const kept = items.filter((item) => !culprits.has(item));
      expect([left, failureOf(kept), trials.at(-1)]).toEqual([undefined, undefined, [kept, true]]);
      for (const [culprit, failure] of culprits) {
        expect(failure).toContain(culprit);
        expect(failureOf([...kept, culprit])).toBeDefined();
      }
      expect(trials.length).toBeLessThanOrEqual(culprits.size * 7);
    });
    await fc.assert(property, { seed: 1 });
  });

  test('gives up when nothing passes', async () => {
    expect(await bisect([1, 2, 3], 'first', new Map(), async () => 'always')).toBe('always');
  });
});

describe('JUnit reports', () => {
  const report = (cases: string) => parseJunit(`<testsuites><testsuite name="all">${cases}</testsuite></testsuites>`)!;
  const renamed = {
    from: 'Acme_List_Test',
    to: 'Acme\\ListAcme\\Test',
    file: '',
    status: 'migrated',
    reason: null,
  } as const;

  test('a test is followed through the renaming of its class, also in a data set', () => {
    const before = report('<testcase class="Acme_List_Test" name="t with data set &quot;Acme_List_Test&quot;"/>');
    for (const group of ['class="Acme\\ListAcme\\Test"', 'classname="Acme.ListAcme.Test"']) {
      const after = report(`<testcase ${group} name="t with data set &quot;Acme\\ListAcme\\Test&quot;"/>`);
      expect(regressionsBetween(before, after, [renamed])).toEqual([]);
    }
  });

  test('failing, skipped and missing are worse; old failures and new tests are not', () => {
    const passing = ['fails', 'errs', 'skips', 'goes', 'twice', 'twice'].map((name) => `<testcase name="${name}"/>`);
    const before = report(`${passing.join('')}<testcase name="old"><failure/></testcase>`);
    const after = report(`<testsuite name="all">
      <testcase name="fails"><failure message="1 &lt; 2">trace</failure></testcase>
      <testcase name="errs"><error><![CDATA[<boom>]]></error></testcase>
      <testcase name="skips"><skipped/></testcase>
      <testcase name="twice"/><testcase name="twice"><failure/></testcase>
      <testcase name="old"><error/></testcase><testcase name="new"><failure/></testcase></testsuite>`);
    expect(regressionsBetween(before, after, [])).toEqual([
      { test: 'all::fails', status: 'failed', message: '1 < 2' },
      { test: 'all::errs', status: 'failed', message: '<boom>' },
      { test: 'all::skips', status: 'skipped', message: '' },
      { test: 'all::goes', status: 'missing', message: '' },
      { test: 'all::twice', status: 'failed', message: '' },
    ]);
  });

  test('a long report is read whole, and one that is empty or cut off is none', () => {
    expect(report('<testcase name="&quot;a&quot; &#233;"/>'.repeat(20_000))).toHaveLength(20_000);
    expect(['', '<testsuites><testsuite><testcase name="a"/>'].map(parseJunit)).toEqual([undefined, undefined]);
  });
});

describe('running a program', () => {
  const node = (code: string, options = {}) =>
    runProgram(process.execPath, { cwd: '.', args: ['-e', code], ...options });

  test('an endless one is ended', async () => {
    expect(await node('for (;;);', { timeoutSeconds: 0.2 })).toMatchObject({ status: null, timedOut: true });
  });

  test('a server that it leaves running is not waited for', async () => {
    const { status, output } = await node(`
      const server = child_process.spawn(process.execPath, ['-e', 'setTimeout(() => {}, 200000)'], { stdio: 'inherit' });
      server.unref();
      console.log(String(server.pid));`);
    expect(status).toBe(0);
    expect(process.kill(Number(output))).toBe(true);
  });
});

const OK = 'OK (3 tests, 4 assertions)';
const nodeTest = (pass: number, skipped: number) => `ℹ tests 3\nℹ suites 1\nℹ pass ${pass}\nℹ skipped ${skipped}`;

test.each([
  [OK, '\x1b[30;42mOK (3 tests, 9 assertions)\x1b[0m', undefined],
  [OK, 'OK (2 tests, 4 assertions)', 'the tests that run go from 3 to 2'],
  [OK, 'OK (6 tests, 8 assertions)', 'the tests that run go from 3 to 6'],
  [OK, 'No tests executed!', 'the tests that run go from 3 to 0'],
  [OK, '..', 'the tests end without their summary'],
  [`${OK}\n${OK}`, OK, 'the tests that run go from 6 to 3'],
  [OK, 'Tests: 3, Assertions: 3, Incomplete: 1.', 'skipped tests go from 0 to 1'],
  [OK, 'Tests: 3, Assertions: 4, PHPUnit Deprecations: 1, Risky: 1.', 'warnings go from 0 to 2'],
  [OK, 'Tests: 3, Assertions: 4, Failures: 1.', 'failures go from 0 to 1'],
  [OK, `.PHP Warning:  No $a in /a.php on line 3\n${OK}`, 'PHP reports "Warning: No $a"'],
  ['Notice: No $a in /a.php on line 3', 'Notice: No $a in /src/a.php on line 5', undefined],
  ['Tests:       3 passed, 3 total', 'Tests:       1 todo, 2 passed, 3 total', 'skipped tests go from 0 to 1'],
  [
    ' Test Files  2 passed (2)\n      Tests  3 passed (3)',
    '      Tests  2 passed (2)',
    'the tests that run go from 3 to 2',
  ],
  [nodeTest(3, 0), nodeTest(2, 1), 'skipped tests go from 0 to 1'],
  ['  3 passing (5ms)', '  2 passing (4ms)\n  1 pending', 'skipped tests go from 0 to 1'],
  ['Wrote 3 tests\nTests: 3 files', 'Wrote 2 tests', undefined],
])('a run that prints %j and then %j is worse in this: %s', (...texts) => {
  const [before, after] = [new TestOutput(), new TestOutput()];
  texts[0].split('\n').forEach(before.read);
  texts[1].split('\n').forEach(after.read);
  expect(before.worseIn(after, String, false)).toBe(texts[2]);
});

test('in a JUnit report, a new warning and a test that runs twice are worse', () => {
  const report = (cases: string) => parseJunit(`<testsuite name="T">${cases}</testsuite>`)!;
  const [a, b] = ['<testcase name="a"/>', '<testcase name="b"/>'];
  const after = report(`${a}${a}<testcase name="b"><warning>Changed</warning></testcase>`);
  expect(regressionsBetween(report(a + b), after, [])).toMatchObject([
    { test: 'T::b', status: 'warned', message: 'Changed' },
    { test: 'T::a', status: 'repeated' },
  ]);
});
