import { ts } from 'ts-morph';
import { type Binding, isValue } from '../../../script/bindings.js';
import { isBuiltIn } from '../../../script/compiler.js';
import { type Link, localOf } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import type { Occurrence } from '../../../script/scopes.js';
import { isUnderWith } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import type { SourceReads } from '../source-reads.js';
import type { Arrangement } from './arrangement.js';
import { type DeclaredNames, firstOf, longerNamesFor } from './declared-names.js';
import type { Part } from './part.js';
import type { Unit } from './placement.js';
import type { Route } from './routes.js';

/** What a module's files call the classes that they import. A name is given only if nothing else in sight has it. */
export class LocalNames {
  private readonly taken: Set<string>;
  private readonly demand = new Map<string, Set<Unit>>();
  private readonly given = new Map<unknown, Map<unknown, string>>();
  private readonly imported = new Map<Binding, Unit>();

  constructor(
    private readonly arrangement: Arrangement,
    private readonly declared: DeclaredNames,
    routes: ReadonlyMap<Link, Route>,
    private readonly sourceReads: SourceReads,
  ) {
    const { module } = arrangement;
    this.taken = new Set(declared.all);
    for (const unit of arrangement.unitOf.values()) this.want(unit);
    for (const [link, { members, whole }] of routes) {
      const locals = [
        [link.holder, whole] as const,
        ...[...members].map(([member, to]) => [localOf(member), to] as const),
      ];
      for (const [local, destination] of link.form === 'export' ? [] : locals) {
        const binding = local && module.bindingOf(local);
        if (destination?.unit) this.want(destination.unit);
        // A name that the importer chose stays.
        if (binding?.from && destination?.unit?.name === binding.name && !this.isExportedAsIs(binding))
          this.imported.set(binding, destination.unit);
      }
    }
    for (const unit of this.imported.values()) this.forClass(unit);
  }

  /** Whether a named import of the file can serve for `namespace.Old_Name` too. */
  hasImportOf(unit: Unit): boolean {
    const serves = ([binding, imported]: [Binding, Unit]): boolean =>
      imported === unit && (!isValue(unit.binding) || !binding.declarations.some(ts.isTypeOnlyImportDeclaration));
    return !this.arrangement.move && [...this.imported].some(serves);
  }

  /** The name that stands for `namespace.Old_Name`. */
  forMember(unit: Unit, link: Link): string {
    return this.forClass(unit, this.hasImportOf(unit) ? undefined : link);
  }

  of(binding: Binding, part: Part): string {
    const { arrangement, declared } = this;
    const unit = arrangement.unitOf.get(binding);
    const isAtHome = arrangement.partOf(binding) === part;
    if (unit && isAtHome) return declared.of(binding);
    const foreign = unit ?? this.imported.get(binding);
    if (foreign) return this.forClass(foreign);
    const isDisplaced = !isAtHome && part.units.some((own) => declared.of(own.binding) === binding.name);
    return isDisplaced ? this.fresh(binding, `Base${binding.name}`) : binding.name;
  }

  /** @param user Tells apart several imports of one class that would be in one scope. */
  forClass(unit: Unit, user?: Link): string {
    return this.remember(unit, user, () => {
      if (!user && isSpelledInText(this.arrangement.module, this.sourceReads, unit.name)) return unit.name;
      const short = shortNameOf(unit);
      const isOwn = this.arrangement.unitOf.has(unit.binding);
      const isContested = (this.demand.get(short)?.size ?? 0) > 1 || /^[a-z]/.test(short);
      const isAvailable = isOwn && this.declared.of(unit.binding) === short ? this.isUnused(short) : this.isFree(short);
      return isAvailable && !isContested ? short : firstOf(longerNamesFor(unit), (name) => this.isFree(name));
    });
  }

  /** A new name that is like `wanted`, and the same for the same subject. */
  fresh(subject: unknown, wanted: string): string {
    return this.remember(subject, wanted, () => {
      let name = wanted;
      for (let number = 2; !this.isFree(name); number++) name = `${wanted}${number}`;
      return name;
    });
  }

  private remember(subject: unknown, key: unknown, choose: () => string): string {
    const names = this.given.get(subject) ?? new Map<unknown, string>();
    const name = names.get(key) ?? choose();
    this.given.set(subject, names.set(key, name));
    this.taken.add(name);
    return name;
  }

  private want(unit: Unit): void {
    this.demand.set(shortNameOf(unit), (this.demand.get(shortNameOf(unit)) ?? new Set<Unit>()).add(unit));
  }

  private isFree(name: string): boolean {
    return !this.taken.has(name) && this.isUnused(name);
  }

  private isUnused(name: string): boolean {
    const { scopes, spelledOutside } = this.arrangement.module;
    return (
      !isBuiltIn(name) &&
      !spelledOutside.has(name) &&
      scopes.named(name).every(({ node }) => isHarmlessEnumMember(node))
    );
  }

  /** `export const Old_Name = require(…)`. */
  private isExportedAsIs(binding: Binding): boolean {
    const entry = this.arrangement.module.exports.get(binding.name);
    return binding.pieces.some(({ statement }) => statement === entry?.node) && this.arrangement.module.isEsModule;
  }
}

/** A member hides other names only inside its enum, and there is none to hide among literals. */
function isHarmlessEnumMember(node: ts.Identifier): boolean {
  const member = node.parent;
  if (!ts.isEnumMember(member) || member.name !== node) return false;
  return member.parent.members.every(({ initializer }) => !initializer || ts.isLiteralExpression(initializer));
}

/** Whether something relies on how a name is spelled in a file. */
export function isSpelledInText(
  { evaluations, spelledOutside, scopes }: Module,
  reads: SourceReads,
  name: string,
): boolean {
  const isFixed = ({ node }: Occurrence): boolean => isUnderWith(node) || reads.placeOf(node) !== undefined;
  return evaluations.length > 0 || spelledOutside.has(name) || scopes.named(name).some(isFixed);
}
