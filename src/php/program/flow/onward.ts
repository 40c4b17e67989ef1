import { contains } from '../../../changes/text-edits.js';
import { isByReference } from '../../facts/mentions.js';
import { fileOf } from '../../facts/php-file.js';
import { argumentsOf, calleeOf, callsIn, callTaking, isInError } from '../../syntax/calls.js';
import { blockAround, classNamedBy } from '../../syntax/namespaces.js';
import { FUNCTION_TYPES, PROPERTY_ACCESS_TYPES, SCOPED_TYPES } from '../../syntax/node-types.js';
import { bareStatementOf, hasModifier, parametersOf, withoutBrackets, wordOf } from '../../syntax/nodes.js';
import { stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf, scopeOf, variablesIn } from '../../syntax/variables.js';
import {
  type ArgumentTable,
  CALLS_AT_ONCE,
  CALLS_LATER,
  isListed,
  REFLECTION_TAKES_NAME,
  TAKES_EITHER_NAME,
  TAKES_ITEM,
  TAKES_NAME,
  TAKES_NAME_OR_OTHER,
  usesReflection,
} from './class-arguments.js';
import type { Members } from './members.js';
import { LOOP_TYPES } from './order.js';
import { isOnlyWritten, isOpenScope, isShared } from './places.js';

/**
 * - `class`: it finds a class, or is only tested, so either name of a class does the same.
 * - `message`: an error's text. `data`: any other use of its text. `storage`: an object, which may be stored or dumped.
 * - `unknown`: code that is not in the program, or a way that cannot be traced.
 */
export type SinkKind = 'class' | 'message' | 'data' | 'storage' | 'unknown';

/**
 * The shape in which a class travels.
 * - `object`: one of its objects. `text`: its name, as the project spells it. `maker`: a closure that gives an object.
 * - `class`, `ancestor`, `member`, `type`: a reflection of it, of an ancestor, of a member, or of a member's type.
 * - `part`, `part-class`: an object in one of its properties, and a reflection of that. `prefix`: the start of its name.
 */
export type Form =
  'object' | 'text' | 'maker' | 'class' | 'ancestor' | 'member' | 'type' | 'part' | 'part-class' | 'prefix';

/** An expression that gives a value, and how the value lies in it. */
export interface Move {
  node: Node;
  /** In how many arrays. */
  depth: number;
  /** Whether it is the start of a string such as `Acme_Db::connect`. */
  isCallable: boolean;
  /** Whether it came by a call that is matched with a method by name alone. */
  isGuess?: boolean;
  /** Set where a class is followed, and not just one value. */
  form?: Form;
}

type Steps = Iterable<Move | SinkKind>;

const PASSES_THROUGH = ['parenthesized_expression', 'error_suppression_expression', 'clone_expression'];
const ONLY_TESTS = [
  'object_creation_expression',
  'if_statement',
  'else_if_clause',
  'while_statement',
  'unary_op_expression',
];
const COMPARISONS = ['==', '===', '!=', '!==', '<>'];
const KEEPS_ITEMS = /^array_(values|reverse|merge|slice)$/;
const LOOKS_AT_ITEMS = /^array_(filter|unique)$/;

/** Tells where a value goes in one step. An end comes before the ways on, so that a search can stop early. */
export class Onward {
  /** @param takesClass The arguments of packages' methods that only find a class. */
  constructor(
    readonly members: Members,
    private readonly takesClass: readonly ArgumentTable[],
  ) {}

