import { globMatcher } from '../../../project/files.js';
import type { Candidate } from '../migration.js';

const PLACE = /:\d+$/;
/** No class has a slash or a dot in its name. */
const FILE = /[./]/;
const PLACES_IN_TEXT = /(?<=^|[ (])([^ (]+):\d+/g;

type Overruling = (candidate: Candidate, reason: string) => boolean;

/** Tells what `--overrule` lifts. A class's name lifts only its holds; a file or a line also lets it leave its file. */
export function overrulingsOf(words: readonly string[]): Record<'hold' | 'stay', Overruling> {
  const matcherOf = (globs: string[]): ((text: string) => boolean) =>
    globs.length > 0 ? globMatcher(globs) : (): boolean => false;
  const places = words.filter((word) => PLACE.test(word));
  const files = words.filter((word) => !PLACE.test(word) && FILE.test(word));
  const isClass = matcherOf(words.filter((word) => !PLACE.test(word) && !FILE.test(word)));
  const isFile = matcherOf(files);
  const stay: Overruling = ({ file }, reason) =>
    isFile(file.path) ||
    places.some((place) => namesPlace(reason, place)) ||
    [...reason.matchAll(PLACES_IN_TEXT)].some(([, path = '']) => isFile(path));
  return { stay, hold: (candidate, reason) => isClass(candidate.from) || stay(candidate, reason) };
}

/** The value of `--overrule` that lifts a reason. */
export function overrulingFor({ file }: Candidate, reason: string): string {
  return reason.match(PLACES_IN_TEXT)?.[0] ?? file.path;
}

function namesPlace(reason: string, place: string): boolean {
  const [, ...rests] = ` ${reason.replaceAll('(', ' ')}`.split(` ${place.replaceAll('(', ' ')}`);
  return rests.some((rest) => !/^\d/.test(rest));
}
