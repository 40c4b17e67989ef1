import { lineAt } from '../changes/text-edits.js';
import type { PhpFile } from '../php/facts/php-file.js';
import type { DeclaredClass } from '../php/program/classes.js';
import { cargoOf } from '../php/program/flow/cargo.js';
import { typesHeldBy } from '../php/program/flow/parts.js';
import { trailOf } from '../php/program/flow/trail.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import type { Node } from '../php/syntax/tree.js';
import type { Advice, Review, Subject } from './advice.js';
import { readerOf } from './lineage.js';
import { holdAll, ownCalls, subjectsAmong } from './usage.js';

/** The project's own calls, given as `calleeOf` spells them. */
export function ownCallsOf(program: Program, ...callees: string[]): Node[] {
  return callees.flatMap((callee) =>
    ownCalls(program, callee.replace(/^(->|::|new )/, '')).filter((call) => calleeOf(call) === callee),
  );
}

/** Whether a package's method would see new names, whether it is installed or not. */
export function seesNewNames(program: Program, className: string, method: string): boolean {
  return !readerOf(program, className, method).getsOldNames;
}

/** Tells that a text for people, such as a log, will have the new name. */
export function noteNewName(subject: Subject, file: PhpFile, offset: number, message: string): Advice {
  const finding = { code: 'name-changes', file: file.path, line: lineAt(file.source, offset), message };
  return { subject, kind: 'note', finding };
}

/**
 * Holds the classes of the objects that an expression may give, in arrays too.
 * @param isDeep Whether the objects in their properties count as well, as they do for `serialize()`.
 */
export function* holdObjectsIn(
  review: Review,
  value: Node,
  reason: string,
  isDeep: boolean = false,
): Generator<Advice> {
  const { program } = review;
  const { classes, flow } = program;
  for (const cargo of cargoOf(value, program)) {
    const { form, type, isExact } = cargo;
    if (form !== 'object' || type === undefined) continue;
    const members = new Set(isExact ? classes.all(type) : classes.familyOf(type));
    const named: DeclaredClass[] = [];
    for (const member of members) {
      const parts = isDeep ? classes.lineageOf(member).members : [];
      named.push(member, ...parts.filter(({ declaration }) => declaration.hasPrivateState));
      for (const held of parts.flatMap((part) => typesHeldBy(part, flow)))
        for (const next of classes.familyOf(held)) members.add(next);
    }
    yield* holdAll(subjectsAmong(review, named), { code: 'name-read-outside', reason, way: trailOf(cargo).reverse() });
  }
}
