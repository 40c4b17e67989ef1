import { stripVTControlCharacters } from 'node:util';
import { type Tally, tallyIn } from '../../frameworks/test-summaries.js';
import { newErrors, splitErrors } from './php-errors.js';

/** What a test command says of itself: the summaries of its runners, added up, and PHP's errors. */
export class TestOutput {
  private tally: Tally | undefined;
  private readonly errors: string[] = [];

  readonly read = (text: string): void => {
    const line = stripVTControlCharacters(text);
    this.errors.push(...splitErrors(line).errors);
    const found = tallyIn(line);
    const sum = this.tally;
    if (!sum) this.tally = found;
    else if (found) for (const kind of Object.keys(sum) as (keyof Tally)[]) sum[kind] += found[kind];
  };

  /** How many tests ran and were not skipped. Unknown without a summary. */
  get ran(): number | undefined {
    const { tally } = this;
    return tally && Math.max(tally.total - tally.skipped, tally.passed + tally.failed);
  }

  /**
   * How a later run is worse, as a clause.
   * @param knowsEachTest Whether a report has already shown that no test is lost or runs twice.
   */
  worseIn(later: TestOutput, spell: (text: string) => string, knowsEachTest: boolean): string | undefined {
    const [before, after] = [this.tally, later.tally];
    if (before && !after) return 'the tests end without their summary';
    for (const [kind, label] of [
      ['failed', 'failures'],
      ['skipped', 'skipped tests'],
      ['warned', 'warnings'],
    ] as const) {
      if (before && after && after[kind] > before[kind]) return `${label} go from ${before[kind]} to ${after[kind]}`;
    }
    // More is no better: tests that run twice would hide those that are lost.
    if (before && !knowsEachTest && later.ran !== this.ran)
      return `the tests that run go from ${this.ran} to ${later.ran}`;
    const [error] = later.errors.length > this.errors.length ? newErrors(this.errors, later.errors, spell) : [];
    return error && `PHP reports "${error}"`;
  }
}
