import { ts } from 'ts-morph';
import type { Binding } from './bindings.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { dottedName, hasModifier, isAccess, keyOf, rootOf, unwrap } from './syntax.js';

const PURE_CALL = /^(Symbol(\.for)?|Object\.create|Math\.(?!random)\w+|BigInt|RegExp)$/;
const PURE_CONSTRUCTOR = /^(Map|Set|WeakMap|WeakSet|RegExp|Array|Object|TextEncoder|TextDecoder|\w+\d+Array)$/;
const CONSTANT_OWNER = /^(Math|Number|Symbol|Object|Array|String|Function|JSON|Reflect)$/;

/**
 * Tells which code gives the same result whenever it runs, and changes nothing else: such code can be loaded earlier,
 * later or never.
 */
export class Purity {
  constructor(
    private readonly module: Module,
    private readonly project: ScriptProject,
  ) {}

  readonly ofStatement = (node: ts.Statement): boolean => {
    if (hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return true;
    if (ts.isClassDeclaration(node)) return this.ofClass(node);
    if (ts.isEnumDeclaration(node)) return node.members.every(({ initializer }) => this.of(initializer));
    if (ts.isExportAssignment(node)) return this.of(node.expression);
    if (ts.isModuleDeclaration(node)) {
      const { body } = node;
      if (body && ts.isModuleDeclaration(body)) return this.ofStatement(body);
      return !body || !ts.isModuleBlock(body) || body.statements.every(this.ofStatement);
    }
    if (ts.isVariableStatement(node)) {
      const { declarations, flags } = node.declarationList;
      const isDisposed = (flags & ts.NodeFlags.Using) !== 0;
      return (
        !isDisposed && declarations.every(({ name, initializer }) => ts.isIdentifier(name) && this.of(initializer))
      );
    }
    return (
      ts.isFunctionDeclaration(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isImportEqualsDeclaration(node) ||
      ts.isImportDeclaration(node) ||
      ts.isExportDeclaration(node) ||
      ts.isEmptyStatement(node)
    );
  };

  readonly of = (expression: ts.Expression | undefined): boolean => {
    if (!expression) return true;
    let node = unwrap(expression);
    for (; ts.isBinaryExpression(node); node = unwrap(node.left)) {
      const { kind } = node.operatorToken;
      const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
      if (assigns || kind === ts.SyntaxKind.InKeyword || !this.of(node.right)) return false;
    }
    if (ts.isIdentifier(node)) return !this.declarationAt(node)?.isReassigned && !this.isReadEarly(node);
    if (ts.isClassExpression(node)) return this.ofClass(node);
    if (isAccess(node)) return this.ofAccess(node);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node);
    if (ts.isArrayLiteralExpression(node)) return node.elements.every(this.of);
    if (ts.isObjectLiteralExpression(node)) return node.properties.every(this.ofProperty);
    if (ts.isTemplateExpression(node)) return node.templateSpans.every((span) => this.of(span.expression));
    if (ts.isConditionalExpression(node)) return [node.condition, node.whenTrue, node.whenFalse].every(this.of);
    if (ts.isTypeOfExpression(node) || ts.isVoidExpression(node)) return this.of(node.expression);
    if (ts.isPrefixUnaryExpression(node)) return this.of(node.operand);
    const isKeyword = node.kind >= ts.SyntaxKind.FirstKeyword && node.kind <= ts.SyntaxKind.LastKeyword;
    return isKeyword || ts.isLiteralExpression(node) || ts.isFunctionLike(node) || ts.isOmittedExpression(node);
  };

  /** The dotted name of a global, such as `Object.create`; empty for anything that the file declares. */
  globalName(node: ts.Expression): string {
    const root = rootOf(node);
    return ts.isIdentifier(root) && !this.module.scopes.scopeOf(root) ? dottedName(node) : '';
  }

  private readonly ofProperty = (node: ts.ObjectLiteralElementLike): boolean => {
    if (ts.isSpreadAssignment(node) || !this.ofName(node.name)) return false;
    return ts.isShorthandPropertyAssignment(node)
      ? this.of(node.name)
      : !ts.isPropertyAssignment(node) || this.of(node.initializer);
  };

  private ofName(name: ts.PropertyName | undefined): boolean {
    return !name || !ts.isComputedPropertyName(name) || this.of(name.expression);
  }

  private ofClass(node: ts.ClassLikeDeclaration): boolean {
    const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
      ?.expression;
    if (isDecorated(node) || (base && !(dottedName(base) && this.of(rootOf(base))))) return false;
    return node.members.every((member) => {
      if (ts.isClassStaticBlockDeclaration(member) || !this.ofName(member.name)) return false;
      const isStaticField = ts.isPropertyDeclaration(member) && hasModifier(member, ts.SyntaxKind.StaticKeyword);
      return !isStaticField || this.of(member.initializer);
    });
  }

  private ofAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): boolean {
    const key = keyOf(node)?.text;
    if (key === 'prototype') return dottedName(node.expression) !== '' && this.of(rootOf(node));
    const root = rootOf(node);
    if (key === undefined || !ts.isIdentifier(root)) return false;
    return (
      CONSTANT_OWNER.test(this.globalName(root)) ||
      (this.declarationAt(root)?.declarations.some(ts.isEnumDeclaration) ?? false)
    );
  }

  private ofCall(node: ts.CallExpression | ts.NewExpression): boolean {
    const callee = this.globalName(node.expression);
    const values = node.arguments ?? [];
    if (!values.every(this.of)) return false;
    // An argument that is a variable could be read or changed.
    const takesNewValues = values.every((value) => !dottedName(value));
    if (ts.isNewExpression(node)) return PURE_CONSTRUCTOR.test(callee) && takesNewValues;
    return PURE_CALL.test(callee) || (callee === 'Object.freeze' && takesNewValues);
  }

  /** A `var` is `undefined` above its declaration. */
  private isReadEarly(node: ts.Identifier): boolean {
    const { declarations = [], from } = this.module.bindingOf(node) ?? {};
    return !from && declarations.some((at) => ts.isVariableDeclaration(at) && at.pos > node.pos);
  }

  private declarationAt(node: ts.Identifier): Binding | undefined {
    const binding = this.module.bindingOf(node);
    return binding && this.project.declarationOf(binding);
  }
}

export function isDecorated(node: ts.ClassLikeDeclaration): boolean {
  return decoratorsOf(node).length > 0;
}

/** Of the class, its members and their parameters. */
export function decoratorsOf(node: ts.ClassLikeDeclaration): ts.Decorator[] {
  const parameters = node.members.flatMap((member) => (ts.isFunctionLike(member) ? member.parameters : []));
  return [node, ...node.members, ...parameters].flatMap(
    (at) => (ts.canHaveDecorators(at) && ts.getDecorators(at)) || [],
  );
}
