import { contains } from '../../../changes/text-edits.js';
import { bareStatementOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { assignmentsOf, scopeOf } from '../../syntax/variables.js';

export const LOOP_TYPES = ['for_statement', 'foreach_statement', 'while_statement', 'do_statement'];

/**
 * Whether what a variable is given at one place can still be in it at another, by the order of their function's
 * statements. The rest of flow does not look at that.
 */
export function mayStillHold(given: Node, read: Node): boolean {
  if (read.type !== 'variable_name' || scopeOf(given) !== scopeOf(read)) return true;
  if (read.start < given.start) return isInLoopWith(read, given);
  return !assignmentsOf(read).some((assignment) => {
    const block = assignment.type === 'assignment_expression' ? bareStatementOf(assignment)?.parent : undefined;
    const isBetween = given.end <= assignment.start && assignment.end <= read.start;
    return isBetween && block?.type === 'compound_statement' && contains(block, read);
  });
}

function isInLoopWith(node: Node, other: Node): boolean {
  const loop = node.closest(LOOP_TYPES);
  return loop !== undefined && (contains(loop, other) || isInLoopWith(loop, other));
}
