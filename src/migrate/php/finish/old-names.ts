import { append } from '../../../collections.js';
import { UNKNOWN_PART } from '../../../php/facts/facts.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';

/** A whole word that could be an old name. */
export const UNDERSCORED_WORD = /(?<![\w\x80-\xff])[a-z\x80-\xff][a-z\d\x80-\xff]*_[\w\x80-\xff]*/gi;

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

export function matchesPattern(text: string, pattern: string): boolean {
  return matchesParts(text, pattern.split(UNKNOWN_PART));
}

function matchesParts(text: string, parts: readonly string[]): boolean {
  const [first, last] = [parts[0] ?? '', parts.at(-1) ?? ''];
  if (parts.length === 1) return text === first;
  if (!text.startsWith(first) || !text.endsWith(last)) return false;
  let position = first.length;
  for (const part of parts.slice(1, -1)) {
    position = text.indexOf(part, position);
    if (position === -1) return false;
    position += part.length;
  }
  return position + last.length <= text.length;
}

/** `Acme_Cache_*`, for messages. */
export function showPattern(pattern: string): string {
  return pattern.replace(/\0+/g, '*');
}
