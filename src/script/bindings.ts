import { ts } from 'ts-morph';
import type { Span } from '../changes/text-edits.js';
import type { Link, Member } from './links.js';
import type { Occurrence } from './scopes.js';
import { hasModifier, isAssignment, unwrap } from './syntax.js';

/** A top-level statement with its comments. */
export interface Piece extends Span {
  statement: ts.Statement;
  declares: Binding[];
  /** Its occurrences of top-level names, declarations included. */
  mentions: Mention[];
  links: Link[];
}

export interface Mention extends Occurrence {
  binding: Binding;
}

/** A top-level name. Merged declarations share one. */
export interface Binding {
  name: string;
  pieces: Piece[];
  /** The class, function, variable and other declarations of it. */
  declarations: ts.Node[];
  mentions: Mention[];
  /** For an import: where it comes from. No member: it holds the whole module. */
  from?: { link: Link; member?: Member };
  isReassigned: boolean;
}

export interface Export {
  name: string;
  /** The export specifier, or else the statement. */
  node: ts.Node;
  binding?: Binding;
  /** For `export { a } from`. */
  from?: Binding['from'];
}

export function isAmbient({ statement }: Piece): boolean {
  return hasModifier(statement, ts.SyntaxKind.DeclareKeyword);
}

export function isClassOrFunction(node: ts.Node): node is ts.ClassExpression | ts.FunctionExpression {
  return ts.isClassExpression(node) || ts.isFunctionExpression(node);
}

/** What a variable starts as, past any `exports.a =`. */
export function valueOf({ initializer }: ts.VariableDeclaration): ts.Expression | undefined {
  let value = initializer && unwrap(initializer);
  while (value && ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
    value = unwrap(value.right);
  }
  return value;
}

/** Whether it exists at run time. */
export function isValue({ declarations }: Binding): boolean {
  return declarations.some(makesValue);
}

export function isConstEnum({ declarations }: Binding): boolean {
  return declarations.some((node) => ts.isEnumDeclaration(node) && hasModifier(node, ts.SyntaxKind.ConstKeyword));
}

export function makesValue(node: ts.Node): boolean {
  if (ts.isModuleDeclaration(node)) {
    const { body } = node;
    return body !== undefined && (ts.isModuleBlock(body) ? body.statements.some(makesValue) : makesValue(body));
  }
  return !ts.isInterfaceDeclaration(node) && !ts.isTypeAliasDeclaration(node);
}

type Callable = ts.ClassLikeDeclaration | ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction;

/** The class or function that takes its `name` from a binding. */
export function callableOf({ declarations, name }: Binding): Callable | undefined {
  const values = declarations.map((node) => (ts.isVariableDeclaration(node) ? valueOf(node) : node));
  return values.find((node): node is Callable => {
    if (node && ts.isArrowFunction(node)) return !isAssignment(node.parent);
    if (node && isClassOrFunction(node)) return node.name ? node.name.text === name : !isAssignment(node.parent);
    return (
      node !== undefined && (ts.isClassDeclaration(node) || (ts.isFunctionDeclaration(node) && node.body !== undefined))
    );
  });
}
