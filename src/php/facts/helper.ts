import { callTaking } from '../syntax/calls.js';
import type { Node } from '../syntax/tree.js';

/** The class that generated code calls to get an old name. */
export const HELPER_CLASS = 'LegacyName';
/** The same for stored objects. */
export const STORED_HELPER = 'LegacyStored';
/** The same for what PHP itself writes: dumps, errors, and the keys of private properties. */
export const TEXT_HELPER = 'LegacyText';
export const HELPER_CLASSES = [HELPER_CLASS, STORED_HELPER, TEXT_HELPER];

export function isHelperCall(node: Node | undefined): boolean {
  const scope = node?.type === 'scoped_call_expression' ? node.field('scope')?.text : undefined;
  return scope !== undefined && HELPER_CLASSES.includes(scope.replace(/^\\/, ''));
}

export function isHelperArgument(node: Node): boolean {
  return isHelperCall(callTaking(node)?.call);
}
