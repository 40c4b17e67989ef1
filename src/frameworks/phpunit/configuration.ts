import { posix } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { attempt } from '../../errors.js';
import { matchesPattern, UNKNOWN_PART } from '../../php/patterns.js';
import type { ProgramParts, TestStart } from '../../php/program/knowledge.js';
import { isJsonObject } from '../../project/json-file.js';

export const CONFIGURATION = /(^|\/)phpunit([.\w-]*)\.xml([.-]dist)?$/;
const FOUND_BY_DEFAULT = /(^|\/)phpunit(\.dist)?\.xml(\.dist)?$/;
const DEFAULT_SUFFIX = 'Test.php';

interface Configuration {
  file: string;
  root: unknown;
}

/** PHPUnit loads Composer's autoloader if Composer installed it, and then its own bootstrap file. */
export function readTestStart(program: ProgramParts): TestStart {
  const tools = program.manifest?.json['require-dev'];
  return {
    hasComposer: isJsonObject(tools) && 'phpunit/phpunit' in tools,
    bootstraps: configurationsOf(program, FOUND_BY_DEFAULT).map(({ file, root }) => {
      const [bootstrap] = textsAt(root, 'bootstrap');
      return bootstrap && posix.join(posix.dirname(file), bootstrap);
    }),
  };
}

/** Tells whether PHPUnit takes a file for a test. An excluded one counts, since it must not leave its path either. */
export function readSuites(program: ProgramParts): (file: string) => boolean {
  const matchers = suiteItemsOf(program).map(({ kind, item, place }) =>
    kind === 'file' ? (path: string) => path === place : matcherOf(item, place),
  );
  return (file) => file.endsWith(DEFAULT_SUFFIX) || matchers.some((matches) => matches(`/${file}`));
}

export function readSuitePlaces(program: ProgramParts): string[] {
  return suiteItemsOf(program).map(({ place }) => posix.join(place, '/').slice(1));
}

function suiteItemsOf(program: ProgramParts): { kind: string; item: unknown; place: string }[] {
  return configurationsOf(program, CONFIGURATION).flatMap(({ file, root }) => {
    const placeOf = (item: unknown): string => posix.join('/', posix.dirname(file), textOf(item).replaceAll('\\', '/'));
    const suites = [root, ...itemsAt(root, 'testsuites')].flatMap((parent) => itemsAt(parent, 'testsuite'));
    return ['file', 'directory'].flatMap((kind) =>
      suites.flatMap((suite) => itemsAt(suite, kind)).map((item) => ({ kind, item, place: placeOf(item) })),
    );
  });
}

function matcherOf(directory: unknown, folder: string): (path: string) => boolean {
  const [[prefix = ''], [suffix = DEFAULT_SUFFIX]] = [textsAt(directory, 'prefix'), textsAt(directory, 'suffix')];
  const pattern = posix.join(folder, '*').replace(/\*+\/?|\?/g, UNKNOWN_PART);
  return (path) => matchesPattern(path, pattern) && posix.basename(path).startsWith(prefix) && path.endsWith(suffix);
}

function configurationsOf({ files, tree }: ProgramParts, name: RegExp): Configuration[] {
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false });
  const paths = files.listing().own.filter((file) => name.test(file));
  return paths.map((file) => {
    const document: unknown = attempt(() => parser.parse(tree.readText(file) ?? ''));
    return { file, root: itemsAt(document, 'phpunit')[0] };
  });
}

function itemsAt(element: unknown, name: string): unknown[] {
  return isJsonObject(element) ? [element[name] ?? []].flat() : [];
}

function textsAt(element: unknown, name: string): string[] {
  return itemsAt(element, name).map(textOf);
}

function textOf(item: unknown): string {
  const text = isJsonObject(item) ? item['#text'] : item;
  return typeof text === 'string' ? text : '';
}
