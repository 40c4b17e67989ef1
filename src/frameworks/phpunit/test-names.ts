import { replace } from '../../changes/text-edits.js';
import { isComparedAsText } from '../../php/facts/docblock.js';
import { fileOf, type PhpFile, placeOf } from '../../php/facts/php-file.js';
import { quotePhp, shortNameOf } from '../../php/names.js';
import { classAround } from '../../php/program/classes.js';
import { nameOf } from '../../php/syntax/nodes.js';
import { classConstantOf, stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { findMethod, holdFor, lineOf, subjectOf } from '../lineage.js';
import { ownCallsOf } from '../sightings.js';
import { argumentFor, subjectsAmong } from '../usage.js';

/** The attributes whose first argument is a class. Dependencies are found by the text of its name. */
const TAKES_CLASS = /^PHPUnit\\Framework\\Attributes\\(Depends(External|OnClass)|DataProviderExternal|Covers|Uses)/i;

/** An attribute gets the new name, as an annotation does, and not the text that `X::class` gave. */
export function* reviewAttributes(review: Review): Generator<Advice> {
  for (const file of review.program.files.own) {
    const references = file.facts.references.filter(({ role, name }) => role === 'attribute' && TAKES_CLASS.test(name));
    for (const reference of references) {
      const attribute = file.nodeAt(reference).closest('attribute');
      const value = attribute && argumentFor(attribute, 'className', 0);
      const subject = value && subjectNamedBy(value, file, review);
      if (!value || !subject) continue;
      const isConstant = value.type === 'class_constant_access_expression';
      const edit = isConstant
        ? { ...replace(value, `\\${subject.to}::class`), classes: [subject.to] }
        : replace(value, quotePhp(subject.to));
      yield { subject, kind: 'pin', what: `${shortNameOf(reference.name)} attribute`, change: { file, edit } };
    }
  }
}

/** The migration rewrites `@depends` in the project's own files, and cannot in others. */
export function* reviewDependencies(review: Review): Generator<Advice> {
  const { files, classes } = review.program;
  for (const file of files.foreign) {
    for (const reference of file.facts.references.filter(({ role }) => role === 'doc-absolute')) {
      const declared = isComparedAsText(file.source, reference) ? classes.find(reference.name) : undefined;
      const subject = declared && subjectOf(review, declared);
      const reason = `${placeOf(file, reference.start)} depends on a test by its class's name, and that file may not be edited. Migrate both together.`;
      if (subject) yield holdFor(subject, reason);
    }
  }
}

/** A test's description starts with its class's name, and some tests name their fixtures after it. */
export function* reviewDescriptions(review: Review): Generator<Advice> {
  const { program } = review;
  const { files, classes } = program;
  for (const call of ownCallsOf(program, '->tostring', '->sortid')) {
    const [file, method = ''] = [fileOf(call), nameOf(call)];
    const declaration = call.field('object')?.text === '$this' ? classAround(file, call) : undefined;
    if (!declaration || !classes.ancestorsOf(declaration).some((name) => name.endsWith('TestCase'))) continue;
    const owner = findMethod(program, { file, declaration }, method)?.owner;
    if (owner && files.isOwn(owner.file.path)) continue;
    const reason = `${lineOf(call)} uses PHPUnit's ${method}(), which starts with the test's class. Build that text from get_class($this).`;
    yield* subjectsAmong(review, classes.familyOf(declaration.name)).map((subject) => holdFor(subject, reason));
  }
}

function subjectNamedBy(value: Node, file: PhpFile, review: Review): Subject | undefined {
  const own = /^self::class$/i.test(value.text) ? classAround(file, value)?.name : undefined;
  const name = own ?? classConstantOf(value) ?? stringValueOf(value);
  const declared = name === undefined ? undefined : review.program.classes.find(name);
  return declared && subjectOf(review, declared);
}
