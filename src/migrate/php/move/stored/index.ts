import type { Finding } from '../../../../changes/plan.js';
import { memoize } from '../../../../collections.js';
import type { Advice, Hold, Subject } from '../../../../frameworks/advice.js';
import { lineOf, pinMember, subjectOf } from '../../../../frameworks/lineage.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { isErrorName } from '../../../../php/names.js';
import { type DeclaredClass, methodOf } from '../../../../php/program/classes.js';
import type { Codebase } from '../../codebase.js';
import { findingAt, findingOn } from '../../migration.js';
import { FIRST_WITH_UNSERIALIZE } from '../../php-version.js';
import type { CodebaseReview } from '../review.js';
import { Escapes } from './escapes.js';
import { hasPrivateState } from './evidence.js';
import { REPAIR_LINES, restorerOf } from './repair.js';
import { type ByClass, Signs } from './signs.js';

const WAY_OUT = 'Make them protected, and run again once the stored objects are renewed.';
const UNREPAIRED = 'Stored objects would lose their private properties, and cannot be repaired:';

/** `%` stands for the line. */
const REASONS = {
  hashed:
    '% takes a hash of serialized objects, which would change with the name of their class. Hand it an array or a key of your own instead.',
  allowed:
    '% unserializes only the classes on a list, and its data would have either name. Store arrays there instead.',
  flag: `--stored says that its objects are stored, with their private properties. ${WAY_OUT}`,
  spelled: `% spells out the key of a private property, which has the name of its class. ${WAY_OUT}`,
  listed: `${UNREPAIRED} % lists their methods, and would find one more. ${WAY_OUT}`,
  early: `${UNREPAIRED} % uses them before __unserialize() would have run. ${WAY_OUT}`,
  oldPhp:
    '% stores objects, which would lose their private properties before PHP 7.4. If you run a later one, say so with --php.',
};
const NEW_NAMES =
  'Objects that are stored here get their new class names. Code without this migration, on another server or after an undo, cannot read them.';
const OPEN_LIST =
  'This lists the methods of a class that cannot be traced. One with private properties now has __unserialize() too. If that matters here, skip that name.';
const OLD_PHP =
  "Stored objects are repaired by __unserialize(), which needs PHP 7.4. On older PHP, only the project's own unserialize() calls repair them; --stored holds a class instead.";

/** PHP writes a class's name into stored data: for each object, and in the key of each private property. */
export function reviewStoredObjects(review: CodebaseReview): Iterable<Advice> {
  return review.options.aliasOnly ? [] : new StoredObjects(review).advise();
}

class StoredObjects {
  private readonly codebase: Codebase;
  private readonly signs: Signs;
  private readonly escapes: Escapes;
  private readonly isOldPhp: boolean;

  constructor(private readonly review: CodebaseReview) {
    this.codebase = review.codebase;
    this.signs = new Signs(this.codebase, review.options.stored);
    this.escapes = new Escapes(this.codebase);
    this.isOldPhp = review.php < FIRST_WITH_UNSERIALIZE;
  }

  /** A held class is advised on too, since the user may overrule the hold. */
  *advise(): Generator<Advice> {
    let findings: Finding[] | undefined;
    for (const subject of this.review.subjects) {
      for (const hold of this.holdsOf(subject)) yield { subject, kind: 'hold', hold };
      const site = this.signs.plainlyStored().get(subject.declaration)?.site;
      if (site)
        yield { subject, kind: 'note', finding: findingAt('stored-new-name', fileOf(site), site.start, NEW_NAMES) };
      if (!this.needsRepair(subject) || this.obstacleOf(subject) !== undefined) continue;
      yield pinMember(subject, 'repair of stored objects', 'method', REPAIR_LINES, this.topmostRepaired(subject));
      if (this.holdsOf(subject).length > 0) continue;
      findings ??= this.findingsOnRepairs(subject);
      for (const finding of findings) yield { subject, kind: 'note', finding };
    }
  }

  private findingsOnRepairs(first: Subject): Finding[] {
    const lists = this.signs
      .openMethodLists()
      .map((call) => findingAt('method-list-grows', fileOf(call), call.start, OPEN_LIST));
    return this.isOldPhp ? [findingOn('stored-on-old-php', first, OLD_PHP), ...lists] : lists;
  }

  private readonly holdsOf = memoize((subject: Subject): Hold[] => {
    const { signs } = this;
    const holds: Hold[] = [];
    const check = (reason: string, found: ByClass, members: readonly DeclaredClass[] = [subject]): void => {
      const [evidence] = members.flatMap(({ declaration }) => found.get(declaration) ?? []);
      if (evidence)
        holds.push(
          holdFor(
            reason.replace('%', () => lineOf(evidence.site)),
            evidence.way,
          ),
        );
    };
    check(REASONS.hashed, signs.hashed());
    check(REASONS.allowed, signs.allowedByList());
    if (!hasPrivateState(subject, this.codebase)) return holds;
    check(REASONS.flag, signs.namedByFlag());
    check(REASONS.spelled, signs.spelledOut());
    if (!this.needsRepair(subject)) return holds;

    const obstacle = this.obstacleOf(subject);
    if (obstacle !== undefined) holds.push(holdFor(`${UNREPAIRED} ${obstacle}. ${WAY_OUT}`));
    check(REASONS.listed, signs.withListedMethods(), this.familyOf(subject));
    check(REASONS.early, signs.readEarly(), this.familyOf(subject));
    if (this.isOldPhp) check(REASONS.oldPhp, signs.storedByOthers());
    return holds;
  });

  /** Private state counts as stored unless flow shows that it never is. For tests and exceptions it is the other way round. */
  private readonly needsRepair = memoize((subject: Subject): boolean => {
    const { declaration, file } = subject;
    if (!hasPrivateState(subject, this.codebase)) return false;
    const family = this.familyOf(subject);
    if (family.every((member) => this.restorerOf(member) === 'nobody-needs-to')) return false;
    if (family.some((member) => methodOf(member, '__sleep') ?? methodOf(member, '__wakeup'))) return true;
    if (this.signs.plainlyStored().has(declaration)) return true;
    if (this.codebase.files.isTest(file.path)) return false;
    if (this.review.options.newNamesIn?.includes('stored')) return this.signs.storedByAnyone().has(declaration);
    const isException = this.codebase.classes.ancestorsOf(declaration).some(isErrorName);
    return isException ? family.some((member) => this.escapes.isKept(member)) : !this.escapes.isNeverStored(subject);
  });

  private obstacleOf(subject: Subject): string | undefined {
    return this.familyOf(subject)
      .map(this.restorerOf)
      .find((each) => typeof each === 'object')?.obstacle;
  }

  /** One method serves a class and all below it. */
  private topmostRepaired(subject: Subject): DeclaredClass {
    const { members } = this.codebase.classes.lineageOf(subject);
    const above = members.flatMap((member) => subjectOf(this.review, member) ?? []);
    return above.findLast((each) => this.needsRepair(each) && this.holdsOf(each).length === 0) ?? subject;
  }

  /** Where a name is declared twice, the other class is no relative. */
  private familyOf({ declaration }: Subject): DeclaredClass[] {
    const family = this.codebase.classes.familyOf(declaration.name);
    return family.filter(
      (member) => member.declaration === declaration || member.declaration.name !== declaration.name,
    );
  }

  private readonly restorerOf = memoize((member: DeclaredClass) => restorerOf(member, this.codebase, this.review.php));
}

function holdFor(reason: string, way?: string[]): Hold {
  return { code: 'stored-object', reason, way };
}
