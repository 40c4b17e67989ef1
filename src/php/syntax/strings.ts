import { decodeEscapes } from '../literals.js';
import { UNKNOWN_PART } from '../patterns.js';
import { argumentsOf, calleeOf } from './calls.js';
import { blockAround, classNamedBy } from './namespaces.js';
import { withoutBrackets, wordOf } from './nodes.js';
import type { Node } from './tree.js';
import { assignmentsOf } from './variables.js';

/** Stands for the file's own folder in what `constantTextOf` gives. */
export const OWN_FOLDER = '\x01';
const OWN_FILE = `${OWN_FOLDER}/${UNKNOWN_PART}`;

const MAX_DEPTH = 30;
/** Variables that feed each other have exponentially many paths between them, so each counts for several steps. */
const VARIABLE_DEPTH = 12;
const PLACEHOLDER = /%(?:\d+\$)?[sd]/;

/** The value of a quoted string that interpolates nothing. */
export function stringValueOf(node: Node | undefined): string | undefined {
  if (node?.type !== 'string' && node?.type !== 'encapsed_string') return undefined;
  const { text } = node;
  const inner = text.slice(text[0] === 'b' || text[0] === 'B' ? 2 : 1, -1);
  if (node.type === 'string') return inner.includes('\\') ? inner.replace(/\\(['\\])/g, '$1') : inner;
  return node.children.every(isLiteralPart) ? decodeEscapes(inner) : undefined;
}

function isLiteralPart({ type }: Node): boolean {
  return type === 'string_content' || type === 'escape_sequence';
}

/** A string, a concatenation or a `sprintf` as its literal texts and the expressions between them. */
export function piecesOf(node: Node): (string | Node)[] | undefined {
  const literal = stringValueOf(node);
  if (literal !== undefined) return [literal];
  if (node.operator === '.') return operandsOf(node);
  if (node.type === 'nowdoc') return [(node.field('value') ?? node).text.trim()];
  if (node.type === 'encapsed_string' || node.type === 'heredoc') {
    const parts = (node.type === 'heredoc' ? node.field('value') : node)?.children ?? [];
    return parts.flatMap((part, index) => {
      const gap = node.tree.source.slice(parts[index - 1]?.end ?? part.start, part.start);
      return [...(gap.includes('\n') ? ['\n'] : []), isLiteralPart(part) ? decodeEscapes(part.text) : part];
    });
  }
  const [format, ...values] = calleeOf(node) === 'sprintf' ? argumentsOf(node) : [];
  const template = stringValueOf(format);
  const isInOrder = !/%\d/.test(template ?? '');
  return template
    ?.split(PLACEHOLDER)
    .flatMap((text, index) => (index === 0 ? text : [(isInOrder && values[index - 1]) || UNKNOWN_PART, text]));
}

/** Long chains lean left, too deeply to recurse. */
function operandsOf(concatenation: Node): Node[] {
  const operands: Node[] = [];
  let rest: Node | undefined = concatenation;
  for (; rest?.operator === '.'; rest = rest.field('left')) operands.push(rest.field('right') ?? rest);
  return [...(rest ? [rest] : []), ...operands.reverse()];
}

/** The class of `X::class`, where `X` is spelled out. */
export function classConstantOf(node: Node): string | undefined {
  const [scope, member] = node.type === 'class_constant_access_expression' ? node.children : [];
  return wordOf(member) === 'class' ? classNamedBy(scope) : undefined;
}

/**
 * The text of an expression as far as its own function spells it out, with `UNKNOWN_PART` for the rest.
 * @param followsVariables Whether a variable that is assigned once, further up, stands for that value.
 */
export function constantTextOf(expression: Node | undefined, followsVariables = false, depth = 0): string {
  if (!expression || depth > MAX_DEPTH) return UNKNOWN_PART;
  const node = withoutBrackets(expression);
  const inner = (part: Node | undefined, cost = 1): string => constantTextOf(part, followsVariables, depth + cost);
  const pieces = piecesOf(node);
  if (pieces) return pieces.map((piece) => (typeof piece === 'string' ? piece : inner(piece))).join('');
  if (node.type === 'variable_name' && followsVariables) {
    const [only, other] = assignmentsOf(node);
    return only && !other && only.end < node.start ? inner(only.field('right'), VARIABLE_DEPTH) : UNKNOWN_PART;
  }
  const [path, levels] = node.type === 'function_call_expression' ? argumentsOf(node) : [];
  switch (path ? `${calleeOf(node)}()` : wordOf(node)) {
    case '__dir__':
      return OWN_FOLDER;
    case '__file__':
      return OWN_FILE;
    case '__namespace__':
      return blockAround(node).name;
    case 'directory_separator':
      return '/';
    case 'realpath()':
      return inner(path);
    case 'dirname()': {
      const count = levels ? Number(levels.text) : 1;
      if (!(count > 0 && count < MAX_DEPTH)) return UNKNOWN_PART;
      return (inner(path) + '/..'.repeat(count)).replace(`${OWN_FILE}/..`, OWN_FOLDER);
    }
    default:
      return classConstantOf(node) ?? UNKNOWN_PART;
  }
}

/** The same, if all of it is known and it is no path. */
export function exactTextOf(expression: Node | undefined): string | undefined {
  const text = constantTextOf(expression);
  return text.includes(UNKNOWN_PART) || text.includes(OWN_FOLDER) ? undefined : text;
}

/** What a concatenation puts directly after one of its operands. */
export function operandAfter(operand: Node): Node | undefined {
  const head = operand.role === 'right' ? operand.parent : operand;
  const isJoined = operand.parent?.operator === '.' && head?.role === 'left' && head.parent?.operator === '.';
  return isJoined ? head.parent.field('right') : undefined;
}
