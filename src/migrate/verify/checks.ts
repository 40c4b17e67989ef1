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
  status: 'failed' | 'skipped' | 'warned' | 'missing' | 'changed';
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
