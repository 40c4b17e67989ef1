import { posix } from 'node:path';
import { memoize } from '../../../../collections.js';
import { fromSource } from '../../../literals.js';
import { UNKNOWN_PART } from '../../../patterns.js';
import { argumentsOf, CALL_TYPES, calleeOf, passesInOrder } from '../../../syntax/calls.js';
import { CLOSURE_TYPES, INCLUDE_TYPES, NAME_TYPES } from '../../../syntax/node-types.js';
import { hasModifier, nameOf, parametersOf, withoutBrackets, wordOf } from '../../../syntax/nodes.js';
import { piecesOf } from '../../../syntax/strings.js';
import type { Node } from '../../../syntax/tree.js';
import type { DeclaredClass } from '../../classes.js';
import { FUNCTIONS, OPERATORS } from './functions.js';
import { type Callable, isNamed, Names, type Surroundings } from './names.js';
import {
  asText,
  type Frame,
  isArray,
  isTrue,
  keyOf,
  PhpClosure,
  PhpObject,
  type PhpValue,
  unsupported,
  withItem,
} from './values.js';

/** Autoloaders are short, so this many steps mean a loop or a whole application. */
const MAX_STEPS = 20_000;
const MAX_CALL_DEPTH = 20;
const SEQUENCES = ['compound_statement', 'colon_block', 'expression_statement', 'else_clause', 'empty_statement'];
/** Calls that change nothing about loading, so that their arguments do not matter either. */
const HARMLESS_CALLS = ['trigger_error', 'ini_set'];

const piecesIn = memoize(piecesOf);

/**
 * Works out what simple code would do: strings, arrays, conditions, and calls among a few classes.
 * It runs nothing of the user's. Whatever else it meets is unsupported, and then nothing is concluded.
 */
export class Interpreter {
  /** The paths that the code has included. */
  included: string[] = [];
  readonly registered: { call: Node; callback: Callable }[] = [];
  /** The accesses by which it has read a property. */
  readonly propertyReads = new Set<Node>();
  readonly names: Names;
  /** By their declarations. */
  private readonly statics = new Map<Node, PhpValue>();
  private steps = 0;
  private callDepth = 0;

  constructor(around: Surroundings) {
    this.names = new Names(around);
  }

  /** Starts counting steps and includes anew. The objects and static properties stay. */
  restart(): void {
    [this.steps, this.callDepth, this.included, this.names.tested] = [0, 0, [], []];
  }

  call({ definition, frame: start }: Callable, values: readonly PhpValue[]): PhpValue {
    const frame: Frame = { ...start, variables: new Map(start.variables), result: undefined };
    for (const [index, parameter] of parametersOf(definition).entries()) {
      const value =
        index < values.length ? (values[index] ?? null) : this.evaluate(parameter.field('default_value'), frame);
      frame.variables.set(`$${nameOf(parameter)}`, value);
      if (parameter.type === 'property_promotion_parameter')
        frame.object?.properties.set(nameOf(parameter) ?? '', value);
    }
    if (++this.callDepth > MAX_CALL_DEPTH) unsupported();
    const body = definition.field('body');
    if (definition.type === 'arrow_function') frame.result = { value: this.evaluate(body, frame) };
    else this.run(body, frame);
    this.callDepth--;
    return frame.result?.value ?? null;
  }

  create(type: DeclaredClass, values: readonly PhpValue[]): PhpObject {
    const object = new PhpObject(type);
    for (const property of this.names.membersOf(type, 'property_element').toReversed())
      if (!hasModifier(property.parent, 'static'))
        object.properties.set(nameOf(property) ?? '', this.defaultOf(property));
    const constructor = this.names.method(type, '__construct', object);
    if (constructor) this.call(constructor, values);
    return object;
  }

  run(statement: Node | undefined, frame: Frame): void {
    if (!statement) return unsupported();
    const [first, second] = statement.children;
    if (statement.is(SEQUENCES)) {
      for (const part of statement.children) if (!frame.result) this.run(part, frame);
    } else if (statement.type === 'return_statement') {
      frame.result = { value: first ? this.evaluate(first, frame) : null };
    } else if (statement.type === 'if_statement') {
      const branches = [statement, ...statement.children.filter(({ role }) => role === 'alternative')];
      const taken = branches.find(
        (each) => each.type === 'else_clause' || isTrue(this.evaluate(each.field('condition'), frame)),
      );
      if (taken) this.run(taken.field('body'), frame);
    } else if (statement.type === 'foreach_statement') {
      const array = this.evaluate(first, frame);
      const [itemTarget, keyTarget] = second?.type === 'pair' ? second.children.toReversed() : [second];
      for (const [key, item] of isArray(array) ? array : unsupported()) {
        if (frame.result) break;
        if (keyTarget) this.assign(keyTarget, key, frame);
        this.assign(itemTarget, item, frame);
        this.run(statement.field('body'), frame);
      }
    } else this.evaluate(statement, frame);
  }

