import { ts } from 'ts-morph';
import { append } from '../../../collections.js';
import type { Anatomy } from '../../../script/anatomy.js';
import type { Binding, Mention, Piece } from '../../../script/bindings.js';
import { reachableFrom } from '../../../script/graphs.js';
import type { Module } from '../../../script/module.js';
import { accessOn, calleeOf, isAccess, isCalled, isWritten, wrapped } from '../../../script/syntax.js';

/**
 * Finds the statements that prepare a variable for the classes that use it, such as `handlers.add = …` and `init()`.
 * They leave the file with it, so that a class works when nothing but its new path is loaded.
 * @returns Pairs of a variable's declaration and such a statement.
 */
export function setUpOf(
  module: Module,
  anatomy: Anatomy,
  moving: ReadonlySet<Binding>,
  usersOf: (pieces: readonly Piece[]) => ReadonlyMap<Piece, Piece>,
): [Piece, Piece][] {
  const ofClasses = new Set([...moving].flatMap((binding) => anatomy.piecesOf(binding)));
  const changers = new Map<Binding, [Piece, number][]>();
  /** The classes that the file itself puts to work, each with the position of the first statement that does. */
  const started = new Map<Binding, number>();

  for (const [position, effect] of [...anatomy.effects].entries()) {
    const mentions = mentionsRunBy(effect, moving);
    for (const { binding, node } of mentions) {
      if (moving.has(binding) && isPutToWork(node) && !started.has(binding)) started.set(binding, position);
    }
    // An export statement has to stay at the old path.
    if (ofClasses.has(effect) || module.exportAssignmentOf(effect) || ts.isExportAssignment(effect.statement)) continue;
    const changed = mentions.filter(
      ({ binding, node }) => isVariable(binding) && !moving.has(binding) && isChanged(node),
    );
    for (const binding of new Set(changed.map((mention) => mention.binding)))
      append(changers, binding, [effect, position]);
  }

  return [...changers].flatMap(([{ pieces }, effects]) => {
    const [declaration] = pieces;
    if (!declaration || anatomy.imports.has(declaration)) return [];
    const users = usersOf(pieces);
    // From then on it is the program at work, which no importer of a class should have to run.
    const end = [...started].find(([binding]) => binding.pieces.some((piece) => users.has(piece)))?.[1] ?? Infinity;
    return effects.filter(([, position]) => position < end).map(([effect]): [Piece, Piece] => [declaration, effect]);
  });
}

/** In a statement, and in the functions of the file that it calls. */
function mentionsRunBy(effect: Piece, moving: ReadonlySet<Binding>): Mention[] {
  const runs = ({ use, node }: Mention, piece: Piece): boolean =>
    use === 'value' && (piece !== effect || !isStored(node));
  const mentionsOf = (piece: Piece): Mention[] => piece.mentions.filter((mention) => runs(mention, piece));
  const pieces = reachableFrom([effect], (piece) =>
    mentionsOf(piece).flatMap(({ binding, node }) => (!moving.has(binding) && isCalled(node) ? binding.pieces : [])),
  );
  return [...pieces].flatMap(mentionsOf);
}

/** Whether it is in a function that is kept for later: one that is neither called here nor handed to a call. */
function isStored(node: ts.Node): boolean {
  const isKept = (at: ts.Node): boolean =>
    ts.isClassElement(at) || (ts.isFunctionLike(at) && !ts.isCallExpression(wrapped(at).parent));
  return ts.findAncestor(node, isKept) !== undefined;
}

function isVariable({ declarations }: Binding): boolean {
  return declarations.every((node) => ts.isVariableDeclaration(node) || ts.isBindingElement(node));
}

/** `a.b.c` for `a`. */
function chainOn(node: ts.Node): ts.Node {
  let chain = node;
  for (let access = accessOn(chain); access; access = accessOn(chain)) chain = access;
  return wrapped(chain);
}

function isPutToWork(node: ts.Node): boolean {
  const chain = chainOn(node);
  return ts.isCallOrNewExpression(chain.parent) && chain.parent.expression === chain;
}

/** It or a member is assigned to, or it takes part in a call that is made for its effect alone. */
function isChanged(node: ts.Node): boolean {
  const chain = chainOn(node);
  const call = chain.parent;
  if (!ts.isCallExpression(call)) return isWritten(chain);
  const isSubject = call.expression === chain ? chain !== node : call.arguments[0] === node;
  const holder = ts.findAncestor(call, (at) => !ts.isCallExpression(at) && !isAccess(at) && !ts.isAwaitExpression(at));
  const isDiscarded = holder !== undefined && (ts.isExpressionStatement(holder) || ts.isArrowFunction(holder));
  return isSubject && isDiscarded && !calleeOf(call).startsWith('console.');
}
