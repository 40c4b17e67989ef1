import fs from 'node:fs';
import path, { posix } from 'node:path';
import { foldersOf, isDeviceName, isLink } from '../../../changes/paths.js';
import type { Codebase } from '../codebase.js';

export interface FreePaths {
  /** Why no new file can be there, on this or another system, as a clause. */
  obstacleAt: (target: string) => string | undefined;
  occupy: (file: string) => void;
}

export function freePathsOf(codebase: Codebase): FreePaths {
  const { listing, tree } = codebase;
  const spellings = new Map<string, string>();
  const occupy = (file: string): void => {
    spellings.set(file.toLowerCase(), file);
    for (let folder = posix.dirname(file); !spellings.has(folder.toLowerCase()); folder = posix.dirname(folder))
      spellings.set(folder.toLowerCase(), folder);
  };
  listing.own.forEach(occupy);
  const obstacleAt = (target: string): string | undefined => {
    const way = [...foldersOf(target), target];
    const clash = way.find((place) => (spellings.get(place.toLowerCase()) ?? place) !== place);
    if (clash !== undefined) return `${clash} and ${spellings.get(clash.toLowerCase())} are one on Windows and macOS`;
    if (spellings.has(target.toLowerCase()) || fs.existsSync(path.join(tree.root, target))) return 'that file exists';
    // The listing does not follow links, so none of its folders is one.
    const link = way.find((place) => !spellings.has(place.toLowerCase()) && isLink(path.join(tree.root, place)));
    if (link !== undefined) return `${link} is a symbolic link`;
    const device = way.find((place) => !spellings.has(place.toLowerCase()) && isDeviceName(posix.basename(place)));
    if (device !== undefined) return `Windows cannot have ${device}, which is the name of a device there`;
    const isOffLimits = codebase.isExcluded(target) || /(^|\/)(vendor|node_modules)\//.test(target);
    return isOffLimits ? `${target} may not be written` : undefined;
  };
  return { obstacleAt, occupy };
}
