import { applyEdits, indentAt, insertAt, lineAt, lineEndOf, replace, type TextEdit } from '../../changes/text-edits.js';
import { align } from './align.js';
import { COMMENT, isSame, MARK, type Outline, type OutlinedFile } from './outline.js';

/** Lines that found no place in the user's file. */
export interface Leftover {
  line: number;
  lines: string;
}

/**
 * Carries what changed from one generated file (`base`) to another (`next`) over to the user's copy of the first.
 * The three syntax trees are walked together, so the user's edits stay wherever they are.
 */
export function mergeInto(
  own: OutlinedFile,
  base: OutlinedFile,
  next: OutlinedFile,
): { text: string; leftovers: Leftover[] } {
  const merge = new Merge(
    own.text,
    base.text,
    next.text,
    new Set([...base.bound].filter((name) => !own.bound.has(name))),
  );
  merge.node(own.root, base.root, next.root);
  return { text: applyEdits(own.text, merge.edits), leftovers: merge.leftovers };
}

/** What lies between two nodes that `base` and `next` share. */
interface Hunk {
  removed: Outline[];
  added: Outline[];
  /** The siblings before it in `base`, the nearest first. */
  before: Outline[];
  /** Where the white space before it starts in `next`. */
  from: number;
}

class Merge {
  readonly edits: TextEdit[] = [];
  readonly leftovers: Leftover[] = [];

  constructor(
    private readonly own: string,
    private readonly base: string,
    private readonly next: string,
    /** Variables and imports that the user has renamed or removed, so that new code cannot use them. */
    private readonly lost: ReadonlySet<string>,
  ) {}

  node(own: Outline, base: Outline, next: Outline): void {
    if (isSame(base, next) || isSame(own, next)) return;
    const isUntouched =
      this.own.slice(own.start, own.end).replaceAll('\r', '') === this.base.slice(base.start, base.end);
    if (isUntouched && !this.needsLost(next)) {
      this.edits.push(replace(own, this.fitted(next.start, next.end, next, own)));
      return;
    }
    const nextOf = align(base.children, next.children);
    const ownOf = counterparts(base.children, own.children);
    for (const hunk of hunksOf(base, next, nextOf)) {
      if (!this.apply(hunk, own, ownOf, next)) this.giveUp(own, hunk.added);
    }
    for (const [child, changed] of nextOf) {
      const ownChild = ownOf.get(child);
      if (ownChild) this.node(ownChild, child, changed);
      else this.giveUp(own, additionsIn(child, changed));
    }
  }

