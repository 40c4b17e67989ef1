import type { Review } from '../../../frameworks/advice.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';

/** What the migration's own checks are asked about. */
export interface CodebaseReview extends Review {
  codebase: Codebase;
  options: MigrationOptions;
}
