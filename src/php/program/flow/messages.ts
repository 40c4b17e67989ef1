import { isErrorName } from '../../names.js';
import { calleeOf, callTaking, isInError } from '../../syntax/calls.js';
import { classNamedBy, ownerOf } from '../../syntax/namespaces.js';
import { bareStatementOf, nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf } from '../../syntax/variables.js';
import { isOnlyWritten, isShared } from './places.js';

const BUILDS_TEXT = ['parenthesized_expression', 'encapsed_string', 'heredoc_body', 'heredoc', 'cast_expression'];
const FORMATS_TEXT = /^(v?sprintf|implode|join|[lr]?trim|str_replace|strtr|htmlspecialchars|_|gettext)$/;

/** Whether a text ends in nothing but the message of an error, by way of its own function's variables. */
export function endsInError(part: Node, seen: Set<Node> = new Set()): boolean {
  const node = outermostConcatenation(part);
  const { parent } = node;
  if (seen.has(node) || isInError(node)) return true;
  if (!parent) return false;
  seen.add(node);
  const isBranch = parent.type === 'conditional_expression' && node.role !== 'condition';
  if (parent.is(BUILDS_TEXT) || isBranch) return endsInError(parent, seen);
  if (parent.type.endsWith('assignment_expression') && bareStatementOf(parent)) {
    const target = parent.field('left');
    const occurrences = target?.type === 'variable_name' ? occurrencesOf(target) : [];
    const reads = occurrences.filter((place) => !isOnlyWritten(place));
    return reads.length > 0 && !occurrences.some(isShared) && reads.every((place) => endsInError(place, seen));
  }
  const call = callTaking(node)?.call;
  if (!call) return false;
  return FORMATS_TEXT.test(calleeOf(call) ?? '') ? endsInError(call, seen) : makesError(call);
}

/** Also as `new self()` in an exception's own factory method. */
function makesError(call: Node): boolean {
  const [created] = call.children;
  const owner = /^new (self|static)$/.test(calleeOf(call) ?? '') ? ownerOf(call) : undefined;
  const names = [classNamedBy(created), nameOf(owner), classNamedBy(owner?.childOf('base_clause')?.children[0])];
  return names.some((name) => isErrorName(name ?? ''));
}

/** Remembered, so that a long chain is not climbed once for each of its strings. */
const tops = new WeakMap<Node, Node>();

export function outermostConcatenation(start: Node): Node {
  const way = [];
  let node = start;
  for (; !tops.has(node) && node.parent?.operator === '.'; node = node.parent) way.push(node);
  const top = tops.get(node) ?? node;
  for (const below of way) tops.set(below, top);
  return top;
}
