import { contains, type Span } from '../../../../changes/text-edits.js';
import { UNKNOWN_PART } from '../../../../php/facts/facts.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { codeOnly } from '../../../../php/syntax/masking.js';
import type { Node } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import type { ReadContext } from '../../../../php/facts/context.js';
import {
  calleeOf,
  callTaking,
  closest,
  operatorOf,
  spanOf,
  stringValueOf,
  textOf,
  withoutBrackets,
} from '../../../../php/syntax/nodes.js';
import { findingAt } from '../../migration.js';
import { matchesPattern, showPattern } from '../old-names.js';
import { type Dependency, describeNames, type Literal, type Search } from './dependency.js';
import { piecesOf } from './values.js';

const STRING_TYPES = ['string', 'encapsed_string', 'heredoc', 'nowdoc'];
/** Functions that only test or cut a name with a prefix, and so build none. */
const TESTS_A_NAME = /^(stri?pos|strn(case)?cmp|strlen|str_starts_with|substr_compare)$/;

/** Text that the code puts together, with `UNKNOWN_PART` for what it does not spell out. */
export interface Text {
  file: PhpFile;
  offset: number;
  pattern: string;
  isOnlyTested: boolean;
  /** Whether the code around it calls it a prefix, which may be a class's name as well. */
  isCalledPrefix: boolean;
  literal?: Literal;
}

/** The quoted strings and heredocs that have an underscore or are an old name's first word, less paths to include and the shims' own. */
export function stringsToRead({ source, facts }: PhpFile, { names }: Search): Span[] {
  return [...codeOnly(source).matchAll(/00+/g)].flatMap(({ 0: zeros, index }) => {
    const span = { start: index, end: index + zeros.length };
    const content = source.slice(span.start + 1, span.end - 1);
    const isSkipped =
      source[index] === '0' ||
      (!content.includes('_') && names.under(content).length === 0) ||
      facts.includes.some((include) => contains(include, span)) ||
      facts.aliases.some(({ alias, statement }) => alias === content && statement && contains(statement, span));
    return isSkipped ? [] : span;
  });
}

/** The texts of which these strings are parts. An error's own words count as empty. */
export function readTexts(file: PhpFile, strings: readonly Span[], { root, source }: ReadContext): Text[] {
  const texts = new Map<number, Text>();
  for (const span of strings) {
    const found = root.namedDescendantForIndex(span.start, span.start + 1);
    const string = found && (STRING_TYPES.includes(found.type) ? found : closest(found, STRING_TYPES));
    const whole = string && wholeTextAround(string, source);
    if (!whole || texts.has(whole.id)) continue;
    const pattern = patternOf(whole, source);
    const taker = callTaking(whole)?.call;
    const testsPart = TESTS_A_NAME.test((taker && calleeOf(taker, source)) ?? '');
    const isOnlyTested = testsPart || /^[=!]==?$/.test(operatorOf(whole.parent ?? whole) ?? '');
    const value = testsPart ? undefined : stringValueOf(whole, source);
    const literal = value === undefined ? undefined : { ...spanOf(whole), file, value };
    const isCalledPrefix = /(prefix|namespace|path)[^;{}]*$/i.test(
      source.slice(Math.max(0, span.start - 120), span.start),
    );
    const isProse = /\s/.test(pattern) && isInError(whole, source);
    texts.set(whole.id, {
      file,
      offset: span.start,
      pattern: isProse ? '' : pattern,
      isOnlyTested,
      isCalledPrefix,
      literal,
    });
  }
  return [...texts.values()];
}

export function dependenciesOfText(
  { file, offset, pattern, isOnlyTested, isCalledPrefix, literal }: Text,
  { names }: Search,
): Dependency[] {
  const spelled = new Set<LegacyEntry>();
  const dependencies: Dependency[] = [];
  const addComputed = (shown: string, entries: readonly LegacyEntry[]): void => {
    if (entries.length === 0 || isOnlyTested) return;
    const finding = findingAt('computed-name', file, offset, `${showPattern(shown)} may be ${describeNames(entries)}.`);
    dependencies.push({ ...finding, code: 'computed-name', entries });
  };
  const text = pattern.replace(/%(\d+\$)?s/g, UNKNOWN_PART).replace(/\0+/g, UNKNOWN_PART);
  // As in `addPrefixPath('Acme', …)`. Anywhere else, one word is too common to count.
  if (isCalledPrefix && !text.includes('_'))
    addComputed(
      `${text}_*`,
      names.under(text).filter(({ from }) => from.startsWith(text)),
    );
  for (const word of new Set(text.match(/[\w\0\x80-\xff]+/g))) {
    if (!word.includes('_') || !/[a-z]/i.test(word)) continue;
    if (!word.includes(UNKNOWN_PART)) {
      const entry = names.find(word);
      if (entry) spelled.add(entry);
      const isPrefix = word.endsWith('_') ? text.endsWith(word) : text === word && (!entry || isCalledPrefix);
      if (isPrefix) addComputed(`${word.replace(/_$/, '')}_*`, unlessLowerCase(word, names.under(word)));
      continue;
    }
    // `$module . '_View_Helper'` may be a whole name, or the prefix that a plug-in loader is given.
    const patterns = text.endsWith(word) ? [word, word.replace(/_?$/, `_${UNKNOWN_PART}`)] : [word];
    const fitting = [...new Set(patterns.flatMap((each) => names.matching(each)))];
    if (!word.startsWith(UNKNOWN_PART)) addComputed(word, unlessLowerCase(word, fitting));
    // `$table . '_id'` is no class name, though PHP would take it for one.
    else if (/[A-Z]/.test(word))
      addComputed(
        word,
        fitting.filter(({ from }) => patterns.some((each) => matchesPattern(from, each))),
      );
  }
  for (const entry of spelled) {
    const finding = findingAt('old-name-in-string', file, offset, `${entry.from} is now ${entry.to}.`);
    dependencies.push({ ...finding, code: 'old-name-in-string', entries: [entry], literal });
  }
  return dependencies;
}

/** `acme_cache_` starts a file's or a table's name. If PHP does look such a name up, the lookup is listed itself. */
function unlessLowerCase(word: string, entries: readonly LegacyEntry[]): readonly LegacyEntry[] {
  return /[A-Z]/.test(word) ? entries : entries.filter(({ from }) => !/^[A-Z]/.test(from));
}

function wholeTextAround(string: Node, source: string): Node {
  const taking = callTaking(string);
  let node =
    taking?.index === 0 && calleeOf(taking.call, source) === 'sprintf' && piecesOf(taking.call, source)
      ? taking.call
      : string;
  while (node.parent && operatorOf(node.parent) === '.') node = node.parent;
  return node;
}

/** Only the format of a `sprintf` and the operands of a concatenation are read: other strings are texts of their own. */
function patternOf(node: Node, source: string): string {
  const pieces = piecesOf(withoutBrackets(node), source) ?? [UNKNOWN_PART];
  return pieces.map((piece) => (typeof piece === 'string' ? piece : patternOf(piece, source))).join('');
}

function isInError(node: Node, source: string): boolean {
  const statement = closest(node, ['throw_expression', 'expression_statement', 'compound_statement']);
  return statement !== undefined && /^(throw\b|@?\\?(trigger_error|error_log)\b)/i.test(textOf(statement, source));
}
