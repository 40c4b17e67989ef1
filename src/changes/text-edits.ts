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

/** The span that holds an offset, among spans that are in order and do not overlap. */
export function spanAt<Found extends Span>(spans: readonly Found[], offset: number): Found | undefined {
  for (let low = 0, high = spans.length; low < high;) {
    const middle = (low + high) >> 1;
    const span = spans[middle];
    if (!span || span.start > offset) high = middle;
    else if (span.end <= offset) low = middle + 1;
    else return span;
  }
  return undefined;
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

/** The line end that most of a text's lines have. */
export function lineEndOf(text: string): string {
  if (!text.includes('\r')) return '\n';
  const count = (ending: string): number => text.split(ending).length - 1;
  if (count('\n') === 0) return '\r';
  return count('\r\n') * 2 >= count('\n') ? '\r\n' : '\n';
}

/** The 1-based line of an offset. */
export function lineAt(text: string, offset: number): number {
  const end = text.includes('\n') ? '\n' : '\r';
  let line = 1;
  for (let index = text.indexOf(end); index !== -1 && index < offset; index = text.indexOf(end, index + 1)) line++;
  return line;
}

export function lineStartAt(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The white space that opens the line of an offset. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStartAt(text, offset), offset))?.[0] ?? '';
}
