import { ModwrightError } from '../../../errors.js';
import { decodeText } from '../../../project/text.js';
import { type Grammar, outlineOf, type Outliner } from '../../merge/outline.js';
import { Node, SyntaxKind } from '../ts-morph.js';
import { keyOf, parseSource, SCRIPT_EXTENSION } from './source.js';

const grammar: Grammar<Node> = {
  describe: (node) => ({
    start: Node.isSourceFile(node) ? 0 : node.getStart(),
    end: node.getEnd(),
    kind: node.getKindName(),
    name: nameOf(node),
  }),
  childrenOf: (node) => node.forEachChildAsArray().filter((child) => child.getWidth() > 0),
  isProse: (node) => Node.isJsxText(node),
};

function nameOf(node: Node): string | undefined {
  if (Node.isImportDeclaration(node)) return node.getModuleSpecifierValue();
  if (Node.isConstructorDeclaration(node)) return 'constructor';
  if (Node.isVariableStatement(node)) return node.getDeclarations()[0]?.getName();
  // A pattern is the name of a parameter, but grows like a list.
  if (Node.isParameterDeclaration(node) && !Node.isIdentifier(node.getNameNode())) return undefined;
  return Node.isPropertyAccessExpression(node) ? undefined : keyOf(node);
}

function isBinding(node: Node): boolean {
  const parent = node.getParent();
  if (Node.isImportSpecifier(parent)) return (parent.getAliasNode() ?? parent.getNameNode()) === node;
  const declares =
    Node.isVariableDeclaration(parent) || Node.isParameterDeclaration(parent) || Node.isBindingElement(parent);
  return declares && parent.getNameNode() === node;
}

export const outlineScript: Outliner = (file, bytes) => {
  if (!SCRIPT_EXTENSION.test(file)) return undefined;
  try {
    const { text, encode } = decodeText(file, bytes);
    const source = parseSource(file, text);
    const bound = new Set(
      source
        .getDescendantsOfKind(SyntaxKind.Identifier)
        .filter(isBinding)
        .map((node) => node.getText()),
    );
    return { text, encode, bound, root: outlineOf<Node>(source, text, grammar) };
  } catch (error) {
    if (error instanceof ModwrightError) return undefined;
    throw error;
  }
};
