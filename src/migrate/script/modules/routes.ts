import { ts } from 'ts-morph';
import { contains } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { isJsonObject } from '../../../project/json-file.js';
import { type Export, isValue } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isStarExport, type Link, type Member } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import { isRelative } from '../../../script/resolver.js';
import { keyOf, spanOf } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import type { Arrangement } from './arrangement.js';
import type { DeclaredNames } from './declared-names.js';
import type { Part } from './part.js';
import type { Unit } from './placement.js';
import type { Surroundings } from './strategy.js';

/** A module with classes that move. */
export interface Move {
  arrangement: Arrangement;
  names: DeclaredNames;
}

/** Where importers get an old export from now. */
export interface Destination {
  file: string;
  name: string;
  /** The part that declares it. Its file is another one if the class had to stay with others. */
  part: Part;
  unit?: Unit;
  isType: boolean;
  /** Loading it does all that the importer's old link did. */
  loadsAll: boolean;
}

/**
 * How a link follows. `list`: each name in braces goes its own way. `swap`: all of it goes to one other file.
 * `inline`: `namespace.Old_Name` becomes a named import. `star`: `export *` becomes a list. `split`: an augmentation is
 * divided by file.
 */
export interface Route {
  kind: 'list' | 'swap' | 'inline' | 'star' | 'split';
  members: Map<Member, Destination>;
  /** For a link to a module that is one class. */
  whole?: Destination;
  /** For `export *`: every name, with its destination if it has moved. */
  names?: [Export, Destination | undefined][];
}

/** Decides where each import goes. */
export class Router {
  protected readonly replaceable: (module: Module) => boolean;

  constructor(
    private readonly around: Surroundings,
    private readonly moves: ReadonlyMap<Module, Move>,
  ) {
    const { project } = around;
    this.replaceable = memoize(
      (module) =>
        project.importersOf(module).some(([, { form, patches }]) => form === 'mock' || patches) ||
        project.tools.uses.some((use) => use.effect === 'needs' && project.tools.applies(use, module.file)),
    );
  }

  /** @param isDirect Leads to the declaring file itself, past the class's own path. */
  destinationOf(module: Module, entry: Export, isDirect = false): Destination | undefined {
    const { arrangement, names } = this.moves.get(module) ?? {};
    const part = arrangement?.newHomeOf(entry);
    if (!arrangement || !names || !part) return undefined;
    const unit = entry.binding && arrangement.unitOf.get(entry.binding);
    const isForwarded = unit && part.host !== unit && !isDirect && !this.around.order.cycleOf(module);
    const [file, name] = isForwarded ? [unit.file, shortNameOf(unit)] : [part.file, names.successorOf(entry)];
    return {
      file,
      name,
      part,
      unit,
      isType: entry.binding !== undefined && !isValue(entry.binding),
      loadsAll: part.isComplete,
    };
  }

  /** The file to load for the side effects of a link, if that is a new one. */
  entryOf(importer: Module, link: Link): string | undefined {
    const target = this.targetOf(importer, link);
    const entry = target && this.moves.get(target)?.arrangement.entry;
    return entry === target?.file ? undefined : entry;
  }

  routeOf(importer: Module, link: Link): Route | undefined {
    const target = this.targetOf(importer, link);
    // A key changes with the place of the module that writes it, wherever it leads.
    const subject = link.subject && this.around.project.targetOf(link.subject);
    if (subject && this.moves.has(subject) && !(target && this.moves.has(target)))
      return { kind: 'swap', members: new Map() };
    if (!target) return undefined;
    if (link.form === 'mock') return this.mockRoute(link, target);
    if (isStarExport(link)) return this.starRoute(importer, link, target);
    if (link.form === 'augmentation') return routeWith('split', this.membersOf(importer, link, true));

    const whole = target.exports.get(WHOLE_MODULE);
    if (whole && (link.form === 'require' || (link.form === 'type' && link.members.length === 0))) {
      const destination = this.wholeOf(target, whole);
      const canSwap =
        destination &&
        this.isEnough(importer, link, destination) &&
        (destination.name === WHOLE_MODULE || ts.isCallExpression(link.node));
      if (destination?.unit && canSwap) return { kind: 'swap', members: new Map(), whole: destination };
      return undefined;
    }
    if (isList(importer, link)) return routeWith('list', this.membersOf(importer, link, false));
    return this.swapRoute(importer, link) ?? this.inlineRoute(importer, link);
  }

  protected wholeOf(module: Module, entry: Export): Destination | undefined {
    return this.destinationOf(module, entry, true);
  }

  /** A mock goes where the whole file goes. `withdrawUnfollowed` has seen to it that there is one such place. */
  private mockRoute(link: Link, target: Module): Route | undefined {
    const main = this.moves.get(target)?.arrangement.main;
    if (!main?.host) return undefined;
    const members = new Map<Member, Destination>();
    for (const member of target.exports.has(WHOLE_MODULE) ? [] : link.members) {
      const entry = target.exports.get(member.name);
      const destination = entry && this.destinationOf(target, entry, true);
      if (destination) members.set(member, destination);
    }
    const whole = { file: main.file, name: WHOLE_MODULE, part: main, unit: main.host, isType: false, loadsAll: true };
    return { kind: 'swap', members, whole };
  }

  /** The file that has a module's code afterwards, if the module stays in one piece. */
  homeOf(module: Module): string {
    return this.moves.get(module)?.arrangement.main.file ?? module.file;
  }

