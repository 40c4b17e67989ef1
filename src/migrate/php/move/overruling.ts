import { shellPathOf, shellWordOf } from '../../../changes/paths.js';
import { memoize } from '../../../collections.js';
import { globFor, globMatcher } from '../../../project/files.js';
import { type Codebase, forwardersIn } from '../codebase.js';
import type { Candidate } from '../migration.js';

const PLACE = /:\d+$/;
/** No class has a slash or a dot in its name. */
const FILE = /[./]/;
const LINE_NUMBER = /:\d+/g;
const MOST_WORDS_IN_PATH = 5;

/** What `--overrule` lifts. A class's name lifts only its holds; a file or a line also lets it leave its file. */
export interface Overrulings {
  hold: (candidate: Candidate, reason: string) => boolean;
  stay: (candidate: Candidate, reason: string) => boolean;
  /** The values that have lifted nothing so far. */
  unused: Set<string>;
}

export const overrulingsOf = memoize((words: readonly string[]): Overrulings => {
  const unused = new Set(words);
  const tests = words.map((word) => ({ word, isClass: !FILE.test(word) && !PLACE.test(word), lifts: testOf(word) }));
  const anyOf = (some: typeof tests): Overrulings['hold'] => {
    return (candidate, reason) => {
      const lifting = some.filter(({ lifts }) => lifts(candidate, reason));
      for (const { word } of lifting) unused.delete(word);
      return lifting.length > 0;
    };
  };
  return { hold: anyOf(tests), stay: anyOf(tests.filter(({ isClass }) => !isClass)), unused };
});

function testOf(written: string): Overrulings['hold'] {
  const word = written.replace(/^\.\//, '');
  if (PLACE.test(word)) return (_, reason) => placesIn(reason).includes(word);
  const matches = globMatcher([written]);
  if (!FILE.test(written)) return ({ from }) => matches(from);
  return ({ file }, reason) =>
    matches(file.path) || placesIn(reason).some((place) => matches(place.replace(PLACE, '')));
}

/** The flag that lifts a stay. */
export function flagAgainstStay({ file }: Candidate, reason: string, codebase: Codebase): string {
  return `--overrule ${shellPathOf(placeIn(reason, codebase) ?? globFor(file.path))}`;
}

/** The sentence with the flag that lifts a hold. It names no line, since the run that prints it shifts them. */
export function adviceAgainstHold({ from }: Candidate, reason: string, codebase: Codebase): string {
  const cause = placeIn(reason, codebase)?.replace(PLACE, '');
  return ` To overrule the hold: --overrule ${shellWordOf(cause === undefined ? from : globFor(cause))}`;
}

/** A finding may have named a file that has moved since, so the reason gets its old path too. */
export function withOldPaths(reason: string, codebase: Codebase): string {
  const moved = forwardersIn(codebase).filter(({ target }) => reason.includes(`${target}:`));
  return [reason, ...moved.map(({ path }) => `${path}:0`)].join(' ');
}

function placeIn(reason: string, { tree }: Codebase): string | undefined {
  return placesIn(reason).find((place) => !place.startsWith('..') && tree.exists(place.replace(PLACE, '')));
}

/** Each `path:line` that a reason may name. A path can have spaces, so the words before it may belong to it. */
function placesIn(reason: string): string[] {
  return [...reason.matchAll(LINE_NUMBER)].flatMap(({ 0: line, index }) => {
    const starts = [0, ...[...reason.slice(0, index).matchAll(/[ (]/g)].map((gap) => gap.index + 1)];
    return starts
      .slice(-MOST_WORDS_IN_PATH)
      .reverse()
      .map((start) => reason.slice(start, index) + line);
  });
}
