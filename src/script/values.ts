import { ts } from 'ts-morph';
import { append, lazy, memoize, memoizeByName } from '../collections.js';
import { WHOLE_MODULE } from './commonjs.js';
import { GLOBAL_OBJECTS } from './global-writes.js';
import type { Link } from './links.js';
import { declaredMembersOf, nameOf, returnsOf } from './members.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import type { Occurrence } from './scopes.js';
import {
  accessOn,
  assignedTo,
  calleeOf,
  dottedName,
  isAccess,
  keyOf,
  memberReadFrom,
  thisOwnerOf,
  unwrap,
  walk,
  wrapped,
} from './syntax.js';

/**
 * A function or class; or what can hold one: a literal, a `new`, `this`, a prototype, an import, a rest parameter, or a
 * call, which stands for whatever else it returns.
 */
export type Value = ts.Node;
type Call = ts.CallExpression | ts.NewExpression;

const MAX_STEPS = 60;
const ITERATION = /^(map|flatMap|forEach)$/;
const SELECTION = /^(concat|filter|slice|reverse|sort|flat)$/;

/** Traces where the value of an expression can have come from, across files. What it cannot trace, it leaves out. */
export class Values {
  private readonly known = new Map<object, readonly Value[]>();
  /** By their trees. Minified code and bundles are left out: tracing them costs much, and their names tell nothing. */
  readonly modules: Map<ts.Node, Module>;
  private steps = 0;

  /** @param dottedNames The global that each stands for, as `Game_Actor` for `Game.Actor` after a migration. */
  constructor(
    private readonly project: ScriptProject,
    private readonly dottedNames: ReadonlyMap<string, string> = new Map(),
  ) {
    const generated = new Set(project.generated);
    const modules = [...project.modules.values()].filter(({ file }) => !generated.has(file));
    this.modules = new Map(modules.map((module) => [module.ast, module]));
  }

  readonly of = (node: ts.Node | undefined): readonly Value[] => (node ? this.once(node, () => this.trace(node)) : []);

  /** What a list holds. */
  readonly elementsOf = (list: Value): readonly Value[] => {
    if (ts.isParameter(list)) return this.argumentsFor(list);
    const pushed = this.declaredMembersOf(list).get('push') ?? [];
    if (ts.isArrayLiteralExpression(list)) return [...list.elements, ...pushed].flatMap(this.of);
    if (!ts.isCallExpression(list) || !makesList(list)) return [];
    const given = this.of(list.arguments[0]);
    if (calleeOf(list) === 'Object.values') return given.flatMap((object) => this.membersOf(object));
    return given.flatMap(returnsOf).flatMap(this.of);
  };

  /** Every call and `new` of the project, by the last word of what is called, and of a callback that it iterates with. */
  readonly calls = lazy(() => {
    const calls = new Map<string, Call[]>();
    for (const { ast } of this.modules.values()) {
      walk(ast, (node) => {
        if (!ts.isCallOrNewExpression(node)) return;
        append(calls, lastWordOf(node.expression), node);
        const callback = iteratedBy(node) && node.arguments?.[0];
        if (callback && lastWordOf(callback)) append(calls, lastWordOf(callback), node);
      });
    }
    return calls;
  });

  private once(key: object, compute: () => readonly Value[]): readonly Value[] {
    const known = this.known.get(key);
    if (known || this.steps > MAX_STEPS) return known ?? [];
    this.known.set(key, []);
    this.steps++;
    const values = [...new Set(compute())];
    this.steps--;
    this.known.set(key, values);
    return values;
  }

  private trace(given: ts.Node): readonly Value[] {
    const node = ts.isExpression(given) ? unwrap(given) : given;
    if (ts.isIdentifier(node)) return this.ofVariable(this.occurrencesOf(node));
    if (isAccess(node)) return this.ofAccess(node);
    if (ts.isCallExpression(node)) return this.ofCall(node);
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(this.of);
    if (ts.isAwaitExpression(node) || ts.isExportAssignment(node)) return this.of(node.expression);
    if (ts.isSpreadElement(node)) return this.of(node.expression).flatMap(this.elementsOf);
    if (ts.isBinaryExpression(node)) {
      return /^(=|\|\||&&|\?\?)$/.test(ts.tokenToString(node.operatorToken.kind) ?? '')
        ? [node.left, node.right].flatMap(this.of)
        : [];
    }
    const isHolder = [ts.isArrayLiteralExpression, ts.isObjectLiteralExpression, ts.isNewExpression].some((is) =>
      is(node),
    );
    return isHolder || isCode(node) || node.kind === ts.SyntaxKind.ThisKeyword ? [node] : this.ofDeclaration(node);
  }

