import { ts } from 'ts-morph';
import type { Anatomy } from '../../../script/anatomy.js';
import {
  type Binding,
  type Export,
  isConstEnum,
  isValue,
  makesValue,
  type Mention,
  type Piece,
} from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isBare } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import { hasModifier, isWritten } from '../../../script/syntax.js';
import type { Locations } from './location.js';
import { isNeeded } from './needs.js';
import { Part } from './part.js';
import { partition } from './partition.js';
import type { Unit } from './placement.js';
import type { Strategy, Surroundings } from './strategy.js';

/** Where each statement of a module ends up. A module with no class to move has one part: itself. */
export class Arrangement {
  readonly anatomy: Anatomy;
  /** What stays at the old path. */
  readonly rest: Part;
  /** The new files, in the order of their code. */
  readonly parts: Part[];
  /** The part that has whatever no extracted class needs. */
  readonly main: Part;
  readonly unitOf: ReadonlyMap<Binding, Unit>;
  /** Variables that change, and that another part reaches through an accessor. */
  readonly boxed = new Set<Binding>();
  private readonly partByPiece = new Map<Piece, Part>();

  constructor(
    readonly module: Module,
    private readonly around: Surroundings,
    readonly move?: { strategy: Strategy; locations: Locations; sharedFile: string },
  ) {
    this.anatomy = around.order.anatomyOf(module);
    const { extracted = [], withFile = [], needs } = move?.strategy ?? {};
    const groups = needs ? partition(module, this.anatomy, needs, extracted) : [];
    this.parts = groups.map((group) => new Part(group.host?.file ?? move?.sharedFile ?? '', group));
    const leaving = new Set(groups.flatMap(({ pieces }) => pieces));
    const code = module.pieces.filter(
      (piece) => !this.anatomy.imports.has(piece) && !this.anatomy.exportLists.has(piece),
    );
    const [host] = withFile;
    this.main = new Part(host?.file ?? module.file, {
      pieces: code.filter((piece) => !leaving.has(piece)),
      units: withFile,
      host,
    });
    this.rest = this.main.file === module.file ? this.main : new Part(module.file, { pieces: [], units: [] });
    if (this.main !== this.rest) this.parts.push(this.main);
    this.unitOf = new Map([...extracted, ...withFile].map((unit) => [unit.binding, unit]));

    for (const part of this.all) for (const piece of part.pieces) this.partByPiece.set(piece, part);
    this.collectMentions();
    if (move) this.collectOffers();
    this.settleLoading();
  }

  get all(): Part[] {
    return [...this.parts, this.rest];
  }

  /** A CommonJS file that moves or stays with its export statements, in which the keys are renamed. */
  get renamesKeys(): boolean {
    return !this.module.isEsModule && this.main.host !== undefined;
  }

  /** The old path has no code of its own left to run. */
  get isShim(): boolean {
    const isForwarding = (piece: Piece): boolean =>
      this.module.exportAssignmentOf(piece) !== undefined &&
      !this.anatomy.effects.has(piece) &&
      piece.declares.length === 0 &&
      piece.mentions.every(({ binding }) => this.partOf(binding) !== this.rest);
    const runs = (piece: Piece): boolean =>
      makesValue(piece.statement) && !isForwarding(piece) && !isExportEquals(piece);
    return this.move !== undefined && ![...this.rest.pieces].some(runs);
  }

  /** The file to load for the old file's side effects. */
  get entry(): string {
    return (!this.rest.keepsImports && this.parts.find(({ isComplete }) => isComplete)?.file) || this.module.file;
  }

  /** `exports.A = class {}`: the class goes, and the old file goes on exporting it. */
  leavesExportBehind(piece: Piece): boolean {
    return !this.renamesKeys && this.partAt(piece) !== this.rest && this.module.exportAssignmentOf(piece) !== undefined;
  }

  /** The statements that a part may have to print, in source order. */
  piecesFor(part: Part): Piece[] {
    if (part === this.rest) {
      return this.module.pieces.filter(
        (piece) => (this.partAt(piece) ?? part) === part || this.leavesExportBehind(piece),
      );
    }
    const reExports = [...this.anatomy.exportLists].filter(({ links }) => links.some(({ form }) => form === 'export'));
    return [...this.anatomy.imports, ...reExports, ...part.pieces].sort((a, b) => a.start - b.start);
  }

  /** None for an import. */
  partOf(binding: Binding): Part | undefined {
    const [piece] = binding.pieces;
    return piece && this.partByPiece.get(piece);
  }

  partAt(piece: Piece | undefined): Part | undefined {
    return piece && (this.anatomy.exportLists.has(piece) ? this.rest : this.partByPiece.get(piece));
  }

