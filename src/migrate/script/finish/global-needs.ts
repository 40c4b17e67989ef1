import { ts } from 'ts-morph';
import { contains } from '../../../changes/text-edits.js';
import { groupBy } from '../../../collections.js';
import { isDeclarationFile, isTypeScriptFile } from '../../../script/extensions.js';
import { globalObjectsIn } from '../../../script/global-writes.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { accessOn, isCalled, isWritten, keyOf, spanOf, unwrap, wrapped } from '../../../script/syntax.js';
import { usesOfDotted } from '../../../script/values.js';
import { Reach } from '../globals/reach.js';
import type { ClassUse } from '../modules/name-sightings.js';
import { sourceReadsOf } from '../source-reads.js';
import type { Moved } from './leftovers.js';
import { BINDING, CERTAIN, needAt, placeOf, type ScriptNeed } from './need.js';

/** A place that has an old global: a name, or `window.Old_Name`. */
export interface GlobalUse {
  moved: Moved;
  module: Module;
  node: ts.Node;
  /** `inner`: the name that a class has inside itself, or inside the function that makes it. */
  role: 'declaration' | 'reference' | 'inner';
}

/** Finds where old globals are still used, and what would notice if the dotted names were the only ones. */
export class GlobalNeeds {
  readonly uses: GlobalUse[] = [];
  readonly needs: ScriptNeed[] = [];
  /** Where the classes are used under their dotted names, or by other files. */
  readonly values: ClassUse[] = [];
  private readonly byName: Map<string, [Moved, ...Moved[]]>;
  private readonly reach: Reach;

  constructor(
    private readonly project: ScriptProject,
    private readonly classes: readonly Moved[],
  ) {
    this.byName = groupBy(classes, ({ name }) => name);
    this.reach = new Reach(project, classes);
    for (const module of classes.length > 0 ? project.modules.values() : []) this.search(module);
    for (const moved of classes) this.checkClass(moved);
  }

  private search(module: Module): void {
    const { scopes } = module;
    const isBundle = this.project.generated.includes(module.file);
    const accesses = globalObjectsIn(module).flatMap((node) => accessOn(node) ?? []);
    for (const [name, namesakes] of this.byName) {
      const own = namesakes.find((moved) => moved.module === module);
      const keyed = accesses.filter((access) => keyOf(access)?.text === name);
      const isDeclared = module.bindings.has(name) || keyed.some(isWritten);
      // A bundle has the class itself, and a module has names of its own.
      const isLocal = !own && module.bindings.has(name) && this.project.formatOf(module) !== 'script';
      if (isBundle && isDeclared) continue;
      const statements = namesakes.flatMap(({ accessor }) => accessor?.statements ?? []);
      for (const node of [...(isLocal ? [] : scopes.named(name).map((at) => at.node)), ...keyed]) {
        if (ts.findAncestor(node, (at) => statements.includes(at as ts.Statement))) continue;
        const role = roleOf(node, module, own !== undefined);
        if (role) this.note({ moved: own ?? namesakes[0], module, node, role }, namesakes);
      }
    }
    for (const { segments, binding } of this.classes) {
      for (const { node } of usesOfDotted(module, segments.join('.'))) this.values.push({ module, binding, node });
    }
    const lookups = accesses.filter((access) => !keyOf(access));
    const evaluations = ['eval', 'Function'].flatMap((name) => scopes.free(name).map(({ node }) => node)).filter(isRun);
    for (const node of isBundle ? [] : [...lookups, ...evaluations])
      this.needs.push(
        needAt(placeOf(module, node), 'name-at-run-time', this.classes, 'This may ask for any global by its name.'),
      );
  }

