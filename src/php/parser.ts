import { createRequire } from 'node:module';
import { Language, type Node, Parser, type Tree } from 'web-tree-sitter';
import { lineAt } from '../changes/text-edits.js';
import { maskUnsupportedSyntax } from './masking.js';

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
   * @throws PhpSyntaxError
   */
  read<Result>(source: string, read: (root: Node) => Result): Result {
    const tree = this.parse(source);
    try {
      if (tree.rootNode.hasError) throw syntaxErrorIn(tree.rootNode, source);
      return read(tree.rootNode);
    } finally {
      tree.delete();
    }
  }

  private parse(source: string): Tree {
    const tree = this.parser.parse(maskUnsupportedSyntax(source));
    if (!tree) throw new PhpSyntaxError(1, 'the parser gave up');
    return tree;
  }
}

function syntaxErrorIn(root: Node, source: string): PhpSyntaxError {
  let node = root;
  for (let next: Node | undefined = root; next; next = next.children.find((child) => child.hasError)) node = next;
  const excerpt = source.slice(node.startIndex, node.startIndex + 30).split(/[\r\n]/)[0];
  const cause = node.isMissing ? `"${node.type}" is missing` : `unexpected "${excerpt}"`;
  return new PhpSyntaxError(lineAt(source, node.startIndex), `syntax error, ${cause}`);
}
