import path from 'node:path';
import { leavesProject } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { addLines } from '../project/text.js';

/** Makes git ignore a file, by adding `pattern` to the root's .gitignore unless a rule covers the file already. */
export async function ensureIgnored(tree: Tree, file: string, pattern: string): Promise<void> {
  if (!(await isIgnored(tree, file))) addIgnoreLines(tree, [pattern]);
}

/** Keeps the rows of an SQLite database out of git. Gives its file, if that is in the project. */
export async function ignoreDatabase(tree: Tree, database: string): Promise<string | undefined> {
  const file = path.posix.normalize(database.replaceAll('\\', '/'));
  if (leavesProject(file) || file === ':memory:') return undefined;
  await ensureIgnored(tree, file, `/${file}*`);
  return file;
}

export async function isIgnored(tree: Tree, file: string): Promise<boolean> {
  const { IgnoreRules } = await import('../project/ignore-rules.js');
  return new IgnoreRules(tree).covers(file);
}

export function addIgnoreLines(tree: Tree, lines: readonly string[]): void {
  addLines(tree, '.gitignore', lines);
}
