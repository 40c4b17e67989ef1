import { ts } from 'ts-morph';
import type { Anatomy } from '../../../script/anatomy.js';
import { type Binding, isAmbient, isValue, type Mention, type Piece } from '../../../script/bindings.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import { reachableFrom } from '../../../script/graphs.js';
import type { Module } from '../../../script/module.js';
import { isCalled, isWritten } from '../../../script/syntax.js';
import { setUpOf } from './set-up.js';

/**
 * How one statement depends on another. `together`: they cannot be in different files. `load`: the other must have run
 * first. `call`: it is used later, in a function. `type`: only the type checker needs it.
 */
export interface Need {
  piece: Piece;
  kind: 'together' | 'load' | 'call' | 'type';
}

/** The dependencies between the statements of one module. */
export class Needs {
  /** All but imports and export lists. */
  readonly code: Piece[];
  private readonly byPiece = new Map<Piece, Need[]>();

  /** @param moving The classes that get a file of their own. */
  constructor(
    private readonly module: Module,
    private readonly anatomy: Anatomy,
    private readonly moving: ReadonlySet<Binding>,
  ) {
    this.code = module.pieces.filter((piece) => !anatomy.imports.has(piece) && !anatomy.exportLists.has(piece));
    for (const piece of this.code) this.byPiece.set(piece, []);
    for (const binding of module.bindings.values()) {
      const [first, ...others] = anatomy.piecesOf(binding);
      if (first) for (const other of others) this.join(first, other);
    }
    for (const piece of this.code) for (const mention of piece.mentions) this.addMention(piece, mention);
    [...anatomy.effects].reduce<Piece | undefined>((previous, piece) => {
      if (previous) this.add(piece, previous, 'load');
      return piece;
    }, undefined);
    for (const [variable, piece] of setUpOf(module, anatomy, moving, (pieces) => this.dependentsOf(pieces)))
      this.join(variable, piece);
  }

  of(piece: Piece): readonly Need[] {
    return this.byPiece.get(piece) ?? [];
  }

  /** These statements, and all that must leave the file with them. */
  closureOf(pieces: Iterable<Piece>): Set<Piece> {
    return reachableFrom(pieces, (piece) => this.of(piece).map((need) => need.piece));
  }

  /** The statements that need one of these, however indirectly, each with the one that it leads to. */
  dependentsOf(pieces: Iterable<Piece>): Map<Piece, Piece> {
    const users = new Map<Piece, Piece[]>(this.code.map((piece) => [piece, []]));
    for (const piece of this.code) for (const need of this.of(piece)) users.get(need.piece)?.push(piece);
    const dependents = new Map([...pieces].map((piece) => [piece, piece]));
    for (const [piece, cause] of dependents) {
      for (const user of users.get(piece) ?? []) if (!dependents.has(user)) dependents.set(user, cause);
    }
    return dependents;
  }

  private addMention(piece: Piece, mention: Mention): void {
    const { binding, node, use } = mention;
    const [declaration] = binding.pieces;
    if (!declaration || use === 'declaration' || !isNeeded(mention, this.module)) return;
    if (!this.anatomy.isRuntimeUse(mention)) {
      // A type that the old file exports can stay there.
      const isOffered = this.module.exports.get(binding.name)?.binding === binding;
      if (!isOffered || this.moving.has(binding)) this.add(piece, declaration, 'type');
    } else if (isAmbient(declaration) || this.mustShareVariable(piece, mention)) {
      this.join(piece, declaration);
    } else {
      this.add(piece, declaration, this.anatomy.isLoadTimeUse(mention) ? 'load' : 'call');
      if (isWritten(node) && this.isPlainSetter(piece)) this.join(piece, declaration);
    }
  }

  /** Other files reach a variable that changes through an accessor; this is for those where that will not do. */
  private mustShareVariable(piece: Piece, { binding, node }: Mention): boolean {
    if (!binding.isReassigned || (this.module.isEsModule && !isWritten(node))) return false;
    const isVariable = binding.declarations.every((at) => ts.isVariableDeclaration(at) || ts.isBindingElement(at));
    return !isVariable || this.moving.has(binding) || (isCalled(node) && binding.pieces[0] !== piece);
  }

  /** A function such as `reset()`, which is best kept with its variable. */
  private isPlainSetter(piece: Piece): boolean {
    const isPlain = ({ binding }: Mention): boolean =>
      binding.isReassigned || binding.pieces.includes(piece) || !isValue(binding);
    return (
      ts.isFunctionDeclaration(piece.statement) &&
      !piece.declares.some((at) => this.moving.has(at)) &&
      piece.mentions.every(isPlain)
    );
  }

  private add(from: Piece, piece: Piece, kind: Need['kind']): void {
    if (from !== piece && this.byPiece.has(piece)) this.byPiece.get(from)?.push({ piece, kind });
  }

  private join(one: Piece, other: Piece): void {
    this.add(one, other, 'together');
    this.add(other, one, 'together');
  }
}

/** In comments, only the JSDoc types of JavaScript have to resolve. */
export function isNeeded({ node, use }: Mention, { file }: Module): boolean {
  return (
    use !== 'doc' ||
    (!isTypeScriptFile(file) && ts.findAncestor(node, ts.isJSDocTypeExpression) !== undefined) ||
    isHeritageTag(node, file)
  );
}

function isHeritageTag(node: ts.Node, file: string): boolean {
  return !isTypeScriptFile(file) && ts.isExpressionWithTypeArguments(node.parent);
}
