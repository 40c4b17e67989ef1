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
import { accessOn, calleeOf, isAssignment, isInJsDoc, keyOf, memberReadFrom, walk } from '../../../script/syntax.js';

const MAX_HOPS = 5;

/** A place where a class is built on a package, or on a global that the project does not declare. */
export interface Footing {
  module: Module;
  node: ts.Node;
  /** The package's specifier, if it is known. */
  via?: string;
}

/** What the classes of a project are built on: base classes, mixins, prototypes and interfaces. */
export class Ancestry {
  private readonly parents = new Map<Binding, Binding[]>();
  private readonly interfaces = new Map<Binding, Binding[]>();
  private readonly extended = new Set<Binding>();
  private readonly footings = new Map<Binding, Footing[]>();

  constructor(private readonly project: ScriptProject) {
    for (const module of project.modules.values()) {
      for (const binding of module.bindings.values()) {
        if (binding.from) continue;
        for (const source of sourcesOf(binding)) this.note(module, binding, source, this.parents);
        for (const type of binding.declarations.flatMap(interfacesOf))
          this.note(module, binding, type, this.interfaces);
      }
    }
  }

  /** A class and all that it is built on. */
  lineageOf(binding: Binding): Binding[] {
    return [...reachableFrom([binding], (at) => this.parents.get(at) ?? [])];
  }

  hasRelatives(binding: Binding): boolean {
    return this.parents.has(binding) || this.extended.has(binding);
  }

  /** Classes of the language and of Node do not count. */
  footingsOf(binding: Binding): Footing[] {
    if (this.footings.size === 0) return [];
    const above = (at: Binding): Binding[] => [...(this.parents.get(at) ?? []), ...(this.interfaces.get(at) ?? [])];
    return [...reachableFrom([binding], above)].flatMap((at) => this.footings.get(at) ?? []);
  }

  private note(module: Module, binding: Binding, source: ts.Node, relatives: Map<Binding, Binding[]>): void {
    const { project } = this;
    const isType = relatives === this.interfaces;
    walk(source, (node) => {
      if (ts.isFunctionLike(node) || (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))) return 'skip';
      const named = module.bindingOf(node);
      const link = named?.from?.link ?? linkAt(node);
      const member = named?.from && !named.from.member ? memberReadFrom(node) : undefined;
      const exported = link && member !== undefined ? project.originOf(link, member)?.entry.binding : undefined;
      const parent = exported ?? (named && project.declarationOf(named));
      if (parent) append(relatives, binding, parent);
      if (parent && !isType && binding.declarations.some(ts.isClassLike)) this.extended.add(parent);

      const via = link && this.packageBehind(module, link, named?.from?.member?.name);
      // A type that no file declares is one of the language's, except in a comment.
      const mayBeGlobal = !link && (!isType || isInJsDoc(node)) && ts.isIdentifier(node) && keyOf(node.parent) !== node;
      if (via || (mayBeGlobal && isUnknownGlobal(module, node))) append(this.footings, binding, { module, node, via });
      return undefined;
    });
  }

  /** The specifier of the package that an import comes from, also by way of re-exports. */
  private packageBehind(module: Module, { specifier }: Link, name: string | undefined, hops = 0): string | undefined {
    const link = module.links.find((at) => at.specifier === specifier);
    const target = link && this.project.targetOf(link);
    if (!target) return isBuiltin(specifier.text) ? undefined : specifier.text;
    if (name === undefined || hops > MAX_HOPS || this.project.originOf(link, name)) return undefined;
    const entry = target.exports.get(name);
    const from = entry?.from ?? entry?.binding?.from;
    const onward = from ? [from.link] : target.starExports;
    return onward.map((next) => this.packageBehind(target, next, from?.member?.name ?? name, hops + 1)).find(Boolean);
  }
}

/** What a class implements, an interface extends, or a type alias stands for. */
function interfacesOf(node: ts.Node): ts.Node[] {
  if (ts.isTypeAliasDeclaration(node)) {
    const types: readonly ts.TypeNode[] = ts.isIntersectionTypeNode(node.type) ? node.type.types : [node.type];
    return types.filter(ts.isTypeReferenceNode).map(({ typeName }) => typeName);
  }
  const value = ts.isVariableDeclaration(node) ? valueOf(node) : node;
  if (!value || !(ts.isClassLike(value) || ts.isInterfaceDeclaration(value))) return [];
  const clauses = value.heritageClauses?.filter(
    ({ token }) => token === ts.SyntaxKind.ImplementsKeyword || !ts.isClassLike(value),
  );
  const documented = ts.getJSDocImplementsTags(value).map((tag) => tag.class);
  return [...(clauses ?? []).flatMap(({ types }) => types), ...documented].map(({ expression }) => expression);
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
