import { indentAt, insertAt, replace, type TextEdit } from '../../../../changes/text-edits.js';
import { groupBy } from '../../../../collections.js';
import type { NewMember } from '../../../../frameworks/advice.js';
import { endWithComment, gapStart, styleOf } from './style.js';

/** The members that a new one follows, as PSR-12 orders them. */
const FOLLOWS: Record<NewMember['kind'], RegExp> = {
  trait: /^use_declaration$/,
  property: /^(use|const|property)_declaration$/,
  method: /./,
};
const KINDS = Object.keys(FOLLOWS);

/** Adds members to one class, those of a kind in the order given. Only white space around them changes. */
export function addMembers(added: readonly [NewMember, ...NewMember[]]): TextEdit[] {
  const { file, declaration } = added[0].of;
  const { source } = file;
  const { eol, step } = styleOf(source);
  const body = file.nodeAt(declaration).field('body');
  if (!body) return [];
  const members = body.children;
  const gapBefore = (offset: number): string => source.slice(gapStart(source, offset), offset);
  const lineEndsIn = (gap: string): number => gap.split(eol.at(-1) ?? eol).length - 1;
  const outer = indentAt(source, declaration.start);
  const [first] = members;
  const isSpreadOut = first !== undefined && lineEndsIn(gapBefore(first.start)) > 0;
  const inner = isSpreadOut ? gapBefore(first.start).replace(/^\s*[\r\n]/, '') : outer + step;
  const indented = (line: string): string => line && inner + line.replace(/^\t+/, (tabs) => step.repeat(tabs.length));

  const sorted = added.toSorted((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  const byNext = groupBy(sorted, ({ kind }) => members.find(({ type }) => !FOLLOWS[kind].test(type)));
  const edits = [...byNext].map(([next, some]) => {
    const previous = next ? members[members.indexOf(next) - 1] : members.at(-1);
    const start = next ? endWithComment(source, previous?.end ?? body.start + 1) : gapStart(source, body.end - 1);
    const texts = some.map(({ kind, lines }, index) => {
      const isTight = kind === 'trait' || (index === 0 && !previous);
      return (isTight ? eol : eol + eol) + lines.map(indented).join(eol);
    });
    const gap = /^\s*/.exec(source.slice(start, body.end))?.[0] ?? '';
    const missing = Math.max(0, (next ? 2 : 1) - lineEndsIn(gap));
    const text = texts.join('') + eol.repeat(missing);
    if (lineEndsIn(gap) > 0) return insertAt(start, text);
    return replace({ start, end: start + gap.length }, text + (next ? inner : outer));
  });

  // A class on one line is opened up.
  const opening = { start: body.start + 1, end: first?.start ?? 0 };
  const isOnOneLine = first !== undefined && lineEndsIn(body.text) === 0;
  if (!isOnOneLine) return edits;
  const closing = { start: gapStart(source, body.end - 1), end: body.end - 1 };
  const breaks = [replace(opening, eol + inner), replace(closing, eol + outer)];
  return [...edits, ...breaks.filter(({ start }) => edits.every((edit) => edit.start !== start))];
}
