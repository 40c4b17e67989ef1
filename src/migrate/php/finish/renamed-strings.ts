import { replace, type TextEdit } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { fileOf } from '../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { quotePhp } from '../../../php/names.js';
import { endsInError } from '../../../php/program/flow/messages.js';
import { SCOPED_TYPES, STRING_TYPES } from '../../../php/syntax/node-types.js';
import type { Node } from '../../../php/syntax/tree.js';
import type { PhpVersion } from '../php-version.js';
import { constantsOf } from './class-constants.js';
import type { Mend, Search } from './dependencies/dependency.js';
import { hasLengths, isAddressAfter, isSerializedAt, withLengths } from './dependencies/spellings.js';

const DEREFERENCES = [...SCOPED_TYPES, 'subscript_expression', 'function_call_expression'];
const TEXT_TYPES = ['string', 'string_content', 'nowdoc_string'];
const WORD = /[\w\x80-\xff]+/g;
const CODE_BEFORE = /((\b|\\[nt])(new|extends|implements|instanceof|use)\s+|\bcatch\s*\(\s*|\(\s*\\?['"])\\*$/;
const CODE_AFTER = /^(::|\s+&?\\?\$\w)/;
const DECLARES_OR_IS_PATH = /\b(class|interface|trait|function)\s+$|[\w.]\/$|\$$/;
const GOES_ON_AS_PATH = /^(\/\w|\.(php|inc|phtml)\b)/;
const REGULAR_EXPRESSION = /^['"]([/#~@!]).*\1[a-zA-Z]*['"]$/s;
const CONTEXT = 40;

/** For a text that is an old name and nothing else, or one of its members. */
export function renameWhole(whole: Node, value: string, entry: LegacyEntry, isSafe: boolean, php: PhpVersion): Mend {
  const file = fileOf(whole);
  const [, slash = '', member = ''] = /^(\\?)[^:]+(.*)$/s.exec(value) ?? [];
  const isDereferenced = whole.parent?.start === whole.start && whole.parent.is(DEREFERENCES);
  const isBare = slash + member === '' && !isDereferenced;
  return {
    what: 'string',
    isSafe,
    loads: { start: whole.start, end: whole.end, file },
    edits: (isRetired) => {
      const text = isBare
        ? constantsOf(isRetired).nameAt(file, whole.start, entry.to, php)
        : quotePhp(slash + entry.to + member);
      return [{ ...replace(whole, text), path: file.path }];
    },
  };
}

/** A word in a string, with what stands on either side of it there. */
interface Word {
  string: Node;
  start: number;
  end: number;
  text: string;
  before: string;
  after: string;
}

function wordsIn(whole: Node): Word[] {
  return (whole.type === 'string' ? [whole] : whole.descendants(TEXT_TYPES)).flatMap((part) => {
    const string = part.type === 'string' ? part : (part.closest(STRING_TYPES) ?? whole);
    const { source } = part.tree;
    return [...part.text.matchAll(WORD)].map(({ 0: text, index }) => {
      const [start, end] = [part.start + index, part.start + index + text.length];
      const before = source.slice(Math.max(string.start + 1, start - CONTEXT), start);
      return { string, start, end, text, before, after: source.slice(end, Math.min(string.end - 1, end + CONTEXT)) };
    });
  });
}

function isCode({ before, after }: Word): boolean {
  return CODE_BEFORE.test(before) || CODE_AFTER.test(after) || isSerializedAt(before, before.length);
}

/** Whether a text uses a word as PHP code uses a class. */
export function usesAsClass(whole: Node, name: string): boolean {
  return wordsIn(whole).some((word) => word.text === name && isCode(word));
}

/**
 * For a name inside a longer text: PHP code, serialized data, an error's text, and what a test expects. Other prose stays,
 * and so does a test's quotation of it.
 */
export function renameWithin(whole: Node, entry: LegacyEntry, search: Search): Mend | undefined {
  const file = fileOf(whole);
  const mayChange = (word: Word): boolean => {
    if (DECLARES_OR_IS_PATH.test(word.before) || GOES_ON_AS_PATH.test(word.after)) return false;
    if (isAddressAfter(word.string.text.slice(0, word.start - word.string.start))) return false;
    // One word is as often the name of the product.
    if (!word.text.includes('_')) return isCode(word);
    if (!search.codebase.files.isTest(file.path)) return isCode(word) || endsInError(word.string);
    return !phrasesOf(word).some((phrase) => lastingPhrases(search).has(phrase));
  };
  const words = wordsIn(whole).filter((word) => search.names.find(word.text) && mayChange(word));
  const own = words.filter(({ text }) => search.names.find(text) === entry);
  if (own.length === 0) return undefined;
  const edits: Mend['edits'] = (isRetired) => {
    // A length may span several names, so each of their mends makes the same edits.
    const isMeasured = hasLengths(whole.text);
    const renamed = (isMeasured ? words : own).flatMap((word) => {
      const named = search.names.find(word.text);
      return named && isRetired(named) ? editFor(word, named.to) : [];
    });
    const moved = <Edit extends TextEdit>(edit: Edit, by: number): Edit => ({
      ...edit,
      start: edit.start + by,
      end: edit.end + by,
    });
    const all = withLengths(
      whole.text,
      renamed.map((edit) => moved(edit, -whole.start)),
    );
    return all.map((edit) => ({ ...moved(edit, whole.start), path: file.path }));
  };
  return { what: 'name in a text', isSafe: false, loads: { start: whole.start, end: whole.end, file }, edits };
}

function editFor({ string, start, end, text }: Word, name: string): TextEdit & { growth: number } {
  const isPattern = REGULAR_EXPRESSION.test(string.text);
  const hasEscapes = string.is(['encapsed_string', 'heredoc']);
  const written = name.replaceAll('\\', '\\'.repeat(isPattern ? 4 : hasEscapes ? 2 : 1));
  return { ...replace({ start, end }, written), growth: name.length - text.length };
}

/** A word with the one before it, and with the one after it. */
function phrasesOf({ before, text, after }: Word): string[] {
  const [previous, next] = [/\w+\W*$/.exec(before), /^\W*\w+/.exec(after)];
  return [...(previous ? [previous[0] + text] : []), ...(next ? [text + next[0]] : [])];
}

/** Those around the old names that stay in the strings of shipped code. */
const lastingPhrases = memoize(({ files, codebase, names }: Search): Set<string> => {
  const shipped = files.filter(({ path }) => !codebase.files.isTest(path));
  const strings = shipped.flatMap(({ root }) =>
    root.descendants(STRING_TYPES, '', (text) => text.includes('_') && text.includes(' ')),
  );
  const stays = (word: Word): boolean =>
    names.find(word.text) !== undefined && !isCode(word) && !endsInError(word.string);
  return new Set(strings.flatMap(wordsIn).filter(stays).flatMap(phrasesOf));
});
