import { setTimeout } from 'node:timers/promises';
import type { FileChange } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import {
  type NamePair,
  oldSpelling,
  type PageOptions,
  type Regression,
  type TestFailure,
  timeLimitAfter,
} from '../checks.js';
import { lastLines, runProgram } from '../run-program.js';
import { discover, PAGE_SECONDS } from './discovery.js';
import type { ExpectedPage } from './expected-page.js';
import { Probe } from './probe.js';
import { type Answer, pathOf, Site } from './site.js';
import { judgeBaseline, unusable } from './trust.js';

/** The second crawl learns what varies. While one still brings surprises, another follows. */
const MOST_CRAWLS = 5;
/** What opcache needs by default. */
const USUAL_STALE_SECONDS = 3;
const RESET_ADVICE = 'have --before-each reload PHP or clear the cache';

/** The pages of the user's running site, with what they answer before any change. */
export class PageSuite {
  readonly notes: string[] = [];
  pages: ExpectedPage[] = [];
  /** Those that showed new names in the latest crawl, where that is allowed. */
  renamed: string[] = [];
  private readonly site: Site;
  private resetLimit: number | undefined;
  private crawlLimit = 0;
  /** How long the site may go on running a file's old code. Unknown until the probe has run. */
  private staleSeconds: number | undefined;

  constructor(
    private readonly root: string,
    private readonly options: PageOptions,
    private readonly signal?: AbortSignal,
  ) {
    this.site = new Site(options, signal);
  }

  /** Crawls the unchanged site, and refuses one whose pages could show nothing. */
  async takeBaseline(): Promise<void> {
    const { options, site } = this;
    const start = performance.now();
    await this.mustStartVisit(0);
    this.resetLimit = timeLimitAfter(start);
    const found = await discover(site, options);
    this.crawlLimit = timeLimitAfter(start);
    const silence = found.silent.get(pathOf(options.url));
    if (silence) throw unusable(options, `does not answer (${silence})`, 'Start the site, and check its address.');

    this.pages = [...found.pages.keys()];
    let isForeseen = false;
    for (let crawls = 1; crawls < MOST_CRAWLS && !isForeseen; crawls++) {
      // What is derived from the time must get the chance to differ.
      await this.mustStartVisit(crawls === 1 ? 1 : 0);
      isForeseen = true;
      for await (const [page, answer] of this.crawl()) if (!page.learn(answer)) isForeseen = false;
    }
    this.notes.push(...judgeBaseline(found, options).map((note) => site.hideSecrets(note)));
    this.pages = this.pages.filter(({ hasSteadyStatus }) => hasSteadyStatus);
    if (!isForeseen) this.notes.push('Some pages vary in ever new ways, and may differ without a fault.');
  }

  /**
   * Makes sure, once, that the site runs the files that a plan changes, and sees a change in them.
   * @param whileApplied Puts changes in place for as long as the work takes.
   */
  async probe(
    planned: readonly FileChange[],
    whileApplied: (changes: FileChange[], work: () => Promise<void>) => Promise<void>,
  ): Promise<void> {
    if (this.staleSeconds !== undefined) return;
    const probe = new Probe();
    const changes = probe.changesFor(planned);
    if (changes.length === 0) {
      this.staleSeconds = USUAL_STALE_SECONDS;
      this.notes.push('No PHP code changes, so it is not known whether the site serves the changed files.');
      return;
    }
    await whileApplied(changes, async () => {
      for (const seconds of [0, USUAL_STALE_SECONDS]) {
        await this.mustStartVisit(seconds);
        for await (const [, answer] of this.crawl(probe.headers)) {
          this.staleSeconds = 'silence' in answer ? undefined : probe.staleSecondsIn(answer);
          if (this.staleSeconds !== undefined) return;
        }
      }
    });
    if (this.staleSeconds === undefined) {
      const nextStep = `Check that it serves ${this.root} and not a copy. If opcache or a page cache holds the old code, ${RESET_ADVICE}.`;
      throw unusable(this.options, 'runs none of the files that would change', nextStep);
    }
    if (this.staleSeconds < Infinity) return;
    if (!this.options.beforeEach) {
      throw unusable(
        this.options,
        'never reads a changed file again',
        `Turn opcache.validate_timestamps on, or ${RESET_ADVICE}.`,
      );
    }
    this.staleSeconds = 0;
  }

  /** Fetches the same pages again. Returns nothing if they are as before. */
  async compare(classes: readonly NamePair[]): Promise<TestFailure | undefined> {
    const failure = await this.startVisit(this.staleSeconds ?? USUAL_STALE_SECONDS);
    if (failure) return failure;
    const spell = oldSpelling(classes);
    const regressions: Regression[] = [];
    this.renamed = [];
    for await (const [page, answer] of this.crawl()) {
      const difference = page.compare(answer, spell);
      const test = `GET ${this.site.hideSecrets(page.path)}`;
      if (difference?.status === 'renamed' && this.options.allowsNewNames) this.renamed.push(test);
      else if (difference) regressions.push({ test, ...difference });
      // The server may be stuck, and each further page would wait in vain.
      if ('silence' in answer) break;
    }
    const [first, ...others] = regressions;
    const verb = others.length > 0 ? `and ${others.length} more differ` : 'differs';
    const how = regressions.every(({ status }) => status === 'renamed')
      ? ' only in a class name, which --allow-new-names accepts'
      : '';
    return first && { reason: `${first.test} ${verb}${how}`, regressions, output: '' };
  }

  private async *crawl(headers?: Record<string, string>): AsyncGenerator<[ExpectedPage, Answer]> {
    const deadline = performance.now() + this.crawlLimit * 1000;
    for (const page of this.pages) {
      const seconds = Math.min(PAGE_SECONDS * 2, (deadline - performance.now()) / 1000);
      const silence = `the crawl does not end within ${this.crawlLimit} seconds`;
      yield [page, seconds > 0 ? await this.site.get(page.path, seconds, headers) : { silence }];
    }
  }

  /** The wait comes after the command, which may be what copies the files to the site. */
  private async startVisit(waitSeconds: number): Promise<TestFailure | undefined> {
    const { options, root: cwd, signal, resetLimit: timeoutSeconds } = this;
    const reset = options.beforeEach && (await runProgram(options.beforeEach, { cwd, signal, timeoutSeconds }));
    if (reset && reset.status !== 0) {
      return { reason: 'the --before-each command fails', regressions: [], output: lastLines(reset.output) };
    }
    await setTimeout(waitSeconds * 1000, undefined, { signal }).catch(() => signal?.throwIfAborted());
    this.site.startVisit();
    return undefined;
  }

  private async mustStartVisit(waitSeconds: number): Promise<void> {
    const failure = await this.startVisit(waitSeconds);
    if (!failure) return;
    const message = `The --before-each command fails, so nothing was changed.\n${failure.output}`;
    throw new ModwrightError('pages-unusable', message.trimEnd(), `It runs in ${this.root}, and must exit with 0.`);
  }
}
