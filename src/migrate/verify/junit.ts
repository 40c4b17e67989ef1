import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { groupBy } from '../../collections.js';
import { isJsonObject, type JsonObject } from '../../project/json-file.js';
import { type NamePair, oldSpelling, type Regression } from './checks.js';

export type TestStatus = 'passed' | 'failed' | 'skipped' | 'warned';

export interface TestResult {
  /** Its class, or failing that its suite. */
  group: string;
  name: string;
  status: TestStatus;
  /** Why it did not pass. */
  message: string;
}

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  parseTagValue: false,
  htmlEntities: true,
  // A long report has many `&quot;`, and the parser's guard against expansion attacks counts them.
  processEntities: { enabled: true, maxTotalExpansions: Infinity, maxExpandedLength: Infinity },
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

/** The test cases of a JUnit report, or undefined if it is no whole XML document. */
export function parseJunit(xml: string): TestResult[] | undefined {
  if (XMLValidator.validate(xml) !== true) return undefined;
  const document: JsonObject = parser.parse(xml);
  return casesIn(document, '');
}

/** A test that was renamed with its class is still the same test. One that has gone, or runs twice, is worse. */
export function regressionsBetween(
  before: readonly TestResult[],
  after: readonly TestResult[],
  classes: readonly NamePair[],
): Regression[] {
  const spell = oldSpelling(classes);
  const keyOf = ({ group, name }: TestResult): string => spell(`${group}::${name}`).replace(/[\\.]+/g, '_');
  const outcomes = new Map<string, TestResult[]>();
  for (const result of after) {
    const key = keyOf(result);
    const namesakes = outcomes.get(key) ?? [];
    outcomes.set(key, namesakes);
    // Passing ones last, where `pop` takes them first.
    if (result.status === 'passed') namesakes.push(result);
    else namesakes.unshift(result);
  }
  const lost = before.flatMap((result): Regression[] => {
    if (result.status !== 'passed') return [];
    const { status, message } = outcomes.get(keyOf(result))?.pop() ?? { status: 'missing' as const, message: '' };
    return status === 'passed' ? [] : [{ test: titleOf(result), status, message }];
  });
  const repeated = [...groupBy(before, keyOf)].flatMap(([key, namesakes]): Regression[] => {
    const isRepeated = (outcomes.get(key)?.length ?? 0) > namesakes.filter(({ status }) => status !== 'passed').length;
    return isRepeated ? [{ test: titleOf(namesakes[0]), status: 'repeated', message: 'It runs more often.' }] : [];
  });
  return [...lost, ...repeated];
}

function titleOf({ group, name }: TestResult): string {
  return group ? `${group}::${name}` : name;
}

function casesIn(element: JsonObject, suite: string): TestResult[] {
  const suites = [...childrenOf(element, 'testsuites'), ...childrenOf(element, 'testsuite')];
  return [
    ...childrenOf(element, 'testcase').map((testCase) => resultOf(testCase, suite)),
    ...suites.flatMap((child) => casesIn(child, attributeOf(child, 'name') ?? suite)),
  ];
}

function resultOf(testCase: JsonObject, suite: string): TestResult {
  const [fault] = [...childrenOf(testCase, 'failure'), ...childrenOf(testCase, 'error')];
  const [warning] = childrenOf(testCase, 'warning');
  const cause = fault ?? warning;
  const isSkipped = 'skipped' in testCase;
  return {
    group: attributeOf(testCase, 'class') ?? attributeOf(testCase, 'classname') ?? suite,
    name: attributeOf(testCase, 'name') ?? '',
    status: fault ? 'failed' : isSkipped ? 'skipped' : warning ? 'warned' : 'passed',
    message: cause ? (attributeOf(cause, 'message') ?? String(cause['#text'] ?? '')) : '',
  };
}

function childrenOf(element: JsonObject, name: string): JsonObject[] {
  const children = element[name];
  // The parser gives an element without attributes as its text.
  return Array.isArray(children) ? children.map((child) => (isJsonObject(child) ? child : { '#text': child })) : [];
}

function attributeOf(element: JsonObject, name: string): string | undefined {
  const value = element[`@${name}`];
  return typeof value === 'string' ? value : undefined;
}
