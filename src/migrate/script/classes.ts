import { ts } from 'ts-morph';
import { lazy } from '../../collections.js';
import { type Binding, isAmbient, isClassOrFunction } from '../../script/bindings.js';
import { globalWritesIn } from '../../script/global-writes.js';
import type { Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import { unwrap, wrapped } from '../../script/syntax.js';
import { isLegacyName } from '../naming.js';
import { ClassEvidence } from './class-evidence.js';
import { classesNamedInCalls } from './named-in-calls.js';

/** Why a class keeps its declaration. docs/script-classes.md lists the codes. */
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
  hold?: Hold;
}

export interface LegacyClass extends Declared {
  /** `Shop`, `Cart`, `Item`. */
  segments: string[];
}

export type GlobalClass = LegacyClass & { binding: Binding };

export function shortNameOf({ segments }: LegacyClass): string {
  return segments.at(-1) ?? '';
}

/** Finds the classes among the underscore-named things of a project. */
export class ClassFinder {
  private readonly evidence: ClassEvidence;
  private readonly declaredGlobals = new Set<string>();

  /** @param isAskedFor Whether the user has named a type alias or a component, which then needs no family. */
  constructor(
    private readonly project: ScriptProject,
    private readonly isAskedFor: (name: string) => boolean = () => false,
  ) {
    this.evidence = new ClassEvidence(project);
    for (const module of project.modules.values()) {
      if (project.formatOf(module) === 'script')
        for (const name of module.bindings.keys()) this.declaredGlobals.add(name);
    }
  }

  in(module: Module): Declared[] {
    const found = this.classesIn(module);
    for (const binding of ownLegacyBindingsOf(module)) {
      const { name } = binding;
      const node = found.has(name) ? undefined : binding.declarations.find((at) => this.evidence.isCompanion(name, at));
      if (node && (this.isAskedFor(name) || this.families().has(familyOf(name))))
        found.set(name, { name, module, node, binding });
    }
    return [...found.values()];
  }

  /** The first words of the project's classes, also of those that a shim exports. */
  private readonly families = lazy(() => {
    const names = [...this.project.modules.values()].flatMap((module) => [
      ...(module.isEditable ? this.classesIn(module).keys() : []),
      ...[...module.exports.values()].flatMap(({ name, binding, from }) => {
        const origin = from?.member ? this.project.originOf(from.link, from.member.name)?.entry.binding : binding;
        const isClass = isLegacyName(name) && origin?.declarations.some((at) => this.evidence.isClass(name, at));
        return isClass ? name : [];
      }),
    ]);
    return new Set(names.map(familyOf));
  });

  private classesIn(module: Module): Map<string, Declared> {
    const { evidence } = this;
    const found = new Map<string, Declared>();
    for (const binding of ownLegacyBindingsOf(module)) {
      const node = evidence.isOfferedConstructor(binding, module)
        ? binding.declarations[0]
        : binding.declarations.find((declaration) => evidence.isClass(binding.name, declaration));
      if (node) found.set(binding.name, { name: binding.name, module, node, binding });
    }
    const isScript = this.project.formatOf(module) === 'script';
    const undeclared = [
      ...(isScript ? this.assignedGlobalsIn(module) : this.madeExportsOf(module)),
      ...this.namedInCalls(module, isScript),
    ];
    for (const made of undeclared) if (!found.has(made.name)) found.set(made.name, made);
    for (const name of module.scopes.names()) {
      if (!isLegacyName(name) || module.bindings.has(name) || found.has(name)) continue;
      const nested = module.scopes
        .named(name)
        .find(
          ({ node, use }) => use === 'declaration' && evidence.isClass(name, node.parent) && !isInnerName(node, module),
        );
      if (nested) found.set(name, { name, module, node: nested.node.parent });
    }
    return found;
  }

  /** The classes that a script makes global by assignment. */
  private assignedGlobalsIn(module: Module): Declared[] {
    return globalWritesIn(module).flatMap(({ name, node, assignment }) => {
      if (!isLegacyName(name) || this.declaredGlobals.has(name)) return [];
      const value = unwrap(assignment.right);
      const declarations = ts.isIdentifier(value)
        ? module.scopes.sameAs(value).flatMap((at) => (at.use === 'declaration' ? at.node.parent : []))
        : [value];
      if (!declarations.some((at) => this.evidence.isClass(name, at))) return [];
      return { name, module, node, binding: globalMadeBy(assignment, name, module) };
    });
  }

  /** `exports.A_B = Base.extend({ … })`. */
  private madeExportsOf(module: Module): Declared[] {
    return module.commonJs.exports.flatMap(({ name, value, assignment }) => {
      const isMade = isLegacyName(name) && !assignment.variable && ts.isCallOrNewExpression(value);
      const reason = 'a call makes it, and no variable holds it. Declare one, and export that';
      return isMade && this.evidence.isClass(name, value)
        ? { name, module, node: value, hold: { code: 'made-by-library', reason } }
        : [];
    });
  }

  private namedInCalls(module: Module, isScript: boolean): Declared[] {
    return (classesNamedInCalls(this.project).get(module) ?? []).map(({ name, call, maker }): Declared => {
      if (isScript && !module.isChecked) return { name, module, node: call, binding: globalMadeBy(call, name, module) };
      const where = isScript ? 'which the type check cannot follow' : 'so a module has no declaration to move';
      const reason = `${maker}() makes it from its name, ${where}. Declare it as a class`;
      return { name, module, node: call, hold: { code: 'made-by-library', reason } };
    });
  }
}

function familyOf(name: string): string {
  return name.slice(0, name.indexOf('_'));
}

function ownLegacyBindingsOf({ bindings }: Module): Binding[] {
  return [...bindings.values()].filter(
    ({ name, from, pieces }) => isLegacyName(name) && !from && !pieces.every(isAmbient),
  );
}

function globalMadeBy(node: ts.Node, name: string, module: Module): Binding | undefined {
  const piece = module.pieceAt(node);
  return piece && { name, pieces: [piece], declarations: [node], mentions: [], isReassigned: false };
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
