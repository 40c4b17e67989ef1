import { posix } from 'node:path';
import { memoize } from '../collections.js';
import { isAmong } from '../frameworks/index.js';
import { readMap } from '../php/config/path-map.js';
import { calledNameOf, MENTION } from '../php/facts/mentions.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { isInCode } from '../php/facts/references.js';
import { fromSource } from '../php/literals.js';
import { isSideFile } from '../php/php-files.js';
import { UNKNOWN_FOLDER } from '../php/program/loading/includes.js';
import { isUntold, type OwnLoader } from '../php/program/loading/own-loaders.js';
import type { Step } from '../php/program/loading/step.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import { QUOTED_TYPES } from '../php/syntax/node-types.js';
import { stringValueOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { folderOf, joinPath } from '../project/walk.js';

/** A class map that one of the project's files hands to an autoloader. */
interface OwnMap {
  loader: string;
  origin: string;
  entries: Map<string, string | undefined>;
}

const SETS_INCLUDE_PATH = [MENTION.call('set_include_path'), MENTION.string('include_path')];
const LOADER_CALLS = ['add', 'set', 'register'].map(MENTION.call);

export function setsIncludePath({ manifest, files }: Program): boolean {
  return (
    manifest?.json['include-path'] !== undefined || SETS_INCLUDE_PATH.some((key) => files.mentioning(key).length > 0)
  );
}

/**
 * Adds to the lookups what the project's own autoloaders are likely to do: they read the class maps that their files
 * name, and take a relative path from the working folder. That explains a fault, but is too little to migrate on.
 */
export function followOwnLoaders(program: Program): void {
  const loaders = program.loading.ownLoaders().filter(({ file }) => !isSideFile(file.path));
  for (const lookups of new Set([program.loading.actual(), program.loading.intended()])) {
    const { tryPath } = lookups;
    lookups.register(function* (name): Generator<Step> {
      for (const { origin, entries } of ownMapsOf(program)) {
        const [source, file] = [{ loader: 'own', rule: 'class-map', origin } as const, entries.get(name)];
        yield file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(source, file, name);
      }
      for (const loader of loaders.filter(({ find }) => find)) {
        const source = { loader: 'own', rule: 'function', origin: loader.file.path } as const;
        for (const place of placesTriedBy(program, loader, name) ?? [])
          if (place !== loader.find?.(name)) yield tryPath(source, place, name);
      }
    });
  }
}

/** The files that an autoloader tests for or includes for a name. Absent if that cannot be told. */
export function placesTriedBy(program: Program, loader: OwnLoader, name: string): string[] | undefined {
  const { file, find, tests } = loader;
  if (!find) {
    const maps = ownMapsOf(program).filter((map) => map.loader === file.path);
    const readsOnlyMaps =
      file.facts.includes.filter(({ isInFunction, statement }) => isInFunction && statement).length < 2;
    return maps.length > 0 && readsOnlyMaps ? maps.flatMap(({ entries }) => entries.get(name) ?? []) : undefined;
  }
  const places = [...new Set([...(tests?.(name) ?? []), find(name) ?? []].flat())].map((place) => {
    if (!isUntold(place)) return place;
    const relative = place.slice(UNKNOWN_FOLDER.length);
    if (!place.startsWith(UNKNOWN_FOLDER) || posix.isAbsolute(relative) || setsIncludePath(program)) return undefined;
    const bases = [file, ...program.includes.includersOf(file.path)].map(({ path }) => folderOf(path));
    const readings = [...bases, ''].map((base) => joinPath(base || '.', relative));
    const { disk } = program;
    return (
      readings.find((reading) => disk.spellingOf(reading) !== undefined) ??
      readings.find((reading) => disk.exists(folderOf(reading)))
    );
  });
  return places.every((place) => place !== undefined) ? places : undefined;
}

const ownMapsOf = memoize((program: Program): OwnMap[] => {
  const { files, includes, loading } = program;
  const isRead = (file: PhpFile): boolean =>
    isSideFile(file.path) || loading.standAloneMaps().some(({ loader }) => loader === file.path);
  const loaders = files.own.filter(
    (file) => (file.facts.autoloaders.length > 0 || setsUpLoader(file)) && !isRead(file),
  );
  return loaders.flatMap((loader) => {
    const named = loader.root.descendants(QUOTED_TYPES).map((string) => fromSource(stringValueOf(string) ?? ''));
    const paths = named.filter((text) => text.endsWith('.php')).flatMap((text) => includes.filesEndingIn(text));
    const near = paths.filter((path) => folderOf(path) === folderOf(loader.path));
    return [...new Set(near.length > 0 ? [...near, ...includes.allTargetsOf(loader)] : paths)].flatMap((origin) => {
      const { entries = [] } = (files.isOwn(origin) && readMap(origin, files.at(origin)?.root)) || {};
      const isClassMap = entries.some(({ key, file }) => key && file?.endsWith('.php') && program.classes.has(key));
      const byName = new Map(entries.map(({ key = '', file }) => [fromSource(key), file]));
      return isClassMap ? { loader: loader.path, origin, entries: byName } : [];
    });
  });
});

/** Whether a file sets up an autoloader that is written elsewhere. */
export const setsUpLoader = memoize((file: PhpFile): boolean => {
  const { references, mentions } = file.facts;
  if (references.some((each) => isInCode(each) && isAmong('loaderClasses', each.name))) return true;
  if (mentions.some((key) => key.endsWith('()') && isAmong('loaderMethods', key.slice(0, -'()'.length)))) return true;
  return /loader/i.test(file.source) && file.mentionsOf(...LOADER_CALLS).some(isCallOnLoader);
});

/** As in `$loader->add()` and `Acme_Autoloader::register()`. */
export function isCallOnLoader(call: Node): boolean {
  const receiver = call.children[0]?.text ?? '';
  const callee = calleeOf(call);
  if (callee === '::register') return /autoloader$/i.test(receiver);
  if (callee === '->add' || callee === '->set') return /loader\w*$/i.test(receiver);
  return isAmong('loaderMethods', calledNameOf(call) ?? '');
}
