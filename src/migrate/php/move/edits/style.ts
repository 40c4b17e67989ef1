import { applyEdits, contains, lineEndOf, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { matchesOf } from '../../../../collections.js';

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

/** Spaces the brackets and places the braces of added statements and calls as most of the file's own. */
export function withBracketsOf(source: string, edits: readonly TextEdit[]): readonly TextEdit[] {
  const isCode = ({ text }: TextEdit): boolean => /[()]/.test(text) && /\n|^[\w\\:() ,$]+$/.test(text);
  if (!edits.some(isCode)) return edits;
  const mostly = (pattern: RegExp): boolean =>
    matchesOf(pattern, source).reduce((votes, [, sign]) => votes + (sign ? 1 : -1), 0) > 0;
  const pads = mostly(/\b(?:if|foreach|defined|function \w+) ?\(( ?)[$\w']/g);
  const rules: [boolean, RegExp, string][] = [
    [pads, /\((?![\s)])/g, '( '],
    [pads, /(?<![\s(])\)/g, ' )'],
    [pads, /\( (string|array) \)/g, '($1)'],
    [pads || mostly(/\bif ?\( ?!( ?)/g), /\( ?!(?=\w)/g, /\( ! /.test(source) || pads ? '( ! ' : '(! '],
    [mostly(/\bif ?\(.*\)[ \t]*(\r?\n\s*)?\{/g), /(?<=^([ \t]*)if .*\)) \{$/gm, `${lineEndOf(source)}$1{`],
    [mostly(/\bfunction \w+\(.*\)(?:( )|\r?\n\s*)\{\s*$/gm), /(?<=function .*)\r?\n\s*\{$/gm, ' {'],
  ];
  return edits.map((edit) => {
    if (!isCode(edit)) return edit;
    const texts: string[] = [];
    const masked = edit.text.replace(
      /'(\\.|[^'\\])*'|"(\\.|[^"\\])*"|\/\*[^]*?\*\/|(\/\/|#).*/g,
      (text) => `\0${texts.push(text) - 1}\0`,
    );
    const styled = rules.reduce((code, [applies, pattern, to]) => (applies ? code.replace(pattern, to) : code), masked);
    return {
      ...edit,
      text: styled
        .split('\0')
        .map((part, index) => (index % 2 ? texts[Number(part)] : part))
        .join(''),
    };
  });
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
