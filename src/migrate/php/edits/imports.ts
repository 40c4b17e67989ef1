import { append } from '../../../collections.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { foldCase, isLegalClassName, namespaceOf, qualify, shortNameOf } from '../../../php/names.js';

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

/** Picks the name that a careful person would write for each class. */
export function chooseNames({ namespace, wanted, taken, canImport, exists }: ImportRequest): ChosenNames {
  const { written, imports }: ChosenNames = { written: new Map(), imports: new Map() };
  const used = new Set(taken.map(([word]) => foldCase(word)));
  for (const [word, name] of taken) if (name !== undefined) written.set(foldCase(name), word);
  const sorted = [...new Map([...new Set(wanted)].map((name) => [foldCase(name), name]))].sort(([, a], [, b]) =>
    a < b ? -1 : 1,
  );
  const open = (): string[] => sorted.filter(([key]) => !written.has(key)).map(([, name]) => name);
  if (open().length === 0) return { written, imports };
  const claim = (name: string, word: string, isImport: boolean): void => {
    used.add(foldCase(word));
    written.set(foldCase(name), word);
    if (isImport) imports.set(name, word);
  };
  // Importing a word that a class of this namespace has would mislead, and older PHP refuses it.
  const isFree = (word: string): boolean => canImport && !used.has(foldCase(word)) && !exists(qualify(namespace, word));

  for (const name of open()) {
    const isNeighbour = foldCase(namespaceOf(name)) === foldCase(namespace);
    if (isNeighbour && !used.has(foldCase(shortNameOf(name)))) claim(name, shortNameOf(name), false);
  }
  for (const name of open().filter((global) => !global.includes('\\'))) {
    if (isFree(name) && isLegalClassName(name)) claim(name, name, true);
    else written.set(foldCase(name), `\\${name}`);
  }

  const byShortName = new Map<string, string[]>();
  for (const name of open()) append(byShortName, foldCase(shortNameOf(name)), name);
  const isClear = (word: string): boolean => isFree(word) && !isBuiltinClass(word) && isLegalClassName(word);
  for (const [name = '', rival] of byShortName.values()) {
    if (rival === undefined && isClear(shortNameOf(name))) claim(name, shortNameOf(name), true);
  }
  for (const name of open()) {
    const rivals = (byShortName.get(foldCase(shortNameOf(name))) ?? []).filter((other) => other !== name);
    const segments = name.split('\\');
    const aliasOf = (other: string, length: number): string => other.split('\\').slice(-length).join('');
    const alias = segments
      .slice(1)
      .map((_, index) => index + 2)
      .filter((length) => rivals.every((rival) => aliasOf(rival, length) !== aliasOf(name, length)))
      .map((length) => aliasOf(name, length))
      .find(isClear);
    if (alias !== undefined) claim(name, alias, true);
    else written.set(foldCase(name), `\\${name}`);
  }
  return { written, imports };
}

export function importClause(name: string, alias: string): string {
  return shortNameOf(name) === alias ? name : `${name} as ${alias}`;
}
