import path from 'node:path';
import type { Piece } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isTypeScriptFile, withoutExtension } from '../../../script/extensions.js';
import { isStarExport, type Link } from '../../../script/links.js';
import type { LoadOrder } from '../../../script/load-order.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { lineOf, memberReadFrom } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import type { Locations } from './location.js';
import { Needs } from './needs.js';
import { obstacleOf, obstacleOfClass } from './obstacles.js';
import type { Unit } from './placement.js';

/** Which classes of a module move, and how. */
export interface Strategy {
  needs: Needs;
  /** Those that leave with what they need, and nothing else. */
  extracted: Unit[];
  /** Those that take all the rest of the file along. The first gives that file its path, which may be the present one. */
  withFile: Unit[];
}

export interface Surroundings {
  project: ScriptProject;
  order: LoadOrder;
}

/** Sets `hold` on the classes that cannot move. None: all are held. */
export function chooseStrategy(
  module: Module,
  units: readonly Unit[],
  locations: Locations,
  around: Surroundings,
): Strategy | undefined {
  const obstacle = obstacleOf(module, around.project);
  for (const unit of units) unit.hold ??= obstacle ?? obstacleOfClass(unit, around.project);
  // Each round either succeeds or holds more classes, which changes what the others may take along.
  for (;;) {
    const moving = units.filter(({ hold }) => !hold);
    if (moving.length === 0) return undefined;
    const strategy = new Attempt(module, units, moving, locations, around).run();
    if (strategy) return strategy;
  }
}

class Attempt {
  private readonly needs: Needs;
  /** Statements that have to stay in the old file, with the cause. */
  private readonly pinned: Map<Piece, string>;

  constructor(
    private readonly module: Module,
    all: readonly Unit[],
    private readonly moving: readonly Unit[],
    locations: Locations,
    private readonly around: Surroundings,
  ) {
    this.needs = new Needs(module, around.order.anatomyOf(module), new Set(moving.map(({ binding }) => binding)));
    this.pinned = new Map(locations.ties);
    for (const { hold, binding, name } of all)
      for (const piece of hold ? binding.pieces : []) this.pinned.set(piece, `${name}, a held class`);
  }

  /** None: it has held at least one more class. */
  run(): Strategy | undefined {
    const inPlace = this.moving.find(({ file }) => file === this.module.file);
    const [evaluation] = this.module.evaluations;
    if (evaluation && !this.canKeepNamesInSight(inPlace)) {
      const reason = `eval() on line ${lineOf(evaluation)} can use any name of its file. Move that call to a file of its own`;
      for (const unit of this.moving) unit.hold = { code: 'tied-to-file', reason };
      return undefined;
    }
    if (inPlace) return this.keepFile(inPlace);
    if (evaluation) return this.moveFile(this.mainOf(this.moving), []);
    if (this.holdDependents(this.pinned)) return undefined;

    const cyclic = this.reaching(this.cyclicPieces());
    const exporting = this.exportingPieces();
    const bound = [...new Set([...cyclic, ...this.reaching(exporting.keys())])];
    const host = this.mainOf(bound.length > 0 ? bound : this.moving);
    const isMovable = this.pinned.size === 0 && this.canMoveExports(host);
    if (bound.length === 0) return isMovable && this.isAbout(host) ? this.moveFile(host, []) : this.extractAll();
    if (isMovable) return this.moveFile(host, bound);

    for (const unit of cyclic) {
      unit.hold = {
        code: 'import-cycle',
        reason: 'its file is in an import cycle and cannot move as a whole. Break the cycle first',
      };
    }
    this.holdDependents(exporting);
    return undefined;
  }

