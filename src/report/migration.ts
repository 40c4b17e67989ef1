import type { MigrationPlan } from '../migrate/types.js';
import { count, printable, style } from './terminal.js';

export function formatMigration({ classes, notes, leavesClassesAlone }: MigrationPlan): string[] {
  const held = classes.filter(({ status }) => status === 'held').length;
  const totals = `${count(classes.length - held, 'class', 'classes')} to migrate${held > 0 ? `, ${held} held` : ''}.`;
  const none = leavesClassesAlone
    ? 'Nothing to migrate in the files that Modwright may edit.'
    : 'No underscore-named classes are left to migrate.';
  return [style.bold(classes.length > 0 ? totals : none), ...notes.map(printable)];
}
