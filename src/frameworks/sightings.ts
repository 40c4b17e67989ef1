import { lineAt } from '../changes/text-edits.js';
import { fileOf, type PhpFile, placeOf } from '../php/facts/php-file.js';
import type { DeclaredClass } from '../php/program/classes.js';
import { cargoOf } from '../php/program/flow/cargo.js';
import { writeAt } from '../php/program/flow/places.js';
import { trailOf } from '../php/program/flow/trail.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import { PROPERTY_ACCESS_TYPES } from '../php/syntax/node-types.js';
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

export function placeAt(node: Node): string {
  return placeOf(fileOf(node), node.start);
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
  const { classes } = program;
  const values = new Set([value]);
  const seen = new Set<DeclaredClass>();
  for (const node of values) {
    for (const cargo of cargoOf(node, program)) {
      if (cargo.form !== 'object' || cargo.type === undefined) continue;
      const possible = cargo.isExact ? classes.all(cargo.type) : classes.familyOf(cargo.type);
      const parts = isDeep ? possible.flatMap((member) => classes.lineageOf(member).members) : [];
      const named = [...possible, ...parts.filter(({ declaration }) => declaration.hasPrivateState)];
      const way = trailOf(cargo).reverse();
      yield* holdAll(subjectsAmong(review, named), { code: 'name-read-outside', reason, way });
      for (const part of parts.filter((each) => !seen.has(each))) {
        seen.add(part);
        for (const stored of propertyValuesOf(part)) values.add(stored);
      }
    }
  }
}

function propertyValuesOf({ file, declaration }: DeclaredClass): Node[] {
  const body = file.nodeAt(declaration);
  const accesses = body.descendants(PROPERTY_ACCESS_TYPES).filter(({ children }) => children[0]?.text === '$this');
  return accesses.filter((access) => writeAt(access) !== undefined);
}
