import { groupsOf } from '../collections.js';
import type { FinalizePlan } from '../migrate/finish/types.js';
import type { TestedFinish } from '../migrate/verify/tested-finish.js';
import { count, printable, someOf, style } from './terminal.js';
import { formatOutcome } from './verification.js';

const WARNING =
  'Warning: code outside this project that uses a removed name or path will break, and so will names in a database.';

const REMAINS = { php: 'an alias stays beside each class', js: 'the `.name` of each class stays' };

export function formatFinalize(plan: FinalizePlan): string[] {
  const { classes, removed, mended, trusted, isComplete, tree, language } = plan;
  const gone = classes.filter(({ status }) => status === 'removed').length;
  const lone = classes.filter(({ aliasOnly }) => aliasOnly).map(({ from }) => from);
  const changes = gone + lone.length + Object.values(removed).reduce((sum, number) => sum + number, 0) > 0;
  const dropsFolder = tree.isChanged('legacy-names/map.php') && !tree.exists('legacy-names/map.php');
  if (!changes && isComplete)
    return [style.bold(dropsFolder ? 'The empty legacy-names/ goes.' : 'There are no shims to remove.')];
  const removals = Object.entries({ 'old name': gone, ...removed }).map(([what, number]) => count(number, what));
  const mends = Object.entries(mended).map(([what, number]) => count(number, what, what.replace(/(?= in )|$/, 's')));
  return [
    style.bold(`To remove: ${removals.join(', ').replace(/, (?!.*, )/, ' and ')}.`),
    ...(mends.length > 0 ? [`To change: ${mends.join(', ')}.`] : []),
    ...(trusted > 0 ? [`Left to the tests: ${count(trusted, 'place')} that may need an old name.`] : []),
    ...(lone.length > 0 ? [`Other code still asks for ${printable(someOf(lone))}: only ${REMAINS[language]}.`] : []),
    ...formatKept(plan),
    ...(isComplete && gone === classes.length
      ? [`That completes the migration${dropsFolder ? ': legacy-names/ goes too' : ''}.`]
      : []),
    ...(gone < classes.length && dropsFolder ? ['legacy-names/ goes too.'] : []),
    ...(changes ? [style.yellow(WARNING)] : []),
    ...(changes ? plan.notes.map(printable) : []),
  ];
}

export function formatTestedFinish({ plan, verification }: TestedFinish, wasBisected: boolean): string[] {
  const needed = plan.classes.flatMap(({ from, neededBy }) =>
    neededBy === undefined ? [] : `${style.yellow('Kept')} ${printable(`${from}: without it, ${neededBy}.`)}`,
  );
  return formatOutcome(plan, verification, {
    undone: 'The changes were undone',
    advice: wasBisected ? [] : ['Add --bisect to keep the names that cause this and retire the rest.'],
    kept: [...needed, ...(verification.held.length > 0 ? formatFinalize(plan) : [])],
  });
}

function formatKept({ classes, findings, trusted }: FinalizePlan): string[] {
  const kept = classes.filter(({ status, aliasOnly }) => status === 'kept' && !aliasOnly);
  if (kept.length === 0) return [];
  const reasons = groupsOf(
    kept.flatMap(({ keptBy }) => keptBy),
    (reason) => reason,
  );
  const hasPlaces = findings.some(({ code }) => code !== 'class-held' && reasons.some(([reason]) => reason === code));
  const orTests = trusted > 0 ? '' : ' Or let your tests decide, with --trust-tests --verify COMMAND.';
  return [
    `To keep: ${count(kept.length, 'old name')}. What keeps them:`,
    ...reasons.map(([reason, { length }]) => `  ${reason.padEnd(20)}${count(length, 'old name')}`),
    ...(hasPlaces ? [`Change those places, or pass --ignore CODE once you have checked them.${orTests}`] : []),
  ];
}
