import { applyEdits, contains, lineEndOf, type Span, type TextEdit } from '../../../../changes/text-edits.js';

/** How a file is laid out, for the lines added to it. */
export interface FileStyle {
  eol: string;
  /** One level of indentation. */
  step: string;
}

export function styleOf(source: string): FileStyle {
  const indented = /^(\t| {2,4})(?=(public|protected|private|function|const|var|static|abstract|if|return)\b)/m;
  return { eol: lineEndOf(source), step: indented.exec(source)?.[1] ?? '    ' };
}

/** Where a statement's line ends, if only a comment follows it there; otherwise its own end. */
export function endWithComment(source: string, end: number): number {
  const comment = /[ \t]*(?:\/\/|#(?!\[))(?:[^\r\n?]|\?(?!>))*(?=[\r\n]|$)/y;
  comment.lastIndex = end;
  return comment.test(source) ? comment.lastIndex : end;
}

/** Where the white space before an offset begins. */
export function gapStart(source: string, offset: number): number {
  let start = offset;
  while (start > 0 && ' \t\r\n'.includes(source.charAt(start - 1))) start--;
  return start;
}

/** A span of the source, with those edits applied that lie inside it. */
export function applyWithin(source: string, span: Span, edits: readonly TextEdit[]): string {
  const inside = edits.filter((edit) => contains(span, edit));
  const shifted = inside.map(({ start, end, text }) => ({ start: start - span.start, end: end - span.start, text }));
  return applyEdits(source.slice(span.start, span.end), shifted);
}
