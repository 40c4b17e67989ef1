import { stripVTControlCharacters } from 'node:util';
import type { Plan } from '../changes/plan.js';
import type { TestedMigration } from '../migrate/verify/tested-migration.js';
import type { TestFailure } from '../migrate/verify/checks.js';
import type { Verification } from '../migrate/verify/trials.js';
import { formatMigration } from './migration.js';
import { count, formatFindings, printable, style } from './terminal.js';

const REGRESSIONS_SHOWN = 20;

const BISECT = 'Add --bisect to hold the classes that cause this and migrate the rest.';
const UPDATE_TEST =
  "If a test only expects an old name or a line's old text or number, migrate without --verify and update it.";

export function formatVerification({ plan, verification }: TestedMigration, wasBisected: boolean): string[] {
  const { held } = verification;
  const culprits = plan.classes.filter(({ from }) => held.includes(from));
  return formatOutcome(plan, verification, {
    undone: 'The migration was undone',
    advice: wasBisected ? [] : [BISECT, ...(verification.ranTests ? [UPDATE_TEST] : [])],
    kept: [
      ...culprits.map(({ from, reason }) => `${style.yellow('Held')} ${printable(`${from}: ${reason}`)}`),
      ...(held.length > 0 ? formatMigration({ ...plan, notes: [] }) : []),
    ],
  });
}

/** @param words `undone` and `advice` are for a failure, and `kept` says what was applied otherwise. */
export function formatOutcome(
  { findings }: Plan,
  verification: Verification,
  { undone, advice, kept }: { undone: string; advice: string[]; kept: string[] },
): string[] {
  const { failure } = verification;
  const setAside = formatFindings(findings.filter(({ code }) => code === 'set-aside'));
  const notes = verification.notes.map(printable);
  if (!failure) return [...setAside, ...kept, ...formatSuccess(verification), ...notes];
  const verdict = style.red(printable(`${undone}, because ${failure.reason}.`));
  return [...setAside, ...formatFailure(failure), verdict, ...notes, ...advice];
}

/** What was shown to be as good as before. */
function formatSuccess({ ranTests, passingBefore, pages }: Verification): string[] {
  const tests =
    passingBefore === null
      ? 'The test command still exits with 0. It prints no known summary, so fewer tests or new skips would not show; --junit would.'
      : `Still passing: ${count(passingBefore, 'test')}, as before.`;
  return [
    ...(ranTests ? [style.green(tests)] : []),
    ...(pages === null ? [] : [style.green(`Unchanged: ${count(pages, 'page')}.`)]),
  ];
}

/** The tests or pages that got worse, or else the end of the output. */
function formatFailure({ regressions, output }: TestFailure): string[] {
  if (regressions.length === 0) return output === '' ? [] : [printable(stripVTControlCharacters(output))];
  const hidden = regressions.length - REGRESSIONS_SHOWN;
  return [
    ...regressions.slice(0, REGRESSIONS_SHOWN).flatMap(({ test, status, message, diff = '' }) => {
      const lines = message.split(/\r?\n/).filter((line) => line.trim() !== '');
      // A test runner puts its diff into the message, under a head that ends in `@@`.
      const hunk = lines.slice(lines.findIndex((line) => line.startsWith('@@')) >>> 0);
      const compared = status === 'changed' || status === 'renamed' ? diff.split('\n') : hunk;
      const changed = ['-', '+'].flatMap((sign) => compared.find((line) => line.startsWith(sign)) ?? []);
      const details = [...lines.slice(0, 2), ...changed].map((line) => `    ${printable(line)}`);
      return [`  ${style.red(status)} ${printable(test)}`, ...details];
    }),
    ...(hidden > 0 ? [`  and ${hidden} more; --json lists them all`] : []),
  ];
}
