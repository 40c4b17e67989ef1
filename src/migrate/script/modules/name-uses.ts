import { ts } from 'ts-morph';
import { CLASS_BUILDER } from '../../../script/anatomy.js';
import type { Module } from '../../../script/module.js';
import {
  accessOn,
  calleeOf,
  dottedName,
  hasModifier,
  isAssignment,
  isCalled,
  keyOf,
  memberReadFrom,
  thisOwnerOf,
  wrapped,
} from '../../../script/syntax.js';

/** What code does with a class. */
export function useOf(node: ts.Node): 'harmless' | 'name' | 'constructed' | 'passed' {
  const outer = wrapped(node);
  const { parent } = outer;
  if (accessOn(node)) return ['name', 'toString'].includes(memberReadFrom(node) ?? '') ? 'name' : 'harmless';
  if (ts.isNewExpression(parent) && parent.expression === outer) return 'constructed';
  if (ts.isBinaryExpression(parent)) {
    const isCompared = /^([!=]==?|instanceof)$/.test(parent.operatorToken.getText());
    return isCompared || (isAssignment(parent) && keyOf(parent.left)?.text === 'constructor') ? 'harmless' : 'passed';
  }
  const isHarmless =
    isCalled(node) ||
    (ts.isCallExpression(parent) && CLASS_BUILDER.test(calleeOf(parent))) ||
    (ts.isPropertyAssignment(parent) && parent.name.getText() === 'constructor') ||
    [
      ts.isExpressionWithTypeArguments,
      ts.isTypeOfExpression,
      ts.isExportSpecifier,
      ts.isExportAssignment,
      ts.isJsxOpeningLikeElement,
      ts.isJsxClosingElement,
      ts.isExpressionStatement,
    ].some((is) => is(parent));
  return isHarmless ? 'harmless' : 'passed';
}

/** The calls that are given an object. It is followed through literals and one variable. */
export function callsGiven(object: ts.Node, module: Module, isVariable = false): ts.CallExpression[] {
  let outer = wrapped(object);
  while (
    ts.isArrayLiteralExpression(outer.parent) ||
    ts.isObjectLiteralExpression(outer.parent) ||
    ts.isObjectLiteralElement(outer.parent)
  ) {
    outer = outer.parent;
  }
  const { parent } = outer;
  if (ts.isCallExpression(parent)) return parent.expression === outer ? [] : [parent];
  if (isVariable || !ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return [];
  return module.scopes.sameAs(parent.name).flatMap(({ node }) => callsGiven(node, module, true));
}

export function isStaticContext(node: ts.Node): boolean {
  const owner = thisOwnerOf(node);
  const target = isAssignment(owner.parent ?? owner) ? (owner.parent as ts.BinaryExpression).left : undefined;
  const isStaticFunction = target !== undefined && /^[A-Z][\w$]*\.[\w$]+$/.test(dottedName(target));
  return isStaticFunction || ts.isClassStaticBlockDeclaration(owner) || hasModifier(owner, ts.SyntaxKind.StaticKeyword);
}
