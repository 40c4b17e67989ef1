import { groupsOf } from '../collections.js';
import type { Cause } from '../migrate/php/finish/causes.js';
import type { ClassState, Status } from '../migrate/php/finish/status.js';
import { count, formatFindings, grouped, printable, someOf, style } from './terminal.js';

/** What fits on one screen. */
const SHOWN = { causes: 4, holds: 2 };

const CERTAIN_STEPS: Partial<Record<Cause['code'], string>> = {
  'outside-caller': 'Update that code with `modwright migrate callers`.',
  'loads-by-old-name': 'Teach that autoloader the new names, or add a PSR-4 rule.',
};

export function formatStatus(status: Status, { check, all }: { check: boolean; all: boolean }): string[] {
  const { classes, findings, additions, causes, freeNames } = status;
  const [migrated = [], held = [], left = []] = ['migrated', 'held', 'left'].map((wanted) =>
    classes.filter((state) => state.status === wanted),
  );
  const totals = `${count(migrated.length, 'class', 'classes')} migrated, ${grouped(held.length)} held, ${grouped(left.length)} left.`;
  const headline = style.bold(
    classes.length > 0 ? totals : 'No underscore-named PHP classes, and none in legacy-names/.',
  );
  const places = findings.length > 0 ? [`${count(findings.length, 'place')} may still depend on an old name.`] : [];
  if (check) return [...formatFindings(additions), headline, ...places, verdictOn(additions.length)];

  const free = `${grouped(freeNames)} of ${count(migrated.length, 'old name')} can go now`;
  const progress =
    findings.length === 0
      ? 'Nothing in the project depends on an old name. `modwright migrate finalize` removes the shims.'
      : `${free}${freeNames > 0 ? ', with `modwright migrate finalize`' : ''}.`;
  const shown = all ? causes : causes.slice(0, SHOWN.causes);
  const hidden = causes.slice(shown.length);
  const breaking = hidden.flatMap(({ kind, code, keeps }) =>
    kind === 'certain' && keeps > 0 ? `${code} (${count(keeps, 'name')})` : [],
  );
  const mayTrust = causes.some(({ kind }) => kind !== 'certain');
  return [
    ...(all ? [...formatClasses('left', left, Infinity), ...formatPlaces(findings)] : []),
    headline,
    ...(migrated.length > 0 ? [[...places, progress].join(' ')] : []),
    ...(left.length > 0 ? [`To move those that are left: ${style.bold('modwright migrate namespaces')}`] : []),
    '',
    ...formatClasses('held', held, all ? Infinity : SHOWN.holds),
    ...shown.flatMap(formatCause),
    ...(hidden.length > 0 ? [`and ${count(hidden.length, 'more cause')}`] : []),
    ...(breaking.length > 0 ? [`Among those, known to break: ${breaking.join(', ')}.`] : []),
    ...(mayTrust
      ? ['', `Or let your tests decide: ${style.bold('modwright migrate finalize --trust-tests --verify COMMAND')}`]
      : []),
    ...(!all && findings.length + left.length > 0 ? ['--all lists every class and place.'] : []),
  ];
}

function formatCause({ code, kind, places, first, keeps, frees }: Cause, index: number): string[] {
  const place = `${first.file}:${first.line}`;
  const gain = frees === 0 ? ', as later causes do' : `; ${grouped(frees)} can go after this step`;
  const effect = keeps === 0 ? 'other shims' : count(keeps, 'name') + (frees === keeps ? '' : gain);
  const steps: Record<Cause['kind'], string> = {
    mendable: `Have ${places === 1 ? 'it' : 'them'} changed: modwright migrate finalize --rename-strings ${quoted(places === 1 ? first.file : '**')}`,
    suspected: `Check ${places === 1 ? 'it' : 'them'}, then: modwright migrate finalize --ignore ${quoted(places === 1 ? `${code}:${place}` : code)}`,
    certain: CERTAIN_STEPS[code] ?? 'Change that code by hand. Until then those classes keep their aliases.',
  };
  return [
    `${index + 1}. ${style.yellow(code)}: ${count(places, 'place keeps', 'places keep')} ${effect}`,
    `   ${style.bold(printable(place))}  ${printable(first.message)}`,
    `   ${printable(steps[kind])}`,
  ];
}

function formatPlaces(findings: Status['findings']): string[] {
  return groupsOf(findings, ({ code }) => code).flatMap(([code, some]) => [
    `${style.yellow(code)} (${some.length})`,
    ...some.map(({ file, line, message }) => `  ${style.bold(printable(`${file}:${line}`))}  ${printable(message)}`),
    '',
  ]);
}

/** For a POSIX shell. */
function quoted(word: string): string {
  return /^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function verdictOn(additions: number): string {
  if (additions === 0) return style.green('No new legacy class or use of an old name.');
  const found = count(additions, 'new legacy class or use of an old name', 'new legacy classes or uses of old names');
  return `${style.red(`${found}.`)} To allow that, run \`modwright migrate status --accept\`.`;
}

function formatClasses(status: string, classes: readonly ClassState[], limit: number): string[] {
  if (classes.length === 0) return [];
  const causes = groupsOf(classes, ({ file, reason }) => (status === 'held' ? (reason ?? file) : file));
  causes.sort(([, a], [, b]) => b.length - a.length);
  const hidden = causes.slice(limit).flatMap(([, members]) => members).length;
  return [
    `${style.yellow(status)} (${classes.length})`,
    ...causes
      .slice(0, limit)
      .map(
        ([cause, members]) =>
          `  ${style.bold(printable(someOf(members.map(({ from }) => from))))}  ${printable(cause)}`,
      ),
    ...(hidden > 0 ? [`  and ${hidden} more; --all lists them`] : []),
    '',
  ];
}
