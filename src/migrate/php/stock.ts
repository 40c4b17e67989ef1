import { type Span, spanAround } from '../../changes/text-edits.js';
import { append, matchesOf } from '../../collections.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { isInCode } from '../../php/facts/references.js';
import type { LegacyEntry } from '../../php/legacy-map.js';
import { foldCase } from '../../php/names.js';
import { aliasStatementsOf } from '../../php/program/loading/hoisting.js';
import { STRING_TYPES } from '../../php/syntax/node-types.js';
import { isLegacyName } from '../naming.js';
import type { Codebase } from './codebase.js';
import { isMereListing } from './listings.js';
import { matcherOf } from './ownership.js';

/** A whole word that could be an old name. */
export const UNDERSCORED_WORD = /(?<![\w\x80-\xff])[a-z\x80-\xff][a-z\d\x80-\xff]*_[\w\x80-\xff]*/gi;

export interface Place {
  name: string;
  file: string;
  offset: number;
}

/** The legacy classes of a project, and where it spells out an old name. */
export interface Stock {
  classes: Place[];
  /** By old name. */
  names: Map<string, Place[]>;
}

/** What a run does to one file, so that stock can be taken of its result without parsing that. */
export interface Outcome {
  /** The file in which a span ends up. Absent if an edit replaces it. */
  pathOf: (span: Span) => string | undefined;
  /** The strings that it adds. */
  strings: { path: string; text: string }[];
}

/** @param outcomes Those of the files that a planned run rewrites. */
export function takeStock(
  { program, isExcluded, listing, upstream }: Codebase,
  legacyNames: readonly LegacyEntry[],
  outcomes: ReadonlyMap<PhpFile, Outcome> = new Map(),
): Stock {
  const entries = new Map(legacyNames.map((entry) => [foldCase(entry.from), entry]));
  const stock: Stock = { classes: [], names: new Map() };
  const count = (name: string, file: string | undefined, offset: number): void => {
    const entry = entries.get(foldCase(name));
    if (entry && !entry.isHeld && file !== undefined)
      append(stock.names, entry.from, { name: entry.from, file, offset });
  };
  const foreign = new Set(program.files.foreignPaths());
  const excluded = listing.own.filter((path) => isExcluded(path) && foreign.has(path));
  // A framework or library that was left as released gains legacy classes with each new release.
  const unmigrated = upstream.filter(({ places }) => !legacyNames.map(({ file }) => file).some(matcherOf(places)));
  const isUpstream = matcherOf(unmigrated.flatMap(({ places }) => places));
  for (const file of [...program.files.own, ...excluded.flatMap((path) => program.files.at(path) ?? [])]) {
    if (isUpstream(file.path) || isMereListing(program, file.path)) continue;
    const outcome = outcomes.get(file);
    for (const { name, nameSpan } of file.facts.classes) {
      if (isLegacyName(name) && !entries.has(foldCase(name)))
        stock.classes.push({ name, file: file.path, offset: nameSpan.start });
    }
    for (const place of wordsIn(file, (name) => entries.has(foldCase(name))))
      count(place.name, outcome ? outcome.pathOf(place) : file.path, place.start);
    for (const { path, text } of outcome?.strings ?? [])
      for (const [word] of text.matchAll(UNDERSCORED_WORD)) count(word, path, 0);
  }
  for (const places of stock.names.values())
    places.sort((a, b) => (a.file === b.file ? a.offset - b.offset : a.file < b.file ? -1 : 1));
  return stock;
}

type Word = Span & { name: string };

/** Where a file's code and strings spell out some class names. Its shims and its paths do not count. */
function wordsIn(file: PhpFile, isWanted: (name: string) => boolean): Word[] {
  const { source, facts } = file;
  const imports = facts.blocks
    .flatMap((block) => block.imports)
    .map(({ start, name }) => ({ start, end: start + name.length }));
  const wordAt = ({ start, end }: Span): Word => ({ start, end, name: source.slice(start, end).replace(/^\\/, '') });
  const inCode = [...facts.references.filter(isInCode), ...imports].map(wordAt);
  const inStrings = file.root
    .descendants(STRING_TYPES, STRING_TYPES, (text) => text.includes('_'))
    .flatMap(({ start, text }) =>
      matchesOf(UNDERSCORED_WORD, text)
        .filter(({ index }) => !'/$>'.includes(text.charAt(index - 1)))
        .map(({ 0: name, index }) => ({ name, start: start + index, end: start + index + name.length })),
    );
  return [...inCode, ...inStrings].filter(
    (place) => isWanted(place.name) && !spanAround(place, aliasStatementsOf(file)) && !spanAround(place, facts.aliases),
  );
}
