import fs from 'node:fs';
import path from 'node:path';
import type { Tree } from '../../../changes/tree.js';

export function isFolder(tree: Tree, folder: string): boolean {
  const place = path.join(tree.root, folder);
  return fs.existsSync(place) && fs.statSync(place).isDirectory();
}

/** The way from the folder of a file to another place in the project. */
export function relativeTo(file: string, place: string): string {
  return path.posix.relative(`/${path.posix.dirname(file)}`, `/${place}`);
}