  *from(move: Move): Steps {
    const { node } = move;
    const { parent } = node;
    if (!parent) return;
    const on = (next: Node, change = 0): Move => moved(move, next, change);
    if (parent.type === 'anonymous_function_use_clause') return yield* this.captured(move, parent.parent ?? parent);
    if (parent.is(PASSES_THROUGH)) return yield on(parent);
    if (parent.is(ONLY_TESTS)) return yield 'class';
    if (parent.is(SCOPED_TYPES)) return yield parent.start === node.start ? 'class' : 'data';
    switch (parent.type) {
      case 'expression_statement':
        return yield bareStatementOf(node) ? 'class' : 'data';
      case 'conditional_expression':
        return yield node.role === 'condition' && parent.field('body') ? 'class' : on(parent);
      case 'function_call_expression':
        return yield isCallable(move) ? 'class' : 'data';
      case 'binary_expression':
        return yield inOperation(move, parent);
      case 'array_element_initializer': {
        const isItem = node === parent.children.at(-1) && parent.parent?.type === 'array_creation_expression';
        return yield isItem && parent.parent ? on(parent.parent, 1) : 'data';
      }
      case 'subscript_expression':
        if (parent.start !== node.start || move.depth === 0) yield 'data';
        if (parent.start === node.start) yield on(parent, -1);
        return;
      case 'foreach_statement':
        return yield* this.storedIn(parent.children[1], on(node, -1));
      case 'assignment_expression':
      case 'augmented_assignment_expression':
        if (node.role === 'left' || (parent.operator ?? '??=') !== '??=') return yield asText(node);
        yield on(parent);
        for (const step of this.storedIn(parent.field('left'), move)) if (!isReadBefore(step, parent)) yield step;
        return;
      case 'property_element':
        return yield* this.inProperty(parent, move);
      case 'return_statement':
        return yield* this.returned(move, parent.closest(FUNCTION_TYPES));
      case 'argument':
        return yield* this.passed(move);
      case 'encapsed_string':
      case 'heredoc_body':
      case 'echo_statement':
      case 'cast_expression':
        return yield asText(node);
      default:
        return yield isInError(node) ? 'message' : 'unknown';
    }
  }

  /** Where a value goes that a variable, a property or an item of one is given. */
  *storedIn(target: Node | undefined, move: Move): Steps {
    const [first, second] = target?.children ?? [];
    if (target?.type === 'variable_name') yield* this.inVariable(occurrencesOf(target), scopeOf(target), move);
    else if (target?.is(PROPERTY_ACCESS_TYPES)) yield* this.inProperty(target, move);
    else if (target?.type === 'subscript_expression') yield* this.storedIn(first, moved(move, target, 1));
    else if (target?.type === 'pair') yield* this.storedIn(second, move);
    else if (target?.type !== 'list_literal') yield 'unknown';
    else for (const item of target.children) yield* this.storedIn(item, moved(move, item, -1));
  }

  *inProperty(property: Node, move: Move): Steps {
    const found = this.members.placesOf(property);
    if (!found?.isPrivate || found.isUntraced) yield 'unknown';
    else if (!found.isStatic) yield 'storage';
    for (const place of found?.reads() ?? []) yield moved(move, place);
  }

  private *inVariable(occurrences: readonly Node[], scope: Node, move: Move): Steps {
    const isGlobal = /^\$(_[A-Z]+|GLOBALS|this)$/.test(occurrences[0]?.text ?? '');
    if (isGlobal || isOpenScope(scope) || occurrences.some(isShared)) yield 'unknown';
    for (const place of occurrences) if (!isOnlyWritten(place)) yield moved(move, place);
    const isNamed = (argument: Node): boolean => `$${stringValueOf(argument)}` === occurrences[0]?.text;
    for (const call of move.form && isOpenScope(scope) ? callsIn(scope, 'compact') : [])
      if (argumentsOf(call).some(isNamed)) yield moved(move, call, 1);
  }

  private *captured(move: Move, closure: Node): Steps {
    const inside = (variablesIn(closure).get(move.node.text) ?? []).filter((place) => place !== move.node);
    yield* this.inVariable(inside, closure, move);
  }

  private *returned(move: Move, definition: Node | undefined): Steps {
    if (!hasModifier(definition, 'private')) yield 'unknown';
    // What a package gives back to the project is looked at where the project hands it on.
    const staysInPackage = move.form !== undefined && this.members.isForeign(move.node);
    const callers = definition && (staysInPackage ? this.members.foreignCallersOf : this.members.callersOf)(definition);
    if (callers?.isUntraced) yield 'unknown';
    for (const { call, isGuess } of callers?.calls ?? []) {
      // A name that several methods share, such as `current`, would lead everywhere.
      const isAmbiguous = isGuess && this.members.targetsOf(call).definitions.length > 1;
      yield isAmbiguous ? 'unknown' : { ...moved(move, call), isGuess };
    }
  }