  /** A file with `eval` moves as a whole, and declares its old names as constants. CommonJS would show it other paths. */
  private canKeepNamesInSight(inPlace: Unit | undefined): boolean {
    const { module, moving } = this;
    const { effects } = this.around.order.anatomyOf(module);
    const staysPut = ({ binding }: Unit): boolean =>
      !binding.isReassigned && !binding.pieces.some((piece) => effects.has(piece));
    const refusesUnused = module.isChecked && module.config.options.noUnusedLocals === true;
    const isMovable = inPlace !== undefined || (this.pinned.size === 0 && this.canMoveExports(this.mainOf(moving)));
    return module.isEsModule && isMovable && !refusesUnused && moving.every(staysPut);
  }

  private extractAll(): Strategy {
    return { needs: this.needs, extracted: [...this.moving], withFile: [] };
  }

  private moveFile(host: Unit, bound: readonly Unit[]): Strategy | undefined {
    const canSplit = this.module.isEsModule && this.module.evaluations.length === 0;
    const tied = new Set(canSplit ? [...bound, ...this.reaching(host.binding.pieces)] : this.moving);
    const others = this.moving.filter((unit) => unit !== host);
    if (others.length > 0 && this.module.exports.has(WHOLE_MODULE)) {
      for (const unit of others)
        unit.hold = { code: 'tied-to-file', reason: `its file has to stay whole, and exports ${host.name} alone` };
      // The held classes go along unchanged.
      return { needs: this.needs, extracted: [], withFile: [host] };
    }
    return {
      needs: this.needs,
      extracted: others.filter((unit) => !tied.has(unit)),
      withFile: [host, ...others.filter((unit) => tied.has(unit))],
    };
  }

  /** The file is at the class's path already. It gains exports, which nothing may notice. */
  private keepFile(host: Unit): Strategy | undefined {
    const { project, order } = this.around;
    const { module } = this;
    const seesAllExports = ([importer, link]: [Module, Link]): boolean =>
      isStarExport(link) ? !importer.isEditable || module.starExports.length > 0 : link.escapes && link.form !== 'type';
    const [importer, link] = module.exports.has(WHOLE_MODULE)
      ? []
      : (project.importersOf(module).find(seesAllExports) ?? []);
    if (importer && link) {
      host.hold = {
        code: 'path-in-use',
        reason: `${importer.file}:${lineOf(link.node)} uses all exports of its file, and would see the new name too`,
      };
    } else if (!this.canMoveExports(host)) {
      host.hold = {
        code: 'tied-to-file',
        reason: 'its file is at the new path already, with exports that cannot be renamed',
      };
    }
    if (host.hold) return undefined;
    return this.moveFile(
      host,
      this.reaching([...this.pinned.keys(), ...order.anatomyOf(module).effects, ...this.cyclicPieces()]),
    );
  }

  private holdDependents(causes: ReadonlyMap<Piece, string>): boolean {
    const dependents = this.needs.dependentsOf(causes.keys());
    const stuck = this.moving.filter(({ binding }) => binding.pieces.some((piece) => dependents.has(piece)));
    for (const unit of stuck) {
      const cause = unit.binding.pieces.map((piece) => dependents.get(piece)).find(Boolean);
      if (!cause) continue;
      unit.hold ??= {
        code: 'tied-to-file',
        reason: `it depends on line ${lineOf(cause.statement)}, which is tied to this file by ${causes.get(cause)}`,
      };
    }
    return stuck.length > 0;
  }

  private reaching(pieces: Iterable<Piece>): Unit[] {
    const dependents = this.needs.dependentsOf(pieces);
    return this.moving.filter(({ binding }) => binding.pieces.some((piece) => dependents.has(piece)));
  }

  /** In a file that is part of a cycle: what would run at another moment if it were in a file of its own. */
  private cyclicPieces(): Piece[] {
    const { module } = this;
    const { order } = this.around;
    if (!order.cycleOf(module)) return [];
    const anatomy = order.anatomyOf(module);
    const loads = (link: Link | undefined): boolean =>
      link !== undefined &&
      (link.form === 'require' || order.loadedBy(module).has(link)) &&
      order.hasEffects(module, link);
    return this.needs.code.filter(
      (piece) =>
        anatomy.effects.has(piece) ||
        piece.links.some(loads) ||
        piece.mentions.some((mention) => loads(mention.binding.from?.link) && order.needsImport(module, mention)),
    );
  }

