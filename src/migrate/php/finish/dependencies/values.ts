import { UNKNOWN_PART } from '../../../../php/facts/facts.js';
import { foldCase, qualify } from '../../../../php/names.js';
import type { Node } from '../../../../php/syntax/parser.js';
import type { ReadContext } from '../../../../php/facts/context.js';
import { isHelperCall } from '../../../../php/facts/name-flow.js';
import { declaredClassOf, isInOwnMethod, THIS_CLASS } from '../../../../php/facts/value-classes.js';
import { blockAt } from '../../../../php/scope.js';
import {
  argumentsOf,
  calleeOf,
  callTaking,
  CLASS_TYPES,
  closest,
  isField,
  isLiteralPart,
  occurrencesOf,
  operatorOf,
  parameterFor,
  partsOf,
  stringValueOf,
  textOf,
  unescape,
  variableScopeOf,
  withoutBrackets,
} from '../../../../php/syntax/nodes.js';

/** Where a value comes from that its own function does not show. `class`: the name of an object of that type. */
export type Origin =
  | { kind: 'property' | 'constant' | 'result'; name: string }
  | { kind: 'parameter'; name: string; index: number; owner?: string }
  | { kind: 'class'; name?: string };

/** One string that an expression may give: what comes from `origin`, then `text`, in which `UNKNOWN_PART` is any text. */
export interface Value {
  origin?: Origin;
  text: string;
  /** Whether it is joined from parts, and so is spelled out nowhere. */
  isBuilt?: boolean;
}

export const UNKNOWN: Value = { text: UNKNOWN_PART };

const MAX_ALTERNATIVES = 64;
const MAX_DEPTH = 40;
/** Variables that feed each other have exponentially many paths between them. */
const MAX_VARIABLES = 30;
const NO_STRING =
  /^(object_creation_expression|anonymous_function|arrow_function|clone_expression|null|boolean|integer|float)$/;
/** Functions that give back one of their arguments, or an item of it, in at most another letter case. */
const PASSES_ON =
  /^([lr]?trim|[lu]cfirst|ucwords|strto(lower|upper)|strval|array_(values|keys|shift|pop|merge|unique|reverse)|reset|end|current|key)$/;
const PLACEHOLDER = /%(?:\d+\$)?[sd]/;

/** The strings that expressions of one file may give. An array stands for all its keys and items. */
export class ValueReader {
  private readonly following = new Set<string>();
  private readonly known = new Map<string, Value[]>();
  private followed = 0;

  constructor(private readonly context: ReadContext) {}

  valuesOf(expression: Node | null | undefined, depth: number = 0): Value[] {
    if (!expression || depth > MAX_DEPTH) return [UNKNOWN];
    const { source } = this.context;
    const node = withoutBrackets(expression);
    const inner = (part: Node | null | undefined): Value[] => this.valuesOf(part, depth + 1);
    const field = (name: string): Node | null => node.childForFieldName(name);
    const pieces = piecesOf(node, source);
    if (pieces) return join(pieces.map((piece) => (typeof piece === 'string' ? [{ text: piece }] : inner(piece))));
    if (NO_STRING.test(node.type)) return [];
    const subject = classWhoseNameIs(node, this.context);
    if (subject) return [{ origin: { kind: 'class', name: subject.name }, text: '' }];

    switch (node.type) {
      case 'variable_name':
        return this.ofVariable(node, inner);
      case 'conditional_expression':
        return [field('body') ?? field('condition'), field('alternative')].flatMap(inner);
      case 'binary_expression':
        return operatorOf(node) === '??' ? partsOf(node).flatMap(inner) : [];
      case 'array_creation_expression':
      case 'array_element_initializer':
        return partsOf(node).flatMap(inner);
      case 'subscript_expression':
        return inner(partsOf(node)[0]);
      case 'assignment_expression':
      case 'cast_expression':
      case 'error_suppression_expression':
        return inner(partsOf(node).at(-1));
      case 'name':
      case 'class_constant_access_expression':
        return from({ kind: 'constant', name: textOf(partsOf(node).at(-1) ?? node, source) });
      case 'member_access_expression':
      case 'scoped_property_access_expression': {
        const [, name] = /^(?:\$this\s*->\s*|[\w\\]+::\$)(\w+)$/.exec(textOf(node, source)) ?? [];
        return name === undefined ? [UNKNOWN] : from({ kind: 'property', name });
      }
    }
    const callee = calleeOf(node, source);
    if (callee === undefined) return [UNKNOWN];
    if (PASSES_ON.test(callee))
      return argumentsOf(node)
        .slice(0, callee === 'array_merge' ? undefined : 1)
        .flatMap(inner);
    return from({ kind: 'result', name: callee.replace(/^(->|::)/, '') });
  }

