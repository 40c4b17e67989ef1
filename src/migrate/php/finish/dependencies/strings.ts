import { spanAround } from '../../../../changes/text-edits.js';
import { lazy, memoize } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { matchesPattern, showPattern, UNKNOWN_PART } from '../../../../php/patterns.js';
import { outermostConcatenation } from '../../../../php/program/flow/messages.js';
import { aliasStatementsOf } from '../../../../php/program/loading/hoisting.js';
import { calleeOf, callTaking, isInError } from '../../../../php/syntax/calls.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { nameOf, withoutBrackets } from '../../../../php/syntax/nodes.js';
import { piecesOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import type { OldNames } from '../old-names.js';
import { isSpare } from '../spare-names.js';
import { type Dependency, describeNames, type Search } from './dependency.js';

/** Functions that only test or cut a name with a prefix, and so build none. */
const TESTS_A_NAME = /^(stri?pos|strn(case)?cmp|strlen|str_starts_with|substr_compare)$/;
const SPEAKS_OF_PREFIX = /prefix|namespace|path/i;
/** How many nodes above a string can still say what it is for. */
const MAX_CONTEXT = 8;
const BODY_TYPES = ['compound_statement', 'declaration_list', 'program'];

/** The old names that a file's strings spell out or lead to. Paths to include and the shims' own strings do not count. */
export function namesInStrings(file: PhpFile, search: Search): Dependency[] {
  const { facts } = file;
  const seen = new Set<Node>();
  const mayLeadToName = (text: string): boolean =>
    text.includes('_') ||
    search.names.under(text.slice(1, -1)).length > 0 ||
    mainClassesIn(text.slice(1, -1), search.names).length > 0;
  return file.root.descendants(STRING_TYPES, '', mayLeadToName).flatMap((string) => {
    const content = string.text.slice(1, -1);
    const isShim =
      facts.aliases.length > 0 && spanAround(string, aliasStatementsOf(file)) && aliasNamesIn(file).has(content);
    if (isShim || spanAround(string, facts.includes) || isSpare(file, string)) return [];
    const whole = wholeTextAround(string);
    return seen.size === seen.add(whole).size ? [] : dependenciesOfText(file, string, whole, search);
  });
}

const aliasNamesIn = memoize(({ facts }: PhpFile) => new Set(facts.aliases.map(({ alias }) => alias)));

/** @param whole The concatenation or `sprintf` that a string is part of, or the string itself. */
function dependenciesOfText(file: PhpFile, string: Node, whole: Node, { names }: Search): Dependency[] {
  const text = patternOf(whole)
    .replace(/%(\d+\$)?s/g, UNKNOWN_PART)
    // A wildcard, as in a container's entry `Acme_*Repository`.
    .replace(/^[A-Z*][\w*]*$/, (word) => (/[A-Z]/.test(word) ? word.replaceAll('*', UNKNOWN_PART) : word))
    .replace(/\0+/g, UNKNOWN_PART);
  // An error's own words name no class that is needed.
  if (/\s/.test(text) && isInError(whole)) return [];
  const testsPart = TESTS_A_NAME.test(calleeOf(callTaking(whole)?.call) ?? '');
  const isOnlyTested = testsPart || /^[=!]==?$/.test(whole.parent?.operator ?? '');
  const isPrefix = lazy(() => isCalledPrefix(string));
  const words = new Set(text.match(/[\w\0\x80-\xff]+/g)?.filter((word) => word.includes('_') && /[a-z]/i.test(word)));

  const families = [...words].map((word) => familyOfWord(word, text, isPrefix, names));
  // As in `addPrefixPath('Acme', …)`. Anywhere else, one word is too common to count.
  if (!text.includes('_') && isPrefix())
    families.push({ shown: `${text}_*`, entries: names.under(text).filter(({ from }) => from.startsWith(text)) });
  const computed = (isOnlyTested ? [] : families)
    .filter(({ entries }) => entries.length > 0)
    .map(({ shown, entries }): Dependency => {
      const message = `${showPattern(shown)} may be ${describeNames(entries)}.`;
      return { ...findingAt('computed-name', file, string.start, message), entries };
    });

  const value = testsPart ? undefined : stringValueOf(whole);
  const literal = value === undefined ? undefined : { start: whole.start, end: whole.end, file, value };
  const named = [...words, ...mainClassesIn(text, names)].flatMap((word) => names.find(word) ?? []);
  const spelled = [...new Set(named)].map((entry): Dependency => {
    const finding = findingAt('old-name-in-string', file, string.start, `${entry.from} is now ${entry.to}.`);
    // One word is as often the name of the product.
    return { ...finding, entries: [entry], literal: entry.from.includes('_') ? literal : undefined };
  });
  return [...computed, ...spelled];
}

/** A text that is no more than a name or a callable may spell it in any letter case. */
function mainClassesIn(text: string, names: OldNames): string[] {
  const [, whole = ''] = /^\\*([a-z\d]+)(?:$|::)/i.exec(text) ?? [];
  return [...(names.find(whole) ? [whole] : []), ...names.mainClassesIn(text).map(([word]) => word)];
}

/** The old names that can be built from one word of a text. */
function familyOfWord(
  word: string,
  text: string,
  isPrefix: () => boolean,
  names: OldNames,
): { shown: string; entries: readonly LegacyEntry[] } {
  if (!word.includes(UNKNOWN_PART)) {
    const entries = unlessLowerCase(word, names.under(word));
    const startsNames = word.endsWith('_')
      ? text.endsWith(word)
      : entries.length > 0 && text === word && (!names.find(word) || isPrefix());
    return { shown: `${word.replace(/_$/, '')}_*`, entries: startsNames ? entries : [] };
  }
  // `$table . '_id'` is no class name, though PHP would take it for one.
  if (word.startsWith(UNKNOWN_PART) && !/[A-Z]/.test(word)) return { shown: word, entries: [] };
  // `$module . '_View_Helper'` may be a whole name, or the prefix that a plug-in loader is given.
  const patterns = text.endsWith(word) ? [word, word.replace(/_?$/, `_${UNKNOWN_PART}`)] : [word];
  const fitting = [...new Set(patterns.flatMap((each) => names.matching(each)))];
  const fitsInCase = ({ from }: LegacyEntry): boolean => patterns.some((each) => matchesPattern(from, each));
  return {
    shown: word,
    entries: word.startsWith(UNKNOWN_PART) ? fitting.filter(fitsInCase) : unlessLowerCase(word, fitting),
  };
}

/** `acme_cache_` starts a file's or a table's name. If PHP does look such a name up, the lookup is listed itself. */
function unlessLowerCase(word: string, entries: readonly LegacyEntry[]): readonly LegacyEntry[] {
  return /[A-Z]/.test(word) ? entries : entries.filter(({ from }) => !/^[A-Z]/.test(from));
}

/** Whether the call, the variable, the constant or the key that a string is for calls it a prefix. */
function isCalledPrefix(string: Node): boolean {
  let node = string.parent;
  for (let level = 0; node && level < MAX_CONTEXT && !node.is(BODY_TYPES); level++) {
    const [first] = node.children;
    const isLabel = first && first.end <= string.start && !first.is(['argument', 'array_element_initializer']);
    if (SPEAKS_OF_PREFIX.test(`${nameOf(node) ?? ''} ${isLabel ? first.text.slice(-120) : ''}`)) return true;
    node = node.parent;
  }
  return false;
}

function wholeTextAround(string: Node): Node {
  const taking = callTaking(string);
  const isFormat = taking?.index === 0 && calleeOf(taking.call) === 'sprintf' && piecesOf(taking.call);
  return outermostConcatenation(isFormat ? taking.call : string);
}

/** Only the format of a `sprintf` and the operands of a concatenation are read: other strings are texts of their own. */
function patternOf(node: Node): string {
  const pieces = piecesOf(withoutBrackets(node)) ?? [UNKNOWN_PART];
  return pieces.map((piece) => (typeof piece === 'string' ? piece : patternOf(piece))).join('');
}
