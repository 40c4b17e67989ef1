import { indentAt, insertAt, lineEndOf } from '../../changes/text-edits.js';
import { foldCase, quotePhp } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { hasModifier, wordOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { findMethod, findProperty, holdFor, lineOf, pinMember, subjectsUnder, writesIn } from '../lineage.js';
import { seesNewNames } from '../sightings.js';

const [BASE, METHOD, PROPERTY] = ['Kohana_ORM', '_initialize', '_object_name'];
const WHAT = 'ORM object name';

/** The ORM takes a model's table, foreign keys and messages from its class name, less `Model_`. */
export function* reviewModels(review: Review): Generator<Advice> {
  const { program } = review;
  const models = subjectsUnder(review, BASE).filter(({ declaration }) => !declaration.isAbstract);
  const base = models.length > 0 ? program.classes.find(BASE) : undefined;
  if (!base || !seesNewNames(program, BASE, METHOD)) return;
  // Older versions overwrite what a model has set.
  const overwrite = writesIn(base, PROPERTY).find((write) => !write.closest('if_statement'));
  for (const subject of models.filter(({ from, to }) => objectNameOf(from) !== objectNameOf(to))) {
    if (!overwrite && findProperty(program, subject, PROPERTY)?.value) continue;
    const below = program.classes
      .lineageOf(subject)
      .members.filter(({ declaration }) => declaration !== base.declaration);
    const write = overwrite ?? below.flatMap((member) => writesIn(member, PROPERTY)).find((each) => !isPin(each));
    if (write) {
      const reason = `The ORM may take its table and foreign keys from its class name, and ${lineOf(write)} keeps that name from being pinned. Leave it held, or migrate the ORM module too.`;
      yield holdFor(subject, reason);
    } else yield pinObjectName(program, subject);
  }
}

function objectNameOf(className: string): string {
  return foldCase(className.slice('Model_'.length));
}

function isPin(write: Node): boolean {
  const words = write.closest('if_statement')?.field('condition')?.descendants('name') ?? [];
  return words.some((word) => wordOf(word) === '__class__');
}

/**
 * A default for the property will not do: the ORM takes a model that has one for constructed, while the database still
 * fills it. And subclasses, which any layer may have, must go on deriving their own.
 */
function pinObjectName(program: Program, subject: Subject): Advice {
  const name = quotePhp(objectNameOf(subject.from));
  const pin = ['if (get_class($this) === __CLASS__) {', `\t$this->${PROPERTY} = ${name};`, '}'];
  const body = methodOf(subject, METHOD)?.field('body');
  if (!body) {
    const visibility = hasModifier(findMethod(program, subject, METHOD)?.node, 'public') ? 'public' : 'protected';
    const statements = [...pin, '', `parent::${METHOD}();`].map((line) => line && `\t${line}`);
    return pinMember(subject, WHAT, 'method', [`${visibility} function ${METHOD}()`, '{', ...statements, '}']);
  }
  const { file } = subject;
  const outer = indentAt(file.source, body.end - 1);
  const inner = indentAt(file.source, body.children[0]?.start ?? body.start);
  const lines = pin.map((line) => lineEndOf(file.source) + inner + line.replace('\t', inner.slice(outer.length)));
  return { subject, kind: 'pin', what: WHAT, change: { file, edit: insertAt(body.start + 1, lines.join('')) } };
}
