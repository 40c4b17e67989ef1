import type { PhpFile } from '../../php/facts/php-file.js';
import { shortNameOf } from '../../php/names.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { Advice, NameAfter, PinEdit, Review } from '../advice.js';
import { addAnnotations, addArguments, type Annotation, argumentOf, withNested } from '../annotations.js';
import type { SpareName } from '../framework.js';
import { descendantsOf } from '../lineage.js';
import { holdAll, subjectsAmong } from '../usage.js';
import { joinTableEdits, lacksJoinNames } from './join-tables.js';
import {
  adaptMapping,
  isManaged,
  isRenamed,
  kindOf,
  type Mapped,
  mappedIn,
  markOf,
  placeOfMark,
  quoteFor,
  siblingOf,
  targetOf,
} from './mapping.js';
import { type Naming, namingOf } from './naming.js';

/** Names that Doctrine derives at one annotation from those of some classes. */
interface Derived {
  mark: Annotation;
  what: string;
  members: DeclaredClass[];
  /** Absent where no one name can be written. */
  editsFor?: (naming: Naming) => PinEdit[];
}

/** Spells out the tables, columns and discriminator values that Doctrine would derive from a class's name. */
export function* reviewSchema(review: Review, mapped: readonly Mapped[]): Generator<Advice> {
  const derived = mapped.flatMap((each) => [...tableOf(review, each, mapped), ...joinTablesOf(review, each)]);
  for (const each of derived) {
    const { mark, what, members, editsFor } = each;
    const naming = namingOf(review.program);
    if ('table' in naming && editsFor) {
      const isNeeded = (nameAfter: NameAfter): boolean => members.some((member) => isRenamed(member, nameAfter));
      yield* adaptMapping(review, each, (nameAfter) => (isNeeded(nameAfter) ? editsFor(naming) : []));
    } else {
      const cause = 'cause' in naming ? `, and ${naming.cause}` : ` at ${placeOfMark(mark)}`;
      const reason = `Doctrine derives the ${what} from a class's name${cause}. Spell it out in the mapping, and run again.`;
      const hold = { code: 'orm-mapping', reason, way: [placeOfMark(mark)] };
      yield* holdAll(subjectsAmong(review, members), hold);
    }
  }
  for (const root of mapped) yield* pinDiscriminators(review, root, mapped);
}

function tableOf({ program }: Review, entity: Mapped, mapped: readonly Mapped[]): Derived[] {
  const [mark, table] = [markOf(entity, 'Entity'), markOf(entity, 'Table')];
  if (!mark || argumentOf(table, 'name', 0)) return [];
  const above = program.classes.lineageOf(entity.member).members.slice(1);
  const sharesTable = mapped.some((each) => above.includes(each.member) && inheritanceOf(each) === 'SINGLE_TABLE');
  const editsFor = (naming: Naming): PinEdit[] => {
    const name = quoteFor(mark, naming.table(entity.member.declaration.name));
    const added = `${siblingOf(mark, 'Table')}(name${mark.group ? ': ' : '='}${name})`;
    return [table ? addArguments(table, { name }) : addAnnotations(mark, [added])];
  };
  return sharesTable ? [] : [{ mark, what: 'table name', members: [entity.member], editsFor }];
}

function inheritanceOf(entity: Mapped): string | undefined {
  const mark = markOf(entity, 'InheritanceType');
  return mark && (argumentOf(mark, 'value', 0)?.text ?? 'JOINED');
}

function joinTablesOf({ program }: Review, owner: Mapped): Derived[] {
  const what = 'join table';
  const relations = owner.fields.flatMap((field): Derived[] => {
    const mark = markOf(field, 'ManyToMany');
    if (!mark || argumentOf(mark, 'mappedBy', 1) || !lacksJoinNames(field)) return [];
    const target = targetOf(owner, field, mark);
    const ends = [owner.member, ...program.classes.all(target ?? '')];
    // What a trait or a superclass maps may be named after each class that inherits it.
    if (target === undefined || !markOf(owner, 'Entity'))
      return [{ mark, what, members: [...ends, ...descendantsOf(program, owner.member)] }];
    const source = owner.member.declaration.name;
    return [{ mark, what, members: ends, editsFor: (naming) => joinTableEdits(field, mark, naming, source, target) }];
  });
  const overrides = withNested(owner.marks).filter(
    (mark) => kindOf(mark) === 'JoinTable' && lacksJoinNames({ marks: [mark], node: owner.node }),
  );
  const inherited = overrides.length > 0 ? program.classes.lineageOf(owner.member).members : [];
  const targets = inherited
    .flatMap(({ file }) => mappedIn(file))
    .flatMap((each) => each.fields.flatMap((field) => field.marks.map((mark) => targetOf(each, field, mark) ?? '')));
  const members = [...inherited, ...targets.flatMap(program.classes.all)];
  return [...relations, ...overrides.map((mark) => ({ mark, what, members }))];
}

/** The default map has every name that the files declare, so even the alias of a held class would get into it. */
function pinDiscriminators(review: Review, root: Mapped, mapped: readonly Mapped[]): Advice[] {
  const mark = markOf(root, 'InheritanceType');
  if (!mark || inheritanceOf(root) === 'NONE' || markOf(root, 'DiscriminatorMap')) return [];
  const family = review.program.classes.familyOf(root.member.declaration.name);
  const members = family.filter((member) => mapped.some((each) => each.member === member && isManaged(each)));
  return adaptMapping(review, { mark, what: 'discriminator map', members }, (nameAfter) => {
    const entries = members.map((member) => {
      const [value, name] = [quoteFor(mark, shortNameOf(member.declaration.name).toLowerCase()), nameAfter(member)];
      const isConstant = mark.group && name.includes('\\');
      const target = isConstant ? `\\${name}::class` : quoteFor(mark, name.includes('\\') ? name : `\\${name}`);
      return `${value} ${mark.group ? '=>' : '='} ${target}`;
    });
    const map = mark.group ? `[${entries.join(', ')}]` : `{${entries.join(', ')}}`;
    const classes = mark.group ? members.map(nameAfter).filter((name) => name.includes('\\')) : [];
    return [{ ...addAnnotations(mark, [`${siblingOf(mark, 'DiscriminatorMap')}(${map})`]), classes }];
  });
}

/** A table or a discriminator value may be named like a class, and must keep that name when the class loses it. */
export function schemaNamesIn(file: PhpFile): SpareName[] {
  const marks = mappedIn(file).flatMap((each) => withNested([each, ...each.fields].flatMap(({ marks }) => marks)));
  return marks.flatMap((mark) => {
    const kind = kindOf(mark) ?? '';
    if (/Table$|Column$/.test(kind)) return argumentOf(mark, 'name', 0) ?? [];
    const entries = kind === 'DiscriminatorMap' ? (mark.arguments[0]?.items ?? []) : [];
    return entries.flatMap(({ keySpan }) => keySpan ?? []);
  });
}
