import { isHelperCall } from '../../../../php/facts/helper.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { classAround } from '../../../../php/program/classes.js';
import { argumentsOf, calleeOf } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { type Mend, type Scene, some } from './scene.js';

const COLLECTION = /^(ArrayObject|(Recursive)?ArrayIterator|Spl(ObjectStorage|DoublyLinkedList|Queue|Stack))$/i;

/** What sessions, PHP's collections and other extensions write and read by themselves. */
export function mendExtensions(scene: Scene): Mend[] {
  const { members } = scene.codebase.flow;
  const texts = scene
    .callsGiving('text')
    .filter((call) => calleeOf(call) !== '->getattribute' || argumentsOf(call)[0]?.text.endsWith('STATEMENT_CLASS'))
    .filter((call) => members.targetsOf(call).definitions.length === 0)
    .flatMap((call) => scene.mendText(call, 'output', 'note', Number(calleeOf(call) === '->getattribute')));
  const written = scene.callsGiving('serialized').filter((call) => !argumentsOf(call)[0] && isBuiltin(call, scene));
  // What is written with old keys must be read with them, also by an object that cannot be traced.
  const mayRead = (call: Node): boolean =>
    written.length > 0 && call.field('object') !== undefined && members.targetsOf(call).isGuess;
  const read = scene
    .callsGiving('unserializing')
    .filter((call) => isBuiltin(call, scene) || mayRead(call) || isOnParentCollection(call, scene))
    .flatMap((call) => argumentsOf(call).slice(0, 1))
    .filter((data) => !isHelperCall(data) && !data.type.startsWith('variadic'));
  return [
    ...texts,
    ...written.map((node): Mend => ({ node, how: 'serialized' })),
    ...read.map((node): Mend => ({ node, how: 'unserializing' })),
  ];
}

/** Many classes have methods of these names. */
function isBuiltin(call: Node, scene: Scene): boolean {
  const object = call.field('object');
  if (!object) return call.type === 'function_call_expression';
  const { definitions, isGuess } = scene.codebase.flow.members.targetsOf(call);
  if (definitions.length > 0 && !isGuess) return false;
  return some(scene.objectsIn(object, 1), ({ type = '' }) => isCollection(type, scene));
}

function isOnParentCollection(call: Node, scene: Scene): boolean {
  return call.field('scope')?.text === 'parent' && isCollection(classAround(fileOf(call), call)?.name ?? '', scene);
}

function isCollection(type: string, { codebase: { classes } }: Scene): boolean {
  const ancestors = classes.all(type).flatMap(({ declaration }) => classes.ancestorsOf(declaration));
  return [type, ...ancestors].some((name) => COLLECTION.test(name));
}
