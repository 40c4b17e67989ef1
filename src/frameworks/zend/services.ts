import { MENTION } from '../../php/facts/mentions.js';
import { cargoOf } from '../../php/program/flow/cargo.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Advice, Review, Subject } from '../advice.js';
import { holdFor, lineOf, readerOf, subjectOf } from '../lineage.js';
import { argumentsTo, keepComparisons, mentionsOutside } from './usage.js';

/** A SOAP server tells its client only of the exceptions whose classes it has a list of. */
export function* reviewFaults(review: Review): Generator<Advice> {
  const { program } = review;
  const faults = argumentsTo(program, 0, 'registerFaultException', 'deregisterFaultException').flatMap(itemsOf);
  if (faults.length > 0) {
    const isException = ({ declaration }: Subject): boolean =>
      program.classes.ancestorsOf(declaration).some((name) => /(Exception|Fault)$/i.test(name));
    yield* keepComparisons(
      review,
      readerOf(program, 'Zend_Soap_Server', 'fault'),
      review.subjects.filter(isException),
      faults,
    );
  }
}

/** Unlike `json_encode()`, the framework's own encoder writes the class of each object. */
export function* reviewJson(review: Review): Generator<Advice> {
  const { program } = review;
  const [setting] = mentionsOutside(program, MENTION.property('useBuiltinEncoderDecoder'));
  const reader = setting && readerOf(program, 'Zend_Json_Encoder', '_encodeObject');
  if (!setting || !reader || reader.getsOldNames) return;
  const reason = `${lineOf(setting)} chooses the encoder in which ${reader.place} writes the name of its class. Encode an array there.`;
  const values = argumentsTo(program, 0, 'encode', 'json', 'encodeJson', 'sendJson', 'jsonEncode');
  for (const { type, isExact, form } of values.flatMap((value) => cargoOf(value, program))) {
    if (form !== 'object' || type === undefined) continue;
    const members = isExact ? program.classes.all(type) : program.classes.familyOf(type);
    for (const subject of members.flatMap((member) => subjectOf(review, member) ?? [])) yield holdFor(subject, reason);
  }
}

/** By ancestor, the method that has a use for the name which no subclass can replace. */
const UNPINNABLE: [ancestor: RegExp, owner: string, method: string, use: string][] = [
  [/^Zend_Queue$/, 'Zend_Queue_Message', '__construct', 'keeps its name in each message'],
  [/^Zend_Tool_/, 'Zend_Tool_Framework_Provider_Repository', '_parseName', 'makes a command of its name'],
  [
    /^Zend_Layout_Controller_Plugin_Layout$/,
    'Zend_Controller_Plugin_Broker',
    'hasPlugin',
    "compares its name with the layout's pluginClass",
  ],
  [
    /^Zend_Queue_Message_PlatformJob$/,
    'Zend_Queue_Adapter_PlatformJobQueue',
    'deleteMessage',
    "compares its name with the queue's messageClass",
  ],
];

export function* reviewUnpinnable({ program, subjects }: Review): Generator<Advice> {
  for (const [ancestor, owner, method, use] of UNPINNABLE) {
    for (const subject of subjects) {
      if (!program.classes.ancestorsOf(subject.declaration).some((name) => ancestor.test(name))) continue;
      const { place, getsOldNames } = readerOf(program, owner, method);
      if (!getsOldNames) yield holdFor(subject, `${place} ${use}. Migrate the framework too.`);
    }
  }
}

function itemsOf(value: Node): Node[] {
  return value.type === 'array_creation_expression'
    ? value.children.flatMap(({ children }) => children.slice(-1))
    : [value];
}