  /** An import by a package's name is its public interface, and stays. So does one that conditions can lead elsewhere. */
  protected targetOf(importer: Module, link: Link): Module | undefined {
    const { project } = this.around;
    const target = project.targetOf(link);
    if (target?.source.page) return undefined;
    if (!target || isRelative(link.specifier.text)) return target;
    const { folder, manifest } = project.packages.of(target.file);
    const isByName = `${link.specifier.text}/`.startsWith(`${String(manifest['name'])}/`);
    const { imports } = manifest;
    const isConditional =
      link.specifier.text.startsWith('#') && isJsonObject(imports) && Object.values(imports).some(isJsonObject);
    return isByName || isConditional || folder !== project.packages.of(importer.file).folder ? undefined : target;
  }

  protected membersOf(importer: Module, link: Link, isDirect: boolean): Map<Member, Destination> {
    const { project, order } = this.around;
    const target = project.targetOf(link);
    const members = new Map<Member, Destination>();
    for (const member of link.members) {
      const way = new Set<Link>();
      const origin = project.originOf(link, member.name, way);
      const destination = origin && this.destinationOf(origin.module, origin.entry, isDirect);
      if (!origin || !destination) continue;
      if (origin.module === target) {
        // What is not a class is still at home in a file that keeps code of its own.
        if (destination.unit || destination.part === this.moves.get(target)?.arrangement.main)
          members.set(member, destination);
        continue;
      }
      const isErased = !order.loadedBy(importer).has(link) || !order.survives(importer, link, member);
      const isNeighbour = project.packages.of(origin.module.file) === project.packages.of(importer.file);
      if (
        destination.unit &&
        isNeighbour &&
        ![...way].some((step) => this.isReplaceable(project.targetOf(step), origin.module)) &&
        origin.module !== importer &&
        (isErased || !order.isInCycle(importer, link))
      ) {
        members.set(member, { ...destination, loadsAll: false });
      }
    }
    return members;
  }

  /** Whether a module on the way to a class is a component, or one that a test or a build may replace. */
  private isReplaceable(module: Module | undefined, origin: Module): boolean {
    return module !== undefined && module !== origin && (module.source.page !== undefined || this.replaceable(module));
  }

  private isEnough(importer: Module, link: Link, { loadsAll }: Destination): boolean {
    const { order } = this.around;
    const loads = link.form === 'import' ? order.loadedBy(importer).has(link) : link.form !== 'type';
    return loadsAll || !loads || !order.hasEffects(importer, link);
  }

  protected swapRoute(importer: Module, link: Link): Route | undefined {
    const isOneName = new Set(link.members.map(({ name }) => name)).size === 1;
    const members = this.membersOf(importer, link, !isOneName);
    const [first, ...others] = members.values();
    if (!first || link.escapes || members.size < link.members.length || others.some(({ file }) => file !== first.file))
      return undefined;
    const keepsForm = [...members].every(([{ node, name }, to]) =>
      to.name === WHOLE_MODULE ? name === 'default' : !ts.isImportClause(node.parent) || to.name === 'default',
    );
    return keepsForm && this.isEnough(importer, link, first) ? { kind: 'swap', members } : undefined;
  }

  protected inlineRoute(importer: Module, link: Link): Route | undefined {
    if (link.form !== 'import' || !link.holder || !importer.bindingOf(link.holder)) return undefined;
    const isAccess = ([{ node }, { unit }]: [Member, Destination]): boolean =>
      unit !== undefined && keyOf(node) !== undefined;
    return routeWith('inline', new Map([...this.membersOf(importer, link, false)].filter(isAccess)));
  }

  protected starRoute(importer: Module, link: Link, target: Module): Route | undefined {
    const arrangement = this.moves.get(target)?.arrangement;
    const isInPlace = arrangement?.rest.host !== undefined;
    if (!arrangement || !(arrangement.isShim || isInPlace) || !target.isEsModule || target.starExports.length > 0)
      return undefined;
    const offered = [...target.exports.values()].filter(
      ({ name }) => name !== 'default' && !importer.exports.has(name),
    );
    const own = offered.filter(({ name }) => this.around.project.starOffering(importer, name) === link);
    if (own.length < offered.length && !isInPlace) return undefined;
    const names = own.map((entry): [Export, Destination | undefined] => [entry, this.destinationOf(target, entry)]);
    // Other exports that are now spread over several files are best reached through the old one.
    const isGathered = names.every(([, to]) => to && (to.unit ?? to.part === arrangement.main));
    return isGathered || isInPlace ? { kind: 'star', members: new Map(), names } : undefined;
  }
}

function routeWith(kind: Route['kind'], members: Map<Member, Destination>): Route | undefined {
  return members.size > 0 ? { kind, members } : undefined;
}

/** A top-level statement that is nothing but a list of names from one module. */
export function isList(importer: Module, link: Link): boolean {
  const { node, members, holder, escapes } = link;
  const piece = importer.pieceAt(node);
  if (!piece || holder || escapes) return false;
  const { statement } = piece;
  if (statement === node) return link.form === 'import' || link.form === 'export';
  const [declaration, another] =
    ts.isVariableStatement(statement) && !statement.modifiers ? statement.declarationList.declarations : [];
  return (
    link.form === 'require' &&
    !another &&
    declaration?.initializer === node &&
    ts.isObjectBindingPattern(declaration.name) &&
    piece.declares.every(({ from }) => from) &&
    members.every(
      (member) =>
        ts.isBindingElement(member.node) &&
        ts.isIdentifier(member.node.name) &&
        !member.node.initializer &&
        contains(piece, spanOf(member.node)),
    )
  );
}
