import { replace, type Span, spanAround, type TextEdit } from '../../../../changes/text-edits.js';
import { groupBy, matchesOf } from '../../../../collections.js';
import { isAmong } from '../../../../frameworks/index.js';
import { isComparedAsText } from '../../../../php/facts/docblock.js';
import type { ClassReference } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { autoloads } from '../../../../php/facts/references.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase, qualify, shortNameOf } from '../../../../php/names.js';
import { blockAt, type Import, importFor, resolveClassName } from '../../../../php/scope.js';
import { findingAt } from '../../migration.js';
import { sourceReadersOf } from '../../move/other-hands/source-readers.js';
import type { OldNames } from '../old-names.js';
import { isSpare } from '../spare-names.js';
import type { Dependency, Mend, Search } from './dependency.js';

/** A tag to the end of its line. One such as `@Entity(repositoryClass="Acme_Users")` may go on after a comma. */
const DOCBLOCK_TAG = /^[ \t/]*\*+[ \t]*@([\w\\]+)(\((?:[ \t]*\r?\n)?(?:.*[(,{][ \t]*\r?\n)*)?.*/gm;

interface Naming extends Span {
  name: string;
  role: ClassReference['role'] | 'import' | 'annotation';
}

/** The old names in a file's code, imports and annotations. All uses of one name are mended together. */
export function referencesIn(file: PhpFile, search: Search): Dependency[] {
  const { facts } = file;
  const { names } = search;
  const shims = facts.aliases.flatMap(({ alias, statement }) => (statement && names.find(alias) ? statement : []));
  const imports = facts.blocks.flatMap((block) => block.imports).filter(({ kind }) => kind === 'class');
  const places: Naming[] = [
    ...facts.references,
    ...imports.map(({ start, end, name }): Naming => ({ start, end, name, role: 'import' })),
    ...annotatedIn(file, names).filter((word) => !spanAround(word, facts.references)),
  ].filter((place) => names.find(place.name) && !spanAround(place, shims) && !isSpare(file, place));
  const taken = new Set<string>();
  return [...groupBy(places, ({ name }) => names.find(name))].flatMap(([entry, some]) => {
    if (!entry) return [];
    const edits = editsFor(file, some, entry, taken, search).map((edit) => ({ ...edit, path: file.path }));
    const loading = facts.references.find((each) => some.includes(each) && autoloads(each));
    // `Acme_Db::class` and an annotation give a text, which changes; and code that reads the file sees any edit.
    const givesText = some.some(({ role }) => role === 'name' || role === 'annotation');
    const isSafe = !givesText && !sourceReadersOf(search.codebase.program).whole.has(file);
    const mend: Mend = { what: 'reference', isSafe, loads: loading && { ...loading, file }, edits: () => edits };
    return some.map(({ start, role }) => {
      const finding = findingAt('old-name-in-code', file, start, `${entry.from} is now ${entry.to}.`);
      return { ...finding, entries: [entry], isCertain: role !== 'doc', mend };
    });
  });
}

/** @param taken The short names that other mends of this file import. */
function editsFor(
  file: PhpFile,
  places: Naming[],
  { to }: LegacyEntry,
  taken: Set<string>,
  search: Search,
): TextEdit[] {
  const { source, facts } = file;
  const short = shortNameOf(to);
  const textOf = ({ start, end }: Span): string => source.slice(start, end);
  const isShort = (written: string): boolean => foldCase(written.split('\\', 1)[0] ?? '') === foldCase(short);
  const isUsed =
    taken.has(foldCase(short)) ||
    facts.references.some((each) => isShort(textOf(each))) ||
    facts.blocks.some(
      ({ name, imports }) =>
        imports.some(({ alias }) => isShort(alias)) || search.codebase.classes.has(qualify(name, short)),
    );
  taken.add(foldCase(short));
  const keepsAlias = ({ name, alias }: Import): boolean => name !== alias || isUsed;
  return places.flatMap((place) => {
    const block = blockAt(facts.blocks, place.start);
    const own = block.imports.find(({ start }) => start === place.start);
    if (own) return replace(place, keepsAlias(own) && own.alias !== short ? `${to} as ${own.alias}` : to);
    const isInText =
      place.role === 'annotation' &&
      /^[^"]*("[^"]*"[^"]*)*"[^"]*$|@expected/.test(source.slice(source.lastIndexOf('@', place.start), place.start));
    if (isInText || isComparedAsText(source, place)) return replace(place, to);
    if (source[place.start - 1] === '\\') return replace(place, to);
    const imported = place.role === 'doc-absolute' ? undefined : importFor(textOf(place), block, place.start);
    if (imported) return keepsAlias(imported) ? [] : replace(place, short);
    const isAtHand = place.role !== 'doc-absolute' && resolveClassName(short, block, place.start) === to;
    return replace(place, isAtHand ? short : `\\${to}`);
  });
}

/** The words in the annotations that are read at run time. */
function annotatedIn({ root }: PhpFile, names: OldNames): Naming[] {
  const comments = root.descendants('comment', '', (text) => text.includes('@') && names.wordsIn(text).length > 0);
  return comments.flatMap(({ start, text }) =>
    matchesOf(DOCBLOCK_TAG, text).flatMap(({ 0: all, 1: tag = '', 2: bracket, index }) => {
      if (!(bracket && /^\\?[A-Z]/.test(tag)) && !isAmong('annotations', tag)) return [];
      return names.wordsIn(all).flatMap(({ 0: name, index: column }): Naming | [] => {
        const offset = start + index + column;
        // One word is a class only where it is a whole value.
        const isClass = name.includes('_') || /^("|::)/.test(all.slice(column + name.length));
        return isClass ? { name, start: offset, end: offset + name.length, role: 'annotation' } : [];
      });
    }),
  );
}