  /** What an assignment to a variable or a property, or to an item of it, stores. Absent if it is only read there. */
  storedIn(
    place: Node,
    valuesOf = (node: Node | null | undefined): Value[] => this.valuesOf(node),
  ): Value[] | undefined {
    const keys: Node[] = [];
    let target = place;
    while (target.parent?.type === 'subscript_expression' && target.parent.startIndex === target.startIndex) {
      target = target.parent;
      keys.push(...partsOf(target).slice(1));
    }
    const { parent } = target;
    if (parent?.type.endsWith('assignment_expression') && isField(parent, 'left', target)) {
      if (parent.childForFieldName('operator')?.type === '.=') return [{ ...UNKNOWN, isBuilt: true }];
      return [parent.childForFieldName('right'), ...keys].flatMap(valuesOf);
    }
    const loop = parent && /^(pair|by_ref)$/.test(parent.type) ? parent.parent : parent;
    const [iterated] = loop?.type === 'foreach_statement' ? partsOf(loop) : [];
    if (iterated && iterated.id !== target.id) return valuesOf(iterated);
    const taking = callTaking(target);
    if (taking?.index === 0 && /^array_(push|unshift)$/.test(calleeOf(taking.call, this.context.source) ?? ''))
      return argumentsOf(taking.call).slice(1).flatMap(valuesOf);
    return /^(list_literal|global_declaration|static_variable_declaration|reference_assignment_expression)$/.test(
      parent?.type ?? '',
    )
      ? [UNKNOWN]
      : undefined;
  }

  private ofVariable(variable: Node, inner: (node: Node | null | undefined) => Value[]): Value[] {
    const { source } = this.context;
    const name = textOf(variable, source);
    if (name === '$this' || declaredClassOf(variable, this.context) !== undefined) return [];
    const scope = variableScopeOf(variable);
    const key = `${scope.id}${name}`;
    if (this.following.has(key)) return [];
    const isOutermost = this.following.size === 0;
    this.followed = isOutermost ? 0 : this.followed + 1;
    const known = this.known.get(key);
    if (known || this.followed > MAX_VARIABLES) return known ?? [UNKNOWN];
    this.following.add(key);
    const parameter = parameterFor(variable, source);
    const sources = occurrencesOf(name, scope, source).map((place) => this.storedIn(place, inner));
    if (parameter) sources.push(this.ofParameter(parameter, inner));
    this.following.delete(key);
    const isSetHere = sources.some(Boolean) && !/^\$(_[A-Z]+|GLOBALS)$/.test(name);
    const values = isSetHere ? limited(sources.flatMap((some) => some ?? [])) : [UNKNOWN];
    // Further in, a cycle may have been cut short.
    if (isOutermost) this.known.set(key, values);
    return values;
  }

  ofParameter(parameter: Node, valuesOf = (node: Node | null | undefined): Value[] => this.valuesOf(node)): Value[] {
    const { source } = this.context;
    const owner = parameter.parent?.parent;
    const name = owner?.childForFieldName('name');
    const taker = owner && callTaking(owner)?.call;
    // PHP gives an autoloader only the names that other code asks for.
    if (taker && calleeOf(taker, source) === 'spl_autoload_register') return [];
    if (
      !name ||
      parameter.type === 'variadic_parameter' ||
      (textOf(name, source).startsWith('__') && !/^__(construct|autoload)$/i.test(textOf(name, source)))
    )
      return [UNKNOWN];
    const fallback = parameter.childForFieldName('default_value');
    const index = partsOf(parameter.parent).findIndex(({ id }) => id === parameter.id);
    return [
      ...from({
        kind: 'parameter',
        name: foldCase(textOf(name, source)),
        index,
        owner: nameOfClassAround(parameter, this.context),
      }),
      ...(fallback ? valuesOf(fallback) : []),
    ];
  }
}

