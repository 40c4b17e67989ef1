import { findRoot, resolveFolder } from '../project/root.js';

const ROOT_MARKERS = ['composer.json', 'config/application.config.php', 'modwright.json'];

/** The root of the PHP project around a folder, if anything marks one. */
export function findPhpRoot(folder: string): string | undefined {
  return findRoot(folder, ROOT_MARKERS);
}

/** The project around a folder, or the folder itself if nothing marks one. */
export function phpRootOf(folder: string): string {
  const real = resolveFolder(folder);
  return findPhpRoot(real) ?? real;
}
