import { replace } from '../../changes/text-edits.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { Advice, NameAfter, PinEdit, Review } from '../advice.js';
import { addArguments, type Annotation, type Argument, argumentOf, withNested } from '../annotations.js';
import { descendantsOf } from '../lineage.js';
import { holdAll, subjectsAmong, subjectsGivenBy } from '../usage.js';
import {
  adaptMapping,
  isRenamed,
  kindOf,
  type Mapped,
  type Marked,
  markOf,
  placeOfMark,
  quoteFor,
  RELATIONS,
  resolveIn,
  targetKeyOf,
  targetOf,
} from './mapping.js';

/** The arguments that name classes, each with its place where it may go unnamed. */
const CLASS_ARGUMENTS: Record<string, [key: string, index?: number]> = {
  ...Object.fromEntries(RELATIONS.map((kind) => [kind, ['targetEntity', 0]])),
  Entity: ['repositoryClass', 0],
  MappedSuperclass: ['repositoryClass', 0],
  Embedded: ['class', 0],
  DiscriminatorMap: ['value', 0],
  EntityListeners: ['value', 0],
  CustomIdGenerator: ['class', 0],
  Column: ['enumType'],
  NamedNativeQuery: ['resultClass'],
  EntityResult: ['entityClass'],
};

/** Keeps each class name in a mapping pointing at its class, under its real name, which Doctrine compares. */
export function* reviewTargets(review: Review, mapped: readonly Mapped[]): Generator<Advice> {
  for (const owner of mapped) {
    // The namespace that counts is that of the entity, which may only inherit the mapping.
    const readers = [owner.member, ...descendantsOf(review.program, owner.member)];
    for (const mark of withNested([owner, ...owner.fields].flatMap(({ marks }) => marks))) {
      const [key, index] = CLASS_ARGUMENTS[kindOf(mark) ?? ''] ?? [];
      const given = key === undefined ? undefined : argumentOf(mark, key, index);
      const names = given && given.items.length > 0 ? given.items : given ? [given] : [];
      for (const name of names) yield* reviewName(review, mark, name, readers);
    }
    for (const field of owner.fields) yield* reviewTypedTarget(review, owner, field, readers);
  }
}

function reviewName(review: Review, mark: Annotation, given: Argument, readers: DeclaredClass[]): Advice[] {
  const { text } = given;
  const [owner] = readers;
  const written = mark.file.source.slice(given.start, given.end);
  if (!owner || /^(null|\[\]|\{\}|"__CLASS__")$/i.test(written)) return [];
  if (text === undefined) {
    const named = mark.group ? subjectsGivenBy(review, mark.file.nodeAt(given)).known : [];
    const reason = `${placeOfMark(mark)} gives Doctrine a class by a constant. Write the class there, and run again.`;
    return holdAll([...subjectsAmong(review, readers), ...named], { code: 'orm-mapping', reason });
  }
  const name = resolveIn(owner, text);
  const target = review.program.classes.find(name);
  const members = target ? [target, ...readers] : readers;
  return adaptMapping(review, { mark, what: 'target class', members }, (nameAfter): PinEdit[] => {
    if (!target || !isRenamed(target, nameAfter))
      return needsBackslash(text, readers, nameAfter) ? [replace(given, quoteFor(mark, `\\${name}`))] : [];
    const to = nameAfter(target);
    return [mark.group ? { ...replace(given, `\\${to}::class`), classes: [to] } : replace(given, quoteFor(mark, to))];
  });
}

/** A property's type stands in for a missing target, and is resolved in the same way. */
function reviewTypedTarget(review: Review, owner: Mapped, field: Marked, readers: DeclaredClass[]): Advice[] {
  const mark = markOf(field, 'ManyToOne', 'OneToOne', 'Embedded');
  const name = mark && !argumentOf(mark, targetKeyOf(mark), 0) ? targetOf(owner, field, mark) : undefined;
  if (!mark || name === undefined) return [];
  const target = review.program.classes.find(name);
  return adaptMapping(review, { mark, what: 'target class', members: readers }, (nameAfter) => {
    const isLost = needsBackslash(target ? nameAfter(target) : name, readers, nameAfter);
    return isLost ? [addArguments(mark, { [targetKeyOf(mark)]: quoteFor(mark, `\\${name}`) })] : [];
  });
}

function needsBackslash(name: string, readers: readonly DeclaredClass[], nameAfter: NameAfter): boolean {
  return !name.includes('\\') && readers.some((reader) => isRenamed(reader, nameAfter));
}