  private *passed(move: Move): Steps {
    const taking = callTaking(move.node);
    if (!taking) return yield 'unknown';
    const { call, index } = taking;
    const callee = calleeOf(call) ?? '';
    if (this.onlyFindsClass(move, call, index)) return yield 'class';
    if (LOOKS_AT_ITEMS.test(callee)) yield 'data';
    if (KEEPS_ITEMS.test(callee) || LOOKS_AT_ITEMS.test(callee)) return yield moved(move, call);
    if (TAKES_ITEM.test(callee)) return yield moved(move, call, -1);
    if (isInError(move.node)) return yield 'message';

    const { definitions, isGuess, isComplete } = this.members.targetsOf(call);
    if (!isComplete || index === undefined) yield 'unknown';
    for (const definition of index === undefined ? [] : definitions) {
      const parameter = parametersOf(definition)[index ?? 0];
      const arrival = { ...move, isGuess };
      if (!parameter || parameter.type === 'variadic_parameter' || isByReference(parameter)) yield 'unknown';
      if (parameter?.type === 'property_promotion_parameter') yield* this.inProperty(parameter, arrival);
      yield* this.storedIn(parameter?.field('name'), arrival);
    }
  }

  private onlyFindsClass(move: Move, call: Node, index: number | undefined): boolean {
    const callee = calleeOf(call);
    const mayBeOwnFunction = call.type === 'function_call_expression' && blockAround(call).name !== '';
    if (mayBeOwnFunction && this.members.targetsOf(call).isComplete) return false;
    // The third argument of is_callable() receives the name.
    if (callee === 'is_callable' && argumentsOf(call).length > 2) return false;
    if (isCallable(move) && isListed([CALLS_AT_ONCE, CALLS_LATER], call, index)) return true;
    if (callee === '::bind') return index === 2 && classNamedBy(call.field('scope'))?.toLowerCase() === 'closure';
    if (isListed([REFLECTION_TAKES_NAME], call, index)) return usesReflection(fileOf(call));
    return isListed([TAKES_NAME, TAKES_NAME_OR_OTHER, TAKES_EITHER_NAME, ...this.takesClass], call, index);
  }
}

export function moved({ depth, isCallable, isGuess, form }: Move, node: Node, change = 0): Move {
  return { node, depth: Math.max(0, depth + change), isCallable, isGuess, form };
}

/** In `$a = $b . $a`, the second `$a` does not have that value yet. */
function isReadBefore(step: Move | SinkKind, assignment: Node): boolean {
  const isOnce = assignment.field('left')?.type === 'variable_name' && !assignment.closest(LOOP_TYPES);
  return typeof step === 'object' && contains(assignment.field('right') ?? assignment, step.node) && isOnce;
}

/** As in `[$name, 'method']` or `$name . '::method'`. */
function isCallable({ depth, isCallable }: Move): boolean {
  return depth + Number(isCallable) === 1;
}

function asText(node: Node): SinkKind {
  return isInError(node) ? 'message' : 'data';
}

function inOperation(move: Move, operation: Node): Move | SinkKind {
  const { node } = move;
  const { operator = '' } = operation;
  const isLeft = node.role === 'left';
  const other = withoutBrackets(operation.field(isLeft ? 'right' : 'left') ?? node);
  const literal = stringValueOf(other);
  if (operator === '??') return moved(move, operation);
  if (['&&', '||', 'and', 'or'].includes(operator) || (operator === 'instanceof' && !isLeft)) return 'class';
  const namesMember = operator === '.' && isLeft && move.depth === 0 && (move.isCallable || literal?.startsWith('::'));
  if (namesMember) return { ...moved(move, operation), isCallable: true };
  if (!COMPARISONS.includes(operator) || move.isCallable || move.depth > 0) return asText(node);
  // No name that changes equals a word without an underscore; and two names compare alike if both are left alone.
  const isUnlikeAnyName = other.is(['boolean', 'null']) || (literal !== undefined && !/[_\\]/.test(literal));
  return isUnlikeAnyName || [withoutBrackets(node), other].every(readsName) ? 'class' : asText(node);
}

function readsName(node: Node): boolean {
  if (node.type === 'class_constant_access_expression') return wordOf(node.children[1]) === 'class';
  return wordOf(node) === '__class__' || /^get_(called_|parent_)?class$/.test(calleeOf(node) ?? '');
}
