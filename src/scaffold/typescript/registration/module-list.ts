import { MODULE_LIST } from '../layout.js';
import type { Export } from '../syntax/imports.js';
import { unwrap } from '../syntax/source.js';
import { Node, SyntaxKind } from '../ts-morph.js';
import type { Writer } from '../writer.js';

export function registerModule(writer: Writer, module: Export, place: 'first' | 'last' = 'last'): void {
  const editor = writer.edit(MODULE_LIST);
  const { source } = editor;
  const local = editor.import(module);
  // Any use counts: the user may list the module under a condition.
  if (source.getStatements().some((statement) => !Node.isImportDeclaration(statement) && mentions(statement, local))) {
    return editor.save();
  }
  const declaration = source.getVariableDeclaration('modules');
  const list = unwrap(declaration?.getInitializer());
  if (!Node.isArrayLiteralExpression(list)) {
    return editor.askToAdd(
      declaration,
      `\`modules\` is not a plain list${place === 'first' ? ', and this must come first' : ''}.`,
      `${local},`,
    );
  }
  const [first] = list.getElements();
  if (first && place === 'first') {
    const before = editor.source.getFullText().slice(first.getFullStart(), first.getStart());
    editor.replace(first, `${local},${/\r?\n[ \t]*$/.exec(before)?.[0] ?? ' '}${first.getText()}`);
  } else {
    editor.appendItem({ node: list, items: list.getElements() }, local);
  }
  editor.save();
}

/** Whether code uses a name such as `albumModule` or `album.albumModule`. Comments and strings do not count. */
export function mentions(code: Node, name: string): boolean {
  const kind = name.includes('.') ? SyntaxKind.PropertyAccessExpression : SyntaxKind.Identifier;
  return code.getDescendantsOfKind(kind).some((node) => node.getText() === name);
}
