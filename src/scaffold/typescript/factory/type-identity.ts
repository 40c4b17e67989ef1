import { Node, SyntaxKind, type Symbol as TypeSymbol, type Type } from '../ts-morph.js';

/**
 * Names the type that a reference means, whatever it was imported as. Unlike the checker's types, this also works
 * before `npm install`, when whatever comes from a package is `any`.
 */
export function identityOf(node: Node): string | undefined {
  if (!Node.isTypeReference(node) && !Node.isExpressionWithTypeArguments(node)) return undefined;
  const name = Node.isTypeReference(node) ? node.getTypeName() : node.getExpression();
  const base = identityOfName(name);
  const args = node.getTypeArguments().map((argument) => identityOf(argument) ?? argument.getText());
  return base && (args.length > 0 ? `${base}<${args.join()}>` : base);
}

/** The identities of all that a type says it extends or implements. */
export function lineageOf(type: Type): string[] {
  const identities = new Set<string>();
  const visit = (symbol: TypeSymbol | undefined): void => {
    for (const declaration of symbol?.getDeclarations() ?? []) {
      const parents = declaration.getChildrenOfKind(SyntaxKind.HeritageClause).flatMap((one) => one.getTypeNodes());
      for (const parent of parents) {
        const identity = identityOf(parent);
        if (identity === undefined || identities.has(identity)) continue;
        identities.add(identity);
        visit(resolved(parent.getExpression().getSymbol()));
      }
    }
  };
  visit(type.getSymbol());
  return [...identities];
}

/** The members of a union as it is written, or the type itself. */
export function alternativesOf(node: Node | undefined): Node[] {
  if (Node.isParenthesizedTypeNode(node)) return alternativesOf(node.getTypeNode());
  return Node.isUnionTypeNode(node) ? node.getTypeNodes().flatMap(alternativesOf) : node ? [node] : [];
}

function resolved(symbol: TypeSymbol | undefined): TypeSymbol | undefined {
  return symbol?.getAliasedSymbol() ?? symbol;
}

function identityOfName(name: Node): string | undefined {
  const symbol = name.getSymbol();
  const [declaration] = resolved(symbol)?.getDeclarations() ?? [];
  if (declaration) return `${declaration.getSourceFile().getFilePath()}:${declaration.getStart()}`;
  const [imported] = symbol?.getDeclarations() ?? [];
  const from = imported?.getFirstAncestorByKind(SyntaxKind.ImportDeclaration)?.getModuleSpecifierValue();
  return from && `${from}:${Node.isImportSpecifier(imported) ? imported.getName() : 'default'}`;
}
