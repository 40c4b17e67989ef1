import { ts } from 'ts-morph';
import type { Span } from '../changes/text-edits.js';

/** A file cut at its top-level statements, so that each keeps its comments wherever it goes. */
export interface Layout {
  /** The `#!` line, comments about the whole file, and directives such as 'use strict'. */
  header: Span;
  statements: (Span & { statement: ts.Statement })[];
  footer: Span;
}

const FILE_PRAGMA =
  /^\/\/\/|@(ts-(no)?check|jsx\w*|flow|file\w*|license|copyright|module|generated)\b|^\/\*(!|\s*(eslint|globals?|jshint)\s|\s*eslint-(env|disable)[\s*])/;
const NEXT_LINE_PRAGMA = /@ts-(ignore|expect-error)|-next-line|prettier-ignore/;

const COMPILER_DIRECTIVE = /@ts-(ignore|expect-error)/;

export function layoutOf(ast: ts.SourceFile): Layout {
  const { text } = ast;
  const directives = ast.statements.findIndex((statement) => !isDirective(statement));
  const body = ast.statements.slice(directives === -1 ? ast.statements.length : directives);
  const lastDirective = ast.statements[ast.statements.length - body.length - 1];
  const opening = lastDirective?.end ?? ts.getShebang(text)?.length;
  let position = endOfHeader(text, opening === undefined ? 0 : endOfLine(text, opening), body[0]);

  const header = { start: 0, end: position };
  const statements = body.map((statement) => {
    const start = position;
    position = endOfLine(text, statement.end);
    return { start, end: position, statement };
  });
  return { header, statements, footer: { start: position, end: text.length } };
}

/** The `@ts-ignore` or `@ts-expect-error` in the comments above a statement. */
export function directiveAbove({ start, statement }: Layout['statements'][number], text: string): Span | undefined {
  const match = COMPILER_DIRECTIVE.exec(text.slice(start, statement.getStart()));
  return match ? { start: start + match.index, end: start + match.index + match[0].length } : undefined;
}

function isDirective(statement: ts.Statement): boolean {
  return ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
}

/** After the comments and the line end that follow an offset; the offset itself if code follows on that line. */
function endOfLine(text: string, offset: number): number {
  const end = ts.getTrailingCommentRanges(text, offset)?.at(-1)?.end ?? offset;
  const rest = /[ \t]*(\r\n|\r|\n|$)/y;
  rest.lastIndex = end;
  return rest.test(text) ? rest.lastIndex : offset;
}

/** Comments are about the file if a blank line or an import follows them, or if they say so. */
function endOfHeader(text: string, start: number, first: ts.Statement | undefined): number {
  if (!first) return start;
  const opensWithImport = ts.isImportDeclaration(first);
  const comments = (ts.getLeadingCommentRanges(text, first.pos) ?? []).filter(({ pos }) => pos >= start);
  // The compiler applies a directive to the next code, past blank lines and other comments.
  const directive = comments.find(({ pos, end }) => COMPILER_DIRECTIVE.test(text.slice(pos, end)));
  const last = comments.findLast(({ pos, end }, index) => {
    if (directive && pos >= directive.pos) return false;
    const comment = text.slice(pos, end);
    const gap = text.slice(end, comments[index + 1]?.pos ?? first.getStart());
    return /\n\s*\n/.test(gap) || FILE_PRAGMA.test(comment) || (opensWithImport && !NEXT_LINE_PRAGMA.test(comment));
  });
  return last ? endOfLine(text, last.end) : start;
}
