import { memoize } from '../../collections.js';
import { placeOf, type PhpFile } from '../../php/facts/php-file.js';
import { namespaceOf, qualify, quotePhp, shortNameOf } from '../../php/names.js';
import { classesIn, type DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { blockAt, importFor } from '../../php/scope.js';
import { classNamedBy } from '../../php/syntax/namespaces.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, NameAfter, PinEdit, Review, Subject } from '../advice.js';
import { type Annotation, annotationsOf, argumentOf } from '../annotations.js';
import { holdAll, subjectsAmong } from '../usage.js';

const NAMESPACE = 'Doctrine\\ORM\\Mapping';
/** Chooses the files to read. */
const MAY_BE_MAPPED = /Doctrine\\ORM|@(Entity|MappedSuperclass|Embedd|(One|Many)To|Column)/;
const FIELD_TYPES = ['property_declaration', 'property_promotion_parameter'];

/** A declaration with Doctrine's annotations or attributes. */
export interface Marked {
  node: Node;
  marks: Annotation[];
}

/** An entity, or a class or trait that maps some part of one. */
export interface Mapped extends Marked {
  member: DeclaredClass;
  fields: Marked[];
}

export function mappedClassesOf({ files }: Program): Mapped[] {
  return [...files.own, ...files.foreign].flatMap(mappedIn);
}

export const mappedIn = memoize((file: PhpFile): Mapped[] => {
  const marked = (node: Node): Marked => ({ node, marks: annotationsOf(node).filter(kindOf) });
  return (MAY_BE_MAPPED.test(file.source) ? classesIn(file) : []).flatMap((member) => {
    const own = marked(file.nodeAt(member.declaration));
    const fields = own.node.descendants(FIELD_TYPES, 'anonymous_class').map(marked);
    const isMapped = isManaged(own) || fields.some((field) => markOf(field, ...RELATIONS, 'Column', 'Embedded'));
    return isMapped ? { ...own, member, fields } : [];
  });
});

export const RELATIONS = ['ManyToOne', 'OneToOne', 'OneToMany', 'ManyToMany'];

/** Such as `Table`. The simple annotation reader knows these without an import. */
export function kindOf({ name, group }: Annotation): string | undefined {
  const isBare = !group && /^[A-Z]\w*$/.test(name);
  return isBare || namespaceOf(name) === NAMESPACE ? shortNameOf(name) : undefined;
}

export function markOf({ marks }: Marked, ...kinds: string[]): Annotation | undefined {
  return marks.find((mark) => kinds.includes(kindOf(mark) ?? ''));
}

/** Whether Doctrine keeps metadata for it. */
export function isManaged(marked: Marked): boolean {
  return markOf(marked, 'Entity', 'MappedSuperclass', 'Embeddable') !== undefined;
}

export function managedSubjects(review: Review, mapped: readonly Mapped[]): Subject[] {
  return subjectsAmong(
    review,
    mapped.filter(isManaged).map(({ member }) => member),
  );
}

/** How to write another of Doctrine's annotations next to this one. */
export function siblingOf({ file, written, start, name }: Annotation, kind: string): string {
  const block = blockAt(file.facts.blocks, start);
  const isBare = name === written && !name.includes('\\');
  if (isBare || (written.includes('\\') && importFor(written, block))) return written.replace(/\w+$/, kind);
  return importFor(kind, block)?.name === qualify(NAMESPACE, kind) ? kind : `\\${NAMESPACE}\\${kind}`;
}

export function quoteFor({ group }: Annotation, text: string): string {
  return group ? quotePhp(text) : `"${text}"`;
}

/** Doctrine looks for a name without a backslash in the entity's namespace. It knows no imports. */
export function resolveIn({ declaration }: DeclaredClass, name: string): string {
  return name.includes('\\') ? name.replace(/^\\/, '') : qualify(namespaceOf(declaration.name), name);
}

/** The class at the other end of a relation, or of an embedded object. */
export function targetOf({ member }: Mapped, { node }: Marked, mark: Annotation): string | undefined {
  const given = argumentOf(mark, targetKeyOf(mark), 0);
  const name = given
    ? given.text
    : classNamedBy(node.field('type')?.descendants('named_type')[0] ?? node.field('type'));
  return name && resolveIn(member, name);
}

export function targetKeyOf(mark: Annotation): string {
  return kindOf(mark) === 'Embedded' ? 'class' : 'targetEntity';
}

export function placeOfMark({ file, start }: Annotation): string {
  return placeOf(file, start);
}

/** Edits at an annotation for the sake of some classes, which are held if its file may not be edited. */
export function adaptMapping(
  review: Review,
  { mark, what, members }: { mark: Annotation; what: string; members: readonly DeclaredClass[] },
  editsFor: (nameAfter: NameAfter) => PinEdit[],
): Advice[] {
  const { file } = mark;
  const subjects = subjectsAmong(review, members);
  if (!review.program.files.isOwn(file.path)) {
    const reason = `${placeOfMark(mark)} leaves Doctrine's ${what} to a class name, and that file may not be edited.`;
    return holdAll(subjects, { code: 'orm-mapping', reason, withoutAlias: true });
  }
  const changes = (nameAfter: NameAfter): { file: PhpFile; edit: PinEdit }[] =>
    editsFor(nameAfter).map((edit) => ({ file, edit }));
  return subjects.slice(0, 1).map((subject) => ({ subject, kind: 'adapt', what, changes }));
}

export function isRenamed(member: DeclaredClass, nameAfter: NameAfter): boolean {
  return nameAfter(member) !== member.declaration.name;
}