  /** CommonJS statements that use the exports of this very file. */
  private exportingPieces(): Map<Piece, string> {
    const { module, moving } = this;
    const isOwn = (piece: Piece): boolean => {
      const entries = [...module.exports.values()].filter(({ node }) => node === piece.statement);
      return entries.length > 0 && entries.every(({ binding }) => binding?.pieces.includes(piece));
    };
    const pieces = [
      ...module.pieces.filter((piece) => module.exportAssignmentOf(piece) && !isOwn(piece)),
      ...module.commonJs.otherUses.flatMap((node) => module.pieceAt(node) ?? []),
    ];
    // `exports.A.prototype.b = …` is a part of A.
    for (const node of module.commonJs.otherUses) {
      const name = module.exports.has(WHOLE_MODULE) ? WHOLE_MODULE : (memberReadFrom(node) ?? '');
      const unit = moving.find(({ binding }) => module.exports.get(name)?.binding === binding);
      if (unit) pieces.push(...unit.binding.pieces);
    }
    return new Map(pieces.map((piece) => [piece, '`exports`']));
  }

  /** Whether a shim can stand in for a CommonJS file whose export statements have moved. */
  private canMoveExports(host: Unit): boolean {
    const { module } = this;
    const { project, order } = this.around;
    const whole = module.exports.get(WHOLE_MODULE);
    if (module.isEsModule || isTypeScriptFile(module.file))
      return !whole || (whole.binding === host.binding && host.file === module.file);
    const partners = project.importersOf(module).filter(([importer, link]) => order.isInCycle(importer, link));
    if (whole) return whole.binding === host.binding && partners.every(([importer]) => importer.isEditable);
    const canFollow = ([importer, link]: [Module, Link]): boolean =>
      importer.isEditable && !link.escapes && link.members.every(({ name }) => module.exports.has(name));
    const isKeyTaken = this.moving.some(
      (unit) =>
        module.exports.has(shortNameOf(unit)) && module.exports.get(shortNameOf(unit))?.binding !== unit.binding,
    );
    return module.commonJs.isPlain && !isKeyTaken && partners.every(canFollow);
  }

  private mainOf(units: readonly Unit[]): Unit {
    const [first] = units.toSorted((a, b) => Number(this.isNamedFor(b)) - Number(this.isNamedFor(a)));
    if (!first) throw new Error('No class is left to move.');
    return first;
  }

  private isNamedFor(unit: Unit): boolean {
    const plain = (name: string): string => name.replace(/[^\p{L}\d]/gu, '').toLowerCase();
    const stem = plain(path.posix.basename(withoutExtension(this.module.file)));
    const { exports } = this.module;
    return (
      [unit.name, shortNameOf(unit)].map(plain).includes(stem) ||
      (exports.get('default') ?? exports.get(WHOLE_MODULE))?.binding === unit.binding
    );
  }

  /** Whether the file is this one class's, so that the rest of it should come along. */
  private isAbout(host: Unit): boolean {
    const { module } = this;
    const entries = [...module.exports.values()];
    const isExported = entries.some(({ binding }) => binding === host.binding);
    const isAnonymous = host.binding.mentions.every(({ use }) => use !== 'declaration');
    const hasNamesake =
      module.bindings.get(shortNameOf(host))?.from === undefined && module.bindings.has(shortNameOf(host));
    if (this.moving.length > 1 || !isExported || isAnonymous || hasNamesake) return false;
    // A mock can follow only one file.
    const isMocked = this.around.project.importersOf(module).some(([, { form }]) => form === 'mock');
    return (
      isMocked ||
      entries.every(({ binding }) => binding === host.binding) ||
      (module.isEsModule && this.isNamedFor(host))
    );
  }
}
