import { posix } from 'node:path';
import { memoize } from '../collections.js';
import { isAmong } from '../frameworks/index.js';
import { type MapFile, readMap } from '../php/config/path-map.js';
import { calledNameOf, MENTION } from '../php/facts/mentions.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { isInCode } from '../php/facts/references.js';
import { fromSource } from '../php/literals.js';
import { foldCase } from '../php/names.js';
import { isSideFile } from '../php/php-files.js';
import { UNKNOWN_FOLDER } from '../php/program/loading/includes.js';
import { isUntold, type OwnLoader } from '../php/program/loading/own-loaders.js';
import type { Step } from '../php/program/loading/step.js';
import type { Program } from '../php/program/program.js';
import { argumentsOf, calleeOf } from '../php/syntax/calls.js';
import { QUOTED_TYPES } from '../php/syntax/node-types.js';
import { constantTextOf, stringValueOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { folderOf, joinPath } from '../project/walk.js';

/** A class map that one of the project's files hands to an autoloader. */
export interface OwnMap {
  loader: string;
  origin: string;
  entries: Map<string, string | undefined>;
}

const fileIn = (map: OwnMap['entries'], name: string): string | undefined => map.get(name) ?? map.get(foldCase(name));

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
        const [source, file] = [{ loader: 'own', rule: 'class-map', origin } as const, fileIn(entries, name)];
        yield file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(source, file, name);
      }
      for (const loader of loaders.filter((each) => each.find ?? isPhpsOwn(each))) {
        const source = { loader: 'own', rule: 'function', origin: loader.file.path } as const;
        for (const place of placesTriedBy(program, loader, name) ?? [])
          if (place !== loader.find?.(name)) yield tryPath(source, place, name);
      }
    });
  }
}

/** `spl_autoload_register()` without a function looks for the name in lower case. */
function isPhpsOwn({ file, registration }: OwnLoader): boolean {
  const call = file.nodeAt(registration);
  const isBare = calleeOf(call) === 'spl_autoload_register' && argumentsOf(call).length === 0;
  return isBare && !file.facts.mentions.includes(MENTION.call('spl_autoload_extensions'));
}

/**
 * The files that an autoloader tests for or includes for a name. Absent if that cannot be told.
 * @param start The working folder, if it is known.
 */
export function placesTriedBy(program: Program, loader: OwnLoader, name: string, start?: string): string[] | undefined {
  const { file, find, tests } = loader;
  if (!find && !isPhpsOwn(loader)) {
    const maps = mapsHandedOverIn(program, file);
    return maps.length > 0 ? maps.flatMap(({ entries }) => fileIn(entries, name) ?? []) : undefined;
  }
  const tried = find
    ? [...(tests?.(name) ?? []), find(name) ?? []].flat()
    : ['.php', '.inc'].map((extension) => UNKNOWN_FOLDER + foldCase(name).replaceAll('\\', '/') + extension);
  const places = [...new Set(tried)].map((place) => {
    if (!isUntold(place)) return place;
    const relative = place.slice(UNKNOWN_FOLDER.length);
    if (!place.startsWith(UNKNOWN_FOLDER) || posix.isAbsolute(relative) || setsIncludePath(program)) return undefined;
    const bases = [file, ...program.includes.includersOf(file.path)].map(({ path }) => folderOf(path));
    const folders = start === undefined ? [...bases, ''] : [start, folderOf(file.path)];
    const readings = folders.map((base) => joinPath(base || '.', relative));
    const { disk } = program;
    return (
      readings.find((reading) => disk.spellingOf(reading) !== undefined) ??
      readings.find((reading) => start !== undefined || disk.exists(folderOf(reading)))
    );
  });
  return places.every((place) => place !== undefined) ? places : undefined;
}

/** The class maps that a file's autoloading goes by, if it goes by nothing else. */
export function mapsHandedOverIn(program: Program, { path, facts, root }: PhpFile): OwnMap[] {
  const readsOnlyMaps = facts.includes.filter(({ isInFunction, statement }) => isInFunction && statement).length < 2;
  const buildsPaths = root.descendants(QUOTED_TYPES).some((each) => /(^|\0)\.[\w.]*php$/.test(constantTextOf(each)));
  return ownMapsOf(program).filter(({ loader }) => readsOnlyMaps && !buildsPaths && loader === path);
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
      const map = files.isOwn(origin) ? readMap(origin, files.at(origin)?.root) : undefined;
      const entries = map ? filesIn(program, map) : new Map<string, string>();
      const isClassMap = [...entries].some(([name, file]) => file?.endsWith('.php') && program.classes.has(name));
      return isClassMap ? { loader: loader.path, origin, entries } : [];
    });
  });
});

/** Paths that start elsewhere than at the map are taken from the folder that makes an entry lead to its class. */
function filesIn({ classes }: Program, { root, entries }: MapFile): OwnMap['entries'] {
  const rows = entries.map(({ key = '', file, valueStart: start, end }) => {
    const written = file === undefined ? constantTextOf(root.tree.nodeAt({ start, end })) : '';
    return { name: fromSource(key), file, tail: fromSource(written).replace(/^\0?\/?/, '/') };
  });
  const [base] = rows.flatMap(({ name, tail }) => {
    const homes = tail === '/' ? [] : classes.own().named(name);
    return homes.flatMap(({ file }) => (`/${file}`.endsWith(tail) ? `/${file}`.slice(0, -tail.length) : []));
  });
  return new Map(rows.map(({ name, file, tail }) => [name, file ?? base?.concat(tail).slice(1)]));
}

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
