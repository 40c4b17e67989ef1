import type { Node } from '../syntax/parser.js';
import { isRelativeScope } from '../scope.js';
import {
  closest,
  FUNCTION_TYPES,
  operatorOf,
  NAME_TYPES,
  occurrencesOf,
  parameterFor,
  partsOf,
  textOf,
  valuesAssignedTo,
  variableScopeOf,
  withoutBrackets,
} from '../syntax/nodes.js';
import { classNamedBy, type ReadContext } from './context.js';

/** Stands for the class around an expression, or a subclass of it. */
export const THIS_CLASS = 'this';

/** The one class or interface that an object is declared to be, by `$this`, a parameter's type or a `catch`. */
export function declaredClassOf(expression: Node, context: ReadContext): string | undefined {
  const { source } = context;
  const node = withoutBrackets(expression);
  if (node.type !== 'variable_name') return undefined;
  const name = textOf(node, source);
  if (name === '$this') return isInOwnMethod(node) ? THIS_CLASS : undefined;
  const tested = classTestedFor(node, context);
  if (tested !== undefined || valuesAssignedTo(node, source).length > 0) return tested;
  const caught = closest(node, ['catch_clause']);
  const caughtAs = caught?.childForFieldName('name');
  const declaration = caughtAs && textOf(caughtAs, source) === name ? caught : parameterFor(node, source);
  const isLooped = occurrencesOf(name, variableScopeOf(node), source, /\w|->|;/y).some(({ parent }) =>
    /^(foreach_statement|pair|list_literal|by_ref)$/.test(parent?.type ?? ''),
  );
  const type = declaration?.childForFieldName('type');
  const [only, ...others] = type?.descendantsOfType(['named_type', 'primitive_type']) ?? [];
  if (isLooped || only?.type !== 'named_type' || others.length > 0 || isRelativeScope(textOf(only, source)))
    return undefined;
  return classNamedBy(only, context);
}

/** The class in an `if ($variable instanceof X)` whose branch the variable stands in, unchanged. */
function classTestedFor(variable: Node, context: ReadContext): string | undefined {
  const { source } = context;
  const branch = closest(variable, ['if_statement', 'else_if_clause', 'else_clause', ...FUNCTION_TYPES]);
  const condition = branch?.childForFieldName('condition');
  const test = condition && withoutBrackets(condition);
  const [object, type] = test && operatorOf(test) === 'instanceof' ? partsOf(test) : [];
  if (!test || !object || !type || textOf(object, source) !== textOf(variable, source)) return undefined;
  const isChanged = source.slice(test.endIndex, variable.startIndex).includes(textOf(variable, source));
  return !isChanged && NAME_TYPES.includes(type.type) && !isRelativeScope(textOf(type, source))
    ? classNamedBy(type, context)
    : undefined;
}

/** In a method of a named class, and not in a closure, which can be bound to another. */
export function isInOwnMethod(node: Node): boolean {
  const owner = closest(node, ['method_declaration', 'anonymous_function', 'arrow_function', 'function_definition']);
  return owner?.type === 'method_declaration' && owner.parent?.parent?.type !== 'anonymous_class';
}

/** The classes that a value may hold, as far as its own function shows. */
export function classesIn(expression: Node, context: ReadContext, followed = new Set<string>()): string[] {
  const { source } = context;
  const node = withoutBrackets(expression);
  const inner = (next: Node): string[] => classesIn(next, context, followed);
  const named = (name: Node | undefined): string[] => {
    if (name && isRelativeScope(textOf(name, source))) return [THIS_CLASS];
    return name && NAME_TYPES.includes(name.type) ? [classNamedBy(name, context)] : [];
  };
  switch (node.type) {
    case 'object_creation_expression':
    case 'scoped_call_expression':
      return named(partsOf(node)[0]);
    case 'variable_name': {
      const name = textOf(node, source);
      if (name === '$this') return [THIS_CLASS];
      if (followed.has(name)) return [];
      followed.add(name);
      const types = parameterFor(node, source)?.childForFieldName('type')?.descendantsOfType('named_type') ?? [];
      return [...types.flatMap((type) => named(partsOf(type)[0])), ...valuesAssignedTo(node, source).flatMap(inner)];
    }
    case 'array_creation_expression':
    case 'array_element_initializer':
    case 'conditional_expression':
    case 'assignment_expression':
    case 'clone_expression':
      return partsOf(node).flatMap(inner);
    default:
      return [];
  }
}
