import { ts } from 'ts-morph';
import { applyEdits, contains, replace, type Span, type TextEdit } from '../../changes/text-edits.js';
import type { Member } from '../../script/links.js';
import { isIdentifier, keyOf, spanOf } from '../../script/syntax.js';

/** Puts another name or expression in place of a name. Keys and exported names that it also spelled stay. */
export function renameOccurrence(node: ts.Identifier, text: string): TextEdit {
  const { parent } = node;
  const span = spanOf(node);
  if (text === node.text) return replace(span, text);
  const isShorthand =
    (ts.isShorthandPropertyAssignment(parent) && parent.name === node) ||
    (ts.isBindingElement(parent) &&
      parent.name === node &&
      !parent.propertyName &&
      !parent.dotDotDotToken &&
      ts.isObjectBindingPattern(parent.parent));
  if (isShorthand) return replace(span, `${node.text}: ${text}`);
  if (ts.isImportSpecifier(parent) && !parent.propertyName) return replace(span, `${node.text} as ${text}`);
  return replace(span, ts.isExportSpecifier(parent) && !parent.propertyName ? `${text} as ${node.text}` : text);
}

/** Makes a member ask for another export, and bind it to `local` if it binds anything. */
export function renameMember({ node }: Member, exported: string, local: string | undefined): TextEdit | undefined {
  if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node) || ts.isBindingElement(node)) {
    const name = local ?? node.name.getText();
    const span = { start: (node.propertyName ?? node.name).getStart(), end: node.name.end };
    const key = isIdentifier(exported) ? exported : (node.propertyName ?? node.name).getText();
    return replace(span, key === name ? name : `${key}${ts.isBindingElement(node) ? ':' : ' as'} ${name}`);
  }
  if (ts.isImportClause(node.parent)) return undefined;
  return renameKey(keyOf(node) ?? node, exported);
}

export function renameKey(key: ts.Node, name: string): TextEdit {
  const { start, end } = spanOf(key);
  return replace(ts.isStringLiteralLike(key) ? { start: start + 1, end: end - 1 } : { start, end }, name);
}

/** A span of the text with its edits. An edit overrides those inside it, and later ones of the same span. */
export function editedSlice(text: string, span: Span, edits: readonly TextEdit[]): string {
  const kept: TextEdit[] = [];
  const isInsertion = (edit: TextEdit): number => Number(edit.start === edit.end);
  let reach = span.start;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end)) {
    if (!contains(span, edit) || edit.start < reach) continue;
    kept.push({ start: edit.start - span.start, end: edit.end - span.start, text: edit.text });
    reach = edit.end;
  }
  return applyEdits(text.slice(span.start, span.end), kept);
}
