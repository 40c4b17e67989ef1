import { createRequire } from 'node:module';
import { Language, type Node, Parser, type Range, type Tree } from 'web-tree-sitter';
import { applyEdits, lineAt, type Span } from '../../changes/text-edits.js';
import { codeOnly, maskOddBytes, maskUnsupportedSyntax } from './masking.js';
import { isUtf16 } from '../php-files.js';

export type { Node };

/** The encoding in which PHP source is read and written: one character per byte, whatever the file's own is. */
export const SOURCE_ENCODING = 'latin1';

/** Source that the parser jumps over. */
export interface HiddenSpan extends Span {
  /** Whether the parser sees an empty statement at its last offset, which keeps the shape of what is around it. */
  isStatement: boolean;
}

export class PhpSyntaxError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Far above what real projects have; docs/limits.md states them. */
export const MAX_FILE_BYTES = 16 * 2 ** 20;
const MAX_NESTING = 500;

const CHUNK_LENGTH = 200;

let loading: Promise<PhpParser> | undefined;

/** Parses PHP 5.2 to 8.5. Offsets in its trees are offsets in the source. */
export class PhpParser {
  private constructor(private readonly parser: Parser) {}

  static load(): Promise<PhpParser> {
    loading ??= (async () => {
      await Parser.init();
      const grammar = createRequire(import.meta.url).resolve('@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm');
      return new PhpParser(new Parser().setLanguage(await Language.load(grammar)));
    })();
    return loading;
  }

  /**
   * Hands the syntax tree to `read` and frees it afterwards, so the result must not hold nodes.
   * Some forms are masked before parsing: where exact text matters, slice it from the source.
   * @param hidden In order. The rest keeps its offsets, but not its rows and columns.
   * @throws PhpSyntaxError
   */
  read<Result>(source: string, read: (root: Node) => Result, hidden: readonly HiddenSpan[] = []): Result {
    const tree = this.parse(source, hidden);
    try {
      const root = tree.rootNode;
      if (root.hasError) throw syntaxErrorIn(root, source);
      return read(root);
    } finally {
      tree.delete();
    }
  }

  private parse(source: string, hidden: readonly HiddenSpan[]): Tree {
    assertWithinLimits(source, hidden);
    const plain = maskOddBytes(source);
    const tree = this.parseMasked(plain, hidden);
    if (!tree.rootNode.hasError && !/__halt_compiler/i.test(source)) return tree;
    tree.delete();
    return this.parseMasked(maskUnsupportedSyntax(plain), hidden);
  }

  private parseMasked(masked: string, hidden: readonly HiddenSpan[]): Tree {
    const semicolons = hidden
      .filter(({ end, isStatement }) => isStatement && masked[end - 1] !== ';')
      .map(({ end }) => ({ start: end - 1, end, text: ';' }));
    const text = applyEdits(masked, semicolons);
    const includedRanges = hidden.length > 0 ? rangesAround(hidden, text.length) : undefined;
    // Given the whole text, the library copies 5,000 characters after each jump.
    const tree = this.parser.parse((index) => text.slice(index, index + CHUNK_LENGTH), null, { includedRanges });
    if (!tree) throw new PhpSyntaxError(1, 'the parser gave up');
    return tree;
  }
}

function rangesAround(hidden: readonly HiddenSpan[], length: number): Range[] {
  const ranges: Range[] = [];
  let startIndex = 0;
  for (const { start, end, isStatement } of [...hidden, { start: length, end: length, isStatement: false }]) {
    const row = ranges.length;
    ranges.push({
      startIndex,
      endIndex: start,
      startPosition: { row, column: 0 },
      endPosition: { row: row + 1, column: 0 },
    });
    startIndex = isStatement ? end - 1 : end;
  }
  return ranges;
}

function assertWithinLimits(source: string, hidden: readonly Span[]): void {
  if (isUtf16(source)) {
    throw new PhpSyntaxError(1, 'it is saved as UTF-16, which PHP does not read');
  }
  if (source.length > MAX_FILE_BYTES) throw new PhpSyntaxError(1, `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`);
  // Brackets in strings and comments need not pair up, so look again without them.
  const tooDeep = offsetTooDeep(source, hidden) === undefined ? undefined : offsetTooDeep(codeOnly(source), hidden);
  if (tooDeep !== undefined) {
    throw new PhpSyntaxError(lineAt(source, tooDeep), `brackets are nested more than ${MAX_NESTING} deep`);
  }
}

function offsetTooDeep(text: string, hidden: readonly Span[]): number | undefined {
  let [depth, index] = [0, 0];
  for (const { start, end } of [...hidden, { start: text.length, end: text.length }]) {
    for (; index < start; index++) {
      const code = text.charCodeAt(index);
      if (code === 0x29 || code === 0x5d || code === 0x7d) depth--;
      else if ((code === 0x28 || code === 0x5b || code === 0x7b) && ++depth > MAX_NESTING) return index;
    }
    index = end;
  }
  return undefined;
}

function syntaxErrorIn(root: Node, source: string): PhpSyntaxError {
  let node = root;
  for (let next: Node | undefined = root; next; next = next.children.find((child) => child.hasError)) node = next;
  const excerpt = source.slice(node.startIndex, node.startIndex + 30).split(/[\r\n]/)[0];
  const cause = node.isMissing ? `"${node.type}" is missing` : `unexpected "${excerpt}"`;
  return new PhpSyntaxError(lineAt(source, node.startIndex), `syntax error, ${cause}`);
}
