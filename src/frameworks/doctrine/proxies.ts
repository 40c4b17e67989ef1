import type { NameRead } from '../../php/facts/facts.js';
import { type PhpFile, placeOf } from '../../php/facts/php-file.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf, callTaking } from '../../php/syntax/calls.js';
import type { Advice, Review, Subject } from '../advice.js';
import { descendantsOf } from '../lineage.js';
import { holdAll, ownCalls, subjectsAmong, subjectsGivenBy } from '../usage.js';
import { managedSubjects, type Mapped, markOf, targetOf } from './mapping.js';

/** These give the same for a proxy before and after. */
const SEES_THROUGH =
  /^(::getrealclass|->(getclassmetadata|getmetadatafor|getrepository|find|getreference|istransient))$/;

/** A lazy entity is of a generated subclass, such as `Proxies\__CG__\Acme_User`, whose name the helper does not know. */
export function* reviewProxies(review: Review, mapped: readonly Mapped[]): Generator<Advice> {
  const { program } = review;
  const proxied = proxiedSubjects(review, mapped);
  for (const file of proxied.length > 0 ? program.files.own : []) {
    for (const read of file.facts.nameReads.filter((each) => isUsedAsText(program, file, each))) {
      const sources = [...program.flow.classesNamedBy(file.nodeAt(read))].filter(({ isExact }) => !isExact);
      const isOpen = sources.some(({ type }) => type === undefined);
      const types = sources.flatMap(({ type }) => type ?? []);
      const mayBeRead = ({ from }: Subject): boolean =>
        isOpen || types.some((type) => program.classes.overlap(type, from));
      const reason = `${placeOf(file, read.start)} may read the class of one of Doctrine's proxies, which has the entity's name in it. Ask the entity manager for the name, with getClassMetadata(get_class($entity))->getName(), and run again.`;
      yield* holdAll(proxied.filter(mayBeRead), { code: 'orm-proxy', reason });
    }
  }
}

function proxiedSubjects(review: Review, mapped: readonly Mapped[]): Subject[] {
  const { program } = review;
  const targets = mapped.flatMap((owner) =>
    owner.fields.flatMap((field) => {
      const mark = markOf(field, 'ManyToOne', 'OneToOne');
      return program.classes.all((mark && targetOf(owner, field, mark)) ?? '');
    }),
  );
  // The class of an entity with subclasses is known only from its row, so that is loaded at once.
  const lazy = subjectsAmong(
    review,
    targets.filter((target) => descendantsOf(program, target).length === 0),
  );
  const references = ownCalls(program, 'getReference').map((call) => subjectsGivenBy(review, argumentsOf(call)[0]));
  const isLazy = (subject: Subject): boolean =>
    lazy.includes(subject) || references.some(({ known, isOpen }) => isOpen || known.includes(subject));
  return managedSubjects(review, mapped).filter(isLazy);
}

function isUsedAsText({ flow }: Program, file: PhpFile, read: NameRead): boolean {
  if ((read.kind !== 'value' && read.kind !== 'part') || !flow.readsName(file, read)) return false;
  const node = file.nodeAt(read);
  // A proxy's name equals no entity's, neither before nor after.
  const isCompared = /^[=!]==?$/.test(node.parent?.operator ?? '');
  return !isCompared && !SEES_THROUGH.test(calleeOf(callTaking(node)?.call) ?? '') && flow.useOf(file, read) === 'data';
}
