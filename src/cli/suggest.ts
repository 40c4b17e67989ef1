import { diffChars } from 'diff';

const LEAST_SIMILARITY = 0.6;

/** "Did you mean …?" for the candidate that is most like a mistyped word, if any is like it. */
export function didYouMean(word: string, candidates: readonly string[], prefix = ''): string | undefined {
  const [best] = candidates
    .map((candidate) => ({ candidate, score: similarity(word.toLowerCase(), candidate) }))
    .sort((a, b) => b.score - a.score);
  return best && best.score >= LEAST_SIMILARITY ? `Did you mean \`${prefix}${best.candidate}\`?` : undefined;
}

/** The share of characters that the two have in common, in order. */
function similarity(one: string, other: string): number {
  const common = diffChars(one, other).reduce((sum, part) => sum + (part.added || part.removed ? 0 : part.count), 0);
  return (2 * common) / (one.length + other.length);
}
