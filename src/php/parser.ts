import { createRequire } from 'node:module';
import { Language, type Node, Parser, type Range, type Tree } from 'web-tree-sitter';
import { lineAt, type Span } from '../changes/text-edits.js';
import { codeOnly, maskOddBytes, maskUnsupportedSyntax } from './masking.js';
import { isUtf16 } from './php-files.js';

export type { Node };

/** The encoding in which PHP source is read and written: one character per byte, whatever the file's own is. */
export const SOURCE_ENCODING = 'latin1';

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
export const MAX_NESTING = 500;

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
   * @param hidden Spans, in order, that the parser jumps over. The rest keeps its offsets, but not its rows and columns.
   * @throws PhpSyntaxError
   */
  read<Result>(source: string, read: (root: Node) => Result, hidden: readonly Span[] = []): Result {
    const tree = this.parse(source, hidden);
    try {
      if (tree.rootNode.hasError) throw syntaxErrorIn(tree.rootNode, source);
      return read(tree.rootNode);
    } finally {
      tree.delete();
    }
  }

  private parse(source: string, hidden: readonly Span[]): Tree {
    assertWithinLimits(source);
    const ranges = hidden.length > 0 ? rangesAround(hidden, source.length) : undefined;
    const plain = maskOddBytes(source);
    const tree = this.parseMasked(plain, ranges);
    if (!tree.rootNode.hasError && !/__halt_compiler/i.test(source)) return tree;
    tree.delete();
    return this.parseMasked(maskUnsupportedSyntax(plain), ranges);
  }

  private parseMasked(masked: string, includedRanges: Range[] | undefined): Tree {
    const tree = this.parser.parse(masked, null, { includedRanges });
    if (!tree) throw new PhpSyntaxError(1, 'the parser gave up');
    return tree;
  }
}

function rangesAround(hidden: readonly Span[], length: number): Range[] {
  return [...hidden, { start: length }].map(({ start: endIndex }, index) => {
    const startIndex = hidden[index - 1]?.end ?? 0;
    return {
      startIndex,
      endIndex,
      startPosition: { row: index, column: 0 },
      endPosition: { row: index + 1, column: 0 },
    };
  });
}

function assertWithinLimits(source: string): void {
  if (isUtf16(source)) {
    throw new PhpSyntaxError(1, 'it is saved as UTF-16, which PHP does not read');
  }
  if (source.length > MAX_FILE_BYTES) throw new PhpSyntaxError(1, `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MB`);
  // Brackets in strings and comments need not pair up, so look again without them.
  const tooDeep = offsetTooDeep(source) === undefined ? undefined : offsetTooDeep(codeOnly(source));
  if (tooDeep !== undefined) {
    throw new PhpSyntaxError(lineAt(source, tooDeep), `brackets are nested more than ${MAX_NESTING} deep`);
  }
}

function offsetTooDeep(text: string): number | undefined {
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0x29 || code === 0x5d || code === 0x7d) depth--;
    else if ((code === 0x28 || code === 0x5b || code === 0x7b) && ++depth > MAX_NESTING) return index;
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
