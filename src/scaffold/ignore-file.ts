import { lineEndOf } from '../changes/text-edits.js';
import type { Tree } from '../changes/tree.js';
import { decodeText } from '../project/text.js';

/** Makes git ignore a file, by adding `pattern` to the root's .gitignore unless a rule covers the file already. */
export async function ensureIgnored(tree: Tree, file: string, pattern: string): Promise<void> {
  const { IgnoreRules } = await import('../project/ignore-rules.js');
  if (!new IgnoreRules(tree).covers(file)) addIgnoreLines(tree, [pattern]);
}

export function addIgnoreLines(tree: Tree, lines: readonly string[]): void {
  const { text, encode } = decodeText('.gitignore', tree.read('.gitignore') ?? Buffer.alloc(0));
  const present = new Set(text.split(/\r?\n/));
  const missing = lines.filter((line) => !present.has(line));
  if (missing.length === 0) return;
  const lineEnd = lineEndOf(text);
  const separator = text === '' || text.endsWith('\n') ? '' : lineEnd;
  tree.write('.gitignore', encode(text + separator + missing.join(lineEnd) + lineEnd));
}