  private evaluate(expression: Node | undefined, frame: Frame): PhpValue {
    if (!expression || ++this.steps > MAX_STEPS) return unsupported();
    const node = withoutBrackets(expression);
    const [first, second] = node.children;
    const valueOf = (part: Node | undefined): PhpValue => this.evaluate(part, frame);
    const pieces = piecesIn(node);
    const textOf = (piece: string | Node): string =>
      typeof piece === 'string' ? literal(piece, node) : asText(valueOf(piece));
    if (pieces) return pieces.map(textOf).join('');
    if (node.is(CALL_TYPES)) return this.evaluateCall(node, frame);
    if (node.is(NAME_TYPES) || node.type === 'boolean' || node.type === 'null') return this.names.constant(node);
    if (node.is(CLOSURE_TYPES)) return new PhpClosure(node, { ...frame, variables: new Map(frame.variables) });
    if (node.is(INCLUDE_TYPES)) return this.included.push(asText(valueOf(first))) > 0;
    switch (node.type) {
      case 'integer':
        return Number(node.text);
      case 'variable_name':
        if (node.text === '$this') return frame.object ?? unsupported();
        return frame.variables.has(node.text) ? (frame.variables.get(node.text) ?? null) : unsupported();
      case 'member_access_expression':
        this.propertyReads.add(node);
        return this.objectAt(first, frame).properties.get(nameOf(node) ?? unsupported()) ?? null;
      case 'scoped_property_access_expression': {
        this.propertyReads.add(node);
        const declaration = this.staticAt(node, frame);
        return this.statics.has(declaration) ? (this.statics.get(declaration) ?? null) : this.defaultOf(declaration);
      }
      case 'class_constant_access_expression': {
        const type = this.names.classAt(first, frame);
        if (wordOf(second) === 'class') return type.declaration.name;
        return valueOf(this.names.membersOf(type, 'const_element').find(isNamed(second?.text ?? ''))?.children[1]);
      }
      case 'subscript_expression':
        return itemAt(valueOf(first), valueOf(second));
      case 'array_creation_expression':
        return new Map(
          node.children.map(({ children: [key, item] }, index) =>
            item ? [keyOf(valueOf(key)), valueOf(item)] : [index, valueOf(key)],
          ),
        );
      case 'assignment_expression':
        return this.assign(first, valueOf(second), frame);
      case 'augmented_assignment_expression':
        return node.operator === '.='
          ? this.assign(first, asText(valueOf(first)) + asText(valueOf(second)), frame)
          : unsupported();
      case 'binary_expression':
        return (OPERATORS[node.operator ?? ''] ?? unsupported)(valueOf(first), () => valueOf(second));
      case 'unary_op_expression':
        if (node.operator === '!') return !isTrue(valueOf(first));
        return node.operator === '-' ? -Number(valueOf(first)) : unsupported();
      case 'conditional_expression': {
        const condition = valueOf(first);
        if (!isTrue(condition)) return valueOf(node.field('alternative'));
        return node.field('body') ? valueOf(second) : condition;
      }
      case 'error_suppression_expression':
        return valueOf(first);
      default:
        return unsupported();
    }
  }

  private evaluateCall(call: Node, frame: Frame): PhpValue {
    const callee = calleeOf(call) ?? unsupported();
    if (HARMLESS_CALLS.includes(callee)) return true;
    const [first] = call.children;
    const isOnObject = callee.startsWith('->');
    const object = isOnObject ? this.objectAt(first, frame) : frame.object;
    const values = passesInOrder(call)
      ? argumentsOf(call).map((argument) => this.evaluate(argument, frame))
      : unsupported();
    if (call.type === 'function_call_expression') return this.callFunction(call, callee, values);
    const type = isOnObject && object ? object.type : this.names.classAt(first, frame);
    if (call.type === 'object_creation_expression') return this.create(type, values);
    return this.call(this.names.method(type, nameOf(call) ?? '', object) ?? unsupported(), values);
  }

  private callFunction(call: Node, name: string, values: PhpValue[]): PhpValue {
    const [first = null, ...rest] = values;
    switch (name) {
      case 'isset':
        return values.every((value) => value !== null);
      case 'empty':
        return !isTrue(first);
      case 'file_exists':
      case 'is_file':
      case 'is_dir':
      case 'is_readable':
        return this.names.exists(asText(first));
      case 'realpath':
        return this.names.exists(asText(first)) && posix.join(asText(first), '.');
      case 'call_user_func':
        return this.call(this.names.callback(first, call), rest);
      case 'spl_autoload_register':
        return this.registered.push({ call, callback: this.names.callback(first, call) }) > 0;
    }
    const builtin = FUNCTIONS[`${name}/${values.length}`];
    return builtin ? builtin(...values) : this.call(this.names.function(name, call) ?? unsupported(), values);
  }

  private assign(target: Node | undefined, value: PhpValue, frame: Frame): PhpValue {
    const [base, key] = target?.children ?? [];
    if (target?.type === 'variable_name') frame.variables.set(target.text, value);
    else if (target?.type === 'scoped_property_access_expression')
      this.statics.set(this.staticAt(target, frame), value);
    else if (target?.type === 'member_access_expression')
      this.objectAt(base, frame).properties.set(nameOf(target) ?? unsupported(), value);
    else if (target?.type === 'subscript_expression')
      this.assign(base, withItem(this.evaluate(base, frame), key && this.evaluate(key, frame), value), frame);
    else unsupported();
    return value;
  }

  private objectAt(node: Node | undefined, frame: Frame): PhpObject {
    const object = this.evaluate(node, frame);
    return object instanceof PhpObject ? object : unsupported();
  }

  private staticAt(access: Node, frame: Frame): Node {
    const type = this.names.classAt(access.field('scope'), frame);
    return this.names.membersOf(type, 'property_element').find(isNamed(nameOf(access) ?? '')) ?? unsupported();
  }

  private defaultOf(property: Node): PhpValue {
    const value = property.field('default_value');
    return value ? this.evaluate(value, { variables: new Map() }) : null;
  }
}

/** A `sprintf` whose pieces are not all known has a mark for the rest. */
function literal(piece: string, node: Node): string {
  return piece === UNKNOWN_PART && node.type === 'function_call_expression' ? unsupported() : fromSource(piece);
}

function itemAt(container: PhpValue, key: PhpValue): PhpValue {
  if (container === null) return null;
  if (typeof container === 'string') return container.at(Number(key)) ?? '';
  return isArray(container) ? (container.get(keyOf(key)) ?? null) : unsupported();
}
