import { posix } from 'node:path';
import { memoize } from '../../../../collections.js';
import { type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { pathMatcher, pathsOf } from '../../../../php/program/loading/paths.js';
import type { Program } from '../../../../php/program/program.js';

/** An include that builds a path through a folder of its own choice, as a router does with `controllers/`. */
export interface Finder {
  place: string;
  finds: (file: string, className: string) => boolean;
}

/** A folder whose name is spelled out, right before a part that is not. */
const LAST_FOLDER = /(?<=^|\/)([\w-]+)\/[^/]*\0[^/]*$/;

/** An autoloader is left out: it can learn new paths, where other code would need a forwarder for good. */
export const finderIncludesOf = memoize((program: Program): Finder[] => {
  const loaders = new Set(program.loading.ownLoaders().map(({ file }) => file));
  const isOrdinary = (file: PhpFile): boolean =>
    !loaders.has(file) && file.facts.autoloaders.length === 0 && !program.files.isTest(file.path);
  return program.files.own
    .filter(isOrdinary)
    .flatMap((file) =>
      file.facts.includes
        .filter(({ path }) => path.text.includes(UNKNOWN_PART))
        .flatMap(({ argument, start }) =>
          pathsOf(program, file.nodeAt(argument), 1).flatMap((path) => finderOf(path, placeOf(file, start)) ?? []),
        ),
    );
});

function finderOf(path: string, place: string): Finder | undefined {
  const folder = LAST_FOLDER.exec(path)?.[1];
  const matches = folder === undefined ? undefined : pathMatcher(path);
  if (folder === undefined || !matches) return undefined;
  const finds: Finder['finds'] = (file, className) => {
    const isInName = className.toLowerCase().split('_').includes(folder.toLowerCase());
    // Below that folder, a path that spells the whole name is one that an autoloader would find.
    const spellsName = `/${file}`.includes(`/${folder}/${className.replaceAll('_', '/')}.`);
    return !isInName && !spellsName && `/${posix.dirname(file)}/`.includes(`/${folder}/`) && matches(file);
  };
  return { place, finds };
}