  private ofVariable(occurrences: readonly Occurrence[]): readonly Value[] {
    const sourceOf = ({ node, use }: Occurrence): ts.Node | undefined =>
      use === 'declaration' ? node.parent : assignedTo(node);
    return this.once(occurrences, () => occurrences.map(sourceOf).flatMap(this.of));
  }

  private ofDeclaration(node: ts.Node): readonly Value[] {
    if (ts.isParameter(node)) return node.dotDotDotToken ? [node] : this.argumentsFor(node);
    if (ts.isVariableDeclaration(node)) {
      const loop = node.parent.parent;
      return ts.isForOfStatement(loop) ? this.of(loop.expression).flatMap(this.elementsOf) : this.of(node.initializer);
    }
    if (ts.isBindingElement(node)) {
      const key = ts.isObjectBindingPattern(node.parent) ? (node.propertyName ?? node.name).getText() : undefined;
      return this.of(node.parent.parent).flatMap((object) => this.membersOf(object, key));
    }
    const isImported = ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isNamespaceImport(node);
    const statement = isImported && ts.findAncestor(node, ts.isImportDeclaration);
    if (!statement) return [];
    if (ts.isNamespaceImport(node)) return [statement];
    return this.membersOf(statement, ts.isImportSpecifier(node) ? (node.propertyName ?? node.name).text : 'default');
  }

