import { memoize } from '../../../../collections.js';
import { lineOf } from '../../../../frameworks/lineage.js';
import { pathPatternOf } from '../../../../php/facts/paths.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import { classAround } from '../../../../php/program/classes.js';
import { entriesOf, isVague, pathMatcher, pathsOf, ROOT } from '../../../../php/program/loading/paths.js';
import type { Program } from '../../../../php/program/program.js';
import { argumentsOf, CALL_TYPES } from '../../../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { constantTextOf, operandAfter } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';

/** Code that lists a folder, where a new file would be noticed. */
export interface Listing {
  call: Node;
  place: string;
  /** Of its entries, as `pathsOf` gives them. */
  paths: string[];
  covers: (file: string, className?: string) => boolean;
}

export const listingsOf = memoize((program: Program): Listing[] => {
  const own = [...program.files.own, ...handOversIn(program).map(({ taker }) => taker)];
  const scans = [...new Set(own)].flatMap((file) => file.facts.folderScans.map((scan) => file.nodeAt(scan)));
  const mayListSource = (call: Node): boolean => !namesOtherFile(pathPatternOf(argumentsOf(call)[0]).text);
  const listed = scans.filter(mayListSource).map((call) => {
    const paths = entriesOf(call, (folder) => pathsOf(program, folder));
    return listingAt(call, paths);
  });
  // A package that lists folders may keep this one anywhere, and go as deep as it likes.
  const handed = handOversIn(program)
    .filter(({ taker }) => taker.facts.folderScans.length > 0)
    .map(({ call }) => {
      const folders = argumentsOf(call).flatMap((argument) => pathsOf(program, argument));
      const paths = folders.filter((path) => path.startsWith(ROOT)).map((path) => `${path}/${UNKNOWN_PART}`);
      return listingAt(call, paths);
    });
  return [...listed, ...handed];
});

/** The calls that give a path of the project to other people's code. */
export const handOversIn = memoize(({ files, flow }: Program): { call: Node; taker: PhpFile }[] => {
  if (files.foreignPaths().length === 0) return [];
  const callAround = (node: Node | undefined): Node | undefined => node?.closest('arguments')?.closest(CALL_TYPES);
  const locations = files.own.flatMap((file) => file.facts.locations.map((location) => file.nodeAt(location)));
  return [...new Set(locations.flatMap((location) => callAround(location) ?? []))].flatMap((call) => {
    const { definitions, isGuess } = flow.members.targetsOf(call);
    const takers = isGuess && definitions.length > 1 ? [] : definitions.map(fileOf);
    return takers.filter(({ path }) => !files.isOwn(path)).map((taker) => ({ call, taker }));
  });
});

export function namesOtherFile(path: string): boolean {
  return /\.(?!php|inc)\w+$/.test(path);
}

function listingAt(call: Node, all: readonly string[]): Listing {
  const isSpelledHere = pathPatternOf(argumentsOf(call)[0]).isFromFolder;
  const paths = all.filter((path) => !namesOtherFile(path) && (isSpelledHere || !isVague(path)));
  const matchers = paths.map(pathMatcher);
  // Where the folder is not known, it counts as that of the classes whose names the file builds.
  const prefixes = all.some((path) => !namesOtherFile(path) && (!path.startsWith(ROOT) || isVague(path)))
    ? classPrefixesAround(call)
    : undefined;
  const covers = (file: string, className = ''): boolean =>
    prefixes?.has(className.slice(0, className.lastIndexOf('_') + 1)) || matchers.some((matches) => matches?.(file));
  return { call, paths, covers, place: lineOf(call) };
}

/** Such as `Acme_Plugin_`, from a string or from the name of the class that lists the folder. */
function classPrefixesAround(call: Node): Set<string> {
  const file = fileOf(call);
  const isKey = ({ parent, end }: Node): boolean => parent?.type === 'array_element_initializer' && end < parent.end;
  const texts = file.root.descendants(QUOTED_TYPES).flatMap((string) => (isKey(string) ? [] : constantTextOf(string)));
  const prefixes = new Set(texts.flatMap((text) => /^([A-Za-z]\w*_)(?=$|\0|%s)/.exec(text)?.[1] ?? []));
  const owner = classAround(file, call);
  const extendsOwnName = file.facts.nameReads.some((read) =>
    constantTextOf(operandAfter(file.nodeAt(read))).startsWith('_'),
  );
  return owner && extendsOwnName ? prefixes.add(`${owner.name}_`) : prefixes;
}
