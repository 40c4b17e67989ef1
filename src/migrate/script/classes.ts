import { ts } from 'ts-morph';
import { CLASS_BUILDER } from '../../script/anatomy.js';
import { type Binding, isAmbient, isClassOrFunction, valueOf } from '../../script/bindings.js';
import { globalWritesIn } from '../../script/global-writes.js';
import type { Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import { calleeOf, dottedName, memberReadFrom, unwrap, usesThis, wrapped } from '../../script/syntax.js';
import { isLegacyName } from '../naming.js';

/** Why a class keeps its declaration. docs/migrate-scripts.md lists the codes. */
export interface Hold {
  code: string;
  reason: string;
}

/** An underscore-named class, interface or enum, with all its merged declarations. */
export interface Declared {
  name: string;
  module: Module;
  node: ts.Node;
  /** None: it is not at the top level. */
  binding?: Binding;
}

export interface LegacyClass extends Declared {
  /** `Shop`, `Cart`, `Item`. */
  segments: string[];
  hold?: Hold;
}

export type GlobalClass = LegacyClass & { binding: Binding };

export function shortNameOf({ segments }: LegacyClass): string {
  return segments.at(-1) ?? '';
}

/** Finds the classes among the underscore-named things of a project. */
export class ClassFinder {
  private readonly constructed = new Set<string>();
  private readonly declaredGlobals = new Set<string>();

  constructor(private readonly project: ScriptProject) {
    for (const module of project.modules.values()) {
      const { scopes, bindings } = module;
      if (project.formatOf(module) === 'script') for (const name of bindings.keys()) this.declaredGlobals.add(name);
      for (const name of scopes.names()) {
        if (name.includes('_') && scopes.named(name).some(({ node }) => isUsedAsClass(node)))
          this.constructed.add(name);
      }
    }
  }

  in(module: Module): Declared[] {
    const found: Declared[] = [];
    for (const binding of module.bindings.values()) {
      if (!isLegacyName(binding.name) || binding.from || binding.pieces.every(isAmbient)) continue;
      const node = binding.declarations.find((declaration) => this.isClass(binding.name, declaration));
      if (node) found.push({ name: binding.name, module, node, binding });
    }
    const assigned =
      this.project.formatOf(module) === 'script' ? this.assignedGlobalsIn(module) : new Map<string, Declared>();
    found.push(...assigned.values());
    for (const name of module.scopes.names()) {
      if (!isLegacyName(name) || module.bindings.has(name) || assigned.has(name)) continue;
      const nested = module.scopes
        .named(name)
        .find(
          ({ node, use }) => use === 'declaration' && this.isClass(name, node.parent) && !isInnerName(node, module),
        );
      if (nested) found.push({ name, module, node: nested.node.parent });
    }
    return found;
  }

  /** The classes that a script makes global by assignment. */
  private assignedGlobalsIn(module: Module): Map<string, Declared> {
    const { scopes } = module;
    const found = new Map<string, Declared>();
    for (const { name, node, assignment } of globalWritesIn(module)) {
      const piece = module.pieceAt(node);
      if (!piece || !isLegacyName(name)) continue;
      const value = unwrap(assignment.right);
      const declarations = ts.isIdentifier(value)
        ? scopes
            .sameAs(value)
            .filter(({ use }) => use === 'declaration')
            .map((at) => at.node.parent)
        : [value];
      if (found.has(name) || this.declaredGlobals.has(name) || !declarations.some((at) => this.isClass(name, at)))
        continue;
      const binding = { name, pieces: [piece], declarations: [assignment], mentions: [], isReassigned: false };
      found.set(name, { name, module, node, binding });
    }
    return found;
  }

  private isClass(name: string, node: ts.Node): boolean {
    if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) return true;
    const isScreaming = name === name.toUpperCase();
    if (ts.isEnumDeclaration(node)) return !isScreaming;
    const value = ts.isVariableDeclaration(node) ? valueOf(node) : node;
    if (!value || ts.isClassExpression(value)) return value !== undefined;
    if (name === name.toLowerCase()) return false;
    if (ts.isFunctionDeclaration(value) || ts.isFunctionExpression(value)) {
      return this.constructed.has(name) || (!isScreaming && /(^|_)\p{Lu}[^_]*$/u.test(name) && usesThis(value));
    }
    // `Base.extend({ … })`, a mixin, or a function that returns the class.
    const isMade = ts.isCallExpression(value) && dottedName(value.expression) !== 'require';
    return isMade && !isScreaming && this.constructed.has(name);
  }
}

function isUsedAsClass(node: ts.Identifier): boolean {
  const outer = wrapped(ts.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : node);
  const { parent } = outer;
  if (ts.isNewExpression(parent)) return parent.expression === outer;
  if (ts.isBinaryExpression(parent))
    return parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword && parent.right === outer;
  if (ts.isCallExpression(parent)) return CLASS_BUILDER.test(calleeOf(parent)) && calleeOf(parent).endsWith('inherits');
  return ts.isExpressionWithTypeArguments(parent) || memberReadFrom(node) === 'prototype';
}

/** A name that only labels a class for something else: an expression's, one that is returned, or an ambient one. */
function isInnerName(node: ts.Identifier, { scopes }: Module): boolean {
  const isInAmbient = ts.getCombinedModifierFlags(
    ts.findAncestor(node, ts.isModuleDeclaration) ?? (node.parent as ts.Declaration),
  );
  return (
    isClassOrFunction(node.parent) ||
    (isInAmbient & ts.ModifierFlags.Ambient) !== 0 ||
    scopes.sameAs(node).some((other) => ts.isReturnStatement(other.node.parent) && isImmediatelyAssigned(other.node))
  );
}

/** `var A = (function () { …; return A; })()`. */
function isImmediatelyAssigned(returned: ts.Node): boolean {
  const maker = ts.findAncestor(returned, ts.isFunctionLike);
  const call = maker && wrapped(maker).parent;
  return call !== undefined && ts.isCallExpression(call) && ts.isVariableDeclaration(wrapped(call).parent);
}
