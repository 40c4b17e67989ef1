import { lineAt } from '../../changes/text-edits.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import { cargoOf } from '../../php/program/flow/cargo.js';
import type { Source } from '../../php/program/flow/sources.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { holdFor, lineOf, readerOf, subjectOf } from '../lineage.js';
import { argumentsTo, callsOf, isInFramework, mayName, mentionsOutside, namesGivenBy } from './usage.js';

const PUBLISHER = /^Zend_((Soap|Json|XmlRpc|Rest|Amf)_Server|Soap_(AutoDiscover|Wsdl|Client))$/i;
const AMF = /^Zend_(Amf_|Serializer_Adapter_Amf)/i;

/** A server publishes the name of a service, and the types in its docblocks just as they are written. */
export function* reviewInterfaces(review: Review): Generator<Advice> {
  const { program } = review;
  const { classes, files } = program;
  const uses = referencesTo(program, PUBLISHER);
  if (uses.length === 0 || readerOf(program, 'Zend_Server_Reflection_Function_Abstract', '_reflect').getsOldNames)
    return;
  const typesIn = (file: PhpFile): DeclaredClass[] =>
    file.facts.references.filter(({ role }) => role.startsWith('doc')).flatMap(({ name }) => classes.all(name));
  const functionsOf = (name: Node): PhpFile[] =>
    namesGivenBy(program, name).flatMap(({ text }) => files.mentioning(MENTION.definition(text)));
  // What is found beside an unknown name rests on guesses.
  const isKnown = (name: Node): boolean => namesGivenBy(program, name).every(isTraced);
  // Options may have a map of classes.
  const options = uses.flatMap(({ parent }) =>
    parent?.type === 'object_creation_expression' ? argumentsOf(parent).slice(1) : [],
  );
  const published = [
    ...argumentsTo(program, 0, 'setClass', 'addComplexType')
      .filter(isKnown)
      .map((node) => ({
        node,
        roots: [...carriedBy(program, node), ...(isForServer(program, node, uses) ? builtBy(review, node) : [])],
      })),
    ...[
      ...options,
      ...argumentsTo(program, 0, 'setClassmap'),
      ...argumentsTo(program, 0, 'setObject').filter((node) => isForServer(program, node, uses)),
    ].map((node) => ({
      node,
      roots: carriedBy(program, node),
    })),
    ...argumentsTo(program, 0, 'addFunction').map((node) => ({ node, roots: functionsOf(node).flatMap(typesIn) })),
  ];
  for (const node of argumentsTo(program, 0, 'setClass')) {
    if (!isForServer(program, node, uses) || isKnown(node)) continue;
    const { path, source } = fileOf(node);
    const message =
      'This publishes a web service, and Modwright cannot tell its class. Clients see the types in its docblocks, which get the new names. If that matters, write the name of the class here and run again.';
    const finding = { code: 'untraced-object', file: path, line: lineAt(source, node.start), message };
    for (const subject of review.subjects) yield { subject, kind: 'note', finding };
  }
  for (const { node, roots } of published) {
    const reason = `${lineOf(node)} makes it part of a web service, whose other side sees the names of classes and the types in their docblocks. Overrule this hold if that side can change too.`;
    const members = new Set(roots);
    for (const member of members) {
      const lineage = classes.lineageOf(member).members.filter(({ file }) => files.isOwn(file.path));
      for (const next of [...lineage, ...lineage.flatMap(({ file }) => typesIn(file))]) members.add(next);
      const subject = subjectOf(review, member);
      if (subject) yield holdFor(subject, reason);
    }
  }
}

/** Much else has a `setClass()` or a `setObject()`. */
function isForServer({ flow }: Program, argument: Node, uses: readonly Node[]): boolean {
  const call = argument.closest(['member_call_expression', 'scoped_call_expression']);
  const targets = call && flow.members.targetsOf(call);
  if (!targets || targets.isGuess || targets.definitions.length === 0)
    return (
      uses.some(({ tree }) => tree === argument.tree) ||
      /server|soap|rpc|wsdl|discover/i.test(call?.field('object')?.text ?? '')
    );
  return targets.definitions.some((method) => /Server|Soap/.test(fileOf(method).path));
}

function carriedBy(program: Program, node: Node): DeclaredClass[] {
  const { classes } = program;
  return cargoOf(node, program).flatMap(({ type, isExact }) =>
    type === undefined ? [] : isExact ? classes.all(type) : classes.familyOf(type),
  );
}

/** Whether it tells some classes from others. */
function isTraced({ kind, type, text }: Source): boolean {
  return kind === 'text' ? /[a-z]/i.test(text) : type !== undefined && text === '';
}

function builtBy({ program, subjects }: Review, node: Node): Subject[] {
  const names = namesGivenBy(program, node);
  return subjects.filter((subject) => names.some((name) => mayName(program, name, subject)));
}

/** An AMF server gets objects as the results of the methods that it calls, so no call hands them over. */
export function* reviewAmf({ program, subjects }: Review): Generator<Advice> {
  const adapters = ['Amf0', 'Amf3'].flatMap((name) => mentionsOutside(program, MENTION.string(name)));
  const [use] = [...referencesTo(program, AMF), ...adapters];
  const reader = use && readerOf(program, 'Zend_Amf_Parse_Amf3_Serializer', 'writeObject');
  if (!use || !reader || reader.getsOldNames) return;
  const reason = `${lineOf(use)} uses AMF, in which ${reader.place} sends the class of each object. Overrule this hold for a class that is never sent.`;
  const scansFolder = callsOf(program, 'addDirectory').length > 0;
  const isMade = ({ from }: Subject): boolean =>
    [MENTION.call(from), MENTION.string(from)].some((key) => mentionsOutside(program, key).length > 0);
  for (const subject of subjects) if (scansFolder || isMade(subject)) yield holdFor(subject, reason);
}

/** Where the project's own code creates, extends or calls such a class. */
function referencesTo({ files }: Program, pattern: RegExp): Node[] {
  return files.own
    .flatMap((file) =>
      file.facts.references
        .filter(({ name, role }) => !role.startsWith('doc') && name.startsWith('Zend_') && pattern.test(name))
        .map((each) => file.nodeAt(each)),
    )
    .filter((node) => !isInFramework(node));
}
