import { posix } from 'node:path';
import { folderOf, joinPath } from '../../../project/walk.js';
import { readMap } from '../../config/path-map.js';
import { pathPatternOf } from '../../facts/paths.js';
import { fromSource } from '../../literals.js';
import { argumentsOf, callsIn } from '../../syntax/calls.js';
import type { Node } from '../../syntax/tree.js';
import { keyOfClass } from '../class-directory.js';
import type { ProgramFiles } from '../files.js';

/** The name that Zend Framework's modules gave such a file. */
export const LOADER_FILE = 'autoload_register.php';

/** A class map with the loader of `autoload classmap --register` beside it. */
export interface StandAloneMap {
  loader: string;
  find: (name: string) => string | undefined;
}

/** The map that a loader of ours reads. Undefined for any other file. */
export function mapOfLoader(file: string, root: Node | undefined): string | undefined {
  const [call] = root && posix.basename(file) === LOADER_FILE ? callsIn(root, 'array_change_key_case') : [];
  const [include] = call ? argumentsOf(call) : [];
  const { isFromFolder, text } = pathPatternOf(
    include?.type === 'require_expression' ? include.children[0] : undefined,
  );
  return isFromFolder ? joinPath(folderOf(file) || '.', fromSource(text)) : undefined;
}

export function readStandAloneMaps(files: ProgramFiles): StandAloneMap[] {
  const loaders = files.listing().own.filter((file) => file.endsWith(LOADER_FILE));
  return loaders.flatMap((loader) => {
    const file = mapOfLoader(loader, files.at(loader)?.root);
    if (file === undefined) return [];
    const entries = readMap(file, files.at(file)?.root)?.entries ?? [];
    const byKey = new Map(entries.map(({ key = '', file: target }) => [keyOfClass(key), target]));
    return { loader, find: (name) => byKey.get(keyOfClass(name)) };
  });
}
