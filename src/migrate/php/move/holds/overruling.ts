import type { Hold } from '../../../../frameworks/advice.js';
import { globMatcher } from '../../../../project/files.js';
import type { Candidate } from '../../migration.js';

const PLACE = /:\d+$/;

/** Tells the holds that `--overrule` lifts: by the class, or by the line that the reason names. */
export function overrulerOf(words: readonly string[]): (candidate: Candidate, hold: Hold) => boolean {
  const globs = words.filter((word) => !PLACE.test(word));
  const isNamed = globs.length > 0 ? globMatcher(globs) : (): boolean => false;
  const places = words.filter((word) => PLACE.test(word));
  return ({ from }, { reason }) => isNamed(from) || places.some((place) => namesPlace(reason, place));
}

function namesPlace(reason: string, place: string): boolean {
  const [, ...rests] = ` ${reason.replaceAll('(', ' ')}`.split(` ${place.replaceAll('(', ' ')}`);
  return rests.some((rest) => !/^\d/.test(rest));
}
