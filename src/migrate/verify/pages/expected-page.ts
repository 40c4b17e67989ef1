import { diffArrays } from 'diff';
import type { Regression } from '../checks.js';
import { newErrors } from '../php-errors.js';
import { LinePattern } from './line-pattern.js';
import type { Answer, Page } from './site.js';

const LONGEST_DIFF = 2000;
const LONGEST_NAME = 200;
const SHOWN = { hunks: 20, lines: 30, characters: 400, context: 2 };

/** Lines of the first answer from `at` on, and what stands in their place in a later one from `newAt` on. */
interface Hunk {
  at: number;
  newAt: number;
  removed: LinePattern[];
  added: string[];
}

/** What a page answers before any change, with what varies in it from one crawl to the next. */
export class ExpectedPage {
  /** False once its status has varied. */
  hasSteadyStatus = true;
  private readonly lines: LinePattern[];
  private readonly errors: string[];
  /** The places where lines come and go. */
  private readonly gaps = new Set<number>();
  private isShuffled = false;

  constructor(
    readonly path: string,
    readonly first: Page,
  ) {
    const now = Date.now();
    this.lines = linesOf(first).map((line) => new LinePattern(line, now));
    this.errors = [...first.errors];
  }

  /** The same for two pages that differ only in what varies, or in paths, as where each repeats its own. */
  get outline(): string {
    return this.lines.map(({ fixedText }) => fixedText.replace(/(\/|%2F)[^\s"'<>]*/g, '')).join('\n');
  }

  get isMostlyFixed(): boolean {
    const body = this.lines.slice(HEAD_LINES);
    return body.reduce((balance, { fixedText, text }) => balance + 2 * fixedText.length - text.length, 0) >= 0;
  }

  /** Takes in another answer of the unchanged site. Returns whether it was foreseen. */
  learn(answer: Answer): boolean {
    if ('silence' in answer || answer.status !== this.first.status) {
      this.hasSteadyStatus = false;
      return true;
    }
    this.errors.push(...answer.errors);
    const lines = linesOf(answer);
    const hunks = this.unforeseen(lines);
    const removedTexts = new Set(hunks.flatMap(({ removed }) => removed.map(({ text }) => text)));
    this.isShuffled ||= hunks.some(({ added }) => added.some((line) => hasWords(line) && removedTexts.has(line)));
    for (const { at, removed, added } of this.unforeseen(lines)) {
      if (removed.length === added.length) {
        removed.forEach((line, index) => line.learn(added[index] ?? ''));
      } else {
        for (const line of removed) line.isOptional = true;
        for (let place = at; place <= at + removed.length; place++) this.gaps.add(place);
      }
    }
    return hunks.length === 0;
  }

  /** @param spell Gives old and new class names one spelling. */
  compare(answer: Answer, spell: (text: string) => string): Omit<Regression, 'test'> | undefined {
    if ('silence' in answer) return { status: 'missing', message: answer.silence };
    const { status, location } = this.first;
    const hunks = this.unforeseen(linesOf(answer));
    const faults = [
      ...(answer.status === status ? [] : [`The status was ${status}, and is ${answer.status}.`]),
      ...newErrors(this.errors, answer.errors, spell),
    ];
    const diff = hunks.slice(0, SHOWN.hunks).flatMap((hunk, index) => this.format(hunk, hunks[index - 1]));
    if (faults.length > 0) return { status: 'failed', message: faults.join('\n'), diff: diff.join('\n') };
    if (hunks.length === 0) return undefined;
    const isRenamed = ({ removed, added }: Hunk): boolean =>
      removed.length === added.length &&
      added.every((line, index) => removed[index]?.matches(withOldNames(line, spell)));
    if (hunks.every((hunk) => hunk.at >= HEAD_LINES && isRenamed(hunk))) {
      return {
        status: 'renamed',
        message: 'It shows a new class name. --allow-new-names accepts that.',
        diff: diff.join('\n'),
      };
    }
    const isRedirected = hunks[0]?.at === 0 && answer.location !== location;
    const message = isRedirected ? 'It redirects elsewhere.' : 'Its content differs.';
    return { status: 'changed', message, diff: diff.join('\n') };
  }

  private unforeseen(lines: string[]): Hunk[] {
    const hunks = hunksBetween(this.lines, lines);
    if (this.isShuffled) dropMoves(hunks);
    const isInGap = ({ at, removed }: Hunk): boolean => this.gaps.has(at) && removed.every((line) => line.isOptional);
    return hunks.filter((hunk) => hunk.removed.length + hunk.added.length > 0 && !isInGap(hunk));
  }

  private format({ at, newAt, removed, added }: Hunk, previous?: Hunk): string[] {
    const shownUpTo = previous ? previous.at + previous.removed.length : 0;
    const before = this.lines.slice(Math.max(shownUpTo, at - SHOWN.context), at).map(({ text }) => text);
    const old = removed.map(({ text }) => text);
    // A long line is shown from just before its first difference.
    const differsAt = [...(old[0] ?? '')].findIndex((character, index) => character !== added[0]?.[index]);
    const from = differsAt > SHOWN.characters / 2 ? differsAt - 40 : 0;
    const signed = (sign: string, texts: string[], start = 0): string[] =>
      texts.slice(0, SHOWN.lines).map((text, index) => sign + text.slice(index ? 0 : start).slice(0, SHOWN.characters));
    const head = `@@ -${at - before.length + 1} +${newAt - before.length + 1} @@`;
    return [head, ...signed(' ', before), ...signed('-', old, from), ...signed('+', added, from)];
  }
}

const HEAD_LINES = 2;

/** Each tag and each member of a JSON object starts a line, so that a page without line ends is not one. */
function linesOf({ location, type, body }: Page): string[] {
  return [`Location: ${location ?? '(none)'}`, `Content-Type: ${type}`, ...body.split(/\r?\n|(?=<[a-z])|(?<=,)(?=")/i)];
}

/** Only in text: style sheets, scripts and forms go by the names in attributes and code. */
function withOldNames(line: string, spell: (text: string) => string): string {
  // Other text may follow a name without a space.
  const spellStart = (word: string): string => {
    let end = Math.min(word.length, LONGEST_NAME);
    while (end > 0 && spell(word.slice(0, end)) === word.slice(0, end)) end--;
    return spell(word.slice(0, end)) + word.slice(end);
  };
  const old = line.replace(/^<(script|style)\b.*|<[^>]*|[\p{L}\w]+(?:\\+[\p{L}\w]+)+/giu, (part) =>
    part.startsWith('<') ? part : spellStart(part),
  );
  // `var_dump` prints the length too.
  return old === line
    ? old
    : old.replace(/(?<=string\()\d+(?=\) "(.*?)")/g, (_, text: string) => String(Buffer.byteLength(text)));
}

function hasWords(line: string): boolean {
  return /[\p{L}\d]/u.test(line.replace(/<\/?\w+>|<\w+ class="[^"]*">/g, ''));
}

function hunksBetween(expected: LinePattern[], lines: string[]): Hunk[] {
  const comparator = (left: LinePattern | string, right: LinePattern | string): boolean =>
    typeof left !== 'string' && typeof right === 'string' && left.matches(right);
  const changes = diffArrays<LinePattern | string>(expected, lines, { comparator, maxEditLength: LONGEST_DIFF });
  if (!changes) return [{ at: 0, newAt: 0, removed: [...expected], added: [...lines] }];
  const hunks: Hunk[] = [];
  let [at, newAt] = [0, 0];
  let hunk: Hunk | undefined;
  for (const { added, removed, count } of changes) {
    if (!added && !removed) hunk = undefined;
    else if (!hunk) hunks.push((hunk = { at, newAt, removed: [], added: [] }));
    if (hunk && removed) hunk.removed = hunk.removed.concat(expected.slice(at, at + count));
    if (hunk && added) hunk.added = hunk.added.concat(lines.slice(newAt, newAt + count));
    if (!added) at += count;
    if (!removed) newAt += count;
  }
  return hunks;
}

/** Takes out each line that has only changed its place. */
function dropMoves(hunks: readonly Hunk[]): void {
  const takeOut = (line: LinePattern): boolean =>
    hunks.some(({ added }) => {
      const index = added.findIndex((text) => line.matches(text));
      return index >= 0 && added.splice(index, 1).length > 0;
    });
  // Fixed lines first, or a pattern could take a line that only they match.
  for (const isFixed of [true, false]) {
    for (const hunk of hunks) hunk.removed = hunk.removed.filter((line) => line.isFixed !== isFixed || !takeOut(line));
  }
}