  private note(use: GlobalUse, namesakes: readonly Moved[]): void {
    const { module, node, moved, role } = use;
    const report = (message: string, more = {}): void =>
      void this.needs.push(
        needAt(
          placeOf(module, node),
          module.isEditable ? 'old-name-in-code' : 'outside-caller',
          namesakes,
          message,
          more,
        ),
      );
    const [root = ''] = moved.segments;
    const dotted = moved.segments.join('.');
    if (!module.isEditable || isDeclarationFile(module.file))
      return report(`Needs ${moved.name}, in a file that Modwright does not edit.`, CERTAIN);
    if (role === 'declaration' && (moved.module !== module || !this.canConvert(use)))
      return report(`This declaration cannot be written for ${dotted}.`, BINDING);
    const isHidden =
      module.scopes.isShadowed(root, node) ||
      ts.findAncestor(node, ts.isWithStatement) ||
      (module.bindings.has(root) && this.project.formatOf(module) !== 'script');
    const reader = sourceReadsOf(this.project).placeOf(node);
    if (reader)
      return report(`${reader} makes text of this code, which may run where only ${moved.name} is known.`, BINDING);
    if (role === 'reference' && isHidden) return report(`${dotted} would mean something else here.`, CERTAIN);
    this.uses.push(use);
    if (role === 'declaration') return;
    this.values.push({ module, binding: moved.binding, node });
    if (role === 'inner') return;
    if (!this.reach.classFor(moved.name, module))
      report(`This may run where ${moved.name} is defined and ${root} is not.`, CERTAIN);
    else if (asksIfDefined(node) && module !== moved.accessor?.module)
      report(`This asks whether ${moved.name} is there. With ${dotted}, it would fail where ${root} is not.`, CERTAIN);
    else if (isCalled(node)) report(`Called as ${dotted}(), the function gets another \`this\`.`);
  }

  private checkClass(moved: Moved): void {
    const { module, node, name, segments, accessor } = moved;
    const report = (message: string, more = {}): void =>
      void this.needs.push(
        needAt(placeOf(module, node), 'old-name-in-code', this.byName.get(name) ?? [], message, more),
      );
    const defines = (use: GlobalUse): boolean =>
      use.moved === moved && (use.role === 'declaration' || isWritten(use.node));
    const isReported = this.needs.some(({ isBinding, entries }) => isBinding && entries.includes(moved));
    if (!accessor?.module.isEditable)
      report(`${name} has its accessor in a file that Modwright does not edit.`, BINDING);
    else if (!this.uses.some(defines) && !isReported)
      report(`${name} is made by a call that is given its old name.`, BINDING);
    else if (accessor.parent)
      report(`${segments.join('.')} would be set on ${accessor.parent}, which has to be loaded by then.`);
  }

  private canConvert({ node, module, moved }: GlobalUse): boolean {
    const { parent } = node;
    const statement = ts.isVariableDeclaration(parent) ? parent.parent.parent : parent;
    const isAlone =
      !ts.isVariableDeclaration(parent) ||
      (ts.isVariableStatement(statement) &&
        statement.declarationList.declarations.length === 1 &&
        parent.initializer !== undefined);
    if (!isAlone || ts.isBindingElement(parent)) return false;
    // Of two functions with one name, the last counts from the start of the file.
    if (!isTypeScriptFile(module.file)) return moved.binding.declarations.filter(ts.isFunctionDeclaration).length < 2;
    // Inside a namespace, its members hide the globals of the same names.
    const namespace = moved.segments.slice(0, -1);
    const members = this.classes.flatMap(({ segments }) =>
      segments.filter((_, at) => at > 0 && segments.slice(0, at).every((word, index) => word === namespace[index])),
    );
    const hidesGlobal = members
      .flatMap((name) => module.scopes.named(name))
      .some((at) => contains(spanOf(statement), spanOf(at.node)));
    return !hidesGlobal && ts.isSourceFile(statement.parent);
  }
}

/** None for a variable that only has the same name. */
function roleOf(node: ts.Node, module: Module, isHome: boolean): GlobalUse['role'] | undefined {
  if (!ts.isIdentifier(node)) return 'reference';
  const scope = module.scopes.scopeOf(node);
  if (scope && scope !== module.ast) return isHome ? 'inner' : undefined;
  if (module.scopes.named(node.text).some((at) => at.node === node && at.use === 'declaration')) return 'declaration';
  return ts.findAncestor(node, (at) => ts.isClassDeclaration(at) && at.name?.text === node.text)
    ? 'inner'
    : 'reference';
}

/** `typeof Old_Name` and `window.Old_Name` give an answer where the class is not loaded. */
function asksIfDefined(node: ts.Node): boolean {
  const { parent } = wrapped(node);
  const isUsed = (accessOn(node) && !ts.isOptionalChain(parent)) || ts.isNewExpression(parent) || isCalled(node);
  return ts.isTypeOfExpression(parent) || (!ts.isIdentifier(node) && !isUsed);
}

/** A call with code that is not written out. What is written out is searched like any string. */
function isRun(callee: ts.Node): boolean {
  const { parent } = wrapped(callee);
  const code =
    ts.isCallOrNewExpression(parent) && unwrap(parent.expression) === callee ? parent.arguments?.at(-1) : undefined;
  return code !== undefined && !ts.isStringLiteralLike(code);
}
