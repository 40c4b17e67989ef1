import { fileOf } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { CALLS_AT_ONCE, listedArgumentOf } from '../../php/program/flow/class-arguments.js';
import type { Program } from '../../php/program/program.js';
import { resolveClassName } from '../../php/scope.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { blockAround } from '../../php/syntax/namespaces.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import { wordOf } from '../../php/syntax/nodes.js';
import { stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { testsForClasses } from '../sources.js';

/** The class that a string is meant to name, where it would if it were code, or had no escapes. */
export function classMeantBy(program: Program, string: Node): string | undefined {
  const [written = ''] = string.is(QUOTED_TYPES) ? string.text.slice(1, -1).replaceAll('\\\\', '\\').split('::') : [];
  const readings = [resolveClassName(written, blockAround(string), string.start), written].map(fromSource);
  return readings.find((reading) => program.hasClass(reading));
}

/** The strings that give a call such as `new $name` its class, if each is a slip for another name. */
export function wrongClassStringsOf(program: Program, call: Node): { name: string; node: Node }[] {
  const expression = classExpressionOf(call);
  if (!expression || testsForClasses(fileOf(call))) return [];
  const sources = [...program.flow.sourcesOf(expression, { maxSteps: 1 })].filter(({ kind }) => kind !== 'outside');
  const strings = sources.map(({ text, node }) => ({ name: text.replace(/^\\|::.*/g, ''), node }));
  const isSlip = ({ name, node }: (typeof strings)[number]): boolean =>
    !program.hasClass(name) &&
    (classMeantBy(program, node) ?? program.classes.own().withShortNameOf(name)[0]) !== undefined;
  const mayBeFunction = call.type === 'function_call_expression' && expression.parent?.type === 'argument';
  const isWhole = sources.every(
    ({ text, node }) => text === stringValueOf(node) && (!mayBeFunction || text.includes('::')),
  );
  return isWhole && strings.every(isSlip) ? strings : [];
}

function classExpressionOf(call: Node): Node | undefined {
  const [first] = call.children;
  const callee = calleeOf(call);
  if (callee === 'new reflectionclass') return call.closest('try_statement') ? undefined : argumentsOf(call)[0];
  const callable = callee === 'is_callable' ? undefined : listedArgumentOf(CALLS_AT_ONCE, call);
  if (callable) return callable.type === 'array_creation_expression' ? callable.children[0]?.children[0] : callable;
  const isOnClass = call.is(['object_creation_expression', 'scoped_call_expression']);
  return isOnClass && !wordOf(first) && first?.type !== 'anonymous_class' ? first : undefined;
}
