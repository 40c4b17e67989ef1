import { type Span, spanAt } from '../../changes/text-edits.js';
import type { HiddenSpan } from '../syntax/parser.js';
import type { WrittenClass } from './plain-expressions.js';
import type { Member, PlainCode } from './plain-statements.js';
import type { Skim } from './skim.js';

/** What the parser is spared in a file, and what stands there. Each list is in order. */
export interface Hidden {
  /** Runs of plain code. */
  code: HiddenSpan[];
  /** The same, with the insides of the other block comments. */
  spans: HiddenSpan[];
  classes: WrittenClass[];
  comments: Span[];
  members: Member[];
  /** The starts of top-level statements, by their ends. */
  statementStarts: Map<number, number>;
}

/** @param wanted Offsets, in order, that the parser must see. */
export function hide(plain: readonly PlainCode[], { classes, comments }: Skim, wanted: readonly number[]): Hidden {
  const code: HiddenSpan[] = [];
  const members: Member[] = [];
  const statementStarts = new Map<number, number>();
  let run: HiddenSpan | undefined;
  for (const { start, end, place, member } of outermostWithout(wanted, plain)) {
    if (member) members.push(member);
    if (place === 'top') statementStarts.set(end, start);
    if (place !== 'top' && run?.end === start) run.end = end;
    else code.push((run = { start, end, isStatement: place !== 'member' }));
  }
  const hidden: Hidden = { code, spans: [...code], classes: [], comments: [], members, statementStarts };
  for (const written of classes) if (spanAt(code, written.start)) hidden.classes.push(written);
  for (const comment of comments) {
    const [start, end] = [comment.start + '/**'.length, comment.end - '*/'.length];
    if (spanAt(code, comment.start)) hidden.comments.push(comment);
    else if (end > start) hidden.spans.push({ start, end, isStatement: false });
  }
  hidden.spans.sort((a, b) => a.start - b.start);
  return hidden;
}

function outermostWithout(wanted: readonly number[], plain: readonly PlainCode[]): PlainCode[] {
  const chosen: PlainCode[] = [];
  let [limit, next] = [Infinity, wanted.length - 1];
  for (const code of plain.toReversed()) {
    if (code.end > limit) continue;
    while (next >= 0 && (wanted[next] ?? 0) >= code.end) next--;
    if (next >= 0 && (wanted[next] ?? 0) >= code.start) continue;
    chosen.push(code);
    limit = code.start;
  }
  return chosen.reverse();
}
