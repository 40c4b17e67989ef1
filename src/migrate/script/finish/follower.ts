import { memoize } from '../../../collections.js';
import { type Export, isValue } from '../../../script/bindings.js';
import type { Link, Member } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { Origin } from '../../../script/project.js';
import { Part } from '../modules/part.js';
import type { Unit } from '../modules/placement.js';
import { type Destination, isList, type Route, Router } from '../modules/routes.js';
import type { Surroundings } from '../modules/strategy.js';
import { exportBehind, forwardOf } from './forwards.js';
import type { Leftovers, Moved } from './leftovers.js';

/** One for each class, as names are given out by unit. */
const unitOf = memoize((moved: Moved): Unit => ({
  ...moved,
  sourceRoot: '',
  file: moved.module.file,
  isPathTaken: false,
}));

export function destinationAt(file: string, name: string, loadsAll: boolean, moved?: Moved): Destination {
  const part = new Part(file, { pieces: [], units: [] });
  return {
    file,
    name,
    part,
    loadsAll,
    unit: moved && unitOf(moved),
    isType: moved !== undefined && !isValue(moved.binding),
  };
}

/** Leads imports past the shims of earlier runs, as those runs would have if they had seen them. */
export class Follower extends Router {
  private readonly shims: ReadonlySet<Module>;

  /** @param emptiesShims Whether what is no class follows too, so that the old file can go. */
  constructor(
    private readonly surroundings: Surroundings,
    private readonly leftovers: Leftovers,
    private readonly emptiesShims: boolean,
  ) {
    super(surroundings, new Map());
    this.shims = leftovers.shims(surroundings.order);
  }

  override entryOf(importer: Module, link: Link): string | undefined {
    const { project, order } = this.surroundings;
    const shim = this.targetOf(importer, link);
    if (!shim || !this.shims.has(shim)) return undefined;
    const targets = [...order.loadedBy(shim)].flatMap((at) => project.targetOf(at) ?? []);
    return targets.find((target) => this.canStandFor(target, shim))?.file;
  }

  /** Whether loading one module does what loading another does, in the same order. */
  canStandFor(module: Module, other: Module): boolean {
    return module === other || this.effectsOf(module) === this.effectsOf(other);
  }

  protected override targetOf(importer: Module, link: Link): Module | undefined {
    const target = super.targetOf(importer, link);
    return target && !this.replaceable(target) ? target : undefined;
  }

  protected override wholeOf(module: Module, entry: Export): Destination | undefined {
    return this.beyond({ module, entry });
  }

  protected override membersOf(importer: Module, link: Link): Map<Member, Destination> {
    const module = this.surroundings.project.targetOf(link);
    const pairs = link.members.flatMap((member): [Member, Destination][] => {
      const origin = exportBehind(this.surroundings.project, link, member.name);
      const destination =
        (origin?.module === module && origin && this.beyond(origin, isList(importer, link))) ||
        this.pastBarrel(importer, link, member);
      return destination && link.form !== 'augmentation' ? [[member, destination]] : [];
    });
    return new Map(pairs);
  }

  protected override starRoute(importer: Module, link: Link, module: Module): Route | undefined {
    if (!this.emptiesShims || !this.shims.has(module) || !module.isEsModule) return undefined;
    const offered = [...module.exports.values()].filter(
      ({ name }) => name !== 'default' && !importer.exports.has(name),
    );
    if (offered.some(({ name }) => this.surroundings.project.starOffering(importer, name) !== link)) return undefined;
    return { kind: 'star', members: new Map(), names: offered.map((entry) => [entry, this.beyond({ module, entry })]) };
  }

  /**
   * Where an export of a shim leads.
   * @param canSplit The import may become several, one of them for side effects alone.
   */
  private beyond(origin: Origin, canSplit = false): Destination | undefined {
    const { module, entry } = origin;
    const alias = this.leftovers.aliasAt(origin);
    const isShim = this.shims.has(module);
    if (!alias?.mark && !(isShim && this.emptiesShims)) return undefined;
    const twin = [...module.exports.values()].find(
      (other) => other !== entry && other.binding && other.binding === entry.binding,
    );
    const next = forwardOf(this.surroundings.project, origin) ?? (twin && { module, name: twin.name });
    if (!next) return undefined;
    // The first run knew less, and a second one must leave alone what that left.
    const isSure =
      canSplit ||
      this.emptiesShims ||
      this.surroundings.order.loadedBy(module).size === 1 ||
      this.effectsOf(module) === '';
    const loadsAll = next.module === module || (isShim && isSure && this.canStandFor(next.module, module));
    return destinationAt(next.module.file, next.name, loadsAll, alias?.moved);
  }

  /** An old name that the project's own re-exports pass on. */
  private pastBarrel(importer: Module, link: Link, member: Member): Destination | undefined {
    const { project, order } = this.surroundings;
    const way = new Set<Link>();
    const origin = project.originOf(link, member.name, way);
    const moved = this.leftovers.classAt(origin?.entry);
    if (!origin || moved?.name !== member.name || origin.module === importer) return undefined;
    const isErased = !order.loadedBy(importer).has(link) || !order.survives(importer, link, member);
    const isNeighbour = project.packages.of(origin.module.file) === project.packages.of(importer.file);
    const mayBeReplaced = [...way].flatMap((step) => project.targetOf(step) ?? []).some(this.replaceable);
    if (!isNeighbour || mayBeReplaced || !(isErased || !order.isInCycle(importer, link))) return undefined;
    const name = this.beyond(origin)?.name ?? origin.entry.name;
    return destinationAt(origin.module.file, name, false, moved);
  }

  /** What happens when a module is the first to load, in order. */
  private readonly effectsOf = memoize((start: Module): string => {
    const { project, order } = this.surroundings;
    const [entered, effects] = [new Set<Module>(), new Set<string>()];
    const enter = (module: Module): void => {
      entered.add(module);
      for (const link of [...order.loadedBy(module)].filter((at) => order.hasEffects(module, at))) {
        const target = project.targetOf(link);
        if (!target) effects.add(project.fileOf(link) ?? link.specifier.text);
        else if (!entered.has(target)) enter(target);
      }
      const runsCode = order.anatomyOf(module).effects.size > 0 || order.cycleOf(module) !== undefined;
      if (runsCode && !this.shims.has(module)) effects.add(module.file);
    };
    enter(start);
    return [...effects].join('\n');
  });
}
