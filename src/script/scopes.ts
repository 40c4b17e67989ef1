import { ts } from 'ts-morph';
import { append, groupBy } from '../collections.js';
import { isInJsDoc, walk } from './syntax.js';

/** One place where a variable, class or type is named. Property names and labels are none. */
export interface Occurrence {
  node: ts.Identifier;
  use: 'declaration' | 'value' | 'type' | 'doc';
}

const VALUE = 1;
const TYPE = 2;
const ANY = VALUE | TYPE;

/** The names in a file, and the scope that each one resolves to. It needs the syntax tree alone. */
export class Scopes {
  private readonly byName = new Map<string, Occurrence[]>();
  private readonly declared = new Map<ts.Node, Map<string, number>>();
  private readonly scopeByDeclaration = new Map<ts.Node, ts.Node>();
  private readonly byNameAndScope = new Map<string, Map<ts.Node | undefined, Occurrence[]>>();

  /** @param visit Is shown every other node on the way, which saves callers a second pass. */
  constructor(
    readonly ast: ts.SourceFile,
    visit: (node: ts.Node) => void = () => {},
  ) {
    walk(ast, (node) => (ts.isIdentifier(node) ? this.add(node) : visit(node)));
  }

  names(): IterableIterator<string> {
    return this.byName.keys();
  }

  /** In any scope, in source order. */
  named(name: string): readonly Occurrence[] {
    return this.byName.get(name) ?? [];
  }

  topLevelNames(): string[] {
    return [...(this.declared.get(this.ast)?.keys() ?? [])];
  }

  /** None: the file does not declare it. */
  scopeOf(node: ts.Identifier): ts.Node | undefined {
    return this.scopeByDeclaration.get(node) ?? this.lookUp(node.text, node, meaningOf(node));
  }

  /** All occurrences of what this one names, itself included. */
  sameAs(node: ts.Identifier): readonly Occurrence[] {
    return this.in(this.scopeOf(node), node.text);
  }

  /** Uses of a name that the file does not declare. */
  free(name: string): readonly Occurrence[] {
    return this.in(undefined, name);
  }

  /** The occurrences of a name that resolve to one scope. */
  in(scope: ts.Node | undefined, name: string): readonly Occurrence[] {
    if (!this.byName.has(name)) return [];
    const groups = this.byNameAndScope.get(name) ?? groupBy(this.named(name), ({ node }) => this.scopeOf(node));
    this.byNameAndScope.set(name, groups);
    return groups.get(scope) ?? [];
  }

  /** Whether a name, written at a node, would mean something declared below the top level. */
  isShadowed(name: string, at: ts.Node): boolean {
    const scope = this.lookUp(name, at, ANY);
    return scope !== undefined && scope !== this.ast;
  }

  private lookUp(name: string, from: ts.Node, meaning: number): ts.Node | undefined {
    for (let node: ts.Node | undefined = from; node; node = node.parent) {
      // A decorator or a computed name lies outside the method whose child it is.
      if ((ts.isDecorator(node) || ts.isComputedPropertyName(node)) && ts.isFunctionLike(node.parent)) {
        node = node.parent;
      } else if ((this.declared.get(node)?.get(name) ?? 0) & meaning) {
        return node;
      }
    }
    return undefined;
  }

  private add(node: ts.Identifier): void {
    const declaration = declaredBy(node);
    if (declaration) {
      const [scope, meaning] = declaration;
      const names = this.declared.get(scope) ?? new Map<string, number>();
      this.declared.set(scope, names.set(node.text, (names.get(node.text) ?? 0) | meaning));
      this.scopeByDeclaration.set(node, scope);
    } else if (!isReference(node)) {
      return;
    }
    const use = declaration ? 'declaration' : useOf(node);
    append(this.byName, node.text, { node, use });
  }
}

