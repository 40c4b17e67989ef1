import { posix } from 'node:path';
import { memoize } from '../../../../collections.js';
import { type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { pathMatcher, pathsOf } from '../../../../php/program/loading/paths.js';
import type { Program } from '../../../../php/program/program.js';
import { FUNCTION_TYPES, QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';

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
        .flatMap(({ argument, start }) => finderOf(file.nodeAt(argument), placeOf(file, start), program)),
    );
});

function finderOf(argument: Node, place: string, program: Program): Finder {
  const traced = pathsOf(program, argument).flatMap((path) => {
    const [folder, matches] = [LAST_FOLDER.exec(path)?.[1], pathMatcher(path)];
    return folder !== undefined && matches ? { folder, matches } : [];
  });
  // A path that is put together step by step still has its folder among the strings of its function.
  const strings = traced.length > 0 ? [] : (argument.closest(FUNCTION_TYPES)?.descendants(QUOTED_TYPES) ?? []);
  const spelled = strings.flatMap((string) => /([\w-]+)\/?$/.exec(stringValueOf(string) ?? '')?.[1] ?? []);
  const ways = [
    ...traced,
    ...spelled.map((folder) => ({ folder, matches: (file: string) => posix.basename(posix.dirname(file)) === folder })),
  ];
  const finds: Finder['finds'] = (file, className) =>
    ways.some(({ folder, matches }) => {
      if (!`/${file}`.includes(`/${folder}/`) || !matches(file)) return false;
      const isInName = className.toLowerCase().split('_').includes(folder.toLowerCase());
      // Below that folder, a path that spells the whole name is one that an autoloader would find.
      return !isInName && !`/${file}`.includes(`/${folder}/${className.replaceAll('_', '/')}.`);
    });
  return { place, finds };
}
