import { append, memoize } from '../../collections.js';
import { CLOSURE_TYPES, FUNCTION_TYPES } from './node-types.js';
import { nameOf, parametersOf } from './nodes.js';
import type { Node } from './tree.js';

/** Arrow functions share the variables around them. */
const SCOPE_TYPES = FUNCTION_TYPES.filter((type) => type !== 'arrow_function');
const CLOSED_TYPES = [...SCOPE_TYPES, 'declaration_list'];
const VARIABLE_OR_CLOSURE = ['variable_name', 'anonymous_function'];

/** The function whose variables a node sees, or the whole file. */
export function scopeOf(node: Node): Node {
  const owner = node.closest(SCOPE_TYPES);
  return owner ?? node.tree.root;
}

/** Each place where a variable stands in a scope, by its name with the `$`. A closure's `use` list is in both scopes. */
export const variablesIn = memoize((scope: Node): Map<string, Node[]> => {
  const variables = new Map<string, Node[]>();
  for (const node of scope.descendants(VARIABLE_OR_CLOSURE, CLOSED_TYPES)) {
    const isProperty = node.role === 'name' && node.parent?.type === 'scoped_property_access_expression';
    const found = node.is(CLOSURE_TYPES) ? capturedBy(node) : isProperty ? [] : [node];
    for (const variable of found) append(variables, variable.text, variable);
  }
  return variables;
});

function capturedBy(closure: Node): Node[] {
  return closure.childOf('anonymous_function_use_clause')?.descendants('variable_name') ?? [];
}

export function occurrencesOf(variable: Node): Node[] {
  return variablesIn(scopeOf(variable)).get(variable.text) ?? [];
}

/** The `=`, `.=` or `=&` that has a node as its left side. */
export function assignmentTo(target: Node): Node | undefined {
  return target.role === 'left' && target.parent?.type.endsWith('assignment_expression') ? target.parent : undefined;
}

const assignedAt = memoize((occurrences: Node[]) => occurrences.flatMap((place) => assignmentTo(place) ?? []));

/** The assignments to a variable as a whole, in its scope. */
export function assignmentsOf(variable: Node): Node[] {
  return assignedAt(occurrencesOf(variable));
}

/** The parameter that a variable is, if it is one. */
export function parameterFor(variable: Node): Node | undefined {
  const name = variable.text.slice(1);
  for (let owner = variable.closest(FUNCTION_TYPES); owner; owner = owner.closest(FUNCTION_TYPES)) {
    const parameter = parametersOf(owner).find((candidate) => nameOf(candidate) === name);
    if (parameter || owner.type !== 'arrow_function') return parameter;
  }
  return undefined;
}
