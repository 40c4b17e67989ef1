import { callTaking } from '../syntax/calls.js';
import type { Node } from '../syntax/tree.js';

/** The class that generated code calls to get an old name. */
export const HELPER_CLASS = 'LegacyName';

export function isHelperCall(node: Node | undefined): boolean {
  const scope = node?.type === 'scoped_call_expression' ? node.field('scope')?.text : undefined;
  return scope === HELPER_CLASS || scope === `\\${HELPER_CLASS}`;
}

export function isHelperArgument(node: Node): boolean {
  return isHelperCall(callTaking(node)?.call);
}
