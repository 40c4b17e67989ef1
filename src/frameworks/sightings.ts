import { lineAt, spansIn } from '../changes/text-edits.js';
import { MENTION } from '../php/facts/mentions.js';
import { fileOf, type PhpFile, placeOf } from '../php/facts/php-file.js';
import { type DeclaredClass, methodOf } from '../php/program/classes.js';
import { cargoOf } from '../php/program/flow/cargo.js';
import { writeAt } from '../php/program/flow/places.js';
import { trailOf } from '../php/program/flow/trail.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import { PROPERTY_ACCESS_TYPES } from '../php/syntax/node-types.js';
import type { Node } from '../php/syntax/tree.js';
import type { Advice, Review, Subject } from './advice.js';
import { subjectOf } from './lineage.js';

/** The project's own calls, given as `calleeOf` spells them. */
export function ownCallsOf({ files }: Program, ...callees: string[]): Node[] {
  return callees.flatMap((callee) => {
    const key = MENTION.call(callee.replace(/^(->|::|new )/, ''));
    const own = files.mentioning(key).filter(({ path }) => files.isOwn(path));
    return own.flatMap((file) => file.mentionsOf(key)).filter((call) => calleeOf(call) === callee);
  });
}

/** Whether a package's method would see new names: it is not in the program, or reads one and may not be edited. */
export function seesNewNames({ classes, files }: Program, className: string, method: string): boolean {
  const owner = classes.find(className);
  const node = owner && methodOf(owner, method);
  return !owner || !node || (!files.isOwn(owner.file.path) && spansIn(node, owner.file.facts.nameReads).length > 0);
}

export function placeAt(node: Node): string {
  return placeOf(fileOf(node), node.start);
}

export function holdForName(subject: Subject, reason: string, way?: string[]): Advice {
  return { subject, kind: 'hold', hold: { code: 'name-read-outside', reason, way } };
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
      for (const subject of named.flatMap((member) => subjectOf(review, member) ?? []))
        yield holdForName(subject, reason, trailOf(cargo).reverse());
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
