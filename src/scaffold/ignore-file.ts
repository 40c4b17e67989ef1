import type { Tree } from '../changes/tree.js';
import { addLines } from '../project/text.js';

/** Makes git ignore a file, by adding `pattern` to the root's .gitignore unless a rule covers the file already. */
export async function ensureIgnored(tree: Tree, file: string, pattern: string): Promise<void> {
  if (!(await isIgnored(tree, file))) addIgnoreLines(tree, [pattern]);
}

export async function isIgnored(tree: Tree, file: string): Promise<boolean> {
  const { IgnoreRules } = await import('../project/ignore-rules.js');
  return new IgnoreRules(tree).covers(file);
}

export function addIgnoreLines(tree: Tree, lines: readonly string[]): void {
  addLines(tree, '.gitignore', lines);
}
