import type { MigrationPlan } from '../migrate/types.js';
import { count, printable, style } from './terminal.js';

export function formatMigration({ classes, notes }: MigrationPlan): string[] {
  const held = classes.filter(({ status }) => status === 'held').length;
  const totals = `${count(classes.length - held, 'class', 'classes')} to migrate${held > 0 ? `, ${held} held` : ''}.`;
  return [
    style.bold(classes.length > 0 ? totals : 'No underscore-named classes are left to migrate.'),
    ...notes.map(printable),
  ];
}
