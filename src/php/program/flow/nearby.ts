import { calledNameOf, MENTION } from '../../facts/mentions.js';
import { callTaking, METHOD_CALL_TYPES } from '../../syntax/calls.js';
import { FUNCTION_TYPES } from '../../syntax/node-types.js';
import { hasModifier } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import type { ProgramFiles } from '../files.js';
import type { Onward } from './onward.js';

/** `Onward`, or a part of its steps. */
export type Steps = Pick<Onward, 'from' | 'storedIn'>;

/** A method whose name more files declare is not entered, unless its object is `$this`. */
const MAX_NAMESAKES = 3;

/**
 * The steps that need no search through the whole program, for values of which there are thousands, such as messages.
 * Any other step is an unknown end.
 */
export function nearby(onward: Onward, files: ProgramFiles): Steps {
  const isCommon = (call: Node): boolean =>
    files.mentioning(MENTION.definition(calledNameOf(call) ?? '')).length > MAX_NAMESAKES;
  const leadsFar = (node: Node): boolean => {
    const { parent } = node;
    const call = callTaking(node)?.call;
    if (call) return call.is(METHOD_CALL_TYPES) && !isOnThis(call) && isCommon(call);
    if (parent?.type !== 'return_statement') return node.role === 'right' && isPropertyOfOther(parent?.field('left'));
    const definition = parent.closest(FUNCTION_TYPES);
    return !hasModifier(definition, 'private') && !hasModifier(definition, 'protected');
  };
  return {
    from: (move) => (leadsFar(move.node) ? ['unknown'] : onward.from(move)),
    storedIn: (target, move) => (isPropertyOfOther(target) ? ['unknown'] : onward.storedIn(target, move)),
  };
}

function isOnThis(member: Node): boolean {
  return member.field('object')?.text === '$this';
}

function isPropertyOfOther(target: Node | undefined): boolean {
  if (target?.type === 'subscript_expression') return isPropertyOfOther(target.children[0]);
  return target?.type === 'member_access_expression' && !isOnThis(target);
}
