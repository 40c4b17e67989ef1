import { memoizeByName } from '../../../../collections.js';
import type { ClassDeclaration } from '../../../../php/facts/facts.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { type DeclaredClass, methodOf } from '../../../../php/program/classes.js';
import { type Cargo, cargoOf } from '../../../../php/program/flow/cargo.js';
import { typesHeldBy } from '../../../../php/program/flow/parts.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import type { Store } from './stores.js';

/** A sign that objects of a class get to some place. */
export interface Evidence {
  name: string;
  /** Whether they are of that very class, and no subclass. */
  isExact?: boolean;
  isByPrefix?: boolean;
  site: Node;
  way?: string[];
}

/** The classes whose objects are seen to get to a store. */
export function storedBy({ site, value }: Store, codebase: Codebase): Evidence[] {
  return carriedTo(site, value, ['object'], codebase);
}

/** The same from a short search, which is enough for a finding. */
export function plainlyStoredBy({ site, value }: Store, { files, flow }: Codebase): Evidence[] {
  const near = flow.sourcesOf(value, { maxSteps: 1, trusts: () => false });
  const sources = [...near].filter(({ node }) => !files.isTest(fileOf(node).path));
  return sources.flatMap(({ kind, type, isExact }) => (kind === 'object' && type ? { name: type, isExact, site } : []));
}

/** The classes that a value at some site may carry in one of these forms. What comes from a test does not count. */
export function carriedTo(site: Node, value: Node, forms: readonly Cargo['form'][], { program }: Codebase): Evidence[] {
  return cargoOf(value, program).flatMap((cargo) => {
    const { type: name, isExact, isByPrefix, form, node } = cargo;
    if (name === undefined || !forms.includes(form) || program.files.isTest(fileOf(node).path)) return [];
    return { name, isExact, isByPrefix, site, way: trailOf(cargo).toReversed() };
  });
}

/** Finds all that is serialized along with some objects. */
export class Contents {
  constructor(private readonly codebase: Codebase) {}

  /** The classes whose name would be in the data: as that of an object, or in the key of a private property. */
  namedWith(evidence: readonly Evidence[]): Map<ClassDeclaration, Evidence> {
    const { classes } = this.codebase;
    const [named, seen] = [new Map<ClassDeclaration, Evidence>(), new Set<DeclaredClass | string>()];
    const queue = [...evidence];
    for (const each of queue) {
      for (const member of each.isExact ? classes.all(each.name) : classes.familyOf(each.name)) {
        if (seen.has(member)) continue;
        seen.add(member);
        const lineage = classes.lineageOf(member).members;
        if (refusesStorage(lineage)) continue;
        const owners = lineage.filter((part) => part === member || hasPrivateState(part, this.codebase));
        for (const { declaration } of owners) if (!named.has(declaration)) named.set(declaration, each);
        for (const name of lineage.flatMap(this.heldBy)) {
          if (!seen.has(name)) queue.push({ ...each, name, isExact: false });
          seen.add(name);
        }
      }
    }
    return named;
  }

  /** Whether an object of one type may hold one of another, by itself or by one of its parts. */
  mayHold(type: string, part: string): boolean {
    const parts = this.partsOf(type);
    return [...new Set([...parts, ...parts.flatMap(this.partsOf)])].some((each) => this.typesOf(part).has(each));
  }

  private readonly partsOf = memoizeByName((type) => {
    const { classes } = this.codebase;
    return [...new Set(classes.lineageOf(classes.find(type)).members.flatMap(this.heldBy))];
  });

  /** The types that an object of this one may have. */
  private readonly typesOf = memoizeByName((type) => {
    const { classes } = this.codebase;
    return new Set(
      classes.familyOf(type).flatMap(({ declaration }) => [declaration.name, ...classes.ancestorsOf(declaration)]),
    );
  });

  private readonly heldBy = (member: DeclaredClass): string[] => typesHeldBy(member, this.codebase.flow);
}

/** What a trait declares is filed under the name of the class that uses it. */
export function hasPrivateState({ declaration }: DeclaredClass, { classes }: Codebase): boolean {
  if (declaration.kind !== 'class') return false;
  const traits = declaration.traits.flatMap(classes.all).flatMap((trait) => classes.withAncestors(trait));
  return declaration.hasPrivateState || traits.some((trait) => trait.declaration.hasPrivateState);
}

/** A hook that only throws says that such objects are never stored. */
export function refusesStorage(lineage: readonly DeclaredClass[]): boolean {
  return ['__sleep', '__wakeup', '__serialize', '__unserialize'].some((name) => {
    const [first] = lineage.flatMap((part) => methodOf(part, name) ?? [])[0]?.field('body')?.children ?? [];
    return first?.children[0]?.type === 'throw_expression';
  });
}
