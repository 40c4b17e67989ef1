import { ts } from 'ts-morph';
import { CLASS_BUILDER } from '../../../script/anatomy.js';
import { type Binding, callableOf } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { localOf } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { isDecorated } from '../../../script/purity.js';
import {
  accessOn,
  calleeOf,
  dottedName,
  hasModifier,
  isAccess,
  isAssignment,
  isCalled,
  isWritten,
  keyOf,
  memberReadFrom,
  rootOf,
  thisOwnerOf,
  wrapped,
} from '../../../script/syntax.js';
import type { Hold } from '../classes.js';
import { type Ancestry, baseOf } from './ancestry.js';
import type { Unit } from './placement.js';

/** Finds the classes whose `.name` the project may read. */
export class NameReads {
  private readonly read = new Set<Binding>();
  /** Classes that are handed to other code of the project. */
  private readonly passed = new Set<Binding>();
  /** Classes whose methods read the name of `this.constructor`, and so that of any subclass. */
  private readonly readingBases = new Set<Binding>();
  private readsAnyObjectsClass: boolean;
  private readsSomeName = false;

  constructor(
    private readonly project: ScriptProject,
    private readonly ancestry: Ancestry,
  ) {
    const unparsed = [
      ...project.pages.texts.map(([, text]) => text),
      ...[...project.refused].map((file) => project.host.textOf(file)),
    ];
    this.readsAnyObjectsClass = unparsed.some((text) => /\bconstructor\??\.name\b/.test(text));
    for (const module of project.modules.values()) {
      for (const node of module.notable) this.noteRead(module, node);
      for (const binding of module.bindings.values()) this.noteBinding(module, binding);
      this.noteLinks(module);
    }
  }

  matters({ binding }: Unit): boolean {
    const declaration = callableOf(binding);
    if (!declaration || (ts.isClassLike(declaration) && declaration.members.some(isStaticName))) return false;
    if (this.readsAnyObjectsClass || this.read.has(binding) || (this.readsSomeName && this.passed.has(binding)))
      return true;
    // An ORM's base class, for one, makes a table's name from that of its subclass.
    if (this.ancestry.extendsOutsideCode(binding)) return true;
    if (this.readingBases.size === 0) return false;
    // A mixin or a prototype chain can lead to any class.
    return this.ancestry.lineageOf(binding).some((at) => this.readingBases.has(at) || mayInherit(at));
  }

  /** A standard decorator runs before anything in the class can set its name, and is told the declared one. */
  obstacleFor(unit: Unit): Hold | undefined {
    const declaration = callableOf(unit.binding);
    const isEarly =
      declaration &&
      ts.isClassLike(declaration) &&
      ts.getDecorators(declaration) &&
      !unit.module.config.options.experimentalDecorators;
    return isEarly && this.matters(unit)
      ? { code: 'name-is-read', reason: 'its decorator may read its name, and would see the new one' }
      : undefined;
  }

  private noteRead(module: Module, node: ts.Node): void {
    const key = ts.isBindingElement(node) ? (node.propertyName ?? node.name).getText() : keyOf(node)?.text;
    const isNewTarget = ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.NewKeyword;
    const isOnThis =
      isNewTarget || (isAccess(node) && rootOf(node).kind === ts.SyntaxKind.ThisKeyword && !isAccess(node.expression));
    if ((key === undefined && !isNewTarget) || isWritten(node)) return;
    if (key === 'name' && !isOnThis) {
      this.readsSomeName = true;
    } else if (
      key === 'name' ? isStaticContext(node) : ts.isBindingElement(node) || useOf(node, module) !== 'harmless'
    ) {
      const owner = thisOwnerOf(node).parent;
      const binding =
        isOnThis && owner && ts.isClassDeclaration(owner) && owner.name ? module.bindingOf(owner.name) : undefined;
      if (binding) this.readingBases.add(binding);
      else this.readsAnyObjectsClass = true;
    }
  }

  private noteBinding(module: Module, binding: Binding): void {
    const declaration = this.project.declarationOf(binding);
    if (!declaration) return;
    for (const { node, use } of declaration.name.includes('_') ? binding.mentions : [])
      if (use === 'value') this.noteUse(module, declaration, node);
    const own = callableOf(binding);
    if (!own || !ts.isClassLike(own) || !isDecorated(own)) return;
    const isByProject = (ts.getDecorators(own) ?? []).every(({ expression }) => this.isOwnCode(module, expression));
    (isByProject && ts.getDecorators(own) ? this.passed : this.read).add(binding);
  }

