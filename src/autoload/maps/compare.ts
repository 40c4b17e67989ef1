import type { MapEntry } from '../../php/config/path-map.js';
import { fromSource } from '../../php/literals.js';
import { foldCase } from '../../php/names.js';
import { type Candidate, type MapContents, rank } from './contents.js';

/** One way in which a map differs from the files. No `entry`: it is missing. No `to`: it leads nowhere. */
export interface MapDifference {
  key: string;
  entry?: MapEntry;
  to?: string;
}

/**
 * What must change for a map to be true. An entry that works stays, whoever made it, and so does one that only
 * running the map could judge.
 * @param candidates What belongs in the map.
 * @param mayChange Which files' entries to look at.
 */
export function differencesOf(
  listed: readonly MapEntry[],
  contents: MapContents,
  candidates: readonly Candidate[],
  mayChange: (file: string) => boolean = () => true,
): MapDifference[] {
  const wanted = rank(candidates);
  const differences: MapDifference[] = [];
  for (const entry of listed) {
    const { key, file } = entry;
    if (key === undefined || file === undefined || !mayChange(file)) continue;
    const rivals = wanted.get(key);
    if (rivals?.some((rival) => rival.file === file)) continue;
    const verdict = judge(contents, key, file);
    if (verdict === 'wrong' || (verdict === 'unknown' && rivals))
      differences.push({ key, entry, to: rivals?.[0].file });
  }
  const keys = new Set(listed.map(({ key }) => key));
  for (const [key, [best]] of wanted) if (!keys.has(key)) differences.push({ key, to: best.file });
  return differences;
}

/** A file may bring a class about in ways that only running it shows, such as a `require`. */
function judge(contents: MapContents, key: string, file: string): 'right' | 'wrong' | 'unknown' {
  if (!contents.exists(file)) return 'wrong';
  if (contents.scope.kind === 'template') return 'right';
  if (contents.candidatesIn(file).some((candidate) => foldCase(candidate.key) === foldCase(key))) return 'right';
  return contents.mayProvideMore(file) ? 'unknown' : 'wrong';
}

/** The map's keys and files once the differences are settled. */
export function settled(listed: readonly MapEntry[], differences: readonly MapDifference[]): Map<string, string> {
  const entries = new Map<string, string>();
  for (const { key, file } of listed) if (key !== undefined && file !== undefined) entries.set(key, file);
  for (const { key, to } of differences) {
    if (to === undefined) entries.delete(key);
    else entries.set(key, to);
  }
  return entries;
}

/** As a sentence. */
export function describeDifference({ key, entry, to }: MapDifference): string {
  const name = fromSource(key);
  if (!entry) return `${name} is missing from the map. It is in ${to}.`;
  return `The map looks for ${name} in ${entry.file}, but it is ${to === undefined ? 'not there' : `in ${to}`}.`;
}
