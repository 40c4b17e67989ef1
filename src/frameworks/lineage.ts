import { spansIn } from '../changes/text-edits.js';
import { memoize } from '../collections.js';
import type { ClassDeclaration } from '../php/facts/facts.js';
import { isHelperCall } from '../php/facts/helper.js';
import { MENTION } from '../php/facts/mentions.js';
import { fileOf, placeOf } from '../php/facts/php-file.js';
import { foldCase } from '../php/names.js';
import { isSideFile } from '../php/php-files.js';
import { classAround, type DeclaredClass, methodOf, namesOf } from '../php/program/classes.js';
import { writeAt } from '../php/program/flow/places.js';
import type { Program } from '../php/program/program.js';
import { PROPERTY_ACCESS_TYPES } from '../php/syntax/node-types.js';
import type { Node } from '../php/syntax/tree.js';
import type { Advice, NewMember, Review, Subject } from './advice.js';

/** A property or a method, with the class that declares it. */
export interface Member {
  owner: DeclaredClass;
  node: Node;
}

export interface Property extends Member {
  /** Its default, unless that is null. */
  value: Node | undefined;
}

/** Whether a class extends, implements or uses one of these, however far up. They need not be installed. */
export function descendsFrom({ classes }: Program, { declaration }: DeclaredClass, ...bases: string[]): boolean {
  const keys = bases.map(foldCase);
  const isBase = (name: string): boolean => keys.includes(foldCase(name));
  return classes
    .ancestorsOf(declaration)
    .some((name) => isBase(name) || classes.all(name).flatMap(namesOf).some(isBase));
}

/**
 * Whether a class that the project ships extends one whose name has this form.
 * @param own The framework's own classes, which show no application.
 */
export function isBuiltOn({ files }: Program, base: RegExp, own?: RegExp): boolean {
  const isOnBase = ({ name, parent = '' }: ClassDeclaration): boolean => base.test(parent) && !own?.test(name);
  return files.own.some(({ path, facts }) => facts.classes.some(isOnBase) && !isSideFile(path));
}

/** Whether a string has the name of a constant, in its letter case, as a guard against direct requests does. */
export function spellsConstant({ files }: Program, name: string): boolean {
  const key = MENTION.string(name);
  return files.mentioning(key).some((file) => file.mentionsOf(key).some(({ text }) => text.includes(name)));
}

export function subjectsUnder({ program, subjects }: Review, ...bases: string[]): Subject[] {
  return subjects.filter((subject) => descendsFrom(program, subject, ...bases));
}

/** All that would inherit a pin, in own and foreign files, whether they move or not. */
export function descendantsOf({ classes }: Program, { declaration }: DeclaredClass): DeclaredClass[] {
  return classes.familyOf(declaration.name).filter((member) => member.declaration !== declaration);
}

/** Absent for a class that is not about to be renamed. One that is may still be held. */
export function subjectOf(review: Review, { declaration }: DeclaredClass): Subject | undefined {
  return subjectsByDeclaration(review.subjects).get(declaration);
}

const subjectsByDeclaration = memoize(
  (subjects: readonly Subject[]): Map<ClassDeclaration, Subject> =>
    new Map(subjects.map((subject) => [subject.declaration, subject])),
);

/** What `get_class()` gave for it before any migration. */
export function oldNameOf(program: Program, { declaration: { name } }: DeclaredClass): string {
  return oldNames(program).get(foldCase(name)) ?? name;
}

const oldNames = memoize(
  (program: Program) => new Map(program.legacy().entries.map(({ from, to }) => [foldCase(to), from])),
);

/** A property that the class declares itself. The name has no `$`. */
export function ownPropertyOf(owner: DeclaredClass, name: string): Property | undefined {
  const node = mentionsIn(owner, name).find((place) => !place.is(PROPERTY_ACCESS_TYPES));
  const value = node?.field('default_value');
  return node && { owner, node, value: value?.type === 'null' ? undefined : value };
}

/** The declaration of a property that counts for a class: its own, or else the nearest above it. */
export function findProperty({ classes }: Program, member: DeclaredClass, name: string): Property | undefined {
  return classes.lineageOf(member).members.flatMap((owner) => ownPropertyOf(owner, name) ?? [])[0];
}

/** The same for a method. */
export function findMethod({ classes }: Program, member: DeclaredClass, name: string): Member | undefined {
  const owner = classes.lineageOf(member).members.find((each) => methodOf(each, name));
  const node = owner && methodOf(owner, name);
  return owner && node && { owner, node };
}

/** The accesses by which a class's own methods write to a property of this name. */
export function writesIn(member: DeclaredClass, name: string): Node[] {
  return mentionsIn(member, name).filter((place) => place.is(PROPERTY_ACCESS_TYPES) && writeAt(place) !== undefined);
}

function mentionsIn({ file, declaration }: DeclaredClass, property: string): Node[] {
  return file.mentionsOf(MENTION.property(property)).filter((place) => classAround(file, place) === declaration);
}

/** Advice to add a member for the sake of `subject`, to that class unless another is given. */
export function pinMember(
  subject: Subject,
  what: string,
  kind: NewMember['kind'],
  lines: string[],
  of: DeclaredClass = subject,
): Advice {
  return { subject, kind: 'pin', what, change: { of, kind, lines } };
}

export function holdFor(subject: Subject, reason: string, way?: string[]): Advice {
  return { subject, kind: 'hold', hold: { code: 'name-read-outside', reason, way } };
}

/** As `path:line`. */
export function lineOf(node: Node): string {
  return placeOf(fileOf(node), node.start);
}

/** A method of a package that reads class names. */
export interface Reader {
  /** As `path:line`, or as `Class::method()` where the package is not installed. */
  place: string;
  /** Absent where the package is not installed, or is of a version without it. */
  node: Node | undefined;
  isInstalled: boolean;
  /** Whether it reads through the helper, or will after this run, so that a rename changes nothing for it. */
  getsOldNames: boolean;
}

export function readerOf({ classes, files }: Program, className: string, method: string): Reader {
  const owner = classes.find(className);
  const node = owner && methodOf(owner, method);
  const [read] = owner && node ? spansIn(node, owner.file.facts.nameReads) : [];
  const isHelped = node?.descendants('scoped_call_expression').some(isHelperCall) ?? false;
  return {
    place: owner && node ? placeOf(owner.file, (read ?? node).start) : `${className}::${method}()`,
    node,
    isInstalled: owner !== undefined,
    getsOldNames: isHelped || (owner !== undefined && files.isOwn(owner.file.path)),
  };
}

/** The first line of a method that overrides another, with the return type that the installed version declares. */
export function signatureOf(head: string, overridden: Node | undefined): string {
  const type = overridden?.field('return_type');
  return type ? `${head}: ${type.text}` : head;
}