  private ofAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): readonly Value[] {
    const key = keyOf(node)?.text;
    if (key !== undefined && GLOBAL_OBJECTS.includes(dottedName(node.expression)))
      return this.ofVariable(this.globalsNamed(key));
    const global = this.dottedNames.size > 0 ? this.dottedNames.get(dottedName(node)) : undefined;
    if (global !== undefined) return this.ofVariable(this.globalsNamed(global));
    const objects = this.of(node.expression);
    if (key === 'prototype') return objects.length > 0 ? [node] : [];
    if (key === 'constructor') return objects.flatMap((object) => this.classesOf(object));
    return objects.flatMap((object) => this.membersOf(object, key));
  }

  private ofCall(call: ts.CallExpression): readonly Value[] {
    const link = this.linkAt(call);
    if (link) return [call, ...this.exportOf(link, WHOLE_MODULE)];
    if (makesList(call)) return [call];
    const callee = unwrap(call.expression);
    if (isAccess(callee) && SELECTION.test(lastWordOf(callee))) {
      const added = lastWordOf(callee) === 'concat' ? call.arguments : [];
      return [callee.expression, ...added].flatMap(this.of);
    }
    return [call, ...this.of(callee).flatMap(returnsOf).flatMap(this.of)];
  }

  /** @param key None: it is computed, and may be any. */
  private membersOf(object: Value, key?: string): readonly Value[] {
    const link = this.linkAt(object);
    if (link) {
      const names = key === undefined ? [...(this.project.targetOf(link)?.exports.keys() ?? [])] : [key];
      return names.flatMap((name) => this.exportOf(link, name));
    }
    const owners = [object, ...this.classesOf(object)].map(this.declaredMembersOf);
    if (key !== undefined) return owners.flatMap((members) => members.get(key) ?? []).flatMap(this.of);
    const isTable = ts.isObjectLiteralExpression(object) || isAccess(object);
    return isTable
      ? owners.flatMap((members) => [...members.values()].flat()).flatMap(this.of)
      : this.elementsOf(object);
  }

  /** What an instance, `this` or a prototype has its members from. */
  private classesOf(object: Value): readonly Value[] {
    if (ts.isNewExpression(object) || isAccess(object)) return this.of(object.expression);
    if (object.kind !== ts.SyntaxKind.ThisKeyword) return [];
    const owner = thisOwnerOf(object);
    if (ts.isSourceFile(owner)) return [];
    if (ts.isClassElement(owner)) return [owner.parent];
    if (ts.isPropertyAssignment(owner.parent)) return [owner.parent.parent];
    const target = ts.isBinaryExpression(owner.parent) ? owner.parent.left : undefined;
    if (!target || !isAccess(target)) return [owner];
    return this.of(target.expression).flatMap((value) => (isAccess(value) ? this.classesOf(value) : value));
  }

  private argumentsFor(parameter: ts.ParameterDeclaration): readonly Value[] {
    const callee = ts.isConstructorDeclaration(parameter.parent) ? parameter.parent.parent : parameter.parent;
    const index = parameter.parent.parameters.indexOf(parameter);
    const around = wrapped(callee).parent;
    const name = nameOf(callee)?.text;
    const calls = ts.isCallOrNewExpression(around) ? [around] : (name && this.calls().get(name)) || [];
    return calls.flatMap((call) => {
      const list = iteratedBy(call);
      if (list && index === 0 && this.of(call.arguments?.[0]).includes(callee))
        return this.of(list).flatMap(this.elementsOf);
      const given =
        call.arguments?.slice(index, parameter.dotDotDotToken ? undefined : index + 1).flatMap(this.of) ?? [];
      return given.length > 0 && this.of(call.expression).includes(callee) ? given : [];
    });
  }

  private exportOf(link: Link, name: string): readonly Value[] {
    const { module, entry } = this.project.originOf(link, name) ?? {};
    if (entry?.binding) return entry.binding.declarations.flatMap(this.of);
    return this.of(module?.commonJs.exports.find((at) => at.name === entry?.name)?.value ?? entry?.node);
  }

  private linkAt(node: ts.Node): Link | undefined {
    const mayLoad = ts.isImportDeclaration(node) || (ts.isCallExpression(node) && node.arguments.length === 1);
    return mayLoad ? this.modules.get(node.getSourceFile())?.links.find((link) => link.node === node) : undefined;
  }

  private occurrencesOf(name: ts.Identifier): readonly Occurrence[] {
    const module = this.modules.get(name.getSourceFile());
    const scope = module?.scopes.scopeOf(name);
    if (!module || !scope) return this.globalsNamed(name.text);
    const isGlobal = scope === module.ast && this.project.formatOf(module) === 'script';
    return isGlobal ? this.globalsNamed(name.text) : module.scopes.in(scope, name.text);
  }

  private readonly globalsNamed = memoizeByName((name): readonly Occurrence[] =>
    [...this.modules.values()].flatMap((module) => [
      ...module.scopes.free(name),
      ...(module.bindings.has(name) && this.project.formatOf(module) === 'script'
        ? module.scopes.in(module.ast, name)
        : []),
    ]),
  );

  private readonly declaredMembersOf = memoize((object: Value) => {
    const name = nameOf(object);
    const isVariable =
      name && ts.isIdentifier(name) && keyOf(name.parent) !== name && !ts.isObjectLiteralElement(name.parent);
    return declaredMembersOf(object, isVariable ? [...this.occurrencesOf(name), ...this.dottedUsesOf(name.text)] : []);
  });

  private dottedUsesOf(global: string): { node: ts.Node }[] {
    const dotted = [...this.dottedNames].find(([, name]) => name === global)?.[0];
    return dotted === undefined ? [] : [...this.modules.values()].flatMap((module) => usesOfDotted(module, dotted));
  }
}

export const valuesOf = memoize((project: ScriptProject) => new Values(project));

/** The expressions that spell a name such as `Game.Actor`. */
export function usesOfDotted({ scopes }: Module, dotted: string): { node: ts.Node }[] {
  const [root = '', ...keys] = dotted.split('.');
  const step = (node: ts.Node | undefined, key: string): ts.Node | undefined =>
    node && memberReadFrom(node) === key ? accessOn(node) : undefined;
  const ends = scopes.named(root).map(({ node, use }) => (use === 'value' ? keys.reduce(step, node) : undefined));
  return ends.flatMap((node) => (node ? { node } : []));
}

function makesList(call: ts.CallExpression): boolean {
  return iteratedBy(call) !== undefined || calleeOf(call) === 'Object.values';
}

export function isCode(node: ts.Node): boolean {
  return ts.isFunctionLike(node) || ts.isClassLike(node);
}

export function lastWordOf(node: ts.Expression): string {
  const bare = unwrap(node);
  return ts.isIdentifier(bare) ? bare.text : (keyOf(bare)?.text ?? '');
}

/** `list` of `list.map(…)` and its like. */
export function iteratedBy({ expression }: Call): ts.Expression | undefined {
  return isAccess(expression) && ITERATION.test(lastWordOf(expression)) ? expression.expression : undefined;
}
