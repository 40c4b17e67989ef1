import { applyEdits, lineStartAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import { decodeText } from '../../../project/text.js';
import { nameOf } from '../../names.js';
import type { Removal, Remover } from '../../removal/hook.js';
import { removeScripts } from '../../removal/manifest.js';
import { MODULE_LIST } from '../layout.js';
import { sectionsOf } from '../registration/module-definition.js';
import { keyOf, readSource, unwrap } from '../syntax/source.js';
import { Node, SyntaxKind } from '../ts-morph.js';
import { dependenciesOn, leadsInto } from './dependencies.js';
import { sqlIn } from './migration-sql.js';

const SETTINGS = /^(.+\.)?(global|local)\.ts(\.dist)?$/;

export const remover: Remover = {
  sqlIn,
  unregister(removal, workspace) {
    const { tree } = workspace;
    const sections = removal.modules.flatMap((module) => sectionsOf(tree, module));
    removeFromList(tree, removal);
    removeSettings(tree, sections);
    removeScripts(tree, 'package.json', removal);
    if (tree.exists('dist/src/main.js')) workspace.suggest('npm run build');
    return dependenciesOn(tree, removal, sections);
  },
};

/** An import that is used for more than an item of a list stays, and so counts as a reference. */
function removeFromList(tree: Tree, removal: Removal): void {
  const source = readSource(tree, MODULE_LIST);
  const imports = source?.getImportDeclarations() ?? [];
  const nodes = imports
    .filter((declaration) => leadsInto(removal, MODULE_LIST, declaration.getModuleSpecifierValue()))
    .flatMap((declaration) => {
      const locals = declaration.getDescendantsOfKind(SyntaxKind.Identifier).map((name) => name.getText());
      const items = (source?.getDescendantsOfKind(SyntaxKind.Identifier) ?? [])
        .filter((name) => locals.includes(name.getText()) && !name.getFirstAncestor(Node.isImportDeclaration))
        .map((name) => name.getParentIfKind(SyntaxKind.PropertyAccessExpression) ?? name);
      return items.every((item) => Node.isArrayLiteralExpression(item.getParent())) ? [declaration, ...items] : [];
    });
  removeNodes(tree, MODULE_LIST, nodes);
}

/** A section that no module declares would stop the start. A file that is named for it and held nothing else goes. */
function removeSettings(tree: Tree, sections: readonly string[]): void {
  for (const name of tree.namesIn('config').filter((entry) => SETTINGS.test(entry))) {
    const file = `config/${name}`;
    if (!sections.some((section) => tree.readText(file)?.includes(section))) continue;
    const source = readSource(tree, file);
    const exported = unwrap(source?.getExportAssignments()[0]?.getExpression());
    const settings = Node.isIdentifier(exported)
      ? unwrap(source?.getVariableDeclaration(exported.getText())?.getInitializer())
      : exported;
    const properties = Node.isObjectLiteralExpression(settings) ? settings.getProperties() : [];
    const gone = properties.filter((property) => sections.includes(keyOf(property) ?? ''));
    const isNamedForIt = sections.includes(nameOf(name.split('.', 1)[0] ?? '').camel);
    if (isNamedForIt && gone.length > 0 && gone.length === properties.length) tree.delete(file);
    else removeNodes(tree, file, gone);
  }
}

/** Each with its comma, and with its line if it has that to itself. */
function removeNodes(tree: Tree, file: string, nodes: readonly Node[]): void {
  const bytes = tree.read(file);
  if (!bytes || nodes.length === 0) return;
  const { text, encode } = decodeText(file, bytes);
  const editOf = (node: Node): TextEdit => {
    const start = node.getStart();
    const afterComma = node.getNextSiblingIfKind(SyntaxKind.CommaToken)?.getEnd() ?? node.getEnd();
    const [rest = '', lineEnd] = /^[ \t]*(?:(?:\/\/.*)?(\r?\n))?/.exec(text.slice(afterComma)) ?? [];
    const hasOwnLine = lineEnd !== undefined && text.slice(lineStartAt(text, start), start).trim() === '';
    if (hasOwnLine) return replace({ start: lineStartAt(text, start), end: afterComma + rest.length }, '');
    return replace({ start, end: afterComma + (lineEnd === undefined ? rest.length : 0) }, '');
  };
  tree.write(file, encode(applyEdits(text, nodes.map(editOf))));
}
