import { createRequire } from 'node:module';
import type * as TreeSitter from 'web-tree-sitter';

const require = createRequire(import.meta.url);

// A copy of our own: the library starts only once, and only whoever starts it gets at its exports.
delete require.cache[require.resolve('web-tree-sitter')];
const { Language, Parser } = require('web-tree-sitter') as typeof TreeSitter;

/** Emscripten adds the module's exports to its options. */
const runtime: Partial<Record<string, (tree: number) => number>> = {};

// Loading takes a moment and is asynchronous. Waiting for it here keeps all that parses PHP synchronous.
await Parser.init(runtime);

export const GRAMMAR_FILE = require.resolve('@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm');

/** tree-sitter's grammar of PHP, which names the types of nodes and their fields. */
export const grammar = await Language.load(GRAMMAR_FILE);
export const parser = new Parser().setLanguage(grammar);

/**
 * The calls behind the library's TreeCursor, which spends most of its time copying its state in and out of WebAssembly.
 * Each takes a tree's address, and finds the cursor where the last call left it. package.json pins the version for this.
 */
export const CURSOR = {
  toRoot: exported('root_node'),
  create: exported('cursor_new'),
  type: exported('cursor_current_node_type_id'),
  field: exported('cursor_current_field_id'),
  start: exported('cursor_start_index'),
  end: exported('cursor_end_index'),
  toFirstChild: exported('cursor_goto_first_child'),
  toNextSibling: exported('cursor_goto_next_sibling'),
  toParent: exported('cursor_goto_parent'),
  delete: exported('cursor_delete'),
};

function exported(name: string): (tree: number) => number {
  const found = runtime[`_ts_tree_${name}_wasm`];
  if (!found) throw new Error(`web-tree-sitter lacks ${name}.`);
  return found;
}
