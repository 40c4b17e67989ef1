import type { Advice } from '../../../../frameworks/advice.js';
import type { CodebaseReview } from '../review.js';

export function reviewPrintedNames({ subjects }: CodebaseReview): Iterable<Advice> {
  return subjects.flatMap(() => []);
}