  /** Classes that are reached through a module object, or imported inside a function. */
  private noteLinks(module: Module): void {
    for (const link of module.links) {
      const target = this.project.targetOf(link);
      if (!target || link.form === 'type' || link.form === 'augmentation') continue;
      const isBound = link.holder && module.bindingOf(link.holder)?.from;
      const whole = target.exports.get(WHOLE_MODULE)?.binding;
      if (whole && link.form === 'require') {
        if (!isBound) this.noteUses(module, whole, link.holder, link.node);
        continue;
      }
      const isDefaultOfCommonJs = !whole && !target.isEsModule && link.members.some(({ name }) => name === 'default');
      const reached =
        (link.escapes || isDefaultOfCommonJs) && link.form !== 'export'
          ? (this.project.starNamesOf(target) ?? [...target.exports.keys()]).concat('default')
          : [];
      for (const binding of reached.flatMap((name) => this.project.originOf(link, name)?.entry.binding ?? []))
        this.passed.add(binding);
      for (const member of link.form === 'export' ? [] : link.members) {
        const binding = this.project.originOf(link, member.name)?.entry.binding;
        if (binding) this.noteUses(module, binding, localOf(member), member.node);
      }
    }
  }

  private noteUses(module: Module, binding: Binding, local: ts.Identifier | undefined, node: ts.Node): void {
    if (!local) return ts.isQualifiedName(node) ? undefined : this.noteUse(module, binding, node);
    if (module.bindingOf(local)?.from) return;
    for (const other of module.scopes.sameAs(local))
      if (other.use === 'value') this.noteUse(module, binding, other.node);
  }

  private noteUse(module: Module, binding: Binding, node: ts.Node): void {
    const use = useOf(node, module);
    if (use === 'name') this.read.add(binding);
    const piece = module.pieceAt(node);
    const isExport =
      piece &&
      module.exportAssignmentOf(piece) &&
      !ts.findAncestor(node, (at) => ts.isFunctionLike(at) || ts.isClassLike(at));
    if (use !== 'passed' || isExport) return;
    const call = ts.findAncestor(node.parent, (at) => (ts.isStatement(at) ? 'quit' : ts.isCallOrNewExpression(at)));
    const leaves = call && ts.isCallOrNewExpression(call) && !this.isOwnCode(module, call.expression);
    (leaves ? this.read : this.passed).add(binding);
  }

  /** False for what a package exports, and for `console`. */
  private isOwnCode(module: Module, callee: ts.Expression): boolean {
    let root = rootOf(callee);
    while (ts.isCallExpression(root)) root = rootOf(root.expression);
    const from = module.bindingOf(root)?.from;
    return from ? this.project.targetOf(from.link) !== undefined : dottedName(root) !== 'console';
  }
}

/** What code does with a class. */
function useOf(node: ts.Node, module: Module): 'harmless' | 'name' | 'passed' {
  const outer = wrapped(node);
  const { parent } = outer;
  if (accessOn(node)) return ['name', 'toString'].includes(memberReadFrom(node) ?? '') ? 'name' : 'harmless';
  if (ts.isNewExpression(parent) && parent.expression === outer) return isPrinted(parent, module) ? 'name' : 'harmless';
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

/** `console.log(object)` prints the name of the object's class. It is followed through literals and one variable. */
function isPrinted(object: ts.Node, module: Module, isVariable = false): boolean {
  let outer = wrapped(object);
  while (
    ts.isArrayLiteralExpression(outer.parent) ||
    ts.isObjectLiteralExpression(outer.parent) ||
    ts.isObjectLiteralElement(outer.parent)
  ) {
    outer = outer.parent;
  }
  const { parent } = outer;
  if (ts.isCallExpression(parent)) return /^console\.|inspect$/.test(calleeOf(parent));
  if (isVariable || !ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return false;
  return module.scopes.sameAs(parent.name).some(({ node }) => isPrinted(node, module, true));
}

function isStaticContext(node: ts.Node): boolean {
  const owner = thisOwnerOf(node);
  const target = isAssignment(owner.parent ?? owner) ? (owner.parent as ts.BinaryExpression).left : undefined;
  const isStaticFunction = target !== undefined && /^[A-Z][\w$]*\.[\w$]+$/.test(dottedName(target));
  return isStaticFunction || ts.isClassStaticBlockDeclaration(owner) || hasModifier(owner, ts.SyntaxKind.StaticKeyword);
}

function isStaticName(member: ts.ClassElement): boolean {
  return hasModifier(member, ts.SyntaxKind.StaticKeyword) && member.name?.getText() === 'name';
}

function mayInherit(binding: Binding): boolean {
  const declaration = callableOf(binding);
  if (!declaration || !ts.isClassLike(declaration)) return true;
  const base = baseOf(declaration);
  return base !== undefined && !ts.isIdentifier(base);
}
