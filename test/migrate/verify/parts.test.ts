import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bisect } from '../../../src/migrate/verify/bisect.js';
import { parseJunit, regressionsBetween } from '../../../src/migrate/verify/junit.js';
import { runProgram } from '../../../src/migrate/verify/run-program.js';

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
