export interface TestCommand {
  /** A line for the shell, run in the project's root. */
  command: string;
  /** The report that it writes, relative to the root. */
  junit?: string;
}

export interface PageOptions {
  /** Where the crawl starts. It never leaves this origin. */
  url: URL;
  cookie?: string;
  /** More pages to start from. */
  paths: URL[];
  /** A line for the shell, run in the project's root before each crawl. */
  beforeEach?: string;
  /** Whether a page's text may show a new name where it showed the old one. */
  allowsNewNames?: boolean;
  maxPages: number;
  maxSeconds: number;
}

/** What decides whether a change is kept: at least one of the two. */
export interface Checks {
  tests?: TestCommand;
  pages?: PageOptions;
}

export interface NamePair {
  from: string;
  to: string;
}

/** A test or a page that got worse. */
export interface Regression {
  /** A page is named as `GET /path`. */
  test: string;
  status: 'failed' | 'skipped' | 'warned' | 'missing' | 'repeated' | 'changed' | 'renamed';
  message: string;
  /** For a page: hunks of a unified diff. */
  diff?: string;
}

/** How a run was worse than the first. */
export interface TestFailure {
  /** A clause that names the first test or page, if any is known. */
  reason: string;
  regressions: Regression[];
  /** The end of what the command printed. */
  output: string;
}

/** In seconds, for a later run of what began at `start`. A change can turn it into an endless loop. */
export function timeLimitAfter(start: number): number {
  return Math.ceil(((performance.now() - start) / 1000) * 5 + 60);
}

/** Spells every class name in a text the old way. */
export function oldSpelling(classes: readonly NamePair[]): (text: string) => string {
  const flatten = (name: string): string => name.replace(/[\\.]+/g, '_');
  const oldNames = new Map(classes.map(({ from, to }) => [flatten(to), from]));
  return (text) => text.replace(/[\p{L}\w]+([\\.]+[\p{L}\w]+)*/gu, (word) => oldNames.get(flatten(word)) ?? word);
}
