import { insertAt, replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { groupBy } from '../../../../collections.js';
import type { NameRead } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';

/** A call of a helper to put around an expression. */
export interface Wrap extends Span, Pick<NameRead, 'interpolation'> {
  helper: string;
  method: string;
  /** The whole of what is interpolated, where that is more than what is wrapped. */
  whole?: Span;
  /** What must come before the closing bracket: the line end after a heredoc. */
  gap?: string;
}

/** The name of a function, to replace with a helper's method of the same name. */
export interface Callee extends Span {
  helper: string;
  member: string;
  isString: boolean;
}

export function calleeEdit(
  { helper, member, isString, ...span }: Callee,
  nameOf: (helper: string) => string,
): TextEdit {
  return replace(span, isString ? `'${helper}::${member}'` : `${nameOf(helper)}::${member}`);
}

/** Where a concatenation needs no brackets. */
const TAKES_CONCATENATION =
  /^(argument|parenthesized_expression|(augmented_)?assignment_expression|(return|echo)_statement|sequence_expression|array_element_initializer)$/;

/** @param nameOf How a helper is written there. */
export function wrapEdits(wraps: readonly Wrap[], nameOf: (helper: string) => string, file: PhpFile): TextEdit[] {
  const sorted = wraps.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const calls = sorted.flatMap(({ start, end, helper, method, gap = '' }) => [
    insertAt(start, `${nameOf(helper)}::${method}(`),
    insertAt(end, `${gap})`),
  ]);
  const cuts = sorted.flatMap((wrap) =>
    wrap.interpolation ? { ...wrap.interpolation, value: wrap.whole ?? wrap } : [],
  );
  const strings = [...groupBy(cuts, ({ string }) => string.start).values()];
  const opened = strings.map((inString) => cutOpen(inString, file));
  // Insertions at one offset keep their order, and a value that is cut out must be closed before the next begins.
  const cutEnds = new Set(cuts.map(({ value }) => value.end));
  const isCutOut = (edit: TextEdit): boolean => edit.text === ')' && cutEnds.has(edit.start);
  const edits = [...calls.filter(isCutOut), ...opened.flatMap(({ joins }) => joins)];
  return [...edits, ...calls.filter((edit) => !isCutOut(edit)), ...opened.flatMap(({ brackets }) => brackets)];
}

interface Cut {
  string: Span;
  /** With its braces. */
  place: Span;
  value: Span;
}

/** A string cannot interpolate a static call, so it is cut open around each. Pieces that would be empty are left out. */
function cutOpen(all: readonly [Cut, ...Cut[]], file: PhpFile): Record<'joins' | 'brackets', TextEdit[]> {
  const [{ string }] = all;
  const cuts = all.filter(({ place }, index) => place.start !== all[index - 1]?.place.start);
  const joins = cuts.flatMap(({ place, value }, index) => {
    const isFirst = place.start === string.start + 1;
    // One piece stays, so that the result is a string whatever the value is.
    const isLast = place.end === string.end - 1 && !(isFirst && cuts.length === 1);
    const followsCut = cuts[index - 1]?.place.end === place.start;
    const precedesCut = cuts[index + 1]?.place.start === place.end;
    return [
      replace({ start: isFirst ? string.start : place.start, end: value.start }, isFirst || followsCut ? '' : '" . '),
      replace({ start: value.end, end: isLast ? string.end : place.end }, isLast ? '' : precedesCut ? ' . ' : ' . "'),
    ];
  });
  const { parent } = file.nodeAt(string);
  const isBare = parent?.operator === '.' || TAKES_CONCATENATION.test(parent?.type ?? '');
  const isKey = parent?.type === 'subscript_expression' && parent.start !== string.start;
  return { joins, brackets: isBare || isKey ? [] : [insertAt(string.start, '('), insertAt(string.end, ')')] };
}
