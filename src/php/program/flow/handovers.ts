import { MENTION } from '../../facts/mentions.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isInCode } from '../../facts/references.js';
import { isErrorName } from '../../names.js';
import { argumentsOf } from '../../syntax/calls.js';
import { CLOSURE_TYPES } from '../../syntax/node-types.js';
import { nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import type { ProgramParts } from '../knowledge.js';
import type { Callee } from './callees.js';
import { mayCarryClass } from './cargo.js';
import { hostArrayWritesIn, isHostGlobal } from './host-globals.js';
import { type Passage, passagesOf } from './indirect-handovers.js';

/** An argument that the project's own code passes to code outside it. */
export interface Handover extends Callee {
  call: Node;
  argument: Node;
}

const CALL_KEY_END = MENTION.call('');

/** Those in one file. Their `definitions` are only the foreign ones. */
export function handoversIn(file: PhpFile, program: ProgramParts): Handover[] {
  const { files } = program;
  const calls = callsLeaving(file, program);
  const indirect = [...calls.flatMap(thrownInto), ...passagesOf(program).in(file), ...hostArrayWritesIn(file, program)];
  return [...calls, ...indirect].flatMap(({ given, ...passage }) => {
    const definitions = passage.definitions.filter((definition) => !files.isOwn(fileOf(definition).path));
    const leaves = definitions.length > 0 || passage.undeclared !== undefined;
    return leaves ? given.map((argument) => ({ ...passage, definitions, argument })) : [];
  });
}

/** What a closure throws goes to the `catch` clauses of the function that is given it. */
function thrownInto({ call, given, definitions }: Passage): Passage[] {
  const thrown = given
    .filter((argument) => argument.is(CLOSURE_TYPES))
    .flatMap((closure) => closure.descendants('throw_expression').flatMap(({ children }) => children));
  const clauses = thrown.length > 0 ? definitions.flatMap((each) => each.descendants('catch_clause')) : [];
  return clauses.length > 0 ? [{ call, given: thrown, definitions: clauses }] : [];
}

function callsLeaving(file: PhpFile, program: ProgramParts): Passage[] {
  const { flow, classes, files } = program;
  const { mentions, references } = file.facts;
  // A class that is declared nowhere may have a method of any name.
  const unknown = references.filter((each) => isInCode(each) && !isBuiltinClass(each.name) && !classes.has(each.name));
  const hasUnknownObjects = unknown.some(({ role, name }) => (role === 'new' || role === 'type') && !isErrorName(name));
  const mayLeave = (key: string): boolean =>
    key.endsWith(CALL_KEY_END) &&
    (unknown.length > 0 || flow.callees.mayLeaveProject(key.slice(0, -CALL_KEY_END.length)));
  const staysInside = ({ definitions, undeclared }: Callee): boolean =>
    undeclared === undefined && definitions.every((definition) => files.isOwn(fileOf(definition).path));

  return file.mentionsOf(...mentions.filter(mayLeave)).flatMap((call): Passage | [] => {
    const receiver = call.field('object');
    if (argumentsOf(call).length === 0) return [];
    // Without an object to trace, the callee is quicker to tell than the arguments.
    const isPlain = !receiver || receiver.text === '$this';
    if (isPlain ? staysInside(flow.callees.of(call)) : !hasUnknownObjects && flow.callees.isCommonplace(call))
      return [];
    const given = argumentsOf(call).filter((argument) => mayCarryClass(argument, program));
    if (given.length === 0) return [];
    const callee = flow.callees.of(call);
    const isHosts = (callee.isGuess || callee.definitions.length === 0) && isHostGlobal(receiver, program);
    return { ...callee, undeclared: callee.undeclared ?? (isHosts ? `->${nameOf(call)}` : undefined), call, given };
  });
}
