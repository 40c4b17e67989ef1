import { isSame, type Outline } from './outline.js';

/** Below this share of common tokens, two nodes are not the same one edited. */
const LEAST_LIKENESS = 0.5;

/** Pairs each node of `from` with the node of `to` that it has become, in order, as far as there is one. */
export function align(from: readonly Outline[], to: readonly Outline[]): Map<Outline, Outline> {
  const isOnly = (node: Outline, siblings: readonly Outline[]): boolean =>
    siblings.every((other) => other === node || other.kind !== node.kind);
  const scores = from.map((one) =>
    to.map((other) => likenessOf(one, other, () => isOnly(one, from) && isOnly(other, to))),
  );
  const best = Array.from({ length: from.length + 1 }, () => new Float64Array(to.length + 1));
  const bestAt = (row: number, column: number): number => best[row]?.[column] ?? 0;
  const paired = (row: number, column: number): number => {
    const score = scores[row]?.[column] ?? 0;
    return score > 0 ? score + bestAt(row + 1, column + 1) : 0;
  };
  for (let row = from.length - 1; row >= 0; row--) {
    for (let column = to.length - 1; column >= 0; column--) {
      best[row]?.set([Math.max(paired(row, column), bestAt(row + 1, column), bestAt(row, column + 1))], column);
    }
  }

  const pairs = new Map<Outline, Outline>();
  for (let [row, column] = [0, 0]; bestAt(row, column) > 0;) {
    const [one, other] = [from[row], to[column]];
    if (one && other && paired(row, column) === bestAt(row, column)) {
      pairs.set(one, other);
      [row, column] = [row + 1, column + 1];
    } else if (bestAt(row, column + 1) === bestAt(row, column)) column++;
    else row++;
  }
  return pairs;
}

function likenessOf(one: Outline, other: Outline, isOnlyOfItsKind: () => boolean): number {
  if (one.kind !== other.kind) return 0;
  if (isSame(one, other)) return 2;
  if (one.children.length === 0 || other.children.length === 0) return 0;
  if (one.name !== undefined || other.name !== undefined) return one.name === other.name ? 1.5 : 0;
  const words = new Set(other.words);
  const own = new Set(one.words);
  const share = (2 * [...own].filter((word) => words.has(word)).length) / (own.size + words.size);
  if (share >= LEAST_LIKENESS) return share;
  return isOnlyOfItsKind() ? LEAST_LIKENESS : 0;
}
