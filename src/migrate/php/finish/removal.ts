import { byStart, lineStartAt, replace, type Span, type TextEdit } from '../../../changes/text-edits.js';
import type { Include } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { bareStatementOf, standsInBlock } from '../../../php/syntax/nodes.js';
import { gapStart } from '../move/edits/style.js';

/** Edits that take statements out as a person would: with their lines, and with no double blank line left behind. */
export function removeStatements(source: string, statements: readonly Span[]): TextEdit[] {
  const runs: Span[] = [];
  for (const { start, end } of statements.toSorted(byStart)) {
    const last = runs.at(-1);
    if (last && gapStart(source, start) <= last.end) last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs.map((run) => replace(withItsSpace(source, run), ''));
}

/** Whether the code around an include means and reads the same without it. */
export function isRemovable(file: PhpFile, include: Include): boolean {
  const statement = bareStatementOf(file.nodeAt(include));
  const block = statement?.parent;
  const isAlone = block?.is(['compound_statement', 'colon_block']) && block.children.length === 1;
  return statement !== undefined && standsInBlock(statement) && !isAlone;
}

function withItsSpace(source: string, { start, end }: Span): Span {
  const before = { start: gapStart(source, start), end: start };
  const space = /[ \t\r\n]*/y;
  space.lastIndex = end;
  const after = { start: end, end: end + (space.exec(source)?.[0].length ?? 0) };
  const breaksIn = (gap: Span): number => source.slice(gap.start, gap.end).split('\n').length - 1;
  const followsOpenTag = /<\?(php)?$/i.test(source.slice(Math.max(0, before.start - 5), before.start));

  // Tags that held nothing else go too, where another follows at once and so the output stays the same.
  if (followsOpenTag && source.startsWith('?><?', after.end))
    return { start: source.lastIndexOf('<?', start), end: after.end + '?>'.length };

  // Of the two gaps one stays. A comment or an open tag before the statement needs the one after it.
  const needsItsGap = followsOpenTag || /\/\/|#/.test(source.slice(lineStartAt(source, before.start), before.start));
  const isLast = after.end === source.length || /^(\}|\?>)/.test(source.slice(after.end, after.end + 2));
  const isFirst = source[before.start - 1] === '{';
  const [above, below] = [breaksIn(before), breaksIn(after)];
  // One blank line is enough.
  const isBetterBelow = Math.min(above, below) > 1 ? below <= above : below >= above;
  const keepsGapAfter = isLast || (!isFirst && isBetterBelow);
  const canSwap = !needsItsGap || below > 0;
  return keepsGapAfter && canSwap ? { start: before.start, end } : { start, end: after.end };
}
