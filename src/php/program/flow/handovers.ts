import { MENTION } from '../../facts/mentions.js';
import type { PhpFile } from '../../facts/php-file.js';
import { fileOf } from '../../facts/php-file.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isInCode } from '../../facts/references.js';
import { argumentsOf } from '../../syntax/calls.js';
import type { Node } from '../../syntax/tree.js';
import type { ProgramParts } from '../knowledge.js';
import type { Callee } from './callees.js';

/** An argument that the project's own code passes to code outside it. */
export interface Handover extends Callee {
  call: Node;
  argument: Node;
}

const CALL_KEY_END = MENTION.call('');
const PLAIN_VALUES = ['integer', 'float', 'boolean', 'null', 'unary_op_expression'];

/** Those in one file. Their `definitions` are only the foreign ones. */
export function handoversIn(file: PhpFile, { flow: { callees }, files, classes }: ProgramParts): Handover[] {
  const { mentions, references } = file.facts;
  // A class that is declared nowhere may have a method of any name.
  const namesUnknownClass = references.some(
    (each) => isInCode(each) && !isBuiltinClass(each.name) && !classes.has(each.name),
  );
  const keys = mentions.filter(
    (key) =>
      key.endsWith(CALL_KEY_END) && (namesUnknownClass || callees.mayLeaveProject(key.slice(0, -CALL_KEY_END.length))),
  );
  return file.mentionsOf(...keys).flatMap((call) => {
    const given = argumentsOf(call).filter((argument) => !argument.is(PLAIN_VALUES));
    if (given.length === 0) return [];
    const callee = callees.of(call);
    const definitions = callee.definitions.filter((definition) => !files.isOwn(fileOf(definition).path));
    const leaves = definitions.length > 0 || callee.undeclared !== undefined;
    return leaves ? given.map((argument) => ({ ...callee, definitions, call, argument })) : [];
  });
}
