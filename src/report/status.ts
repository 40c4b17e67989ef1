import { shellWordOf } from '../changes/paths.js';
import { groupsOf } from '../collections.js';
import type { Cause } from '../migrate/finish/causes.js';
import type { ClassState, Status } from '../migrate/finish/types.js';
import { globFor } from '../project/files.js';
import { count, formatFindings, grouped, printable, someOf, style } from './terminal.js';

/** What fits on one screen. */
const SHOWN = { causes: 4, holds: 2 };

const NOTHING = {
  php: 'No underscore-named PHP classes, and none in legacy-names/.',
  js: 'No underscore-named classes in scripts, and no shims.',
};

const CERTAIN_STEPS: Partial<Record<Cause['code'], string>> = {
  'outside-caller': 'Update that code with `modwright migrate callers`.',
  published: 'In a major release: modwright migrate finalize --ignore published',
  'loads-by-old-name': 'Teach that autoloader the new names, or add a PSR-4 rule.',
};

interface StatusView {
  check: boolean;
  all: boolean;
  /** Then a command to copy has to name its own. */
  hasOtherLanguage?: boolean;
}

export function formatStatus(status: Status, { check, all, hasOtherLanguage }: StatusView): string[] {
  const { language, classes, findings, additions, causes, freeNames } = status;
  const [migrated = [], held = [], left = []] = ['migrated', 'held', 'left'].map((wanted) =>
    classes.filter((state) => state.status === wanted),
  );
  const totals = `${count(migrated.length, 'class', 'classes')} migrated, ${grouped(held.length)} held, ${grouped(left.length)} left.`;
  const headline = style.bold(classes.length > 0 ? totals : NOTHING[language]);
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
  const blocked = left.filter(({ reason }) => reason !== null);
  const mayTrust = causes.some(({ kind }) => kind !== 'certain');
  const lines = [
    ...(all ? [...formatClasses('left', left, Infinity), ...formatPlaces(findings)] : []),
    headline,
    ...(migrated.length > 0 ? [[...places, progress].join(' ')] : []),
    ...(left.length > 0 ? [`To move those that are left: ${style.bold('modwright migrate namespaces')}`] : []),
    '',
    ...formatClasses('held', held, all ? Infinity : SHOWN.holds),
    ...formatClasses('left, and would be held', blocked, all ? Infinity : SHOWN.holds),
    ...shown.flatMap(formatCause),
    ...(hidden.length > 0 ? [`and ${count(hidden.length, 'more cause')}`] : []),
    ...(breaking.length > 0 ? [`Among those, known to break: ${breaking.join(', ')}.`] : []),
    ...(mayTrust
      ? ['', `Or let your tests decide: ${style.bold('modwright migrate finalize --trust-tests --verify COMMAND')}`]
      : []),
    ...(!all && findings.length + left.length > 0 ? ['--all lists every class and place.'] : []),
  ];
  const withLanguage = (line: string): string => line.replace(/modwright migrate \w+/g, `$& --language ${language}`);
  return hasOtherLanguage ? lines.map(withLanguage) : lines;
}

function formatCause({ code, kind, places, first, keeps, frees }: Cause, index: number): string[] {
  const place = `${first.file}:${first.line}`;
  const gain = frees === 0 ? ', as later causes do' : `; ${grouped(frees)} can go after this step`;
  const effect = keeps === 0 ? 'other shims' : count(keeps, 'name') + (frees === keeps ? '' : gain);
  const steps: Record<Cause['kind'], string> = {
    mendable: `Have ${places === 1 ? 'it' : 'them'} changed: modwright migrate finalize --rename-strings ${shellWordOf(places === 1 ? globFor(first.file) : '**')}`,
    suspected: `Check ${places === 1 ? 'it' : 'them'}, then: modwright migrate finalize --ignore ${shellWordOf(places === 1 ? `${code}:${place}` : code)}`,
    certain: CERTAIN_STEPS[code] ?? 'Change that code by hand. Until then those old names stay.',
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

function verdictOn(additions: number): string {
  if (additions === 0) return style.green('No new legacy class or use of an old name.');
  const found = count(additions, 'new legacy class or use of an old name', 'new legacy classes or uses of old names');
  return `${style.red(`${found}.`)} To allow that, run \`modwright migrate status --accept\`.`;
}

function formatClasses(status: string, classes: readonly ClassState[], limit: number): string[] {
  if (classes.length === 0) return [];
  const causes = groupsOf(classes, ({ file, reason }) => (status === 'left' ? file : (reason ?? file)));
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
