import { findRoot } from '../project/root.js';

const ROOT_MARKERS = ['composer.json', 'config/application.config.php', 'modwright.json'];

/** The root of the PHP project around a folder, if anything marks one. */
export function findPhpRoot(folder: string): string | undefined {
  return findRoot(folder, ROOT_MARKERS);
}
