import type { Advice } from '../../../../frameworks/advice.js';
import type { CodebaseReview } from '../review.js';

export function reviewStoredObjects({ subjects }: CodebaseReview): Iterable<Advice> {
  return subjects.flatMap(() => []);
}
