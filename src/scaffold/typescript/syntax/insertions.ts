import { indentAt, insertAt, lineStartAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { Node } from '../ts-morph.js';
import type { CodeStyle } from './style.js';

/** A node that ends in a closing bracket, with the items between its brackets. */
export interface Brackets {
  node: Node;
  items: readonly Node[];
}

/** Adds a last item to a list with commas, laid out like the others. */
export function appendToList({ node, items }: Brackets, item: string, style: CodeStyle): TextEdit[] {
  const text = node.getSourceFile().getFullText();
  const last = items.at(-1);
  const close = node.getEnd() - 1;
  if (!last) {
    const staysOnOneLine = Node.isArrayLiteralExpression(node) && !node.getText().includes('\n');
    return staysOnOneLine ? [insertAt(close, item)] : appendToBody({ node, items }, `${item},`, style);
  }
  if (!opensLine(text, close)) {
    const separator = opensLine(text, last.getStart()) ? style.lineEnd + indentAt(text, last.getStart()) : ' ';
    return [insertAt(last.getEnd(), `,${separator}${item}`)];
  }
  const hasTrailingComma = withoutComments(text.slice(last.getEnd(), close)).includes(',');
  const line = appendToBody({ node, items }, hasTrailingComma ? `${item},` : item, style);
  return hasTrailingComma ? line : [insertAt(last.getEnd(), ','), ...line];
}

/** Adds lines before the closing bracket, below any comment there. */
export function appendToBody({ node, items }: Brackets, lines: string, style: CodeStyle): TextEdit[] {
  const text = node.getSourceFile().getFullText();
  const close = node.getEnd() - 1;
  const outer = indentAt(text, close);
  const model = items.findLast((item) => opensLine(text, item.getStart()));
  const added = indented(lines, model ? indentAt(text, model.getStart()) : outer + style.indent) + style.lineEnd;
  if (opensLine(text, close)) return [insertAt(lineStartAt(text, close), added)];
  const start = text.slice(0, close).trimEnd().length;
  return [replace({ start, end: close }, style.lineEnd + added + outer)];
}

/** Adds lines below a node, and below the comment that ends its line. */
export function insertBelow(node: Node, lines: string, style: CodeStyle): TextEdit {
  const text = node.getSourceFile().getFullText();
  const end = node.getTrailingCommentRanges().at(-1)?.getEnd() ?? node.getEnd();
  return insertAt(end, style.lineEnd + indented(lines, indentAt(text, node.getStart())));
}

function indented(lines: string, indent: string): string {
  return lines.replace(/^(?=.)/gm, indent);
}

function opensLine(text: string, offset: number): boolean {
  return text.slice(lineStartAt(text, offset), offset).trim() === '';
}

/** For the text between two tokens, which holds no string. */
function withoutComments(trivia: string): string {
  return trivia.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, '');
}
