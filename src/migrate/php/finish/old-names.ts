import { append } from '../../../collections.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { matchesParts, UNKNOWN_PART } from '../../../php/patterns.js';

/** The old names of the classes that have moved, to look up whole, by their start or by a pattern. */
export class OldNames {
  private readonly byName: Map<string, LegacyEntry>;
  private readonly folded: [string, LegacyEntry][];
  private readonly byPrefix = new Map<string, LegacyEntry[]>();
  private readonly byPattern = new Map<string, readonly LegacyEntry[]>();

  constructor(readonly all: readonly LegacyEntry[]) {
    this.byName = new Map(all.map((entry) => [foldCase(entry.from), entry]));
    this.folded = [...this.byName];
    for (const [name, entry] of this.byName)
      for (const { index } of name.matchAll(/_/g)) append(this.byPrefix, name.slice(0, index), entry);
  }

  find(name: string): LegacyEntry | undefined {
    return this.byName.get(foldCase(name));
  }

  /** The classes whose name goes on from `Acme_Cache` or `Acme_Cache_` with another word. */
  under(prefix: string): readonly LegacyEntry[] {
    return this.byPrefix.get(foldCase(prefix).replace(/_$/, '')) ?? [];
  }

  /** @param pattern With `UNKNOWN_PART` for any text. */
  matching(pattern: string): readonly LegacyEntry[] {
    let found = this.byPattern.get(pattern);
    const parts = foldCase(pattern).split(UNKNOWN_PART);
    found ??= this.folded.filter(([name]) => matchesParts(name, parts)).map(([, entry]) => entry);
    this.byPattern.set(pattern, found);
    return found;
  }

  /** Whole names and prefixes, in lower case. A prefix of one word counts only with its underscore. */
  spellings(): Set<string> {
    const prefixes = [...this.byPrefix.keys()].flatMap((prefix) => [
      `${prefix}_`,
      ...(prefix.includes('_') ? [prefix] : []),
    ]);
    return new Set([...this.byName.keys(), ...prefixes]);
  }
}
