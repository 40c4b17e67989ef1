import path from 'node:path';
import { projectPath } from '../../changes/paths.js';
import type { Tree } from '../../changes/tree.js';
import { listFiles } from '../../project/files.js';
import { isJsonObject, readJsonObject } from '../../project/json-file.js';
import { type CompilerOptions, getCompilerOptionsFromTsConfig } from './ts-morph.js';

/** The project's own TypeScript files, without declarations and what git ignores. */
export function sourceFilesOf({ root }: Tree): string[] {
  return listFiles(root).own.filter((file) => /(?<!\.d)\.([cm]?ts|tsx)$/.test(file));
}

/** A tsconfig.json that only lists other ones, as Vite makes it, stands for the first of them. */
export function compilerOptionsOf(tree: Tree, file: string = 'tsconfig.json'): CompilerOptions {
  const settings = readJsonObject(tree, file);
  if (!settings) return {};
  const { options } = getCompilerOptionsFromTsConfig(path.join(tree.root, file));
  const [first]: unknown[] = Array.isArray(settings.references) ? settings.references : [];
  if (options.module !== undefined || file !== 'tsconfig.json' || !isJsonObject(first)) return options;
  const other = projectPath(tree.root, path.resolve(tree.root, String(first.path)));
  return other.endsWith('.json') && other !== file ? compilerOptionsOf(tree, other) : options;
}
