import { replace } from '../changes/text-edits.js';
import { MENTION } from '../php/facts/mentions.js';
import { quotePhp } from '../php/names.js';
import { type DeclaredClass, methodOf } from '../php/program/classes.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import { wordOf } from '../php/syntax/nodes.js';
import { stringValueOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { assignmentTo, parameterFor } from '../php/syntax/variables.js';
import type { Advice, FileEdit, NewMember, Review, Subject } from './advice.js';
import {
  descendantsOf,
  descendsFrom,
  findProperty,
  holdFor,
  lineOf,
  oldNameOf,
  readerOf,
  signatureOf,
  subjectsUnder,
} from './lineage.js';

/** Something that a package's base class makes of `get_class($this)`, unless a subclass spells it out. */
export interface Derivation {
  /** Such as `table name`. */
  what: string;
  base: string;
  method: string;
  /** The methods that lead to that one, in which a subclass may have set the property by then. */
  callers?: string[];
  /** Where only some descendants of `base` come to use it. */
  appliesTo?: (member: DeclaredClass) => boolean;
  derive: (className: string) => string;
  /** The property that the method prefers. It is the pin, unless `override` gives one. */
  property?: string;
  /** The head and the one statement of a method to put in its place, given the value as PHP. */
  override?: (value: string, member: DeclaredClass) => [head: string, statement: string] | undefined;
}

/** Whether a class comes by the value through its name, or the code that makes this hard to tell. */
type Standing = 'derives' | 'settled' | Node;

/** Pins a derived value in each class whose rename would change it, and in the subclasses that would inherit the pin. */
export function* pinDerived(review: Review, derivation: Derivation): Generator<Advice> {
  const { program } = review;
  const { what, base, method, derive, appliesTo } = derivation;
  const usesIt = (member: DeclaredClass): boolean => !member.declaration.isAbstract && (appliesTo?.(member) ?? true);
  const subjects = subjectsUnder(review, base).filter(usesIt);
  if (subjects.length === 0) return;
  const reader = readerOf(program, base, method);
  if (reader.getsOldNames || (reader.isInstalled && !reader.node)) return;
  const valueOf = (member: DeclaredClass): string => derive(oldNameOf(program, member));
  const standing = (member: DeclaredClass): Standing => standingOf(program, member, derivation);
  const cause = `${reader.place} makes a ${what} of its name`;

  function* pin(subject: Subject, member: DeclaredClass): Generator<Advice> {
    const state = standing(member);
    if (state === 'settled') return;
    if (state !== 'derives') {
      yield holdFor(subject, `${cause}, and ${lineOf(state)} has a hand in that. Spell the ${what} out there.`);
    } else if (!program.files.isOwn(member.file.path)) {
      const heir = `${member.declaration.name} in ${member.file.path}, which may not be edited`;
      yield holdFor(subject, `${cause}. Spelled out, it would pass to ${heir}. Give that class a ${what} of its own.`);
    } else {
      yield {
        subject,
        kind: 'pin',
        what,
        change: changeFor(program, member, valueOf(member), derivation, reader.node),
      };
    }
  }

  for (const subject of subjects) {
    if (derive(subject.to) === valueOf(subject) || standing(subject) === 'settled') continue;
    const heirs = descendantsOf(program, subject).filter((heir) => usesIt(heir) && valueOf(heir) !== valueOf(subject));
    for (const member of [subject, ...heirs]) yield* pin(subject, member);
  }
}

function standingOf(program: Program, member: DeclaredClass, derivation: Derivation): Standing {
  const { base, method, property, callers = [] } = derivation;
  const declared = property === undefined ? undefined : findProperty(program, member, property);
  if (declared?.value && stringValueOf(declared.value) !== '') return 'settled';
  // PHP refuses a property that differs from a trait's.
  if (declared?.owner.declaration.kind === 'trait' && member.declaration.traits.length > 0) return declared.node;
  const { members } = program.classes.lineageOf(member);
  const isBelowBase = (each: DeclaredClass): boolean =>
    each.declaration.kind === 'trait' || descendsFrom(program, each, base);
  for (const name of [...callers, method]) {
    for (const owner of members.filter(isBelowBase)) {
      const node = methodOf(owner, name);
      if (!node) continue;
      const call = parentCallIn(node, name);
      if (!call && name === method) return 'settled';
      if (name === method && derivation.override?.('', member)) return node;
      const accesses = owner.file.mentionsOf(MENTION.property(property ?? ''));
      const early = accesses.filter(({ start }) => start > node.start && start < (call ?? node).end);
      if (early.some((access) => settles(access, node))) return 'settled';
      // A pin would change what this reads.
      const read = early.find((access) => !assignmentTo(access));
      if (read) return read;
      if (!call) break;
    }
  }
  return 'derives';
}

function parentCallIn(method: Node, name: string): Node | undefined {
  const isIt = (call: Node): boolean =>
    wordOf(call.field('scope')) === 'parent' && calleeOf(call) === `::${name.toLowerCase()}`;
  return method.descendants('scoped_call_expression').find(isIt);
}

/** Whether an access gives the property a value each time the method runs, or each time that it has none. */
function settles(access: Node, method: Node): boolean {
  const assignment = assignmentTo(access);
  const right = assignment?.field('right');
  if (!assignment || !right) return false;
  // An argument may be empty.
  if ([right, ...right.descendants('variable_name')].some(parameterFor)) return false;
  const branch = assignment.closest(['if_statement', 'switch_statement', 'foreach_statement']);
  if (!branch || branch.start < method.start) return true;
  const test =
    branch
      .field('condition')
      ?.text.replace(access.text, '')
      .replace(/[\s()]/g, '') ?? '';
  return branch.parent === method.field('body') && EMPTINESS_TESTS.includes(test.toLowerCase());
}

/** Without the property, spaces and brackets. */
const EMPTINESS_TESTS = ['!', 'empty', '!isset', 'is_null', 'null===', 'null==', '===null', '==null'];

function changeFor(
  program: Program,
  member: DeclaredClass,
  value: string,
  { property = '', override }: Derivation,
  overridden: Node | undefined,
): NewMember | FileEdit {
  const [head, statement] = override?.(quotePhp(value), member) ?? [];
  if (head) return { of: member, kind: 'method', lines: [signatureOf(head, overridden), '{', `\t${statement}`, '}'] };
  const element = `$${property} = ${quotePhp(value)}`;
  const declared = findProperty(program, member, property);
  if (declared?.owner.declaration === member.declaration)
    return { file: member.file, edit: replace(declared.node, element) };
  // PHP wants the visibility and the type that the property has further up.
  const above = declared?.node.parent;
  const isPublic = above !== undefined && above.childOf('visibility_modifier')?.text.toLowerCase() !== 'protected';
  const words = [isPublic ? 'public' : 'protected', above?.field('type')?.text, `${element};`];
  return { of: member, kind: 'property', lines: [words.filter(Boolean).join(' ')] };
}
