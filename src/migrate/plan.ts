import type { MigrationOptions, MigrationPlan } from './types.js';

/** Plans `migrate namespaces`. Nothing is written. */
export async function planMigration(options: MigrationOptions): Promise<MigrationPlan> {
  const { planPhpMigration } = await import('./php/plan.js');
  return planPhpMigration(options);
}