/** The scope and meaning that an identifier declares, if it declares anything. */
function declaredBy(node: ts.Identifier): [ts.Node, number] | undefined {
  const { parent } = node;
  if ((parent as ts.NamedDeclaration).name !== node || isInJsDoc(node)) return undefined;
  switch (parent.kind) {
    case ts.SyntaxKind.VariableDeclaration:
    case ts.SyntaxKind.BindingElement:
    case ts.SyntaxKind.Parameter:
      return [scopeOfVariable(parent), VALUE];
    case ts.SyntaxKind.FunctionDeclaration:
      return [blockAround(parent), VALUE];
    case ts.SyntaxKind.FunctionExpression:
      return [parent, VALUE];
    case ts.SyntaxKind.EnumMember:
      return [parent.parent, VALUE];
    case ts.SyntaxKind.ClassExpression:
      return [parent, ANY];
    case ts.SyntaxKind.InterfaceDeclaration:
    case ts.SyntaxKind.TypeAliasDeclaration:
      return [blockAround(parent), TYPE];
    case ts.SyntaxKind.TypeParameter:
      return [
        (ts.isInferTypeNode(parent.parent) && ts.findAncestor(parent, ts.isConditionalTypeNode)) || parent.parent,
        TYPE,
      ];
    case ts.SyntaxKind.ModuleDeclaration:
      if (parent.flags & ts.NodeFlags.GlobalAugmentation) return undefined;
      return [ts.isModuleDeclaration(parent.parent) ? parent.parent : blockAround(parent), ANY];
    case ts.SyntaxKind.ClassDeclaration:
    case ts.SyntaxKind.EnumDeclaration:
    case ts.SyntaxKind.ImportClause:
    case ts.SyntaxKind.ImportSpecifier:
    case ts.SyntaxKind.NamespaceImport:
    case ts.SyntaxKind.ImportEqualsDeclaration:
      return [blockAround(parent), ANY];
    default:
      return undefined;
  }
}

function scopeOfVariable(declaration: ts.Node): ts.Node {
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  if (ts.isParameter(root) || ts.isCatchClause(root.parent)) return root.parent;
  if (root.parent.flags & ts.NodeFlags.BlockScoped) return blockAround(root);
  const holdsVariables = (node: ts.Node): boolean =>
    ts.isModuleBlock(node) ||
    (ts.isBlock(node) && (ts.isFunctionLike(node.parent) || ts.isClassStaticBlockDeclaration(node.parent)));
  return ts.findAncestor(root, holdsVariables) ?? root.getSourceFile();
}

function blockAround(declaration: ts.Node): ts.Node {
  const isBlock = (node: ts.Node): boolean =>
    ts.isBlock(node) || ts.isModuleBlock(node) || ts.isCaseBlock(node) || ts.isIterationStatement(node, false);
  return ts.findAncestor(declaration.parent, isBlock) ?? declaration.getSourceFile();
}

function isReference(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isJSDocLinkLike(parent) || ts.isJSDocNameReference(parent))
    return true;
  if (ts.isExportSpecifier(parent)) {
    return !parent.parent.parent.moduleSpecifier && (parent.propertyName ?? parent.name) === node;
  }
  const roles = parent as { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node; tagName?: ts.Node };
  if (roles.name === node || roles.propertyName === node || roles.label === node) return false;
  if (roles.tagName === node) return !isInJsDoc(node) && !/^[a-z]/.test(node.text);
  if ((ts.isQualifiedName(parent) || ts.isJSDocMemberName(parent)) && parent.right === node) return false;
  return !ts.isJsxNamespacedName(parent) && !ts.isImportTypeNode(entityAround(node).parent);
}

/** `a.b.c` for `a`. */
function entityAround(node: ts.Node): ts.Node {
  while (ts.isQualifiedName(node.parent) || ts.isPropertyAccessExpression(node.parent)) node = node.parent;
  return node;
}

function isInTypePosition(node: ts.Identifier): boolean {
  const { parent } = entityAround(node);
  if (ts.isTypeReferenceNode(parent)) return true;
  const clause = ts.isExpressionWithTypeArguments(parent) ? parent.parent : undefined;
  if (!clause || !ts.isHeritageClause(clause)) return false;
  return clause.token === ts.SyntaxKind.ImplementsKeyword || ts.isInterfaceDeclaration(clause.parent);
}

function useOf(node: ts.Identifier): Occurrence['use'] {
  if (isInJsDoc(node)) return 'doc';
  const { parent } = entityAround(node);
  const isErased =
    isInTypePosition(node) ||
    ts.isTypeQueryNode(parent) ||
    ts.isTypeOnlyImportOrExportDeclaration(parent) ||
    (ts.isComputedPropertyName(parent) && ts.isTypeElement(parent.parent) && !ts.isClassElement(parent.parent));
  return isErased ? 'type' : 'value';
}

function meaningOf(node: ts.Identifier): number {
  const { parent } = node;
  if (isInJsDoc(node) || ts.isExportSpecifier(parent) || ts.isExportAssignment(parent)) return ANY;
  return isInTypePosition(node) ? TYPE : VALUE;
}
