import { ModwrightError } from '../../errors.js';
import type { MigrationOptions, MigrationPlan } from '../types.js';

export function planScriptMigration({ folder }: MigrationOptions): MigrationPlan {
  throw new ModwrightError('unsupported-language', `${folder} holds scripts only.`, 'Name a PHP project.');
}
