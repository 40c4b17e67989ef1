/** The finer first: the words of a line, then its whole texts and attribute values. */
const WORDS = /([^\s"'<>,;&?(){}[\]]+)/;
const FIELDS = /([^"'<>]+)/;
const NUMBER = /[\d.:-]+/;
const SPECIAL = /[\\^$.*+?()[\]{}|]/g;

const TIME_OF_DAY = /(?<![\d:])\d\d?:(\d\d)(?::\d\d(?:\.\d+)?)?(?: ?[ap]m\b)?/gi;
const TIMESTAMP = /(?<!\d)(1\d{9}|2\d{9})(?:\d{3}|\.\d+)?(?!\d)/g;
const AGE = /\b(?:(?:\d+|an?|a few) (?:sec|min|hour)\w* ago|just now)/gi;

/** Text that stays, or what may stand in a place that varies. */
type Part = string | RegExp;

/** One line of a page, with the forms that it was seen to take. Only what differed between them may differ again. */
export class LinePattern {
  /** Whether a crawl came without it. */
  isOptional = false;
  private readonly samples: string[];
  private pattern: RegExp | undefined;
  private parts: Part[] | undefined;
  /** Crawls that follow each other show the same minute, so a clock cannot be learned. */
  private readonly hasClock: boolean;

  constructor(
    readonly text: string,
    fetchedAt: number,
  ) {
    this.hasClock = showsTime(text, fetchedAt);
    this.samples = [this.timeless(text)];
  }

  get isFixed(): boolean {
    return !this.pattern && !this.isOptional;
  }

  /** The line without what varies. */
  get fixedText(): string {
    const parts = this.isOptional ? [] : (this.parts ?? this.samples);
    return parts.filter((part) => typeof part === 'string').join('');
  }

  matches(line: string): boolean {
    return line === this.text || (this.pattern?.test(this.timeless(line)) ?? this.timeless(line) === this.samples[0]);
  }

  learn(line: string): void {
    this.samples.push(this.timeless(line));
    this.parts = partsOf(this.samples, WORDS, isToken) ?? partsOf(this.samples, FIELDS, () => true) ?? [/.*/];
    const sources = this.parts.map((part) => (typeof part === 'string' ? part.replace(SPECIAL, '\\$&') : part.source));
    this.pattern = new RegExp(`^${sources.join('')}$`, 's');
  }

  private timeless(line: string): string {
    return this.hasClock ? line.replace(TIME_OF_DAY, '0:00').replace(TIMESTAMP, '0').replace(AGE, 'now') : line;
  }
}

/** The site's time zone is not known, but zones differ by whole quarters of an hour. */
function showsTime(line: string, now: number): boolean {
  const isNow = ([, minute]: RegExpExecArray): boolean =>
    (new Date(now).getUTCMinutes() + 60 - Number(minute)) % 15 < 2;
  const isToday = ([, seconds]: RegExpExecArray): boolean => Math.abs(now / 1000 - Number(seconds)) < 24 * 3600;
  return (
    [...line.matchAll(TIME_OF_DAY)].some(isNow) || [...line.matchAll(TIMESTAMP)].some(isToday) || line.search(AGE) >= 0
  );
}

/** Unlike a word of a changing text, whose neighbours may change next time. */
function isToken(forms: readonly string[]): boolean {
  return (
    forms.some((form) => /\d/.test(form)) || forms.every((form) => form.length > 7 && form.length === forms[0]?.length)
  );
}

/** What matches all samples, if they differ only in parts that `splitter` captures and `mayVary` accepts. */
function partsOf(samples: readonly string[], splitter: RegExp, mayVary: typeof isToken): Part[] | undefined {
  const [first = [], ...others] = samples.map((sample) => sample.split(splitter));
  if (others.some(({ length }) => length !== first.length)) return undefined;
  const parts = first.map((part, index) => {
    const forms = [part, ...others.map((other) => other[index] ?? '')];
    if (forms.every((form) => form === part)) return part;
    if (index % 2 === 0 || !mayVary(forms)) return undefined;
    return forms.every((form) => form.replace(NUMBER, '') === '') ? NUMBER : splitter;
  });
  return parts.every((part) => part !== undefined) ? parts : undefined;
}
