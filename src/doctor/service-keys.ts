import type { PhpFile } from '../php/facts/php-file.js';
import { fromSource } from '../php/literals.js';
import { calleeOf, callTaking } from '../php/syntax/calls.js';
import { QUOTED_TYPES } from '../php/syntax/nodes.js';
import { exactTextOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { assignmentTo } from '../php/syntax/variables.js';

const NAMING_TYPES = [...QUOTED_TYPES, 'class_constant_access_expression'];

/** Whether an expression is the key of an array's entry, or of an item that is assigned. */
export function isArrayKey(node: Node | undefined): boolean {
  const parent = node?.parent;
  if (parent?.type === 'array_element_initializer') return parent.children.length === 2 && parent.children[0] === node;
  return parent?.type === 'subscript_expression' && parent.children[1] === node && assignmentTo(parent) !== undefined;
}

/**
 * The strings and `::class` constants under which a file may register a service, with their names.
 * @param setters Methods that take such a name first, as `calleeOf` spells them.
 */
export function keysIn({ root }: PhpFile, setters: RegExp): { node: Node; name: string }[] {
  return root.descendants(NAMING_TYPES).flatMap((node) => {
    const taking = callTaking(node);
    const isKey = taking ? taking.index === 0 && setters.test(calleeOf(taking.call) ?? '') : isArrayKey(node);
    const name = isKey ? exactTextOf(node) : undefined;
    return name === undefined ? [] : { node, name: fromSource(name).replace(/^\\/, '') };
  });
}
