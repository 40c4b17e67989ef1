import { replace } from '../../changes/text-edits.js';
import type { ClassReference } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import { FUNCTION_TYPES } from '../../php/syntax/node-types.js';
import { nameOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import type { FileEdit, Review, Subject } from '../advice.js';
import { type Annotation, annotationsOf } from '../annotations.js';
import { subjectsAmong, subjectsSpelledOut } from '../usage.js';

/** A place from which the container takes a class's new name. */
export interface Injection {
  subject: Subject;
  /** For a docblock: writes that name in full, since PHP-DI's reader does not find every import on PHP 8. */
  change?: FileEdit;
}

const MEMBER_TYPES = ['property_declaration', ...FUNCTION_TYPES];

export function injectionsIn(review: Review): Injection[] {
  return review.program.files.own.flatMap((file) => [
    ...file.facts.references.flatMap((reference) => injectedType(review, file, reference)),
    ...injectedNames(review, file),
  ]);
}

/**
 * The types of constructors and of members marked `Inject` count.
 * Any other function can be a factory or be given to `call()`, which matters if an entry can have that name.
 */
function injectedType(review: Review, file: PhpFile, reference: ClassReference): Injection[] {
  const { files, classes } = review.program;
  const { role, name } = reference;
  const [subject] = role === 'type' || role === 'doc' ? subjectsAmong(review, classes.all(name)) : [];
  if (!subject) return [];
  const node = file.nodeAt(reference);
  const member = role === 'doc' ? memberAfter(node) : node.closest(MEMBER_TYPES);
  const isMarked = member !== undefined && marksOf(member).length > 0;
  const isConstructor = foldCase(nameOf(member) ?? '') === '__construct';
  if (role === 'doc') {
    const isRead = isMarked || (isConstructor && files.mentioning(MENTION.call('useAnnotations')).length > 0);
    return isRead ? [{ subject, change: { file, edit: replace(reference, `\\${subject.to}`) } }] : [];
  }
  const isParameter = node.closest(['formal_parameters', 'compound_statement'])?.role === 'parameters';
  const isAskedFor = isParameter && (isConstructor || subjectsSpelledOut(review).includes(subject));
  return isMarked || isAskedFor ? [{ subject }] : [];
}

/** Each `@Inject("Acme_Db")` gets the new name too, since `finalize` renames no strings in docblocks. */
function injectedNames(review: Review, file: PhpFile): Injection[] {
  const marks = file.source.includes('Inject') ? file.root.descendants(MEMBER_TYPES).flatMap(marksOf) : [];
  const given = marks.flatMap((mark) => (mark.group ? [] : mark.arguments)).flatMap((each) => [each, ...each.items]);
  return given.flatMap((argument) =>
    subjectsAmong(review, review.program.classes.all(argument.text ?? ''))
      .filter(({ from }) => from === argument.text)
      .map((subject) => ({ subject, change: { file, edit: replace(argument, `"${subject.to}"`) } })),
  );
}

function marksOf(member: Node): Annotation[] {
  return annotationsOf(member).filter(({ name }) => /^(DI\\(Annotation|Attribute)\\)?Inject$/.test(name));
}

function memberAfter({ parent, end }: Node): Node | undefined {
  return parent?.type === 'declaration_list' ? parent.children.find(({ start }) => start >= end) : undefined;
}
