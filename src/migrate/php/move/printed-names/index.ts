import type { Advice } from '../../../../frameworks/advice.js';
import type { CodebaseReview } from '../review.js';
import { holdsForKeys } from './keys.js';
import { Scene } from './scene.js';
import { adviseOnSoap } from './soap.js';

/** Where PHP itself reads a name, and no helper can come between. All other such places are in `mends.ts`. */
export function reviewPrintedNames({ codebase, subjects, php }: CodebaseReview): Advice[] {
  const scene = new Scene(codebase, subjects, php);
  return [...holdsForKeys(scene), ...adviseOnSoap(scene)];
}
