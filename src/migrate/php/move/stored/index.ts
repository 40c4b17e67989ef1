import type { Finding } from '../../../../changes/plan.js';
import { groupBy, lazy, memoize } from '../../../../collections.js';
import type { Advice, Hold, Subject } from '../../../../frameworks/advice.js';
import { pinMember, subjectOf } from '../../../../frameworks/lineage.js';
import type { ClassDeclaration } from '../../../../php/facts/facts.js';
import { isTestFile } from '../../../../php/php-files.js';
import type { DeclaredClass } from '../../../../php/program/classes.js';
import type { Codebase } from '../../codebase.js';
import { findingOn } from '../../migration.js';
import { FIRST_WITH_UNSERIALIZE } from '../../php-version.js';
import type { CodebaseReview } from '../review.js';
import { namedByFlag, spellingKeys, withHooks } from './declared.js';
import { readEarly } from './early-reads.js';
import { Escapes } from './escapes.js';
import { Contents, type Evidence, hasPrivateState, storedBy } from './evidence.js';
import { allowedByList, fingerprinted } from './foreign-data.js';
import { withListedMethods } from './method-lists.js';
import { REPAIR_LINE, restorerOf } from './repair.js';
import { type Store, storesIn } from './stores.js';

type Signs = ReadonlyMap<ClassDeclaration, Evidence>;

const WAY_OUT = 'Make them protected, and run again once the stored objects are renewed.';

/** PHP writes a class's name into stored data: for each object, and in the key of each private property. */
export function reviewStoredObjects(review: CodebaseReview): Iterable<Advice> {
  return review.options.aliasOnly ? [] : new StoredObjects(review).advise();
}

class StoredObjects {
  private readonly codebase: Codebase;
  private readonly contents: Contents;
  private readonly escapes: Escapes;

  constructor(private readonly review: CodebaseReview) {
    this.codebase = review.codebase;
    this.contents = new Contents(this.codebase);
    this.escapes = new Escapes(this.codebase);
  }

  *advise(): Generator<Advice> {
    let first: Subject | undefined;
    for (const subject of this.review.subjects) {
      const hold = this.holdOfName(subject) ?? this.holdOfState(subject);
      if (hold) {
        yield { subject, kind: 'hold', hold };
        continue;
      }
      const stored = this.storedByOthers().get(subject.declaration);
      if (stored) yield { subject, kind: 'note', finding: newNameFinding(stored) };
      if (!this.needsRepair(subject)) continue;
      yield pinMember(subject, 'repair of stored objects', 'method', [REPAIR_LINE], this.topmostRepaired(subject));
      if (this.review.php >= FIRST_WITH_UNSERIALIZE) continue;
      const message = `Stored objects are repaired by __unserialize(), which needs PHP 7.4. On older PHP, only the project's own unserialize() calls repair them; --stored holds a class instead.`;
      yield { subject, kind: 'note', finding: findingOn('stored-on-old-php', (first ??= subject), message) };
    }
  }

  private holdOfName({ declaration }: Subject): Hold | undefined {
    return (
      holdFor(
        this.hashed().get(declaration),
        (place) =>
          `${place} takes a hash of serialized objects, which would change with the name of their class. Hash a key of your own instead, or move the call into your code.`,
      ) ??
      holdFor(
        this.allowed().get(declaration),
        (place) =>
          `${place} unserializes only the classes on a list, and its data would have either name. Store arrays there instead.`,
      )
    );
  }

  private readonly holdOfState = memoize((subject: Subject): Hold | undefined => {
    const { declaration } = subject;
    if (!hasPrivateState(subject, this.codebase)) return undefined;
    const isOld = this.review.php < FIRST_WITH_UNSERIALIZE;
    const asked = this.asked().has(declaration)
      ? `--stored says that its objects are stored, with their private properties. ${WAY_OUT}`
      : undefined;
    if (asked) return { code: 'stored-object', reason: asked };
    const spelled = holdFor(
      this.spelled().get(declaration),
      (place) => `${place} spells out the key of a private property, which has the name of its class. ${WAY_OUT}`,
    );
    if (spelled || !this.needsRepair(subject)) return spelled;

    const unrepaired = (cause: string): string =>
      `Stored objects would lose their private properties, and cannot be repaired: ${cause}. ${WAY_OUT}`;
    const family = this.codebase.classes.familyOf(declaration.name);
    const [obstacle] = family.map(this.restorerOf).flatMap((each) => (typeof each === 'object' ? each.obstacle : []));
    if (obstacle !== undefined) return { code: 'stored-object', reason: unrepaired(obstacle) };
    return (
      holdFor(this.among(family, this.listed()), (place) =>
        unrepaired(`${place} lists their methods, and would find one more`),
      ) ??
      holdFor(this.among(family, this.readEarly()), (place) =>
        unrepaired(`${place} uses them before __unserialize() would run`),
      ) ??
      holdFor(
        isOld ? this.storedByOthers().get(declaration) : undefined,
        (place) =>
          `${place} stores objects, which would lose their private properties before PHP 7.4. If you run a later one, say so with --php.`,
      )
    );
  });

