import { Tree } from '../../changes/tree.js';
import type { MigrationOptions, MigrationPlan } from '../types.js';

export async function planPhpMigration({ folder }: MigrationOptions): Promise<MigrationPlan> {
  return { language: 'php', tree: new Tree(folder), classes: [], findings: [], notes: [] };
}
