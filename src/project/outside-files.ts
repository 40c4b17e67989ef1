import fs from 'node:fs';
import path from 'node:path';
import { isWithin, projectPath } from '../changes/paths.js';
import { attempt } from '../errors.js';
import { NEVER_READ } from './files.js';

/** Tells a linked library from a linked folder of uploads, which may be vast. */
const SIGN_OF_CODE = /\.php$|^(composer\.json|src|lib)$/;

/**
 * The files that a project uses from outside its root: those behind its symbolic links, by the link's path, and those
 * in further folders. Each is listed once, and none that lies in the project, so links may lead in circles.
 * @param links Relative to the root.
 * @param folders Absolute and real.
 */
export function listOutsideFiles(root: string, links: readonly string[], folders: readonly string[]): string[] {
  const files: string[] = [];
  const seen = new Set<string>();
  const pending = [...links];
  const isNew = (real: string): boolean => !isWithin(root, real) && seen.size < seen.add(real).size;
  const visit = (place: string, real: string, isPackage: boolean): void => {
    if (!isNew(real)) return;
    for (const entry of attempt(() => fs.readdirSync(real, { withFileTypes: true })) ?? []) {
      const { name } = entry;
      // What a package has installed for its own tests is not loaded by its users.
      if (NEVER_READ.has(name) || (isPackage && name === 'vendor')) continue;
      if (entry.isSymbolicLink()) pending.push(`${place}/${name}`);
      else if (entry.isDirectory()) visit(`${place}/${name}`, path.join(real, name), false);
      else if (entry.isFile() && isNew(path.join(real, name))) files.push(`${place}/${name}`);
    }
  };
  const followLinks = (): void => {
    for (let link = pending.shift(); link !== undefined; link = pending.shift()) {
      const place = path.resolve(root, link);
      const real = attempt(() => fs.realpathSync(place));
      const stats = attempt(() => fs.statSync(place));
      const isPackage = /(^|\/)vendor\//.test(link);
      // Of the folders around a project, only a package is code that it uses, as an example uses its library.
      if (real === undefined || (isWithin(real, root) && !isPackage)) continue;
      if (stats?.isFile() && isNew(real)) files.push(link);
      else if (stats?.isDirectory() && (isPackage || holdsCode(real, 2))) visit(link, real, isPackage);
    }
  };
  // Links go first, since autoloaders and includes name those files by that path.
  followLinks();
  for (const folder of folders) visit(projectPath(root, folder), folder, false);
  followLinks();
  return files.sort();
}

function holdsCode(folder: string, depth: number): boolean {
  const entries = attempt(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
  if (entries.some(({ name }) => SIGN_OF_CODE.test(name))) return true;
  const inner = depth > 1 ? entries.filter((entry) => entry.isDirectory()) : [];
  return inner.some(({ name }) => holdsCode(path.join(folder, name), depth - 1));
}
