import { lineAt, lineStartAt, replace, type Span } from '../../../../changes/text-edits.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { type Dependency, describeNames, type Mend, type Search } from './dependency.js';
import { hasLengths, type Speller, spellerAt, withLengths } from './spellings.js';

/** A word in a setting, a template or a fixture that is an old name, or the start of some. */
export interface Word extends Span {
  text: string;
  isPrefix: boolean;
}

/** A file that is searched as text, since it is no PHP or may not be edited. */
export interface OtherFile {
  path: string;
  text: string;
  isPhp: boolean;
}

interface Rename {
  word: Word;
  entry: LegacyEntry;
  spell: Speller;
}

const WHAT = 'non-PHP name';

/**
 * The places for the words of one file. Code may do anything with such a text, so no mend is safe.
 * @param hasFramework Whether code that is not edited builds names.
 */
export function dependenciesOfWords(
  { path, text }: OtherFile,
  words: readonly Word[],
  search: Search,
  hasFramework: () => boolean,
): Dependency[] {
  const { names, codebase } = search;
  const isEditable = words.length > 0 && isEditableAt(path, text, search);
  const mendOf = (renames: readonly Rename[]): Mend => ({
    what: WHAT,
    isSafe: false,
    edits: (isRetired) => {
      const edits = renames.flatMap(({ word, entry, spell }) =>
        isRetired(entry) ? { ...replace(word, spell(entry.to)), growth: entry.to.length - word.text.length } : [],
      );
      return (sharedMend ? withLengths(text, edits) : edits).map((edit) => ({ ...edit, path }));
    },
  });
  // Several names may change one length, so a file with lengths has one mend.
  const shared: Rename[] = [];
  const sharedMend = isEditable && hasLengths(text) ? mendOf(shared) : undefined;
  return words.flatMap((word): Dependency | [] => {
    const entry = names.find(word.text);
    // `acme_test` is the name of a database, and starts no name such as Acme_Test_Case.
    const longer = word.isPrefix
      ? names.under(word.text).filter(({ from }) => /[A-Z]/.test(word.text) || from.startsWith(word.text))
      : [];
    const entries = entry ? [entry, ...longer] : longer;
    if (entries.length === 0) return [];
    const place = { code: 'name-in-config', file: path, line: lineAt(text, word.start), entries } as const;
    const before = text.slice(lineStartAt(text, word.start), word.start);
    const isAsDeclared = entries.every(({ from }) => from.startsWith(word.text));
    const spell = isEditable && isAsDeclared ? spellerAt(path, text, word) : undefined;
    if (entry && longer.length === 0) {
      // One word is as often the name of the product.
      const isClass =
        word.text.includes('_') || text.startsWith('::', word.end) || /class|[OC]:\d+:\\*"$/i.test(before);
      const renames = spell && isClass ? [{ word, entry, spell }] : [];
      shared.push(...renames);
      const mend = renames.length > 0 ? (sharedMend ?? mendOf(renames)) : undefined;
      return { ...place, message: `${entry.from} is now ${entry.to}.`, mend };
    }

    const message = `The prefix ${word.text} may lead to ${describeNames(entries)}.`;
    const key = /([a-z]\w*)\W*$/i.exec(before)?.[1] ?? '';
    const readsIt = new RegExp(`['">]${key}\\b`);
    const isOwn =
      /^(?!(class|module|name|value)$)\w/.test(key) && codebase.own.some(({ source }) => readsIt.test(source));
    // Whether an autoloader finds a new name is a question of its own.
    if (!isOwn && hasFramework())
      return { ...place, message, isCertain: spell !== undefined && !/autoload/i.test(before) };
    const prefix = newPrefixOf(word.text, entries);
    const startsNames = isAsDeclared && word.text.endsWith('_') && !/autoload/i.test(before);
    if (!spell || prefix === undefined)
      return { ...place, message, isCertain: startsNames && !codebase.files.isTest(path) };
    const edits = [{ ...replace(word, spell(prefix)), path }];
    return { ...place, message, mend: { what: WHAT, isSafe: false, isAllOrNothing: true, edits: () => edits } };
  });
}

/** Not what is excluded or ignored by git, and not UTF-16, whose text was read without its zero bytes. */
function isEditableAt(path: string, text: string, { codebase }: Search): boolean {
  const { listing, tree, isExcluded } = codebase;
  return listing.own.includes(path) && !isExcluded(path) && tree.read(path)?.length === text.length;
}

/** If every name goes on from it as it did from the old one, with backslashes for its underscores. */
function newPrefixOf(prefix: string, entries: readonly LegacyEntry[]): string | undefined {
  const starts = new Set(
    entries.map(({ from, to }) => {
      const rest = from.slice(prefix.length).replaceAll('_', '\\');
      return to.endsWith(rest) ? to.slice(0, to.length - rest.length) : undefined;
    }),
  );
  return starts.size === 1 ? [...starts][0] : undefined;
}
