import type { Tree } from 'web-tree-sitter';
import { lineAt } from '../../changes/text-edits.js';
import { isUtf16, MAX_FILE_BYTES } from '../php-files.js';
import { CURSOR, grammar, parser } from './grammar.js';
import { maskingsOf } from './masking.js';
import {
  CELLS_PER_NODE,
  END,
  FIELD_SHIFT,
  type Node,
  OPERATOR_SHIFT,
  PARENT,
  SIZE,
  START,
  SyntaxTree,
} from './tree.js';

export const PARSER = "Modwright's parser";

/** Why a file gave no tree. The message is a clause. It blames no one: the grammar may be what is wrong. */
export class PhpSyntaxError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** What a user can do about such a message. */
export function adviceOn(message: string): string {
  return message.startsWith(PARSER)
    ? 'Check the file with `php -l`: if PHP accepts it, the gap is in Modwright. --exclude leaves it out.'
    : 'Correct the file and run again, or pass --exclude.';
}

/** Far above what real projects have, and low enough for readers that recurse. */
const MAX_NESTING = 500;

const WITHOUT_PARTS =
  /^(variable_name|string|qualified_name|relative_name|namespace_name|\w+_modifier|primitive_type)$/;
const WITH_OPERATOR = /^(binary|unary_op|augmented_assignment)_expression$/;

const isNamed = grammar.types.map((_, id) => grammar.nodeTypeIsNamed(id));
const hasParts = grammar.types.map((type, id) => isNamed[id] && !WITHOUT_PARTS.test(type));
const hasOperator = grammar.types.map((type) => WITH_OPERATOR.test(type));
const nestingOf = grammar.types.map(
  (type) => Number(/^[([{]$|^(#\[|\$\{)$/.test(type)) - Number(/^[)\]}]$/.test(type)),
);

/**
 * Parses PHP 5.2 to 8.5, given with one character per byte, and returns the root.
 * @throws PhpSyntaxError
 */
export function parsePhp(source: string): Node {
  if (isUtf16(source)) throw new PhpSyntaxError(1, 'it is saved as UTF-16, which PHP does not read');
  if (source.length > MAX_FILE_BYTES) throw new PhpSyntaxError(1, `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`);
  let failure: PhpSyntaxError | undefined;
  for (const masked of maskingsOf(source)) {
    const tree = parser.parse(masked);
    try {
      if (tree && !tree.rootNode.hasError) return new SyntaxTree(source, cellsOf(tree, source)).root;
      const error = errorIn(tree, source);
      if (!failure || error.line > failure.line) failure = error;
    } finally {
      tree?.delete();
    }
  }
  throw failure;
}

/** The same, for callers to whom a file that cannot be parsed is as good as none. */
export function tryToParse(source: string | undefined): Node | undefined {
  try {
    return source === undefined ? undefined : parsePhp(source);
  } catch (error) {
    if (error instanceof PhpSyntaxError) return undefined;
    throw error;
  }
}

/** Copies a tree out of WebAssembly in one pass. There, each question is slow, and that for a parent is a search. */
function cellsOf(tree: Tree, source: string): Int32Array {
  const cells = new Int32Array(tree.rootNode.descendantCount * CELLS_PER_NODE);
  const address = Reflect.get(tree, 0) as number;
  CURSOR.toRoot(address);
  CURSOR.create(address);
  const open: number[] = [];
  let [count, nesting] = [0, 0];
  try {
    for (;;) {
      const type = CURSOR.type(address);
      const parent = open.at(-1) ?? 0;
      if (isNamed[type]) {
        const at = count++ * CELLS_PER_NODE;
        cells[at] = type | (CURSOR.field(address) << FIELD_SHIFT);
        cells[at + START] = CURSOR.start(address);
        cells[at + END] = CURSOR.end(address);
        cells[at + PARENT] = parent;
        cells[at + SIZE] = 1;
      } else {
        const kind = cells[parent * CELLS_PER_NODE] ?? 0;
        if (hasOperator[kind % 2 ** FIELD_SHIFT]) cells[parent * CELLS_PER_NODE] = kind | (type << OPERATOR_SHIFT);
        nesting += nestingOf[type] ?? 0;
        if (nesting > MAX_NESTING) {
          const line = lineAt(source, CURSOR.start(address));
          throw new PhpSyntaxError(line, `brackets are nested more than ${MAX_NESTING} deep`);
        }
      }
      if (hasParts[type] && CURSOR.toFirstChild(address)) {
        open.push(count - 1);
        continue;
      }
      while (!CURSOR.toNextSibling(address)) {
        const closed = open.pop();
        if (closed === undefined) return cells.slice(0, count * CELLS_PER_NODE);
        cells[closed * CELLS_PER_NODE + SIZE] = count - closed;
        CURSOR.toParent(address);
      }
    }
  } finally {
    CURSOR.delete(address);
  }
}

function errorIn(tree: Tree | null, source: string): PhpSyntaxError {
  if (!tree) return new PhpSyntaxError(1, `${PARSER} gave up`);
  let node = tree.rootNode;
  for (let next: typeof node | undefined = node; next; next = next.children.find((child) => child.hasError))
    node = next;
  const [excerpt] = source.slice(node.startIndex, node.startIndex + 30).split(/[\r\n]/);
  const cause = node.isMissing ? `expected "${node.type}"` : `cannot read "${excerpt}"`;
  return new PhpSyntaxError(lineAt(source, node.startIndex), `${PARSER} ${cause}`);
}