  private apply(hunk: Hunk, own: Outline, ownOf: Map<Outline, Outline>, next: Outline): boolean {
    const { removed, added, before, from } = hunk;
    const [first, last] = [added[0], added.at(-1)];
    // Whatever a new field makes unnecessary does no harm where it is.
    if (!first || !last) return true;
    if (added.some((node) => this.needsLost(node))) return false;
    if (removed.length > 0) {
      const spans = removed.flatMap((node) => ownOf.get(node) ?? []);
      const [start, end] = [spans[0], spans.at(-1)];
      const isIntact =
        start &&
        end &&
        own.children
          .slice(own.children.indexOf(start), own.children.indexOf(end) + 1)
          .every((node, index) => removed[index] && isSame(node, removed[index]));
      if (!isIntact || spans.length < removed.length) return false;
      this.edits.push(replace({ start: start.start, end: end.end }, this.fitted(first.start, last.end, first, start)));
      return true;
    }

    const isThere = (node: Outline): boolean =>
      node.children.length > 0 &&
      own.children.some(
        (other) =>
          other.kind === node.kind && (node.name === undefined ? isSame(other, node) : other.name === node.name),
      );
    const parts = added.filter(({ kind }) => kind !== COMMENT && kind !== MARK);
    if (parts.length > 0 && parts.every(isThere)) return true;
    if (parts.some((node) => node.name !== undefined && isThere(node))) return false;

    const anchor = before.map((node) => ownOf.get(node)).find((node) => node !== undefined);
    const following = own.children[anchor ? own.children.indexOf(anchor) + 1 : 0];
    if (!anchor) {
      if (!following) return false;
      const end = next.children[next.children.indexOf(last) + 1]?.start ?? last.end;
      this.edits.push(insertAt(following.start, this.fitted(first.start, end, first, following)));
      return true;
    }
    // The user's list may end in a comma or not, so the commas are worked out afresh.
    const joinsOthers = /^[([]$/.test(anchor.words.join()) && following?.kind !== MARK;
    const isList =
      joinsOthers || this.next.slice(from, first.start).includes(',') || /^\s*,/.test(this.next.slice(last.end));
    const neighbour = anchor.kind === MARK ? following : anchor;
    const text = this.fitted(from, last.end, first, neighbour?.kind === MARK ? undefined : neighbour).replace(
      /^\s*,/,
      '',
    );
    const gap = this.own.slice(anchor.end, following?.start);
    const hasRemark = following?.kind === COMMENT && !gap.includes('\n');
    const opensList = anchor.kind === MARK || anchor.kind === COMMENT;
    if (!hasRemark) this.edits.push(insertAt(anchor.end, !isList ? text : opensList ? `${text},` : `,${text}`));
    else if (!isList || opensList || gap.includes(','))
      this.edits.push(insertAt(following.end, isList ? `${text},` : text));
    else this.edits.push(insertAt(anchor.end, ','), insertAt(following.end, text));
    return true;
  }

  private needsLost({ words }: Outline): boolean {
    return words.some((word) => this.lost.has(word));
  }

  /** Text of `next`, with the user's line ends, and moved from the indentation of `model` to that of `place`. */
  private fitted(start: number, end: number, model: Outline, place: Outline | undefined): string {
    const indent = indentAt(this.next, model.start);
    const wanted = place ? indentAt(this.own, place.start) : indent;
    return this.next
      .slice(start, end)
      .replaceAll(`\n${indent}`, `\n${wanted}`)
      .replace(/\n[ \t]+(?=\n)/g, '\n')
      .replaceAll('\n', lineEndOf(this.own));
  }

  private giveUp(place: Outline, added: readonly Outline[]): void {
    if (added.length === 0) return;
    const numbers = new Set(added.flatMap(({ start, end }) => range(lineAt(this.next, start), lineAt(this.next, end))));
    const lines = this.next.split('\n').filter((_, index) => numbers.has(index + 1));
    this.leftovers.push({ line: lineAt(this.own, place.start), lines: lines.join('\n') });
  }
}

/** Members may have been put in another order, which their names see through. */
function counterparts(base: readonly Outline[], own: readonly Outline[]): Map<Outline, Outline> {
  const pairs = align(base, own);
  const taken = new Set(pairs.values());
  for (const node of base.filter((one) => one.name !== undefined && !pairs.has(one))) {
    const moved = own.find((other) => other.kind === node.kind && other.name === node.name && !taken.has(other));
    if (moved) pairs.set(node, moved);
  }
  return pairs;
}

function hunksOf(base: Outline, next: Outline, pairs: Map<Outline, Outline>): Hunk[] {
  const hunks: Hunk[] = [];
  let [baseFrom, nextFrom] = [0, 0];
  for (const [one, other] of [...pairs, []]) {
    const baseTo = one ? base.children.indexOf(one) : base.children.length;
    const nextTo = other ? next.children.indexOf(other) : next.children.length;
    hunks.push({
      removed: base.children.slice(baseFrom, baseTo),
      added: next.children.slice(nextFrom, nextTo),
      before: base.children.slice(0, baseFrom).toReversed(),
      from: next.children[nextFrom - 1]?.end ?? next.start,
    });
    [baseFrom, nextFrom] = [baseTo + 1, nextTo + 1];
  }
  return hunks;
}

function additionsIn(base: Outline, next: Outline): Outline[] {
  if (isSame(base, next)) return [];
  const pairs = align(base.children, next.children);
  return [
    ...hunksOf(base, next, pairs).flatMap(({ added }) => added),
    ...[...pairs].flatMap(([one, other]) => additionsIn(one, other)),
  ];
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
