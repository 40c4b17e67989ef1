import type { Finding } from '../../../changes/plan.js';
import type { PlannedFile } from '../../../script/type-check.js';
import type { Unit } from './placement.js';

export interface ModulePlan {
  files: Map<string, PlannedFile>;
  /** Files that have moved without a shim. */
  removed?: string[];
  findings: Finding[];
  /** The file that declares each class afterwards. */
  homes: Map<Unit, string>;
}
