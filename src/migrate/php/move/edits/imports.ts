import { groupBy } from '../../../../collections.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import { foldCase, isErrorName, isLegalClassName, namespaceOf, qualify, shortNameOf } from '../../../../php/names.js';
import { capitalize } from '../../../names/invention.js';

export interface ImportRequest {
  namespace: string;
  /** The full names that the code must be able to say. */
  wanted: readonly string[];
  /** Words that have a meaning already, each with the class that it means, if it is one. */
  taken: readonly (readonly [string, string | undefined])[];
  /** False in a template, which has no place for imports. */
  canImport: boolean;
  exists: (name: string) => boolean;
}

export interface ChosenNames {
  /** How to write each wanted class, by its name in lower case. */
  written: Map<string, string>;
  /** The classes that need an import, each with its alias. */
  imports: Map<string, string>;
}

interface Wanted {
  name: string;
  /** In lower case. */
  key: string;
  shortName: string;
}

/** Whoever writes one of these means PHP's own, whatever the file imports. */
const TAKEN_FOR_BUILT_IN = /^(Exception|Error|Throwable)$/i;

/** Picks the name that a careful person would write for each class. */
export function chooseNames({ namespace, wanted, taken, canImport, exists }: ImportRequest): ChosenNames {
  const { written, imports }: ChosenNames = { written: new Map(), imports: new Map() };
  const used = new Set<string>();
  for (const [word, name] of taken) {
    used.add(foldCase(word));
    if (name !== undefined) written.set(foldCase(name), word);
  }
  const byKey = new Map<string, Wanted>();
  for (const name of new Set(wanted)) {
    const key = foldCase(name);
    if (!written.has(key)) byKey.set(key, { name, key, shortName: shortNameOf(name) });
  }
  const open = new Set([...byKey.values()].sort((a, b) => (a.name < b.name ? -1 : 1)));
  /** Without a word, it is written in full. */
  const settle = (one: Wanted, word: string | undefined, isImport: boolean): void => {
    open.delete(one);
    written.set(one.key, word ?? `\\${one.name}`);
    if (word === undefined) return;
    used.add(foldCase(word));
    if (isImport) imports.set(one.name, word);
  };
  // Importing a word that a class of this namespace has would mislead, and older PHP refuses it.
  const isFree = (word: string): boolean => canImport && !used.has(foldCase(word)) && !exists(qualify(namespace, word));

  const ownKey = foldCase(namespace);
  for (const one of open)
    if (namespaceOf(one.key) === ownKey && !used.has(shortNameOf(one.key))) settle(one, one.shortName, false);
  for (const one of open)
    if (one.name === one.shortName)
      settle(one, isFree(one.name) && isLegalClassName(one.name) ? one.name : undefined, true);

  const byShortName = groupBy(open, ({ key }) => shortNameOf(key));
  const isClear = (word: string): boolean => isFree(word) && !TAKEN_FOR_BUILT_IN.test(word) && isLegalClassName(word);
  for (const namesakes of byShortName.values())
    if (namesakes.length === 1 && isClear(namesakes[0].shortName)) settle(namesakes[0], namesakes[0].shortName, true);
  for (const one of open) {
    const rivals = (byShortName.get(shortNameOf(one.key)) ?? []).filter((other) => other !== one);
    settle(
      one,
      aliasesFor(one, rivals).find((word) => isClear(word) && !isBuiltinClass(word)),
      true,
    );
  }
  return { written, imports };
}

/** The ends of a name, joined into a word, that none of its rivals has. Shortest first, and no word twice. */
function aliasesFor(one: Wanted, rivals: readonly Wanted[]): string[] {
  const segmentsOf = ({ name, shortName }: Wanted): string[] => {
    const isRepeated = (segment: string): boolean => shortName.includes(segment.replace(/(?<=\w{4})s$/, ''));
    return [...new Set(name.split('\\').filter((segment) => !isRepeated(segment))), shortName];
  };
  const aliasOf = (wanted: Wanted, length: number): string =>
    segmentsOf(wanted).slice(-length).map(capitalize).join('');
  const lengths = Array.from({ length: segmentsOf(one).length - 1 }, (_, index) => index + 2);
  const isException = /\\Exceptions?\\/.test(one.name) && !isErrorName(one.shortName);
  const joined = lengths
    .filter((length) => rivals.every((rival) => aliasOf(rival, length) !== aliasOf(one, length)))
    .map((length) => aliasOf(one, length));
  return [...(isException ? [`${capitalize(one.shortName)}Exception`] : []), ...joined];
}

export function importClause(name: string, alias: string): string {
  return shortNameOf(name) === alias ? name : `${name} as ${alias}`;
}