  /** Private state counts as stored unless flow shows that it never is. For tests and exceptions it is the other way round. */
  private readonly needsRepair = memoize((subject: Subject): boolean => {
    const { declaration, file } = subject;
    if (!hasPrivateState(subject, this.codebase)) return false;
    const family = this.codebase.classes.familyOf(declaration.name);
    if (family.every((member) => this.restorerOf(member) === 'nobody-needs-to')) return false;
    if (this.storedByAnyone().has(declaration)) return true;
    if (isTestFile(file.path)) return false;
    const isException = this.codebase.classes
      .ancestorsOf(declaration)
      .some((name) => /(Exception|^Error)$/i.test(name));
    return isException
      ? family.some((member) => this.escapes.reaches(member, ['storage']))
      : !this.escapes.isNeverStored(subject);
  });

  /** One method serves a class and all below it. */
  private topmostRepaired(subject: Subject): DeclaredClass {
    const above = this.codebase.classes
      .lineageOf(subject)
      .members.flatMap((each) => subjectOf(this.review, each) ?? []);
    return above.findLast((each) => this.needsRepair(each) && !this.holdOfState(each)) ?? subject;
  }

  private among(family: readonly DeclaredClass[], signs: Signs): Evidence | undefined {
    return family.flatMap(({ declaration }) => signs.get(declaration) ?? [])[0];
  }

  private classesOf(evidence: readonly Evidence[]): Signs {
    const { classes } = this.codebase;
    const pairs = evidence.flatMap((each) =>
      (each.isExact ? classes.all(each.name) : classes.familyOf(each.name)).map(
        ({ declaration }) => [declaration, each] as const,
      ),
    );
    return new Map(pairs.toReversed());
  }

  private readonly restorerOf = memoize((member: DeclaredClass) => restorerOf(member, this.codebase, this.review.php));
  private readonly stores = lazy(() => {
    const { own, foreign } = this.codebase;
    return groupBy(
      [...own, ...foreign].flatMap((file) => storesIn(file, this.codebase)),
      ({ isOurs }) => isOurs,
    );
  });
  private readonly storedBy = memoize((stores: Store[]) => stores.flatMap((store) => storedBy(store, this.codebase)));
  private readonly storedByOthers = lazy(() => this.contents.namedWith(this.storedBy(this.stores().get(false) ?? [])));
  private readonly storedByAnyone = lazy(() =>
    this.contents.namedWith([
      ...[...this.stores().values()].flatMap(this.storedBy),
      ...this.codebase.own.flatMap(withHooks),
    ]),
  );
  private readonly asked = lazy(() =>
    this.contents.namedWith(namedByFlag(this.review.options.stored ?? [], this.codebase)),
  );
  private readonly spelled = lazy(() => {
    const { own, classes } = this.codebase;
    const withParents = (each: Evidence): Evidence[] =>
      classes
        .lineageOf(classes.find(each.name))
        .members.map(({ declaration: { name } }) => ({ ...each, name, isExact: true }));
    return this.classesOf(own.flatMap(spellingKeys).flatMap(withParents));
  });
  private readonly hashed = lazy(() => this.contents.namedWith(fingerprinted(this.codebase)));
  private readonly allowed = lazy(() => this.contents.namedWith(allowedByList(this.codebase)));
  private readonly listed = lazy(() => this.classesOf(withListedMethods(this.codebase)));
  private readonly readEarly = lazy(() => this.classesOf(readEarly(this.codebase, this.contents)));
}

function holdFor(evidence: Evidence | undefined, reasonAt: (place: string) => string): Hold | undefined {
  return evidence && { code: 'stored-object', reason: reasonAt(evidence.place), way: evidence.way };
}

function newNameFinding({ place }: Evidence): Finding {
  const [, file = '', line] = /^(.*):(\d+)$/s.exec(place) ?? [];
  const message =
    'Objects that are stored here from now on have their new class names. Code without this migration, on another server or after an undo, cannot read them.';
  return { code: 'stored-new-name', file, line: Number(line), message };
}
