/** What a test runner says that it did. `warned` are tests or notices that it counts without failing. */
export type Tally = Record<'total' | 'passed' | 'failed' | 'skipped' | 'warned', number>;

const KINDS: [keyof Tally, RegExp][] = [
  ['total', /^(tests?|total|examples?|specs?|scenarios?)$/],
  ['passed', /^(pass(ed|ing|es)?)$/],
  ['failed', /^(fail(ed|ing|ures?|s)?|errors?|broken|cancelled|exceptions)$/],
  ['skipped', /^(skip(ped)?|incomplete|pending|todos?|undefined)$/],
  ['warned', /^(warn(ed|ings?)|risky|deprecat(ed|ions?)|notices?|flaky)$/],
];

/** Lines with counts before their words, such as `2 skipped, 5 passed`. */
const COUNTS_FIRST = [
  /^OK \((\d+ tests?)[,)]/, // PHPUnit, Codeception, Nette Tester
  /^Tests:? +(\d+ [a-z].*)/, // Jest, Vitest, Pest
  /^(\d+ (?:passing|pending|failing))(?: \(.*\))?$/, // Mocha
  /^(\d+ (?:examples?|scenarios?) \(.*|\d+ specs?, .*)/, // phpspec, Behat, Jasmine
];
/** Lines with counts after their words, such as `Tests: 7, Skipped: 2`. */
const WORDS_FIRST = [
  /^(Tests: \d+, Assertions: .*)/, // PHPUnit, Codeception
  /^[#ℹ] ((?:tests|pass|fail|cancelled|skip|skipped|todo) +\d+)$/, // node:test, tape
  /^Test cases run: \d+\/\d+, (.*)/, // SimpleTest
];
const NO_TESTS = /^(No tests (executed|found)|No test files found|No specs found)\b/;

/** The counts in one line of a runner's output, if it is part of a summary. It must be free of colours. */
export function tallyIn(output: string): Tally | undefined {
  const line = output.trim();
  const tally: Tally = { total: 0, passed: 0, failed: 0, skipped: 0, warned: 0 };
  const countsIn = (shapes: readonly RegExp[], count: RegExp): RegExpExecArray[] =>
    shapes.flatMap((shape) => [...(shape.exec(line)?.[1] ?? '').matchAll(count)]);
  const counts = [
    ...countsIn(COUNTS_FIRST, /(?<number>\d+) (?<word>[a-z]+)/g),
    ...countsIn(WORDS_FIRST, /(?<word>[a-z]+):? +(?<number>\d+)/gi),
  ];
  let isSummary = NO_TESTS.test(line);
  for (const { groups: { word = '', number = '' } = {} } of counts) {
    const kind = KINDS.find(([, words]) => words.test(word.toLowerCase()))?.[0];
    if (kind) tally[kind] += Number(number);
    isSummary ||= kind !== undefined;
  }
  return isSummary ? tally : undefined;
}
