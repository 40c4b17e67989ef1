import { indentAt, insertAt, type TextEdit } from '../../../../changes/text-edits.js';
import type { NewMember } from '../../../../frameworks/advice.js';
import { docblockOf } from '../../../../php/syntax/nodes.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { endWithComment, gapStart, styleOf } from './style.js';

/** The members that a new one follows, as PSR-12 orders them. */
const FOLLOWS: Record<NewMember['kind'], RegExp> = {
  trait: /^use_declaration$/,
  property: /^(use|const|property)_declaration$/,
  method: /./,
};

/** Adds members to one class, in the order given. */
export function addMembers(added: readonly [NewMember, ...NewMember[]]): TextEdit[] {
  const { file, declaration } = added[0].of;
  const { source } = file;
  const { eol, step } = styleOf(source);
  const body = file.nodeAt(declaration).field('body');
  if (!body) return [];
  const members = body.children;
  const outer = indentAt(source, declaration.start);
  const startsLine = (member: Node): boolean =>
    source.slice(gapStart(source, member.start), member.start).includes('\n');
  const inner = members[0] && startsLine(members[0]) ? indentAt(source, members[0].start) : outer + step;
  const closing = gapStart(source, body.end - 1);
  const kinds = Object.keys(FOLLOWS);
  const sorted = added.toSorted((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind));

  const edits = sorted.map(({ kind, lines }, index) => {
    const text = lines
      .map((line) => line && inner + line.replace(/^\t+/, (tabs) => step.repeat(tabs.length)))
      .join(eol);
    const next = members.find(({ type }) => !FOLLOWS[kind].test(type));
    if (!next) return insertAt(closing, (closing === body.start + 1 && index === 0 ? eol : eol + eol) + text);
    const before = members[members.indexOf(next) - 1];
    const offset = endWithComment(source, before?.end ?? body.start + 1);
    const gap = source.slice(offset, (docblockOf(next) ?? next).start);
    const lineEnds = gap.split('\n').length - 1;
    const isLast = sorted[index + 1]?.kind !== kind;
    const opening = before && kind !== 'trait' ? eol + eol : eol;
    const after = !isLast || lineEnds > 1 ? '' : lineEnds === 1 ? eol : eol + eol + inner.slice(gap.length);
    return insertAt(offset, opening + text + after);
  });
  const closesOnItsLine = source.slice(closing, body.end).includes('\n');
  if (closesOnItsLine || !edits.some(({ start }) => start === closing)) return edits;
  return [...edits, { start: closing, end: body.end - 1, text: eol + outer }];
}
