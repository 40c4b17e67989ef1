import fs from 'node:fs';
import path from 'node:path';
import { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { readComposer } from './composer.js';

/** Whether what Composer generated has changed since a moment. It rewrites only the files that differ. */
export function wasAutoloaderBuiltSince(root: string, moment: Date): boolean {
  const file = path.resolve(root, vendorFolderOf(root), 'composer/autoload_static.php');
  return fs.existsSync(file) && fs.statSync(file).mtime >= moment;
}

function vendorFolderOf(root: string): string {
  try {
    return readComposer(new Tree(root))?.vendorFolder ?? 'vendor';
  } catch (error) {
    // A half-written composer.json must not stand in the way of the undo that repairs it.
    if (error instanceof ModwrightError) return 'vendor';
    throw error;
  }
}
