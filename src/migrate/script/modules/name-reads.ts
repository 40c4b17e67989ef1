import { ts } from 'ts-morph';
import { lineAt } from '../../../changes/text-edits.js';
import { groupBy, lazy } from '../../../collections.js';
import type { Claim } from '../../../frameworks/class-tool.js';
import { CLASS_TOOLS, someTool } from '../../../frameworks/script-classes.js';
import { type Binding, callableOf } from '../../../script/bindings.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { hasModifier, lineOf } from '../../../script/syntax.js';
import type { PathUse } from '../../../script/tools/tool.js';
import { type Hold, shortNameOf } from '../classes.js';
import { type Ancestry, baseOf } from './ancestry.js';
import { handedPathsIn } from './handed-paths.js';
import { type ClassUse, NameSightings, type Sighting } from './name-sightings.js';
import type { Unit } from './placement.js';
import { printedNamesIn } from './snapshots.js';

/** A class with its old name, whatever it is called now. */
export interface NamedClass {
  module: Module;
  binding: Binding;
  name: string;
  /** For a class that is known to have that name, though it does not take it from the binding. */
  declaration?: ts.Node;
}

/** Why a class must go on answering to its old name. */
export interface NameReason {
  file: string;
  line: number;
  /** A sentence without its full stop. */
  what: string;
  /** The name is known to be stored. Otherwise it may only be read. */
  isCertain: boolean;
  /** In a snapshot: where the name stands in the text. */
  offset?: number;
}

/** Tells which classes need their old `.name`, and why. */
export class NameReads {
  private readonly sightings: NameSightings;
  private readonly claims = new Map<Binding, Claim | undefined>();
  private readonly printedNames = lazy(() => printedNamesIn(this.project));
  private readonly handedPaths = lazy(() => handedPathsIn(this.project));
  private readonly shortNames: Map<Binding, string>;

  /** @param units The classes that are about to be renamed. */
  constructor(
    private readonly project: ScriptProject,
    private readonly ancestry: Ancestry,
    units: readonly Unit[] = [],
    otherUses: readonly ClassUse[] = [],
  ) {
    this.sightings = new NameSightings(project, otherUses);
    this.shortNames = new Map(units.map((unit) => [unit.binding, shortNameOf(unit)]));
  }

  /** Whether it needs the name although the edits of `claimOn` are made. */
  matters(subject: NamedClass): boolean {
    return !this.reasons(subject, true).next().done;
  }

  /** For the code as it stands. */
  reasonsFor(subject: NamedClass): NameReason[] {
    return [...this.reasons(subject, false)];
  }

  /** What a known package derives from the name, and the edits that spell it out. */
  claimOn({ module, binding, name }: NamedClass): Claim | undefined {
    const declaration = callableOf(binding);
    if (!declaration || !ts.isClassLike(declaration) || this.claims.has(binding)) return this.claims.get(binding);
    const subject = {
      project: this.project,
      module,
      declaration,
      name,
      hasNamesake: (this.classesByShortName().get(this.shortNames.get(binding) ?? binding.name)?.length ?? 0) > 1,
      hasRelatives: this.ancestry.hasRelatives(binding),
    };
    this.claims.set(
      binding,
      Object.values(CLASS_TOOLS)
        .map((tool) => tool.claim?.(subject))
        .find(Boolean),
    );
    return this.claims.get(binding);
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

  private readonly classesByShortName = lazy(() => {
    const bindings = [...this.project.modules.values()].flatMap((module) => [...module.bindings.values()]);
    const classes = bindings.filter(({ declarations }) => declarations.some(ts.isClassLike));
    return groupBy(classes, (binding) => this.shortNames.get(binding) ?? binding.name);
  });

  private *reasons(subject: NamedClass, isEdited: boolean): Generator<NameReason> {
    const { module, binding, name } = subject;
    const declaration = callableOf(binding) ?? subject.declaration;
    if (!declaration || (ts.isClassLike(declaration) && declaration.members.some(isStaticName))) return;
    const own = (what: string): NameReason => ({ file: module.file, line: lineOf(declaration), what, isCertain: true });
    const claim = this.claimOn(subject);
    if (claim && !(claim.isEnough && (isEdited || claim.edits.length === 0))) yield own(claim.what);
    if (!claim && ts.isClassLike(declaration) && someTool('recordsClassesIn', module.file))
      yield own('A tool may record under this name that the class has run');
    if (!claim) yield* this.loadersOf(subject);
    for (const { file, offset } of this.printedNames().get(name) ?? []) {
      const line = lineAt(this.project.host.textOf(file), offset);
      yield { file, line, offset, what: 'A test expects this name to be printed', isCertain: true };
    }
    for (const { module: place, node, via, what } of this.sightingsOf(binding)) {
      const isAnswered = claim && (claim.packages.test(via ?? '') || claim.takes(node));
      if (!isAnswered) yield { file: place.file, line: lineOf(node), what, isCertain: false };
    }
    if (this.sightings.unparsedReader)
      yield { ...this.sightings.unparsedReader, what: "This reads the name of an object's class", isCertain: false };
  }

  private *loadersOf({ module, binding }: NamedClass): Generator<NameReason> {
    if (![...module.exports.values()].some((entry) => entry.binding === binding)) return;
    const loader = loaderOf(this.project, module);
    if (loader) {
      const what = `This ${loader.what}, and the names of their classes may be read`;
      yield { file: loader.file, line: loader.line, what, isCertain: false };
    }
    for (const { module: place, node, via } of this.handedPaths().filter(({ mayLoad }) => mayLoad(module.file))) {
      const what = `This gives ${via} a path from which it may load the class, and read its name`;
      yield { file: place.file, line: lineOf(node), what, isCertain: false };
    }
  }

  private *sightingsOf(binding: Binding): Generator<Sighting> {
    const { read, passed, readingBases, anyObject, readsSomeName } = this.sightings;
    yield* read.get(binding) ?? [];
    // An ORM's base class, for one, makes a table's name from that of its subclass.
    for (const footing of this.ancestry.footingsOf(binding))
      yield { ...footing, what: `The class is built on ${footing.via ?? 'outside code'}, which may read its name` };
    if (readsSomeName) yield* passed.get(binding) ?? [];
    if (anyObject) yield anyObject;
    for (const ancestor of readingBases.size > 0 ? this.ancestry.lineageOf(binding) : []) {
      // A mixin or a prototype chain can lead to any class.
      const [reader] = mayInherit(ancestor) ? readingBases.values() : [readingBases.get(ancestor)];
      if (reader) yield reader;
    }
  }
}

/** The glob or folder loader that loads a module. */
export function loaderOf({ tools }: ScriptProject, { file }: Module): PathUse | undefined {
  return tools.uses.find((use) => use.effect === 'loads' && tools.applies(use, file));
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
