import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { isJsonObject, type JsonObject } from '../../project/json-file.js';
import type { NamePair, Regression } from './checks.js';

export type TestStatus = 'passed' | 'failed' | 'skipped';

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

/** A test that was renamed with its class is still the same test. One that has gone counts as worse. */
export function regressionsBetween(
  before: readonly TestResult[],
  after: readonly TestResult[],
  classes: readonly NamePair[],
): Regression[] {
  const keyOf = testKeys(classes);
  const outcomes = new Map<string, TestResult[]>();
  for (const result of after) {
    const key = keyOf(result);
    const namesakes = outcomes.get(key) ?? [];
    outcomes.set(key, namesakes);
    // Passing ones last, where `pop` takes them first.
    if (result.status === 'passed') namesakes.push(result);
    else namesakes.unshift(result);
  }
  return before.flatMap((result): Regression[] => {
    if (result.status !== 'passed') return [];
    const { status, message } = outcomes.get(keyOf(result))?.pop() ?? { status: 'missing' as const, message: '' };
    const test = result.group ? `${result.group}::${result.name}` : result.name;
    return status === 'passed' ? [] : [{ test, status, message }];
  });
}

/** Spells every class name in a test's group and name, such as one in a data set's label, the old way. */
function testKeys(classes: readonly NamePair[]): (result: TestResult) => string {
  const flatten = (name: string): string => name.replace(/[\\.]+/g, '_');
  const oldNames = new Map(classes.map(({ from, to }) => [flatten(to), from]));
  return ({ group, name }) =>
    `${group}::${name}`.replace(
      /[\p{L}\w]+([\\.]+[\p{L}\w]+)*/gu,
      (word) => oldNames.get(flatten(word)) ?? flatten(word),
    );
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
  const isSkipped = 'skipped' in testCase;
  return {
    group: attributeOf(testCase, 'class') ?? attributeOf(testCase, 'classname') ?? suite,
    name: attributeOf(testCase, 'name') ?? '',
    status: fault ? 'failed' : isSkipped ? 'skipped' : 'passed',
    message: fault ? (attributeOf(fault, 'message') ?? String(fault['#text'] ?? '')) : '',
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
