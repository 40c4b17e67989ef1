import { append } from '../../collections.js';
import { foldCase, shortNameOf } from '../names.js';
import { CALL_TYPES, calleeOf } from '../syntax/calls.js';
import { classNamedBy } from '../syntax/namespaces.js';
import { PROPERTY_ACCESS_TYPES } from '../syntax/node-types.js';
import { nameOf, parametersOf } from '../syntax/nodes.js';
import { stringValueOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';

/**
 * Keys for the places that name a function or a member, by which other files find them.
 * A function's name is taken in lower case and without its namespace; `new` counts as a call of the class's name.
 * A member whose name is computed is filed under the empty name.
 */
export const MENTION = {
  call: (name: string): string => `${foldCase(shortNameOf(name))}()`,
  definition: (name: string): string => `function ${foldCase(shortNameOf(name))}`,
  /** A definition with a parameter by reference. */
  byReference: (name: string): string => `&${foldCase(shortNameOf(name))}`,
  /** A declaration of a property, or an access. */
  property: (name: string): string => `$${name}`,
  constant: (name: string): string => `const ${name}`,
  /** A string that is a name, or ends in one after `::` or a namespace. */
  string: (name: string): string => `'${foldCase(name)}`,
};

const DEFINITION_TYPES = ['function_definition', 'method_declaration'];
const PROPERTY_TYPES = [...PROPERTY_ACCESS_TYPES, 'property_element', 'property_promotion_parameter'];
const MENTIONING_TYPES = [
  ...CALL_TYPES,
  ...DEFINITION_TYPES,
  ...PROPERTY_TYPES,
  'const_element',
  'string',
  'encapsed_string',
];
const NAME_IN_STRING = /^(?:[\\\w]*(?:::|\\))?([a-z_]\w*)$/i;
const MAX_NAME_LENGTH = 200;

/** By key. */
export function readMentions(root: Node): Map<string, Node[]> {
  const mentions = new Map<string, Node[]>();
  for (const node of root.descendants(MENTIONING_TYPES)) {
    const key = keyOf(node);
    if (key !== undefined) append(mentions, key, node);
    if (node.is(DEFINITION_TYPES) && parametersOf(node).some(isByReference))
      append(mentions, MENTION.byReference(nameOf(node) ?? ''), node);
  }
  return mentions;
}

export function isByReference(parameter: Node): boolean {
  return parameter.childOf(['reference_modifier', 'by_ref']) !== undefined;
}

/** The name of what a call calls, without the marks that `calleeOf` puts before it. */
export function calledNameOf(call: Node): string | undefined {
  return calleeOf(call)?.replace(/^(->|::|new )/, '');
}

function keyOf(node: Node): string | undefined {
  if (node.is(CALL_TYPES)) {
    // An import may give a class another name.
    const created = node.type === 'object_creation_expression' ? classNamedBy(node.children[0]) : undefined;
    const name = created ?? calledNameOf(node);
    return name ? MENTION.call(name) : node.field('name') && MENTION.call('');
  }
  if (node.is(DEFINITION_TYPES)) return MENTION.definition(nameOf(node) ?? '');
  if (node.is(PROPERTY_TYPES)) return MENTION.property(nameOf(node) ?? '');
  if (node.type === 'const_element') return MENTION.constant(node.children[0]?.text ?? '');
  const name = node.end - node.start < MAX_NAME_LENGTH && NAME_IN_STRING.exec(stringValueOf(node) ?? '')?.[1];
  return name ? MENTION.string(name) : undefined;
}
