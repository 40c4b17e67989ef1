import { isBuiltinClass } from '../../php/builtin-classes.js';
import { MENTION } from '../../php/facts/mentions.js';
import { toSource } from '../../php/literals.js';
import { foldCase } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';
import type { Node } from '../../php/syntax/tree.js';
import { type Diagnosis, error, placeAt } from '../diagnosis.js';
import { importRepair } from '../repairs.js';
import { type MissingName, namesakesFor } from './bare-names.js';

/** PHP's classes with everyday names, and their methods. Code has no reason to make one of those without a constructor. */
const EVERYDAY_CLASSES: readonly [RegExp, RegExp][] = [
  [/^directory$/, /^(close|read|rewind)$/],
  [/^generator$/, /^(current|getreturn|key|next|rewind|send|throw|valid)$/],
  [/^(attribute|socket)$/, /^$/],
  [
    /^locale$/,
    /^(get(default|all|display|keyw|prim|region|script)|setdefault|\w+locale$|accept|canon|filter|lookup|isright|\w+subtags)/,
  ],
  [
    /^datetime(immutable)?$/,
    /^(__|add$|sub$|diff$|format$|modify$|createfrom|[gs]et(last|offset|time|date|iso|micro))/,
  ],
  [/^normalizer$/, /normalize|decomposition/],
  [/^(error|\w*exception)$/, /^(__construct|__tostring|get(message|code|file|line|trace\w*|previous|severity))$/],
];

/** A short name that must mean a class of the project, since PHP's class of that name cannot do what the code asks. */
export function hiddenByBuiltin(program: Program, { file, reference, via, name }: MissingName): Diagnosis | undefined {
  const short = reference && !via ? file.source.slice(reference.start, reference.end) : '';
  const isFree = isBuiltinClass(short) && (isBuiltinClass(name) || !program.hasClass(name));
  const [, methods] = (isFree && EVERYDAY_CLASSES.find(([pattern]) => pattern.test(foldCase(short)))) || [];
  const [meant, other] = methods ? namesakesFor(program, file, short) : [];
  if (!reference || !methods || meant === undefined || other !== undefined) return undefined;
  const isNeverMade = !methods.test('__construct');
  const isOnIt = (call: Node): boolean => {
    const [receiver = call] = call.children;
    if (call.type === 'scoped_call_expression') return receiver.start === reference.start;
    const objects = [...program.flow.sourcesOf(receiver, { followsCallers: false })].filter(({ type }) => type);
    return objects.length > 0 && objects.every(({ type, isExact }) => type === name && (isExact || isNeverMade));
  };
  const { members } = program.lineageOf(program.classLoadedFor(toSource(meant)));
  const declared = members.flatMap(({ declaration }) => declaration.methods.map((method) => foldCase(method.name)));
  const calls = file.mentionsOf(...declared.filter((method) => !methods.test(method)).map(MENTION.call));
  if (!(reference.role === 'new' && isNeverMade) && !calls.some(isOnIt)) return undefined;
  return error('unknown-class', placeAt(file, reference.start), {
    message: `Without a \`use\`, ${short} means ${isBuiltinClass(name) ? "PHP's own class" : name}, and the code is written for ${meant}.`,
    fix: `Add \`use ${meant};\`.`,
    repair: importRepair(file, reference, toSource(meant)),
  });
}
