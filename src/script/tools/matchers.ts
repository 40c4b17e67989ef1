import path from 'node:path';
import picomatch from 'picomatch';
import { attempt } from '../../errors.js';
import type { ScriptConfig } from '../config.js';
import { emittedPath, withoutExtension } from '../extensions.js';
import type { ScriptHost } from '../host.js';
import { lineOf } from '../syntax.js';
import type { Alias, Effect, Fact, Matcher, PathUse } from './tool.js';
import { pathFrom, UNKNOWN, type Value } from './value.js';

export function useAt(at: Value, effect: Effect, what: string, matches: Matcher): { use: PathUse } {
  return { use: { file: at.code.file, line: lineOf(at.node), effect, what, matches } };
}

/** A file's own path and those of its compiled form, which settings often name. Each is absolute, and from the root. */
export function runningPathsOf(file: string, config: ScriptConfig | undefined, host: ScriptHost): [string, string][] {
  const absolute = host.absolute(file);
  if (!config?.file || emittedPath(file) === file) return [[absolute, file]];
  const { outDir, rootDir = path.posix.dirname(host.absolute(config.file)) } = config.options;
  const inside = path.posix.relative(rootDir, absolute);
  const outputs = outDir ? [inside, inside.replace(/^[^/]*\//, '')].map((at) => `${outDir}/${at}`) : [];
  // A path from `__dirname` is worked out from the source's place.
  return [absolute, ...[...outputs, absolute].map(emittedPath)].map((place) => [place, host.relative(place)]);
}

/** The paths that a value may give, seen from a folder. One that could be any file of that folder tells nothing. */
export function pathsOf(value: Value | undefined, folder: string): string[] {
  const texts = value?.items().flatMap((item) => item.texts()) ?? [];
  return texts.map((text) => pathFrom(folder, text)).filter((text) => !text.startsWith(UNKNOWN));
}

/** The files that `require` would find under these absolute paths. */
export function modulesAt(paths: readonly string[]): Matcher {
  const pattern = new RegExp(`^${anyOf(paths.map((text) => withoutExtension(text.replace(/\?.*/, ''))))}(/index)?$`);
  return (absolute) => pattern.test(withoutExtension(absolute));
}

/** What starts with one of these absolute paths. */
export function filesBelow(folders: readonly string[]): Matcher {
  const pattern = new RegExp(`^${anyOf(folders)}(/|$)`);
  return (absolute) => pattern.test(absolute);
}

/** The entries of these absolute folders. */
export function filesIn(folders: readonly string[]): Matcher {
  const pattern = new RegExp(`^${anyOf(folders)}/[^/]+$`);
  return (absolute) => pattern.test(absolute);
}

/** @param globs Seen from `folder`. One that starts with `!` takes files away. */
export function filesLike(globs: readonly string[], folder: string): Matcher {
  const matcherOf = (some: readonly string[]): ((absolute: string) => boolean) => {
    const tests = some.flatMap((glob) => {
      // The folders above the project may have signs in their names that mean something in a glob.
      const absolute = pathFrom(folder, glob.replace(/^!/, ''));
      let base = folder;
      while (!absolute.startsWith(`${base}/`) && base !== path.posix.dirname(base)) base = path.posix.dirname(base);
      const rest = absolute.slice(base.length + 1).replaceAll(UNKNOWN, '*');
      const test = absolute.startsWith(UNKNOWN) ? undefined : attempt(() => picomatch(rest, { dot: true }));
      return test ? [(file: string) => file.startsWith(`${base}/`) && test(file.slice(base.length + 1))] : [];
    });
    return (absolute) => tests.some((test) => test(absolute));
  };
  const isIn = matcherOf(globs.filter((glob) => !glob.startsWith('!')));
  const isOut = matcherOf(globs.filter((glob) => glob.startsWith('!')));
  return (absolute) => isIn(absolute) && !isOut(absolute);
}

export function textsOf(value: Value | undefined): string[] {
  return value?.items().flatMap((item) => item.texts()) ?? [];
}

/** A list of regular expressions, folders and globs, as build tools take for `include`. None: it has something else. */
export function filesChosenBy(value: Value, folder: string): Matcher | undefined {
  const matchers = value.items().map((item): Matcher | undefined => {
    const pattern = item.pattern();
    if (pattern) return (absolute) => pattern.test(absolute);
    const paths = pathsOf(item, folder);
    if (paths.length === 0) return undefined;
    return paths.some((text) => text.includes('*')) ? filesLike(paths, folder) : filesBelow(paths);
  });
  return matchers.includes(undefined) ? undefined : (...file) => matchers.some((matches) => matches?.(...file));
}

/** `.web` of `.web.js`. */
export function suffixesIn(extensions: Value): string[] {
  return textsOf(extensions).flatMap((text) => (withoutExtension(text) === text ? [] : [withoutExtension(text)]));
}

/** One line of a table of aliases. A target may have `$1` and its like, as in `String.replace`. */
export type AliasRule = [pattern: RegExp, targets: readonly string[]];

/** `name` and what lies below it. */
export function prefixRule(name: string, targets: readonly string[]): AliasRule {
  const below = name.endsWith('/') ? '(.*)' : '(/.*|)';
  return [new RegExp(`^${escaped(name)}${below}$`), targets.map((target) => `${withSlashOf(name, target)}$1`)];
}

/** The first rule that fits decides. */
export function aliasAt(at: Value, folder: string, rules: readonly AliasRule[]): { alias: Alias } {
  const map = (specifier: string): string[] => {
    const [pattern, targets = []] = rules.find(([candidate]) => candidate.test(specifier)) ?? [];
    const caught = pattern?.exec(specifier);
    if (!caught) return [];
    const around = { '`': specifier.slice(0, caught.index), "'": specifier.slice(caught.index + caught[0].length) };
    const partFor = (_: string, key: string): string =>
      key === '`' || key === "'" ? around[key] : (caught[Number(key)] ?? '');
    return targets.map((target) => target.replace(/\$([\d`'])/g, partFor));
  };
  return { alias: { at, folder, map } };
}

/** Folders in which a specifier without a dot is looked up. */
export function searchRootsAt(at: Value, folder: string, roots: readonly string[]): Fact {
  const own = roots.filter((root) => !root.endsWith('node_modules'));
  return aliasAt(at, folder, [[/^([^./].*)$/, own.map((root) => `${root.replace(/\/\*\*$/, '')}/$1`)]]);
}

/** What an alias leads to. A path that starts in an unknown folder is tried from `folder`. */
export function targetsOf(value: Value, folder: string): string[] {
  if (value.is(false)) return ['(nothing)'];
  return textsOf(value).map((text) => {
    const known = text.replace(/^\0\//, './');
    return known.startsWith('.') ? path.posix.join(folder, known) : known;
  });
}

export function escaped(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/\0+/g, '.*');
}

function anyOf(paths: readonly string[]): string {
  return `(${paths.map((text) => escaped(text.replace(/\/$/, ''))).join('|') || UNKNOWN})`;
}

function withSlashOf(name: string, target: string): string {
  return name.endsWith('/') && !target.endsWith('/') ? `${target}/` : target;
}
