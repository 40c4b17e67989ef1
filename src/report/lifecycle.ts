import { groupsOf } from '../collections.js';
import { groupBy } from '../collections.js';
import type { CallersPlan } from '../migrate/php/finish/callers.js';
import type { FinalizePlan } from '../migrate/php/finish/finalize.js';
import type { RequiresPlan } from '../migrate/php/finish/requires.js';
import type { ClassState, Status } from '../migrate/php/finish/status.js';
import { count, formatFindings, grouped, printable, someOf, style } from './terminal.js';

const ITEMS_SHOWN = 20;

export function formatCallers({ classes, helperUses, addsShims }: CallersPlan): string[] {
  const total = `References to ${count(classes.length, 'class', 'classes')} of the library get the new names.`;
  return [
    style.bold(classes.length > 0 ? total : "No references to the library's old names are left."),
    ...(helperUses > 0
      ? [`${count(helperUses, 'use')} of the LegacyName helper, where code reads a class's name.`]
      : []),
    ...(addsShims
      ? [
          "The library's names go into the project's own legacy-names/, since nothing shows that it loads the library's. With Composer, run `composer dump-autoload` afterwards.",
        ]
      : []),
  ];
}

export function formatRequires({ removed, kept, findings, plainScripts, checkingFiles }: RequiresPlan): string[] {
  const lacksAutoloader = findings.some(({ code }) => code === 'require-before-autoloader');
  return [
    style.bold(`${count(removed.length, 'line')} to remove${kept > 0 ? `, ${grouped(kept)} to keep` : ''}.`),
    ...(plainScripts.length > 0 ? [`These scripts show no autoloader: ${byFolder(plainScripts)}.`] : []),
    ...(lacksAutoloader
      ? ['If a script gets the autoloader in a way that its code does not show, name it with --autoloaded.']
      : []),
    ...(checkingFiles.length > 0
      ? [
          `These files check what is loaded, and may mean any class: ${byFolder(checkingFiles)}.`,
          'If they do not count on a require line elsewhere, name them with --ignore-checks.',
        ]
      : []),
    ...(removed.length > 0 ? ['Code outside the project that includes these files now needs the autoloader too.'] : []),
  ];
}

export function formatStatus({ classes, findings, additions }: Status, isChecked: boolean): string[] {
  const [migrated = [], held = [], left = []] = ['migrated', 'held', 'left'].map((status) =>
    classes.filter((state) => state.status === status),
  );
  const number = ({ length }: readonly unknown[]): string => grouped(length);
  const totals = `${count(migrated.length, 'class', 'classes')} migrated, ${number(held)} held, ${number(left)} left.`;
  const headline = style.bold(classes.length > 0 ? totals : 'No underscore-named PHP classes, and no shims for any.');
  const summary = [
    ...(findings.length > 0 ? [`${count(findings.length, 'place')} may still depend on an old name.`] : []),
    ...(findings.length === 0 && migrated.length > 0
      ? ['Nothing in the project depends on an old name. `modwright migrate finalize` removes the shims.']
      : []),
  ];
  if (!isChecked)
    return [
      ...formatClasses('held', held),
      ...formatClasses('left', left),
      ...formatFindings(findings),
      headline,
      ...summary,
    ];
  const verdict =
    additions.length === 0
      ? style.green('No new legacy class or use of an old name.')
      : `${style.red(`${count(additions.length, 'new legacy class or use of an old name', 'new legacy classes or uses of old names')}.`)} To allow that, run \`modwright migrate status --accept\`.`;
  return [...formatFindings(additions), headline, ...(findings.length > 0 ? summary : []), verdict];
}

export function formatFinalize({
  classes,
  removed,
  renamedStrings,
  isComplete,
  findings,
  tree,
}: FinalizePlan): string[] {
  const kept = classes.filter(({ status }) => status === 'kept');
  const gone = classes.length - kept.length;
  const changes = gone + removed.helperCalls + removed.oldPaths > 0;
  if (!changes && isComplete)
    return [style.bold(tree.changes().length > 0 ? 'The empty legacy-names/ goes.' : 'There are no shims to remove.')];
  const reasons = [...new Set(kept.flatMap(({ keptBy }) => keptBy))].sort().map((reason) => {
    const keeps = kept.filter(({ keptBy }) => keptBy.includes(reason));
    return `  ${reason.padEnd(20)}${count(keeps.length, 'old name')}`;
  });
  const warning =
    'Warning: code outside this project that uses a removed name or path will break, and so will names in a database.';
  return [
    style.bold(
      `To remove: ${count(gone, 'old name')}, ${count(removed.oldPaths, 'old path')} and ${count(removed.helperCalls, 'helper call')}.`,
    ),
    ...(renamedStrings > 0 ? [`To rename: ${count(renamedStrings, 'string')}.`] : []),
    ...(kept.length > 0
      ? [
          `To keep: ${count(kept.length, 'old name')}. What keeps them:`,
          ...reasons,
          ...(findings.length > 0 ? ['Change those places, or pass --ignore CODE once you have checked them.'] : []),
          ...(renamedStrings === 0 && kept.some(({ keptBy }) => keptBy.join() === 'old-name-in-string')
            ? ['--rename-strings GLOB changes the strings that are a name and nothing else.']
            : []),
        ]
      : []),
    ...(isComplete ? ['That completes the migration: legacy-names/ goes too.'] : []),
    ...(changes ? [style.yellow(warning)] : []),
    ...(changes && tree.exists('composer.json') ? ['Run `composer dump-autoload` afterwards.'] : []),
  ];
}

/** `bin/cron.php, demos/ (40 files)`: short enough to read, and ready to pass as globs. */
function byFolder(files: readonly string[]): string {
  const groups = groupBy(files, (file) => file.replace(/\/.*/s, '/'));
  const room = Math.max(1, ITEMS_SHOWN - groups.size);
  const parts = [...groups].flatMap(([folder, some]) =>
    some.length > room ? `${folder} (${count(some.length, 'file')})` : some,
  );
  const hidden = parts.length - ITEMS_SHOWN;
  return printable(parts.slice(0, ITEMS_SHOWN).join(', ') + (hidden > 0 ? ` and ${hidden} more` : ''));
}

function formatClasses(status: string, classes: readonly ClassState[]): string[] {
  if (classes.length === 0) return [];
  const causes = groupsOf(classes, ({ file, reason }) => (status === 'held' ? (reason ?? file) : file));
  causes.sort(([, a], [, b]) => b.length - a.length);
  const hidden = causes.slice(ITEMS_SHOWN).flatMap(([, members]) => members).length;
  return [
    `${style.yellow(status)} (${classes.length})`,
    ...causes
      .slice(0, ITEMS_SHOWN)
      .map(
        ([cause, members]) =>
          `  ${style.bold(printable(someOf(members.map(({ from }) => from))))}  ${printable(cause)}`,
      ),
    ...(hidden > 0 ? [`  and ${hidden} more; --json lists them all`] : []),
    '',
  ];
}
