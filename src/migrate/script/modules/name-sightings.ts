import { isBuiltin } from 'node:module';
import { ts } from 'ts-morph';
import { lineAt } from '../../../changes/text-edits.js';
import { append } from '../../../collections.js';
import { type Binding, callableOf } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { localOf } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { decoratorsOf } from '../../../script/purity.js';
import {
  calleeOf,
  dottedName,
  isAccess,
  isWritten,
  keyOf,
  rootOf,
  thisOwnerOf,
  wrapped,
} from '../../../script/syntax.js';
import type { Footing } from './ancestry.js';
import { callsGiven, isStaticContext, useOf } from './name-uses.js';
import { isTestFile } from './placement.js';

/** A place that may read the name of a class. */
export interface Sighting extends Footing {
  what: string;
}

/** A use of a class that no import explains, as of a global by its dotted name. */
export interface ClassUse {
  module: Module;
  binding: Binding;
  node: ts.Node;
}

const PASSED = 'The class is handed on, and the project reads `.name` of values that are not known';

/** The places in a project's code that may read `.name` of a class. */
export class NameSightings {
  readonly read = new Map<Binding, Sighting[]>();
  /** Classes that are handed to other code of the project. */
  readonly passed = new Map<Binding, Sighting[]>();
  /** Classes whose methods read the name of `this.constructor`, and so that of any subclass. */
  readonly readingBases = new Map<Binding, Sighting>();
  readonly unparsedReader: { file: string; line: number } | undefined;
  anyObject: Sighting | undefined;
  readsSomeName = false;

  constructor(
    private readonly project: ScriptProject,
    otherUses: readonly ClassUse[] = [],
  ) {
    for (const { module, binding, node } of otherUses) this.noteUse(module, binding, node);
    const refused = [...project.refused].map((file) => [file, project.host.textOf(file)] as const);
    [this.unparsedReader] = [...project.pages.texts, ...refused].flatMap(([file, text]) => {
      const offset = text.search(/\bconstructor\??\.name\b/);
      return offset === -1 ? [] : { file, line: lineAt(text, offset) };
    });
    for (const module of project.modules.values()) {
      for (const node of module.notable) this.noteRead(module, node);
      for (const binding of module.bindings.values()) this.noteBinding(module, binding);
      this.noteLinks(module);
      this.readsSomeName ||= module.evaluations.length > 0;
    }
  }

  private noteRead(module: Module, node: ts.Node): void {
    const key = ts.isBindingElement(node) ? (node.propertyName ?? node.name).getText() : keyOf(node)?.text;
    const isNewTarget = ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.NewKeyword;
    const isOnThis =
      isNewTarget || (isAccess(node) && rootOf(node).kind === ts.SyntaxKind.ThisKeyword && !isAccess(node.expression));
    if ((key === undefined && !isNewTarget) || isWritten(node)) return;
    if (key === 'name' && !isOnThis) return void (this.readsSomeName = true);
    const isRead =
      key === 'name' ? isStaticContext(node) : ts.isBindingElement(node) || /name|passed/.test(useOf(node));
    if (!isRead) return;
    const owner = thisOwnerOf(node).parent;
    const binding =
      isOnThis && owner && ts.isClassDeclaration(owner) && owner.name ? module.bindingOf(owner.name) : undefined;
    const sighting = { module, node, what: "This may read the name of an object's class" };
    if (binding) this.readingBases.set(binding, sighting);
    else this.anyObject ??= sighting;
  }

  private noteBinding(module: Module, binding: Binding): void {
    const declaration = this.project.declarationOf(binding);
    if (!declaration || !/_|^\p{Lu}/u.test(declaration.name)) return;
    for (const { node, use } of binding.mentions) if (use === 'value') this.noteUse(module, declaration, node);
    const [evaluation] = module.evaluations;
    if (evaluation)
      append(this.read, declaration, { module, node: evaluation, what: 'Evaluated code may read its name' });
    const own = callableOf(binding);
    for (const node of own && ts.isClassLike(own) ? decoratorsOf(own) : []) {
      const via = this.outsiderBehind(module, node.expression);
      // The decorator of a member reaches the class through `constructor`, if at all.
      const list = via === undefined && node.parent === own ? this.passed : this.read;
      append(list, binding, { module, node, via, what: 'This decorator may read its name' });
    }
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
        append(this.passed, binding, { module, node: link.node, what: PASSED });
      for (const member of link.form === 'export' ? [] : link.members) {
        const local = localOf(member);
        if (local && module.bindingOf(local)?.from) continue;
        const binding = this.project.originOf(link, member.name)?.entry.binding;
        if (binding) this.noteUses(module, binding, local, member.node);
      }
    }
  }

  private noteUses(module: Module, binding: Binding, local: ts.Identifier | undefined, node: ts.Node): void {
    if (!local) return ts.isQualifiedName(node) ? undefined : this.noteUse(module, binding, node);
    for (const other of module.scopes.sameAs(local))
      if (other.use === 'value') this.noteUse(module, binding, other.node);
  }

  private noteUse(module: Module, binding: Binding, node: ts.Node): void {
    const use = useOf(node);
    if (use === 'name') append(this.read, binding, { module, node, what: 'This reads its name' });
    if (use === 'constructed') this.noteInstance(module, binding, wrapped(node).parent);
    if (use !== 'passed') return;
    const piece = module.pieceAt(node);
    const isExport =
      piece &&
      module.exportAssignmentOf(piece) &&
      !ts.findAncestor(node, (at) => ts.isFunctionLike(at) || ts.isClassLike(at));
    if (isExport) return;
    const call = ts.findAncestor(node.parent, (at) => (ts.isStatement(at) ? 'quit' : ts.isCallOrNewExpression(at)));
    const via = call && ts.isCallOrNewExpression(call) ? this.outsiderBehind(module, call.expression) : undefined;
    const what = via ? `The class is handed to ${via}, which may read its name` : PASSED;
    append(via ? this.read : this.passed, binding, { module, node, via, what });
  }

  /** Printing an object shows its class's name, and a package can read it. Assertions compare the class itself. */
  private noteInstance(module: Module, binding: Binding, instance: ts.Node): void {
    for (const node of callsGiven(instance, module)) {
      const via = this.outsiderBehind(module, node.expression);
      const isPrinted = /^console\.|(inspect|format)$/.test(calleeOf(node)) && via !== undefined;
      const isHandedOut = via !== undefined && !isBuiltin(via) && !isTestFile(module.file);
      if (isPrinted || isHandedOut || calleeOf(node).endsWith('inspect'))
        append(this.read, binding, {
          module,
          node,
          via,
          what: 'This is given an object of the class, and may read its name',
        });
    }
  }

  /** The package that a callee comes from, or `console`. None for the project's own code. */
  private outsiderBehind(module: Module, callee: ts.Expression): string | undefined {
    let root = rootOf(callee);
    while (ts.isCallOrNewExpression(root)) root = rootOf(root.expression);
    const link = module.bindingOf(root)?.from?.link;
    if (link) return this.project.targetOf(link) ? undefined : link.specifier.text;
    return /^(console|Function)$/.exec(dottedName(root))?.[0];
  }
}
