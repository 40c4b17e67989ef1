import { createRequire } from 'node:module';
import { Language, Parser } from 'web-tree-sitter';

// Loading takes a moment and is asynchronous. Waiting for it here keeps all that parses PHP synchronous.
await Parser.init();

export const GRAMMAR_FILE = createRequire(import.meta.url).resolve(
  '@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm',
);

/** tree-sitter's grammar of PHP, which names the types of nodes and their fields. */
export const grammar = await Language.load(GRAMMAR_FILE);
