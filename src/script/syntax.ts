import { ts } from 'ts-morph';
import type { Span } from '../changes/text-edits.js';

/** `a.b`, `a['b']`, or `a.b` in a type. */
export type MemberAccess = ts.PropertyAccessExpression | ts.ElementAccessExpression | ts.QualifiedName;

/** Visits a node and all below it in source order, JSDoc included. It does not recurse: `a + b + …` can be very deep. */
export function walk(root: ts.Node, visit: (node: ts.Node) => void | 'skip'): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === 'skip') continue;
    (node as { jsDoc?: ts.Node[] }).jsDoc?.forEach(collect);
    ts.forEachChild(node, collect);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

export function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

export function lineOf(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isInJsDoc(node: ts.Node): boolean {
  return (node.flags & ts.NodeFlags.JSDoc) !== 0;
}

function isWrapper(node: ts.Node): node is ts.Expression & { expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

/** What parentheses and type assertions hold. */
export function unwrap(node: ts.Expression): ts.Expression {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** An expression with the parentheses and type assertions around it. */
export function wrapped(node: ts.Node): ts.Node {
  while (isWrapper(node.parent) && node.parent.expression === node) node = node.parent;
  return node;
}

/** The node that spells an access's key, unless the key is computed. */
export function keyOf(access: ts.Node): ts.MemberName | ts.StringLiteralLike | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name;
  if (ts.isQualifiedName(access)) return access.right;
  const key = ts.isElementAccessExpression(access) ? access.argumentExpression : undefined;
  return key && ts.isStringLiteralLike(key) ? key : undefined;
}

export function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The access that reads a member of this node, if that is how it is used. */
export function accessOn(node: ts.Node): MemberAccess | undefined {
  const outer = wrapped(node);
  const { parent } = outer;
  if (isAccess(parent)) return parent.expression === outer ? parent : undefined;
  return ts.isQualifiedName(parent) && parent.left === outer ? parent : undefined;
}

/** The name of the member that is read from this node. */
export function memberReadFrom(node: ts.Node): string | undefined {
  const access = accessOn(node);
  return access && keyOf(access)?.text;
}

/** `a` of `a.b[c].d`. */
export function rootOf(node: ts.Expression): ts.Expression {
  node = unwrap(node);
  while (isAccess(node)) node = unwrap(node.expression);
  return node;
}

/** `a.b.c` as text; empty if the expression is anything else. */
export function dottedName(node: ts.Expression): string {
  const bare = unwrap(node);
  if (ts.isIdentifier(bare)) return bare.text;
  const owner = ts.isPropertyAccessExpression(bare) ? dottedName(bare.expression) : '';
  return owner && `${owner}.${keyOf(bare)?.text}`;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** `b` for `a` in `a = b`. */
export function assignedTo(target: ts.Node): ts.Expression | undefined {
  const { parent } = target;
  return isAssignment(parent) && parent.left === target ? parent.right : undefined;
}

/** Whether it is assigned to, counted up or down, or deleted. */
export function isWritten(node: ts.Node): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return parent.left === outer && kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === outer;
  if (ts.isArrayLiteralExpression(parent)) return isWritten(parent);
  const isPatternElement =
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    (ts.isShorthandPropertyAssignment(parent) && parent.name === outer) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === outer);
  return isPatternElement ? isWritten(parent.parent) : ts.isDeleteExpression(parent);
}

/** Whether it is called as a function, which a change to `a.b()` would give another `this`. */
export function isCalled(node: ts.Node): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  return (
    (ts.isCallExpression(parent) && parent.expression === outer) ||
    (ts.isTaggedTemplateExpression(parent) && parent.tag === outer)
  );
}

/** Whether it runs only when a function is called or an object is made, and not as its file loads. */
export function isDeferred(node: ts.Node): boolean {
  for (let child = node; child.parent; child = child.parent) {
    const { parent } = child;
    if (ts.isDecorator(child) || ts.isComputedPropertyName(child)) {
      const owner = ts.findAncestor(parent, (at) => ts.isClassLike(at) || ts.isObjectLiteralExpression(at));
      return owner !== undefined && isDeferred(owner);
    }
    if (ts.isFunctionLike(parent)) return true;
    if (ts.isPropertyDeclaration(parent) && !hasModifier(parent, ts.SyntaxKind.StaticKeyword)) return true;
  }
  return false;
}

/** The function, class member or file that gives `this` its value at a node. */
export function thisOwnerOf(node: ts.Node): ts.Node {
  const ownsThis = (at: ts.Node): boolean =>
    ts.isClassElement(at) || (ts.isFunctionLike(at) && !ts.isArrowFunction(at));
  return ts.findAncestor(node.parent, ownsThis) ?? node.getSourceFile();
}

export function usesThis(owner: ts.Node): boolean {
  let found = false;
  walk(owner, (node) => {
    found ||= node.kind === ts.SyntaxKind.ThisKeyword && thisOwnerOf(node) === owner;
    return found ? 'skip' : undefined;
  });
  return found;
}

/** Whether a name may be the key of an object, in a `with` statement. */
export function isUnderWith(node: ts.Node): boolean {
  return ts.findAncestor(node, ts.isWithStatement) !== undefined;
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}

/** `require('util').inherits` counts as `inherits`. */
export function calleeOf({ expression }: ts.CallExpression): string {
  return dottedName(expression) || (keyOf(expression)?.text ?? '');
}