/** A string, a concatenation or a `sprintf` as its literal texts and the expressions between them. */
export function piecesOf(node: Node, source: string): (string | Node)[] | undefined {
  const literal = stringValueOf(node, source);
  if (literal !== undefined) return [literal];
  if (operatorOf(node) === '.') {
    // Long chains lean left, too deeply to recurse.
    const pieces: Node[] = [];
    let rest: Node | null = node;
    for (; rest && operatorOf(rest) === '.'; rest = rest.childForFieldName('left'))
      pieces.push(rest.childForFieldName('right') ?? rest);
    return [...(rest ? [rest] : []), ...pieces.reverse()];
  }
  if (node.type === 'nowdoc') return [textOf(node.childForFieldName('value') ?? node, source).trim()];
  if (node.type === 'encapsed_string' || node.type === 'heredoc') {
    const parts = (node.type === 'heredoc' ? node.childForFieldName('value') : node)?.namedChildren ?? [];
    return parts.flatMap((part, index) => [
      ...(/\n/.test(source.slice(parts[index - 1]?.endIndex ?? part.startIndex, part.startIndex)) ? ['\n'] : []),
      isLiteralPart(part) ? unescape(textOf(part, source)) : part,
    ]);
  }
  const [format, ...values] = calleeOf(node, source) === 'sprintf' ? argumentsOf(node) : [];
  const template = stringValueOf(format, source);
  return template
    ?.split(PLACEHOLDER)
    .flatMap((text, index) =>
      index === 0 ? text : [(/%\d/.test(template) ? undefined : values[index - 1]) ?? UNKNOWN_PART, text],
    );
}

/** For an expression that gives a class's name, the type that it has, if that is known. */
export function classWhoseNameIs(expression: Node, context: ReadContext): { name?: string } | undefined {
  const { source } = context;
  const node = withoutBrackets(expression);
  const [argument] = node.type.includes('call') ? argumentsOf(node) : [];
  if (argument && isHelperCall(node, source)) return classWhoseNameIs(argument, context) ?? {};
  const text = textOf(node, source);
  if (text.length > 200) return undefined;
  const own = (): { name?: string } => (isInOwnMethod(node) ? { name: nameOfClassAround(node, context) } : {});
  const typeOf = (object: Node | undefined): { name?: string } => {
    const name = object && declaredClassOf(object, context);
    return name === THIS_CLASS ? own() : { name };
  };
  if (/^(__CLASS__|(self|static)::class|\\?get_(called_)?class\(\s*\))$/i.test(text)) return own();
  if (
    /^\(?new \\?Reflection(Class|Object)\(\$this\)\)?(->(name|getName\(\)))?$/i.test(text) &&
    node.type !== 'object_creation_expression'
  )
    return own();
  if (/^get_(class|debug_type)$/.test(calleeOf(node, source) ?? '')) return typeOf(argument);
  if (calleeOf(node, source) === 'get_parent_class') return {};
  const [scope] = node.type === 'class_constant_access_expression' && /::\s*class$/i.test(text) ? partsOf(node) : [];
  return scope && typeOf(scope);
}

export function nameOfClassAround(node: Node, { source, blocks }: ReadContext): string | undefined {
  const name = closest(node, [...CLASS_TYPES, 'anonymous_class'])?.childForFieldName('name');
  return name ? qualify(blockAt(blocks, name.startIndex).name, textOf(name, source)) : undefined;
}

/** `tail` after `head`. A prefix may have been trimmed of its underscore on the way, so two count as one. */
export function followedBy(head: Value, tail: Value): Value {
  const text = tail.origin ? UNKNOWN_PART + tail.text : tail.text;
  return {
    origin: head.origin,
    text: (head.text.endsWith('_') ? head.text + text.replace(/^_/, '') : head.text + text).replace(
      /\0+/g,
      UNKNOWN_PART,
    ),
    isBuilt: head.isBuilt || tail.isBuilt || text !== '',
  };
}

export function limited(values: readonly Value[]): Value[] {
  const distinct = [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
  const open = distinct.filter(({ origin, text, isBuilt }) => origin || isBuilt || text.includes(UNKNOWN_PART));
  return open.length > MAX_ALTERNATIVES ? [UNKNOWN] : distinct;
}

function from(origin: Origin): Value[] {
  return [{ origin, text: '' }];
}

function join(parts: readonly Value[][]): Value[] {
  const [first = [{ text: '' }], ...rest] = parts
    .filter((values) => values.length !== 1 || values[0]?.origin || values[0]?.text !== '')
    .map((values) => (values.length === 0 ? [UNKNOWN] : values));
  return rest.reduce((heads, tails) => {
    const few = heads.length * tails.length > MAX_ALTERNATIVES ? [UNKNOWN] : tails;
    return limited(heads.flatMap((head) => few.map((tail) => followedBy(head, tail))));
  }, first);
}
