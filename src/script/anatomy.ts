import { ts } from 'ts-morph';
import { append } from '../collections.js';
import { type Binding, isValue, type Mention, type Piece } from './bindings.js';
import { WHOLE_MODULE } from './commonjs.js';
import { isTypeScriptFile } from './extensions.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { isDecorated, Purity } from './purity.js';
import {
  accessOn,
  calleeOf,
  dottedName,
  isAccess,
  isAssignment,
  isDeferred,
  isWritten,
  keyOf,
  memberReadFrom,
  rootOf,
  unwrap,
} from './syntax.js';

/** Calls that complete the class that is their first argument. */
export const CLASS_BUILDER = /^(Object\.(assign|definePropert(y|ies)|setPrototypeOf|freeze|seal)|(\w+\.)?inherits)$/;

/** What each top-level statement of a module does as the module loads. */
export class Anatomy {
  /** Statements that only load other modules, and can be repeated in another file. */
  readonly imports = new Set<Piece>();
  /** `export { … }`, `export … from` and `export default Name`. */
  readonly exportLists = new Set<Piece>();
  /** Statements with side effects, or that read what side effects may change, in source order. */
  readonly effects = new Set<Piece>();
  /** Statements that complete a declaration, such as `A.prototype.b = …`. */
  readonly attachments = new Map<Binding, Piece[]>();
  private readonly purity: Purity;
  private readonly prototypeAliases = new Map<Binding, Binding>();
  /** The names that the effects so far may have used. */
  private readonly observed = new Set<Binding>();

  constructor(
    private readonly module: Module,
    project: ScriptProject,
  ) {
    this.purity = new Purity(module, project);
    for (const piece of module.pieces) this.classify(piece);
  }

  /** A name's declarations with what completes them. */
  piecesOf(binding: Binding): Piece[] {
    return [...binding.pieces, ...(this.attachments.get(binding) ?? [])];
  }

  isImported(binding: Binding): boolean {
    return binding.pieces.every((piece) => this.imports.has(piece));
  }

  /** Whether the name is needed when the code runs, and not just by the type checker. */
  isRuntimeUse({ node, use, binding }: Mention): boolean {
    if (use === 'value') return isValue(binding);
    if (use !== 'type' || !this.module.config.options.emitDecoratorMetadata || !isValue(binding)) return false;
    const member = ts.findAncestor(node, (at) => ts.isClassElement(at) || ts.isBlock(at));
    return member !== undefined && ts.isClassLike(member.parent) && isDecorated(member.parent);
  }

  isLoadTimeUse(mention: Mention): boolean {
    return this.isRuntimeUse(mention) && (mention.use === 'type' || !isDeferred(mention.node));
  }

  private classify(piece: Piece): void {
    const { statement } = piece;
    if (this.isImport(piece)) return void this.imports.add(piece);
    if (ts.isExportDeclaration(statement) || this.isDefaultExportOfName(statement))
      return void this.exportLists.add(piece);

    const attachment = this.attachmentIn(piece) ?? this.prototypeWorkIn(piece);
    if (attachment) append(this.attachments, attachment.owner, piece);
    const isPure = attachment ? attachment.isPure : this.isPure(piece);
    // What an earlier effect may have seen unfinished must not be finished sooner.
    const finishes = attachment ? [attachment.owner] : isSetLate(statement) ? piece.declares : [];
    if (isPure && !finishes.some((binding) => this.observed.has(binding))) return;
    this.effects.add(piece);
    this.observe(piece);
  }

