import type { FileChange } from '../changes/tree.js';

/** The migrations of Laminas and of TypeScript. */
const MIGRATION = /\/(?:schema\/\w+|migrations)\/(\d+[-_][^/]+)\.(?:sql|ts)$/;

/** What undoing a generator leaves in a database. */
export function notesOnUndoing(command: string, changes: readonly FileChange[]): string[] {
  const names = new Set(changes.flatMap(({ file, after }) => (after ? [] : (MIGRATION.exec(file)?.[1] ?? []))));
  if (!command.startsWith('modwright scaffold ') || names.size === 0) return [];
  const list = changes.some(({ file }) => file.endsWith('.sql')) ? 'applied_schema_files' : 'kysely_migration';
  return [
    `This deletes ${names.size > 1 ? 'the migrations' : 'the migration'} ${[...names].sort().join(', ')}, but changes no database.`,
    'Where a migration was applied, its tables and columns stay, and a new one of the same name would be passed over.',
    `To take it back there, drop what it added and delete its row from the table ${list}.`,
  ];
}
