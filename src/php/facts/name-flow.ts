import type { NameUse } from './facts.js';
import type { Node } from '../syntax/parser.js';
import {
  argumentsOf,
  calleeOf,
  callTaking,
  closest,
  isBareStatement,
  isField,
  occurrencesOf,
  operatorOf,
  partsOf,
  stringValueOf,
  textOf,
  variableScopeOf,
  withoutBrackets,
} from '../syntax/nodes.js';

/** The class that generated code calls to get an old name. */
export const HELPER_CLASS = 'LegacyName';

function positions(table: Record<string, string>): Set<string> {
  return new Set(
    Object.entries(table).flatMap(([index, names]) => names.split(/,\s*/).map((name) => `${name}#${index}`)),
  );
}

/** Arguments that only ever look a class up, so that either of its names gives the same result. */
const TAKES_CLASS = positions({
  0: `class_exists, interface_exists, trait_exists, enum_exists, method_exists, property_exists, is_a, is_subclass_of,
    get_class_methods, get_class_vars, get_parent_class, class_parents, class_implements, class_uses, class_alias,
    constant, defined, new reflectionclass, new reflectionenum, new reflectionmethod, new reflectionproperty,
    new reflectionclassconstant, ->issubclassof, ->implementsinterface, ->getattributes, ->expectexception,
    ->assertinstanceof, ::assertinstanceof, ->assertnotinstanceof, ->createmock, ->getmockbuilder`,
  1: 'is_a, is_subclass_of, ->bindto, stream_wrapper_register, stream_filter_register',
  2: '::bind',
});
const TAKES_CALLABLE = positions({
  0: `call_user_func, call_user_func_array, forward_static_call, forward_static_call_array, is_callable, array_map,
    spl_autoload_register, spl_autoload_unregister, register_shutdown_function, set_error_handler,
    set_exception_handler, ::fromcallable`,
  1: 'array_filter, array_reduce, array_walk, array_walk_recursive, usort, uasort, uksort, preg_replace_callback',
});
const COMPARISONS = new Set(['==', '===', '!=', '!==', '<>']);
const NAME_EXPRESSION = /^(\\?get_(called_|parent_)?class\s*\([^()]*\)|__CLASS__|[\w\\$]+::class)$/i;
/** Code that can read a variable without naming it. A fixed file that is included once is taken to load a class. */
const READS_ANY_VARIABLE =
  /\b(compact|get_defined_vars|func_get_args?|eval|include|require)\b|_once\b(?!\s*\(?\s*'[^']*'\s*\)?;)|\$\$|\$\{/i;
/** Methods whose names other classes use too, each with what shows that it is PHP's. */
const ONLY_WITH: Record<string, RegExp> = {
  '->getattributes': /reflect/i,
  '->issubclassof': /reflect/i,
  '->implementsinterface': /reflect/i,
  '::bind': /\bClosure::bind\b/i,
};

/** Where the class name that an expression yields can end up. */
export function useOfName(node: Node, source: string): NameUse {
  if (staysAClass(node, source, 'name', new Set())) return 'class';
  const statement = closest(node, ['throw_expression', 'expression_statement', 'compound_statement']);
  const isError = statement && /^(throw\b|@?\\?(trigger_error|error_log)\b)/i.test(textOf(statement, source));
  return isError ? 'message' : 'data';
}

/** Whether a value is only ever called. */
export function isOnlyCalled(node: Node, source: string): boolean {
  return staysAClass(node, source, 'callable', new Set());
}

export function isHelperArgument(node: Node, source: string): boolean {
  const call = callTaking(node)?.call;
  return call !== undefined && isHelperCall(call, source);
}

export function isHelperCall(node: Node, source: string): boolean {
  const scope = node.type === 'scoped_call_expression' ? node.childForFieldName('scope') : null;
  return scope !== null && textOf(scope, source).replace(/^\\/, '') === HELPER_CLASS;
}

/** @param shape `callable`: the name is wrapped up, as in `[$name, 'method']` or `"$name::method"`. */
function staysAClass(node: Node, source: string, shape: 'name' | 'callable', followed: Set<string>): boolean {
  const { parent } = node;
  if (!parent) return false;
  const follow = (next: Node, nextShape = shape): boolean => staysAClass(next, source, nextShape, followed);
  switch (parent.type) {
    case 'parenthesized_expression':
      return follow(parent);
    case 'expression_statement':
      return isBareStatement(parent, source);
    case 'object_creation_expression':
    case 'if_statement':
    case 'while_statement':
    case 'unary_op_expression':
      return true;
    case 'conditional_expression':
      return (isField(parent, 'condition', node) && parent.childForFieldName('body') !== null) || follow(parent);
    case 'scoped_call_expression':
    case 'scoped_property_access_expression':
    case 'class_constant_access_expression':
      return parent.startIndex === node.startIndex;
    case 'function_call_expression':
      return shape === 'callable' && isField(parent, 'function', node);
    case 'argument': {
      const taking = callTaking(node);
      const callee = (taking && calleeOf(taking.call, source)) ?? '';
      const position = `${callee}#${taking?.index}`;
      const isLookUp = TAKES_CLASS.has(position) || (shape === 'callable' && TAKES_CALLABLE.has(position));
      // The third argument of is_callable() receives the name.
      if (!taking || !isLookUp || (callee === 'is_callable' && argumentsOf(taking.call).length > 2)) return false;
      return ONLY_WITH[callee]?.test(source) ?? true;
    }
    case 'array_element_initializer': {
      const elements = partsOf(parent.parent);
      const isPair = elements.length === 2 && elements[0]?.id === parent.id && partsOf(parent).length === 1;
      return shape === 'name' && isPair && parent.parent !== null && follow(parent.parent, 'callable');
    }
    case 'binary_expression':
      return staysAClassInOperation(node, parent, source, shape, follow);
    case 'assignment_expression': {
      const variable = parent.childForFieldName('left');
      if (variable?.type !== 'variable_name' || variable.id === node.id) return false;
      const name = textOf(variable, source);
      const scope = variableScopeOf(variable);
      if (scope.type === 'program' || READS_ANY_VARIABLE.test(textOf(scope, source))) return false;
      if (followed.has(name + shape)) return follow(parent);
      followed.add(name + shape);
      const isWritten = (place: Node): boolean =>
        place.parent?.type === parent.type && isField(place.parent, 'left', place);
      return follow(parent) && occurrencesOf(name, scope, source).every((place) => isWritten(place) || follow(place));
    }
    case 'simple_parameter':
      return isField(parent, 'name', node) && parent.childForFieldName('reference_modifier') === null;
    default:
      return false;
  }
}

function staysAClassInOperation(
  node: Node,
  operation: Node,
  source: string,
  shape: 'name' | 'callable',
  follow: (next: Node, shape?: 'name' | 'callable') => boolean,
): boolean {
  const operator = operatorOf(operation) ?? '';
  const isLeft = isField(operation, 'left', node);
  const other = withoutBrackets(operation.childForFieldName(isLeft ? 'right' : 'left') ?? node);
  const literal = stringValueOf(other, source);
  if (operator === 'instanceof') return !isLeft;
  if (operator === '??') return follow(operation);
  if (operator === '.')
    return isLeft && (shape === 'callable' || literal?.startsWith('::') === true) && follow(operation, 'callable');
  if (!COMPARISONS.has(operator) || shape !== 'name') return /^(&&|\|\||and|or)$/.test(operator);
  // No name that changes equals a word without an underscore; and two names compare alike if both are left alone.
  if (other.type === 'boolean' || other.type === 'null' || (literal !== undefined && !/[_\\]/.test(literal)))
    return true;
  return [node, other].every((side) => NAME_EXPRESSION.test(textOf(withoutBrackets(side), source)));
}
