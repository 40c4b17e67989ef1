export interface Span {
  start: number;
  end: number;
}

/** Replaces a span of the original text; an empty span inserts. */
export interface TextEdit extends Span {
  text: string;
}

export function insertAt(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

export function replace({ start, end }: Span, text: string): TextEdit {
  return { start, end, text };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export const byStart = (a: Span, b: Span): number => a.start - b.start;

/** The index of the first span that starts at or after an offset, among spans in the order of their starts. */
export function indexFrom(spans: readonly Span[], offset: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle]?.start ?? 0) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The spans that lie inside another, among spans in the order of their starts. */
export function spansIn<Found extends Span>(outer: Span, spans: readonly Found[]): Found[] {
  return spans
    .slice(indexFrom(spans, outer.start), indexFrom(spans, outer.end + 1))
    .filter(({ end }) => end <= outer.end);
}

/** The span that holds another, among spans that are in order and do not overlap. */
export function spanAround<Found extends Span>(inner: Span, spans: readonly Found[]): Found | undefined {
  const span = spans[indexFrom(spans, inner.start + 1) - 1];
  return span && contains(span, inner) ? span : undefined;
}

/** Applies edits whose offsets all refer to the original text. Insertions at one offset keep their order. */
export function applyEdits(source: string, edits: readonly TextEdit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < position) throw new Error(`Two edits overlap at offset ${edit.start}.`);
    result += source.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + source.slice(position);
}

/** How much longer edits make a span. What is inserted at its very end does not count. */
export function growthIn(span: Span, edits: readonly TextEdit[]): number {
  const inside = edits.filter((edit) => contains(span, edit) && edit.start < span.end);
  return inside.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
}

/** The line end that most of a text's lines have. */
export function lineEndOf(text: string): string {
  if (!text.includes('\r')) return '\n';
  const count = (ending: string): number => text.split(ending).length - 1;
  if (count('\n') === 0) return '\r';
  return count('\r\n') * 2 >= count('\n') ? '\r\n' : '\n';
}

/** Lines are mostly asked for in order, so counting goes on from the last answer. */
let lastLine = { text: '', offset: 0, line: 1 };

/** The 1-based line of an offset. */
export function lineAt(text: string, offset: number): number {
  const end = text.includes('\n') ? '\n' : '\r';
  const known = lastLine.text === text ? lastLine : { offset: 0, line: 1 };
  const [from, to, step] = known.offset <= offset ? [known.offset, offset, 1] : [offset, known.offset, -1];
  let { line } = known;
  for (let index = text.indexOf(end, from); index !== -1 && index < to; index = text.indexOf(end, index + 1))
    line += step;
  lastLine = { text, offset, line };
  return line;
}

export function lineStartAt(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The white space that opens the line of an offset. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStartAt(text, offset), offset))?.[0] ?? '';
}
