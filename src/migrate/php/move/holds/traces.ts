import { isAmong } from '../../../../frameworks/index.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, placeOf } from '../../../../php/facts/php-file.js';
import { classAround } from '../../../../php/program/classes.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { scopeOf } from '../../../../php/syntax/variables.js';
import type { Codebase } from '../../codebase.js';
import { filesCalling } from '../stored/stores.js';
import { nameReadAt, type Sighting } from './sighting.js';

/** How many of a package's functions may lie between the project's call and the one that reads the trace. */
const MAX_DEPTH = 2;
const MAY_READ_CLASS = /['"]class['"]/;

/** A package may take the class that calls it from a stack trace, as a logger does for its channel. */
export function callersInTraces(codebase: Codebase): Sighting[] {
  const { files, flow } = codebase;
  const ownCallsOf = (definition: Node, depth: number): Node[] =>
    flow.members.callersOf(definition).calls.flatMap(({ call, isGuess }) => {
      if (isGuess) return [];
      if (files.isOwn(fileOf(call).path)) return [call];
      return depth < MAX_DEPTH ? ownCallsOf(scopeOf(call), depth + 1) : [];
    });
  const readers = filesCalling(codebase, 'debug_backtrace', MAY_READ_CLASS).filter(({ path }) => !files.isOwn(path));
  return readers.flatMap((file) => {
    const tracing = file.mentionsOf(MENTION.call('debug_backtrace')).map(scopeOf);
    return file.mentionsOf(MENTION.string('class')).flatMap((key) => {
      const item = key.parent?.type === 'subscript_expression' ? key.parent : undefined;
      const isRead = item && tracing.includes(scopeOf(key)) && !isAmong('explains', nameOfFunctionAround(key));
      return (isRead && flow.useOfName(item) === 'data' ? ownCallsOf(scopeOf(key), 0) : []).flatMap((call) => {
        const name = classAround(fileOf(call), call)?.name;
        const hold = nameReadAt(placeOf(file, key.start), [placeOf(fileOf(call), call.start)]);
        return name === undefined ? [] : { name, isExact: true, hold };
      });
    });
  });
}
