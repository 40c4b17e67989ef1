import { ts } from 'ts-morph';
import { groupsOf } from '../../../collections.js';
import type { Anatomy } from '../../../script/anatomy.js';
import { isValue, type Piece } from '../../../script/bindings.js';
import { strongComponents } from '../../../script/graphs.js';
import type { Module } from '../../../script/module.js';
import { shortNameOf } from '../classes.js';
import type { Needs } from './needs.js';
import type { Unit } from './placement.js';

/** More exported functions and values than this, and a file is no longer about its class. */
const MAX_GUESTS = 3;

/** Statements that go into one new file. */
export interface Group {
  pieces: Piece[];
  units: Unit[];
  /** The class that the file is named for. None: it holds what several classes share. */
  host?: Unit;
}

/** Divides the classes of a module, and all that they need, into as many files as can be loaded safely. */
export function partition(module: Module, anatomy: Anatomy, needs: Needs, units: readonly Unit[]): Group[] {
  const unitsAt = new Map<Piece, Unit[]>();
  for (const unit of units) {
    for (const piece of unit.binding.pieces.slice(0, 1)) unitsAt.set(piece, [...(unitsAt.get(piece) ?? []), unit]);
  }
  const leaving = needs.closureOf(unitsAt.keys());
  const exported = new Set([...module.exports.values()].map(({ binding }) => binding));
  const guestsOf = (pieces: readonly Piece[]): number =>
    pieces.filter(
      (piece) =>
        !unitsAt.has(piece) &&
        piece.declares.some((binding) => exported.has(binding) && isValue(binding) && binding.pieces[0] === piece),
    ).length;

  const clusters = strongComponents(leaving, (piece) =>
    needs.of(piece).flatMap((need) => (need.kind === 'together' ? [need.piece] : [])),
  );
  const shared: Piece[] = [];
  const groupOf = new Map<Piece, Piece[]>();
  const classClusters = clusters.filter((cluster) => cluster.some((piece) => unitsAt.has(piece)));
  for (const cluster of classClusters) for (const piece of cluster) groupOf.set(piece, cluster);
  const settled = new Set(groupOf.keys());

  /** Gives a group the helpers that these statements need. One that two groups need is shared. */
  const claim = (starts: readonly Piece[], group: Piece[]): void => {
    const pending = starts.map((piece): [Piece, Piece[]] => [piece, group]);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [from, claimant] = next;
      for (const { piece } of needs.of(from)) {
        const owner = groupOf.get(piece);
        if (settled.has(piece) || owner === claimant || owner === shared) continue;
        groupOf.set(piece, owner ? shared : claimant);
        pending.push([piece, owner ? shared : claimant]);
      }
    }
  };
  const share = (pieces: readonly Piece[]): void => {
    for (const piece of pieces) groupOf.set(piece, shared);
    claim(pieces, shared);
  };
  for (const cluster of classClusters) claim(cluster, cluster);
  const shortNames = new Set(units.map(shortNameOf));
  // A namesake, or an exported class or object, would be out of place in another class's file.
  const isStranger = (piece: Piece): boolean =>
    piece.declares.some(
      (binding) =>
        shortNames.has(binding.name) ||
        (exported.has(binding) && (ts.isClassDeclaration(piece.statement) || anatomy.effects.has(piece))),
    );
  for (const pieces of membersOf(groupOf)) {
    const helpers = pieces.filter((piece) => !settled.has(piece));
    share(guestsOf(helpers) > MAX_GUESTS ? helpers : helpers.filter(isStranger));
  }

  const isShared = (pieces: Piece[]): boolean =>
    guestsOf(pieces) > MAX_GUESTS || !pieces.some((piece) => unitsAt.has(piece));
  for (let hasMerged = true; hasMerged;) {
    const common = membersOf(groupOf).filter(isShared).flat();
    for (const piece of common) groupOf.set(piece, common);
    hasMerged = mergeUnsafeCycles(groupOf, anatomy, needs);
  }
  return membersOf(groupOf).map((pieces) => {
    const own = pieces.flatMap((piece) => unitsAt.get(piece) ?? []);
    return { pieces, units: own, host: isShared(pieces) ? undefined : own[0] };
  });
}

function membersOf(groupOf: ReadonlyMap<Piece, Piece[]>): Piece[][] {
  const pieces = [...groupOf.keys()].sort((a, b) => a.start - b.start);
  return groupsOf(pieces, (piece) => groupOf.get(piece)).map(([, members]) => members);
}

/** Files may import each other as long as none needs another while it loads. Returns whether any were merged. */
function mergeUnsafeCycles(groupOf: Map<Piece, Piece[]>, anatomy: Anatomy, needs: Needs): boolean {
  const groups = membersOf(groupOf);
  for (const group of groups) for (const piece of group) groupOf.set(piece, group);
  const neededBy = (group: Piece[], kinds: readonly string[]): Piece[][] =>
    group
      .flatMap((from) => needs.of(from).filter(({ kind }) => kinds.includes(kind)))
      .map(({ piece }) => groupOf.get(piece) ?? group);

  let hasMerged = false;
  for (const cycle of strongComponents(groups, (group) => neededBy(group, ['load', 'call']))) {
    if (cycle.length === 1) continue;
    // A side effect can call anything that it reaches.
    const callsOut = (piece: Piece): boolean =>
      anatomy.effects.has(piece) &&
      piece.mentions.some((mention) => mention.use === 'value' && !anatomy.isImported(mention.binding));
    const kinds = cycle.some((group) => group.some(callsOut)) ? ['load', 'call'] : ['load'];
    const neighbours = new Map(cycle.map((group) => [group, new Set<Piece[]>()]));
    for (const group of cycle) {
      for (const other of neededBy(group, kinds).filter((needed) => neighbours.has(needed))) {
        neighbours.get(group)?.add(other);
        neighbours.get(other)?.add(group);
      }
    }
    for (const bound of strongComponents(cycle, (group) => neighbours.get(group) ?? [])) {
      if (bound.length === 1) continue;
      const merged = bound.flat();
      for (const piece of merged) groupOf.set(piece, merged);
      hasMerged = true;
    }
  }
  return hasMerged;
}