  /** The part that now declares an export, if it is no longer exported as it was. */
  newHomeOf({ binding, node }: Export): Part | undefined {
    const isDeclaredHere = binding !== undefined && (!binding.from || !this.anatomy.isImported(binding));
    const part = isDeclaredHere && !this.renamesKeys ? this.partOf(binding) : this.homeOfStatement(node);
    return part && (part !== this.rest || (binding && this.unitOf.has(binding))) ? part : undefined;
  }

  private homeOfStatement(node: ts.Node): Part | undefined {
    const piece = this.module.pieceAt(node);
    return piece && this.partByPiece.get(piece);
  }

  private collectMentions(): void {
    const { module, anatomy } = this;
    for (const part of this.all)
      part.mentions = [...module.looseMentions, ...[...part.pieces].flatMap(({ mentions }) => mentions)];
    for (const { mentions } of anatomy.exportLists) {
      this.rest.mentions.push(...mentions.filter(({ binding }) => (this.partOf(binding) ?? this.rest) === this.rest));
    }
    for (const piece of module.pieces.filter((at) => this.leavesExportBehind(at))) {
      for (const binding of piece.declares) this.rest.borrows.add(binding);
    }
  }

  private collectOffers(): void {
    const { module } = this;
    for (const binding of [...this.unitOf.keys(), ...this.rest.borrows]) this.partOf(binding)?.offers.add(binding);
    for (const entry of module.exports.values()) {
      const isDefault = entry.name === 'default' && hasModifier(entry.node, ts.SyntaxKind.DefaultKeyword);
      if (entry.binding && !isDefault && !this.renamesKeys) this.newHomeOf(entry)?.offers.add(entry.binding);
    }
    for (const part of this.all) {
      for (const mention of part.mentions) {
        const { binding, node, use } = mention;
        const home = this.partOf(binding);
        if (!home || home === part || !isNeeded(mention, module) || (home === this.rest && !this.main.host)) continue;
        if (binding.isReassigned && use === 'value' && (!module.isEsModule || isWritten(node))) this.boxed.add(binding);
        if (!this.boxed.has(binding) || module.isEsModule) home.offers.add(binding);
      }
    }
    const whole = module.exports.get(WHOLE_MODULE)?.binding;
    for (const part of this.all) {
      const hasOthers = part.offers.size > 1 || [...this.boxed].some((binding) => this.partOf(binding) === part);
      part.exportsValue = whole !== undefined && part.host?.binding === whole && (part === this.main || !hasOthers);
    }
  }

  private settleLoading(): void {
    const { module, anatomy } = this;
    const { order } = this.around;
    let last: Part | undefined;
    for (const piece of anatomy.effects) {
      const part = this.partAt(piece);
      if (part && last && last !== part) part.follows.add(last);
      last = part;
    }
    const isCyclic = order.cycleOf(module) !== undefined;
    const hasBareImports = [...order.loadedBy(module)].some(isBare);
    for (const part of this.parts) {
      const pieces = [...part.pieces];
      const runs = pieces.some(({ statement }) => makesValue(statement));
      const usesImports = part.mentions.some(
        (mention) =>
          mention.binding.from &&
          order.needsImport(module, mention) &&
          order.hasEffects(module, mention.binding.from.link),
      );
      const needsThem = !last || hasBareImports || pieces.some((piece) => anatomy.effects.has(piece));
      part.keepsImports = part === this.main || usesImports || (runs && !isCyclic && needsThem);
      part.isComplete = part === this.main || (part.keepsImports && !isCyclic && (last ?? part) === part);
    }
    this.rest.isComplete = true;
    const complete = this.parts.findLast(({ isComplete }) => isComplete);
    if (complete && this.isShim) {
      this.rest.keepsImports = false;
      const hasEffects =
        last !== undefined || isCyclic || [...order.loadedBy(module)].some((link) => order.hasEffects(module, link));
      if (hasEffects) this.rest.follows.add(complete);
      return;
    }
    if (last && last !== this.rest) this.rest.follows.add(last);
    this.rest.leavesImports = !isCyclic && this.parts.some((part) => part.keepsImports && this.isLoadedByRest(part));
  }

  private isLoadedByRest(part: Part): boolean {
    const { rest, module, anatomy } = this;
    const isForwarded = ({ binding, node }: Export): boolean =>
      binding !== undefined &&
      this.partOf(binding) === part &&
      isValue(binding) &&
      !isConstEnum(binding) &&
      !ts.isTypeOnlyExportDeclaration(node);
    const isUsed = (mention: Mention): boolean =>
      this.partOf(mention.binding) === part && anatomy.isRuntimeUse(mention) && !isConstEnum(mention.binding);
    return rest.follows.has(part) || [...module.exports.values()].some(isForwarded) || rest.mentions.some(isUsed);
  }
}

function isExportEquals({ statement }: Piece): boolean {
  return ts.isExportAssignment(statement) && statement.isExportEquals === true && ts.isIdentifier(statement.expression);
}
