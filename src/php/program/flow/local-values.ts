import { contains, spansIn } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { isHelperCall } from '../../facts/helper.js';
import { castTypeOf } from '../../facts/name-givers.js';
import { isInOwnMethod } from '../../facts/name-reads.js';
import { argumentsOf, CALL_TYPES, calleeOf } from '../../syntax/calls.js';
import { classNamedBy, declaredNameOf, ownerOf } from '../../syntax/namespaces.js';
import { FUNCTION_TYPES, NAME_TYPES, PARAMETER_TYPES, PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { withoutBrackets, wordOf } from '../../syntax/nodes.js';
import { piecesOf, stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf, scopeOf, variablesIn } from '../../syntax/variables.js';
import { TAKES_ITEM } from './class-arguments.js';
import { isOpenScope, type Write, writeAt } from './places.js';
import { asName, deepened, distinct, itemOf, joined, unknownAt, type Value, valueAt } from './value.js';

const MAX_NESTING = 40;
/** Variables that feed each other have exponentially many paths between them. */
const MAX_VARIABLES = 30;
const NO_VALUE = ['anonymous_function', 'arrow_function', 'null', 'boolean', 'integer', 'float', 'unary_op_expression'];
const PASSES_LAST_ON = ['assignment_expression', 'cast_expression', 'error_suppression_expression', 'clone_expression'];
/** Functions that give back their argument in at most another letter case or order. */
const PASSES_ON =
  /^([lr]?trim|[lu]cfirst|ucwords|strto(lower|upper)|strval|array_(values|keys|merge|unique|reverse|filter|slice))$/;
const BRANCH_TYPES = ['if_statement', 'else_if_clause', 'else_clause', ...FUNCTION_TYPES];
const SUPERGLOBAL = /^\$(_[A-Z]+|GLOBALS)$/;

const writesAmong = memoize((occurrences: Node[]) => occurrences.filter((place) => writeAt(place)));

/** The summary of a function: what its expressions give, in terms of its parameters and of other links. */
export class LocalValues {
  /** By a variable's occurrences. */
  private readonly known = new WeakMap<Node[], Value[]>();
  private readonly following = new Set<Node[]>();
  private followed = 0;
  private nesting = 0;

  constructor(private readonly mayBeSetByCall: (argument: Node) => boolean) {}

  /** An array stands for all its keys and items. */
  readonly of = (expression: Node): Value[] => {
    if (this.nesting > MAX_NESTING) return [unknownAt(expression)];
    this.nesting++;
    const values = this.read(withoutBrackets(expression));
    this.nesting--;
    return values;
  };

  storedBy({ values, keys = [], depth }: Write, place: Node): Value[] {
    if (!values) return [{ ...unknownAt(place), isBuilt: place.parent?.operator === '.=' }];
    return [...values, ...keys].flatMap(this.of).map((value) => deepened(value, depth, fixedKeyOf(keys[0])));
  }

  /** The objects that a declared type allows, if it allows nothing else that could be or name a class. */
  ofType(type: Node | undefined): Value[] | undefined {
    if (!type) return undefined;
    const parts = type.is(['named_type', 'primitive_type'])
      ? [type]
      : type.descendants(['named_type', 'primitive_type']);
    const classes = parts.filter(({ text }) => !/^(null|false|bool|int|float|void)$/i.test(text));
    const isClass = ({ type, text }: Node): boolean =>
      type === 'named_type' && !/^(object|mixed|callable|iterable)$/i.test(text);
    return classes.every(isClass)
      ? classes.map((part) => objectNamedBy(part.children[0] ?? part, part, false))
      : undefined;
  }

  private read(node: Node): Value[] {
    const pieces = piecesOf(node);
    if (pieces) {
      const valuesOf = (piece: string | Node): Value[] =>
        typeof piece === 'string' ? [valueAt(node, 'text' as const, { text: piece })] : this.of(piece);
      return joined(node, pieces.map(valuesOf));
    }
    if (node.is(NO_VALUE)) return [];
    if (castTypeOf(node) === 'object')
      return [
        valueAt(node, 'object', { type: 'stdClass', isExact: true }),
        ...node.children.slice(-1).flatMap(this.of),
      ];
    if (node.is(PASSES_LAST_ON)) return node.children.slice(-1).flatMap(this.of);
    if (node.is(CALL_TYPES)) return this.ofCall(node);
    if (node.is(PROPERTY_ACCESS_TYPES)) return [valueAt(node, 'property')];
    if (wordOf(node) === '__class__') return [asName(ownObjectAt(node))];
    if (node.is(NAME_TYPES)) return [valueAt(node, 'constant')];
    const [first = node, second] = node.children;
    switch (node.type) {
      case 'variable_name':
        return this.ofVariable(node);
      case 'conditional_expression':
        return node.children.slice(-2).flatMap(this.of);
      case 'match_expression':
        return (second?.children ?? []).flatMap(({ children }) => children.slice(-1)).flatMap(this.of);
      case 'binary_expression':
        return node.operator === '??' || node.operator === '+' ? node.children.flatMap(this.of) : [];
      case 'array_creation_expression':
        return node.children.flatMap(({ children }) => {
          const key = children.length > 1 ? fixedKeyOf(children[0]) : undefined;
          return children.flatMap(this.of).map((value) => deepened(value, 1, key));
        });
      case 'subscript_expression':
        return this.of(first).flatMap((value) => itemOf(value, fixedKeyOf(second)));
      case 'variadic_unpacking':
        return this.of(first).map((value) => deepened(value, -1));
      case 'class_constant_access_expression':
        if (wordOf(second) !== 'class') return [valueAt(node, 'constant')];
        return (wordOf(first) ? [objectNamedBy(first, node, true)] : this.of(first)).map(asName);
      default:
        return [unknownAt(node)];
    }
  }

  private ofCall(call: Node): Value[] {
    const [first] = call.children;
    if (call.type === 'object_creation_expression')
      return [first && wordOf(first) ? objectNamedBy(first, call, true) : valueAt(call, 'object')];
    const callee = calleeOf(call);
    const given = argumentsOf(call);
    const values = (): Value[] => given.slice(0, callee === 'array_merge' ? undefined : 1).flatMap(this.of);
    if (callee === undefined) return [unknownAt(call)];
    if (isHelperCall(call)) return callee === '::of' || callee === '::reflect' ? values() : [valueAt(call, 'name')];
    if (callee === 'get_parent_class') return [valueAt(call, 'name')];
    if (/^get_(class|called_class|debug_type)$/.test(callee))
      return (given.length > 0 ? values() : [ownObjectAt(call)]).map(asName);
    if (TAKES_ITEM.test(callee) || callee === 'key') return values().map((value) => deepened(value, -1));
    return PASSES_ON.test(callee) ? values() : [valueAt(call, 'result')];
  }

  private ofVariable(variable: Node): Value[] {
    if (variable.text === '$this') return [ownObjectAt(variable)];
    const occurrences = occurrencesOf(variable);
    const tested = classTestedFor(variable, occurrences);
    return tested ? [tested] : this.inScope(variable, occurrences, scopeOf(variable));
  }

  private inScope(variable: Node, occurrences: Node[], scope: Node): Value[] {
    if (this.following.has(occurrences)) return [];
    const isOutermost = this.following.size === 0;
    this.followed = isOutermost ? 0 : this.followed + 1;
    const known = this.known.get(occurrences);
    if (known || this.followed > MAX_VARIABLES) return known ?? [unknownAt(variable)];

    this.following.add(occurrences);
    const given = occurrences.map((place) => this.givenAt(place, scope)).filter((values) => values !== undefined);
    this.following.delete(occurrences);
    const isSetHere = given.length > 0 && !SUPERGLOBAL.test(variable.text);
    const values = isSetHere
      ? distinct([...given.flat(), ...this.unseenIn(variable, occurrences, scope)])
      : [unknownAt(variable)];
    // Further in, a cycle may have been cut short.
    if (isOutermost) this.known.set(occurrences, values);
    return values;
  }

  /** What a variable may be given without an assignment. Any other file can set one at the top level. */
  private unseenIn(variable: Node, occurrences: readonly Node[], scope: Node): Value[] {
    if (occurrences.some(this.mayBeSetByCall)) return [unknownAt(variable)];
    if (scope.type === 'program') return [valueAt(variable, 'outside')];
    return isOpenScope(scope) ? [unknownAt(variable)] : [];
  }

  private givenAt(place: Node, scope: Node): Value[] | undefined {
    const { parent } = place;
    if (parent?.type === 'anonymous_function_use_clause' && parent.parent === scope) {
      const outer = scopeOf(scope);
      return this.inScope(place, variablesIn(outer).get(place.text) ?? [], outer);
    }
    if (place.role === 'name' && parent?.type === 'catch_clause') return this.ofType(parent.field('type'));
    if (place.role === 'name' && parent?.is(PARAMETER_TYPES)) return this.ofParameter(parent);
    const write = writeAt(place);
    return write && this.storedBy(write, place);
  }

  ofParameter(parameter: Node): Value[] {
    const values = this.ofType(parameter.field('type')) ?? [valueAt(parameter, 'parameter')];
    return parameter.type === 'variadic_parameter' ? values.map((value) => deepened(value, 1)) : values;
  }
}

/** Numbers do not count: many functions number an array anew. */
function fixedKeyOf(key: Node | undefined): string | undefined {
  return /^[a-z_]\w*$/i.exec(stringValueOf(key) ?? '')?.[0];
}

/** `$this`. A closure can be bound to any object. */
function ownObjectAt(node: Node): Value {
  return valueAt(node, 'object', { type: isInOwnMethod(node) ? declaredNameOf(ownerOf(node)) : undefined });
}

function objectNamedBy(name: Node, node: Node, isExact: boolean): Value {
  const type = classNamedBy(name);
  if (type !== undefined) return valueAt(node, 'object', { type, isExact });
  const owner = ownerOf(node);
  const isParent = wordOf(name) === 'parent';
  return valueAt(node, 'object', {
    type: isParent ? classNamedBy(owner?.childOf('base_clause')?.children[0]) : declaredNameOf(owner),
  });
}

/** The object in an `if ($variable instanceof X)` whose branch the variable stands in, unchanged. */
function classTestedFor(variable: Node, occurrences: Node[]): Value | undefined {
  const branch = variable.closest(BRANCH_TYPES);
  const [condition, body] = [branch?.field('condition'), branch?.field('body')];
  const test = condition && withoutBrackets(condition);
  const [object, name] = test?.operator === 'instanceof' ? test.children : [];
  const type = object?.text === variable.text ? classNamedBy(name) : undefined;
  if (type === undefined || !body || !contains(body, variable)) return undefined;
  return spansIn(body, writesAmong(occurrences)).length > 0 ? undefined : valueAt(variable, 'object', { type });
}
