import { MENTION } from '../../facts/mentions.js';
import type { PhpFile } from '../../facts/php-file.js';
import { fileOf } from '../../facts/php-file.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isInCode } from '../../facts/references.js';
import { argumentsOf } from '../../syntax/calls.js';
import { nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf } from '../../syntax/variables.js';
import type { ProgramParts } from '../knowledge.js';
import type { Callee } from './callees.js';
import { mayCarryClass } from './cargo.js';
import { type Passage, passagesOf } from './indirect-handovers.js';

/** An argument that the project's own code passes to code outside it. */
export interface Handover extends Callee {
  call: Node;
  argument: Node;
}

const CALL_KEY_END = MENTION.call('');

/** Those in one file. Their `definitions` are only the foreign ones. */
export function handoversIn(file: PhpFile, program: ProgramParts): Handover[] {
  const {
    flow: { callees },
    files,
    classes,
  } = program;
  const { mentions, references } = file.facts;
  // A class that is declared nowhere may have a method of any name.
  const namesUnknownClass = references.some(
    (each) => isInCode(each) && !isBuiltinClass(each.name) && !classes.has(each.name),
  );
  const keys = mentions.filter(
    (key) =>
      key.endsWith(CALL_KEY_END) && (namesUnknownClass || callees.mayLeaveProject(key.slice(0, -CALL_KEY_END.length))),
  );
  const calls = file.mentionsOf(...keys).flatMap((call): Passage | [] => {
    const given = argumentsOf(call).filter((argument) => mayCarryClass(argument, program));
    if (given.length === 0) return [];
    const callee = callees.of(call);
    const isHosts = callee.definitions.length === 0 && isSetByOthers(call.field('object'), program);
    return { ...callee, undeclared: callee.undeclared ?? (isHosts ? `->${nameOf(call)}` : undefined), call, given };
  });
  return [...calls, ...passagesOf(program).in(file)].flatMap(({ given, ...passage }) => {
    const definitions = passage.definitions.filter((definition) => !files.isOwn(fileOf(definition).path));
    const leaves = definitions.length > 0 || passage.undeclared !== undefined;
    const values = leaves ? given : [];
    return values.map((argument) => ({ ...passage, definitions, argument }));
  });
}

/** A global variable that the project never assigns holds an object of its host. */
function isSetByOthers(receiver: Node | undefined, { files }: ProgramParts): boolean {
  const uses = receiver?.type === 'variable_name' ? occurrencesOf(receiver) : [];
  if (!receiver || !uses.some(({ parent }) => parent?.type === 'global_declaration')) return false;
  const name = receiver.text.slice(1);
  const assigns = ({ root }: PhpFile): boolean =>
    root
      .descendants('assignment_expression')
      .some(({ children }) => children[0]?.text === receiver.text || children[0]?.text.slice(10, -2) === name);
  return !files.own.some((file) => file.source.includes(name) && assigns(file));
}
