import { type Span, spanAt } from '../../changes/text-edits.js';
import { foldCase } from '../names.js';
import type { Node } from './parser.js';

export const FUNCTION_TYPES = ['function_definition', 'method_declaration', 'anonymous_function', 'arrow_function'];
export const CLASS_TYPES = ['class_declaration', 'interface_declaration', 'trait_declaration', 'enum_declaration'];
export const NAME_TYPES = ['name', 'qualified_name', 'relative_name'];

const CONSTANT_CONTEXTS = [
  'const_element',
  'property_element',
  'enum_case',
  'simple_parameter',
  'property_promotion_parameter',
  'static_variable_declaration',
  'attribute',
];

const AFTER_ECHO_TAG = /(?<=<\?=(?:\s|\/\*(?:(?!\*\/)[^])*\*\/|(?:\/\/|#).*\n)*)/y;

const NOT_ASSIGNED = /\w|\s*(?:[),;:[\]{}'"!$\w]|->|=[=>]|[.+\-?&|<>]+[\s$'"])/y;

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };

export function spanOf(node: Node): Span {
  return { start: node.startIndex, end: node.endIndex };
}

/** From the source, since the parser may have seen a masked copy. */
export function textOf(node: Node, source: string): string {
  return source.slice(node.startIndex, node.endIndex);
}

/** The named children, less comments. */
export function partsOf(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter((child) => child.type !== 'comment') ?? [];
}

export function isField(parent: Node, field: string, node: Node): boolean {
  return parent.childForFieldName(field)?.id === node.id;
}

export function withoutBrackets(node: Node): Node {
  const [inner] = node.type === 'parenthesized_expression' ? partsOf(node) : [];
  return inner ? withoutBrackets(inner) : node;
}

/** Outermost first. A node's `parent` is itself a search from the root, so this goes down once. */
export function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = [];
  for (
    let above: Node | null = node.tree.rootNode;
    above && above.id !== node.id;
    above = above.childWithDescendant(node)
  )
    ancestors.push(above);
  return ancestors;
}

export function closest(node: Node, types: readonly string[]): Node | undefined {
  return ancestorsOf(node).findLast(({ type }) => types.includes(type));
}

/** The function whose variables a node sees, or the whole file. Arrow functions share those around them. */
export function variableScopeOf(node: Node): Node {
  return closest(node, ['function_definition', 'method_declaration', 'anonymous_function']) ?? node.tree.rootNode;
}

/** Where PHP allows no function call. */
export function isInConstantExpression(node: Node): boolean {
  return CONSTANT_CONTEXTS.includes(closest(node, [...CONSTANT_CONTEXTS, 'compound_statement'])?.type ?? '');
}

/** Whether an expression is a statement for its effects alone. The grammar shows `<?= … ?>` as one too. */
export function isBareStatement(
  node: Node | null | undefined,
  source: string,
): node is Node & { type: 'expression_statement' } {
  if (node?.type !== 'expression_statement') return false;
  AFTER_ECHO_TAG.lastIndex = node.startIndex;
  return !AFTER_ECHO_TAG.test(source);
}

export function operatorOf(node: Node): string | undefined {
  return node.type === 'binary_expression' ? node.childForFieldName('operator')?.type : undefined;
}

/** The values that a call or `new` passes. */
export function argumentsOf(call: Node): Node[] {
  const list = call.childForFieldName('arguments') ?? call.namedChildren.find(({ type }) => type === 'arguments');
  return partsOf(list).map((argument) => partsOf(argument).at(-1) ?? argument);
}

/** In lower case: `strlen` for a function, `->run` for a method, `::make` for a static one, `new name` for a class. */
export function calleeOf(call: Node, source: string): string | undefined {
  const nameOf = (node: Node | null | undefined, prefix: string): string | undefined =>
    node && NAME_TYPES.includes(node.type) ? prefix + foldCase(textOf(node, source)).replace(/^\\/, '') : undefined;
  switch (call.type) {
    case 'function_call_expression':
      return nameOf(call.childForFieldName('function'), '');
    case 'member_call_expression':
    case 'nullsafe_member_call_expression':
      return nameOf(call.childForFieldName('name'), '->');
    case 'scoped_call_expression':
      return nameOf(call.childForFieldName('name'), '::');
    case 'object_creation_expression':
      return nameOf(partsOf(call)[0], 'new ');
    default:
      return undefined;
  }
}

/** The call that a node is a whole argument of. A named argument has no index. */
export function callTaking(node: Node): { call: Node; index: number | undefined } | undefined {
  const argument = node.parent;
  const call = argument?.type === 'argument' ? argument.parent?.parent : undefined;
  if (!argument || !call) return undefined;
  const isNamed = argument.childForFieldName('name') !== null;
  return { call, index: isNamed ? undefined : partsOf(argument.parent).findIndex(({ id }) => id === argument.id) };
}

/** The value of a quoted string that interpolates nothing. */
export function stringValueOf(node: Node | null | undefined, source: string): string | undefined {
  if (node?.type !== 'string' && node?.type !== 'encapsed_string') return undefined;
  const text = textOf(node, source).replace(/^b/i, '');
  if (text.startsWith("'")) return text.slice(1, -1).replace(/\\(['\\])/g, '$1');
  return node.namedChildren.every(isLiteralPart) ? unescape(text.slice(1, -1)) : undefined;
}

export function isLiteralPart({ type }: Node): boolean {
  return type === 'string_content' || type === 'escape_sequence';
}

/** Decodes the escapes of a double-quoted string. */
export function unescape(text: string): string {
  return text.replace(/\\(?:([\\$"])|([nrtvef])|([0-7]{1,3})|x([\da-fA-F]{1,2}))/g, (_, plain, letter, octal, hex) =>
    String(plain ?? ESCAPES[letter] ?? String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex, 16))),
  );
}

/** For each tree that lacks some code: where, and the offsets in it that readers have asked for. */
const gaps = new WeakMap<Node['tree'], { spans: readonly Span[]; missed: number[] }>();

/** From now on, adds to `missed` each offset that `nodeAt` is asked for in these hidden spans. */
export function noteMisses(root: Node, spans: readonly Span[], missed: number[]): void {
  gaps.set(root.tree, { spans, missed });
}

/** The smallest node over a word of the source. Always look one up this way, so that hidden code is noticed. */
export function nodeAt(scope: Node, start: number, end: number): Node | null {
  const gap = gaps.get(scope.tree);
  if (!gap || !spanAt(gap.spans, start)) return scope.namedDescendantForIndex(start, end);
  gap.missed.push(start);
  return null;
}

/** The smallest nodes at each match of a pattern, less those in comments and markup. */
export function nodesAt(root: Node, source: string, pattern: RegExp): Node[] {
  return codeNodesAt(
    root,
    Array.from(source.matchAll(pattern), ({ index }) => index),
  );
}

export function codeNodesAt(root: Node, offsets: readonly number[]): Node[] {
  return offsets.flatMap((offset) => {
    const node = nodeAt(root, offset, offset + 1);
    return node && !/^(comment|text)$/.test(node.type) ? node : [];
  });
}

/** The call, `new` or member access that a name node is the name of. */
export function expressionNamedBy(name: Node): Node | undefined {
  if (name.type !== 'name') return undefined;
  return (name.parent?.type === 'qualified_name' ? name.parent.parent : name.parent) ?? undefined;
}

/**
 * Each place in a scope where a variable stands.
 * @param unless Sticky. Where it matches after the variable, the place is left out, which saves parsing it.
 */
export function occurrencesOf(variable: string, scope: Node, source: string, unless: RegExp = /\w/y): Node[] {
  const text = textOf(scope, source);
  const occurrences: Node[] = [];
  for (let index = text.indexOf(variable); index !== -1; index = text.indexOf(variable, index + 1)) {
    unless.lastIndex = index + variable.length;
    if (unless.test(text)) continue;
    const start = scope.startIndex + index;
    const node = nodeAt(scope, start, start + variable.length);
    if (node?.type === 'variable_name' && node.endIndex === start + variable.length) occurrences.push(node);
  }
  return occurrences;
}

/** The values that a variable is given by plain assignments in its scope. */
export function valuesAssignedTo(variable: Node, source: string): Node[] {
  return occurrencesOf(textOf(variable, source), variableScopeOf(variable), source, NOT_ASSIGNED).flatMap(
    (occurrence) => {
      const assignment = occurrence.parent;
      const isAssigned = assignment?.type.endsWith('assignment_expression') && isField(assignment, 'left', occurrence);
      return (isAssigned && assignment?.childForFieldName('right')) || [];
    },
  );
}

/** The parameter that a variable is, if it is one. */
export function parameterFor(variable: Node, source: string): Node | undefined {
  const name = textOf(variable, source);
  for (let owner = closest(variable, FUNCTION_TYPES); owner; owner = closest(owner, FUNCTION_TYPES)) {
    const parameter = partsOf(owner.childForFieldName('parameters')).find((candidate) => {
      const declared = candidate.childForFieldName('name');
      return declared && textOf(declared, source).replace(/^&\s*/, '') === name;
    });
    if (parameter || owner.type !== 'arrow_function') return parameter;
  }
  return undefined;
}

/** The name of the function or method around a node, as written. Absent in a closure. */
export function functionNameAround(node: Node, source: string): string | undefined {
  const name = closest(node, FUNCTION_TYPES)?.childForFieldName('name');
  return name ? textOf(name, source) : undefined;
}
