import { foldCase } from '../../php/names.js';
import { classesIn, type DeclaredClass } from '../../php/program/classes.js';
import { classNamedBy } from '../../php/syntax/namespaces.js';
import { nameOf, parametersOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review } from '../advice.js';
import { annotationsOf, argumentOf } from '../annotations.js';
import { lineOf } from '../lineage.js';
import { holdAll, settingsFilesOf, subjectsAmong, wordsIn } from '../usage.js';

const TAG = 'kernel.event_listener';
const ATTRIBUTE = 'Symfony\\Component\\EventDispatcher\\Attribute\\AsEventListener';

/** A listener that is registered without an event gets the one that its parameter's type names. */
export function* reviewTypedListeners(review: Review): Generator<Advice> {
  const { program } = review;
  const { own } = program.files;
  const texts = [...settingsFilesOf(program).map(({ text }) => text), ...own.map(({ source }) => source)];
  const tagged = texts.filter((text) => text.includes(TAG));
  const taggedMethods = new Set(tagged.flatMap((text) => ['__invoke', ...wordsIn(text)]));
  const hasAttribute = ({ file }: DeclaredClass): boolean =>
    file.facts.references.some(({ name }) => name === ATTRIBUTE);

  for (const member of own.flatMap(classesIn).filter((each) => tagged.length > 0 || hasAttribute(each))) {
    const onClass = methodsWithoutEvent(member.file.nodeAt(member.declaration));
    for (const method of member.declaration.methods.map((span) => member.file.nodeAt(span))) {
      const name = foldCase(nameOf(method) ?? '');
      const isListener = taggedMethods.has(name) || onClass.includes(name) || methodsWithoutEvent(method).length > 0;
      const types = isListener && name !== '__construct' ? typesOfFirstParameter(method) : [];
      const reason = `${lineOf(method)} listens to the event that its parameter's type names, and events keep their old names. Name the event where the listener is registered.`;
      yield* holdAll(subjectsAmong(review, types.flatMap(program.classes.all)), { code: 'event-name', reason });
    }
  }
}

function methodsWithoutEvent(declaration: Node): string[] {
  return annotationsOf(declaration)
    .filter((each) => each.name === ATTRIBUTE && !argumentOf(each, 'event', 0))
    .map((each) => foldCase(argumentOf(each, 'method')?.text ?? '__invoke'));
}

function typesOfFirstParameter(method: Node): string[] {
  return (parametersOf(method)[0]?.descendants('named_type') ?? []).flatMap((type) => classNamedBy(type) ?? []);
}
