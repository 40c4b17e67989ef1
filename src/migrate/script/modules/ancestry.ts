import { isBuiltin } from 'node:module';
import { ts } from 'ts-morph';
import { append } from '../../../collections.js';
import { CLASS_BUILDER } from '../../../script/anatomy.js';
import { type Binding, valueOf } from '../../../script/bindings.js';
import { isBuiltIn } from '../../../script/compiler.js';
import { reachableFrom } from '../../../script/graphs.js';
import { type Link, linkAt } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { accessOn, calleeOf, isAssignment, keyOf, memberReadFrom, walk } from '../../../script/syntax.js';

/** What the classes of a project are built on: base classes, mixins and prototypes. */
export class Ancestry {
  private readonly parents = new Map<Binding, Binding[]>();
  /** What is built directly on a package, or on a global that the project does not declare. */
  private readonly onOutsideCode = new Set<Binding>();

  constructor(private readonly project: ScriptProject) {
    for (const module of project.modules.values()) {
      for (const binding of module.bindings.values()) {
        for (const source of binding.from ? [] : sourcesOf(binding)) this.note(module, binding, source);
      }
    }
  }

  /** A class and all that it is built on. */
  lineageOf(binding: Binding): Binding[] {
    return [...reachableFrom([binding], (at) => this.parents.get(at) ?? [])];
  }

  /** Classes of the language and of Node do not count. */
  extendsOutsideCode(binding: Binding): boolean {
    return this.lineageOf(binding).some((at) => this.onOutsideCode.has(at));
  }

  private note(module: Module, binding: Binding, source: ts.Node): void {
    const { project } = this;
    walk(source, (node) => {
      if (ts.isFunctionLike(node) || (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))) return 'skip';
      const named = module.bindingOf(node);
      const link = named?.from?.link ?? linkAt(node);
      const isOutside = link
        ? this.isOutside(module, link)
        : ts.isIdentifier(node) && keyOf(node.parent) !== node && isUnknownGlobal(module, node);
      if (isOutside) this.onOutsideCode.add(binding);
      const member = named?.from && !named.from.member ? memberReadFrom(node) : undefined;
      const exported = link && member !== undefined ? project.originOf(link, member)?.entry.binding : undefined;
      const parent = exported ?? (named && project.declarationOf(named));
      if (parent) append(this.parents, binding, parent);
      return undefined;
    });
  }

  private isOutside({ links }: Module, { specifier }: Link): boolean {
    const link = links.find((at) => at.specifier === specifier);
    return !isBuiltin(specifier.text) && !(link && this.project.targetOf(link));
  }
}

function isUnknownGlobal({ scopes }: Module, node: ts.Identifier): boolean {
  const isKey = ts.isPropertyAssignment(node.parent) && node.parent.name === node;
  return !isKey && !scopes.scopeOf(node) && !isBuiltIn(node.text);
}

export function baseOf({ heritageClauses }: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
}

/** The expressions that give a class its parent, or a variable the value that may serve as one. */
function sourcesOf({ declarations, mentions }: Binding): ts.Node[] {
  const declared = declarations.flatMap((node) => {
    const variable = ts.isBindingElement(node) ? ts.walkUpBindingElementsAndPatterns(node) : node;
    const value = ts.isVariableDeclaration(variable) ? valueOf(variable) : node;
    if (!value) return [];
    if (ts.isClassLike(value)) return baseOf(value) ?? [];
    return value !== node && !ts.isObjectLiteralExpression(value) && !ts.isArrayLiteralExpression(value) ? value : [];
  });
  return [...declared, ...mentions.flatMap(({ node }) => prototypeSourcesAt(node))];
}

/** `B` in `inherits(A, B)`, `Object.assign(A.prototype, B)` and `A.prototype = Object.create(B.prototype)`. */
function prototypeSourcesAt(node: ts.Identifier): ts.Node[] {
  const subject = (memberReadFrom(node) === 'prototype' && accessOn(node)) || node;
  const { parent } = subject;
  if (isAssignment(parent)) return subject !== node && parent.left === subject ? [parent.right] : [];
  const isBuilt =
    ts.isCallExpression(parent) && parent.arguments[0] === subject && CLASS_BUILDER.test(calleeOf(parent));
  return isBuilt ? parent.arguments.slice(1) : [];
}