  private observe(start: Piece): void {
    const pending = [start];
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      for (const { binding, use } of piece.mentions) {
        if (use !== 'value' || this.observed.has(binding)) continue;
        this.observed.add(binding);
        pending.push(...this.piecesOf(binding));
      }
    }
  }

  private isImport({ statement, links, declares }: Piece): boolean {
    if (ts.isImportDeclaration(statement)) return true;
    if (this.effects.size > 0 || links.length === 0) return false;
    // With ES syntax around, `require` runs after all imports, and is code like any other.
    if (this.module.isEsModule && !isTypeScriptFile(this.module.file)) return false;
    const isRequire = (node: ts.Node | undefined): boolean => {
      const call = node && isAccess(node) && keyOf(node) ? node.expression : node;
      return links.some((link) => link.form === 'require' && link.node === call);
    };
    if (ts.isExpressionStatement(statement)) return isRequire(statement.expression);
    if (ts.canHaveModifiers(statement) && statement.modifiers) return false;
    if (ts.isImportEqualsDeclaration(statement)) return isRequire(statement.moduleReference);
    return (
      ts.isVariableStatement(statement) &&
      statement.declarationList.declarations.every(({ initializer }) => isRequire(initializer)) &&
      declares.every(({ from }) => from)
    );
  }

  private isDefaultExportOfName(statement: ts.Statement): boolean {
    const entry = this.module.exports.get('default');
    return ts.isExportAssignment(statement) && entry?.node === statement && entry.binding !== undefined;
  }

  private isPure(piece: Piece): boolean {
    const assignment = this.module.exportAssignmentOf(piece);
    if (!assignment) return this.purity.ofStatement(piece.statement);
    // A key put on an exported class changes that class.
    const changesValue =
      this.module.exports.has(WHOLE_MODULE) && this.module.exports.get(WHOLE_MODULE)?.node !== piece.statement;
    return !changesValue && this.purity.of(assignment.value);
  }

  /** Loops and calls that fill one prototype, and `var proto = A.prototype` with what is then put on it. */
  private prototypeWorkIn(piece: Piece): { owner: Binding; isPure: boolean } | undefined {
    const { statement, mentions, declares } = piece;
    const [alias, another] = declares;
    const [declaration] = alias?.declarations ?? [];
    const value =
      declaration && !another && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
    const aliased =
      value && keyOf(value)?.text === 'prototype' && !alias?.isReassigned
        ? this.module.bindingOf(rootOf(value))
        : undefined;
    if (alias && aliased && isOwnClass(aliased)) {
      this.prototypeAliases.set(alias, aliased);
      return { owner: aliased, isPure: true };
    }
    if (declares.length > 0 || ts.isExportAssignment(statement) || this.module.exportAssignmentOf(piece))
      return undefined;

    const owners = new Set(
      mentions.flatMap(({ node, binding }) => {
        const owner = this.prototypeAliases.get(binding);
        const prototype = owner ? node : memberReadFrom(node) === 'prototype' ? accessOn(node) : undefined;
        return prototype && isFilled(prototype) ? [owner ?? binding] : [];
      }),
    );
    const [owner] = owners;
    if (!owner || owners.size > 1 || !isOwnClass(owner)) return undefined;
    const node = ts.isExpressionStatement(statement) ? statement.expression : undefined;
    const isMethod =
      node !== undefined &&
      isAssignment(node) &&
      ts.isPropertyAccessExpression(node.left) &&
      ts.isIdentifier(node.left.expression);
    return { owner, isPure: isMethod && ts.isFunctionLike(node.right) };
  }

  private attachmentIn({ statement }: Piece): { owner: Binding; isPure: boolean } | undefined {
    if (!ts.isExpressionStatement(statement)) return undefined;
    const node = unwrap(statement.expression);
    let target: ts.Expression | undefined;
    let isPure = false;
    if (isAssignment(node) && isAccess(node.left)) {
      target = node.left;
      const key = ts.isElementAccessExpression(node.left) ? node.left.argumentExpression : undefined;
      const isOwnMember = /^[^.]+(\.prototype)?$/.test(dottedName(node.left.expression));
      isPure = isOwnMember && this.purity.of(key) && this.purity.of(node.right);
    } else if (ts.isCallExpression(node) && CLASS_BUILDER.test(calleeOf(node))) {
      const [first, ...others] = node.arguments;
      target = first;
      const readsMixin = calleeOf(node) === 'Object.assign' && others.some((value) => dottedName(value));
      isPure =
        !readsMixin &&
        others.every((value) => this.purity.of(value) || (calleeOf(node).endsWith('inherits') && dottedName(value)));
    }
    const owner = target && this.module.bindingOf(rootOf(target));
    if (!target || !owner || !isOwnClass(owner)) return undefined;
    // A static member that is set after the class was used is the program at work, not a part of the class.
    const isOnPrototype = target.getText().startsWith(`${owner.name}.prototype`);
    return isOnPrototype || !this.observed.has(owner) ? { owner, isPure } : undefined;
  }
}

/** Whether a member is put on an object, or a function is given the chance to. */
function isFilled(object: ts.Node): boolean {
  const access = accessOn(object);
  if (access) return isWritten(access);
  const call = object.parent;
  return (
    ts.isCallExpression(call) &&
    call.arguments[0] === object &&
    !/^(console\.|Object\.(create|get|keys))/.test(calleeOf(call))
  );
}

function isOwnClass({ from, isReassigned, declarations }: Binding): boolean {
  return !from && !isReassigned && declarations.some(isCallable);
}

function isCallable(node: ts.Node): boolean {
  if (!ts.isVariableDeclaration(node)) return ts.isClassLike(node) || ts.isFunctionLike(node);
  return /^[A-Z].*[a-z]|_.*[A-Z].*[a-z]/.test(node.name.getText());
}

/** Its name can be read, as `undefined` or half built, before the statement runs. */
function isSetLate(statement: ts.Statement): boolean {
  if (ts.isVariableStatement(statement)) return (statement.declarationList.flags & ts.NodeFlags.BlockScoped) === 0;
  return ts.isEnumDeclaration(statement) || ts.isModuleDeclaration(statement);
}
