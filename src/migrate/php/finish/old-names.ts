import { append, memoizeByName } from '../../../collections.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { matchesParts, UNKNOWN_PART } from '../../../php/patterns.js';
import { UNDERSCORED_WORD } from '../stock.js';

/** The old names of the classes that have moved, to look up whole, by their start or by a pattern. */
export class OldNames {
  private readonly byName: Map<string, LegacyEntry>;
  private readonly keyOf = memoizeByName(foldCase);
  private readonly byPrefix = new Map<string, LegacyEntry[]>();

  /** For a main class, whose name is one word. It counts as it is spelled, and not as a part of a namespace. */
  private readonly oneWord: RegExp | undefined;

  constructor(readonly all: readonly LegacyEntry[]) {
    const words = all.map(({ from }) => from).filter((name) => !name.includes('_'));
    this.oneWord =
      words.length > 0 ? new RegExp(`(?<!\\w\\\\{0,2})(?:${words.join('|')})(?!\\w|\\\\+[A-Z])`, 'g') : undefined;
    this.byName = new Map(all.map((entry) => [foldCase(entry.from), entry]));
    for (const [name, entry] of this.byName)
      for (const { index } of name.matchAll(/_/g)) append(this.byPrefix, name.slice(0, index), entry);
  }

  find(name: string): LegacyEntry | undefined {
    return this.byName.get(foldCase(name));
  }

  /** The words of a text that may be old names. */
  wordsIn(text: string): RegExpExecArray[] {
    return [...text.matchAll(UNDERSCORED_WORD), ...this.mainClassesIn(text)];
  }

  mainClassesIn(text: string): RegExpExecArray[] {
    return this.oneWord ? [...text.matchAll(this.oneWord)] : [];
  }

  /** The classes whose name goes on from `Acme_Cache` or `Acme_Cache_` with another word. */
  under(prefix: string): readonly LegacyEntry[] {
    return this.byPrefix.get(foldCase(prefix.endsWith('_') ? prefix.slice(0, -1) : prefix)) ?? [];
  }

  /** @param pattern With `UNKNOWN_PART` for any text. */
  readonly matching = memoizeByName((pattern): readonly LegacyEntry[] => {
    const parts = foldCase(pattern).split(UNKNOWN_PART);
    const [vendor = '', rest] = parts[0]?.split('_') ?? [];
    return (rest === undefined ? this.all : this.under(vendor)).filter(({ from }) =>
      matchesParts(this.keyOf(from), parts),
    );
  });

  /** Whole names and prefixes, in lower case. A prefix of one word counts only with its underscore. */
  spellings(): Set<string> {
    const prefixes = [...this.byPrefix.keys()].flatMap((prefix) => [
      `${prefix}_`,
      ...(prefix.includes('_') ? [prefix] : []),
    ]);
    return new Set([...this.byName.keys(), ...prefixes]);
  }
}
