import { posix } from 'node:path';
import { append, groupBy } from '../../../collections.js';
import { isSideFile } from '../../../php/php-files.js';
import type { PrefixRule } from '../../../project/composer.js';
import type { Candidate } from '../migration.js';

export interface Psr4Request {
  moving: readonly Candidate[];
  /** The project's present PSR-4 rules. */
  existing: readonly PrefixRule[];
  /** How many segments `--root` adds to a name. */
  rootLength: number;
  isTest: (path: string) => boolean;
  /** With `--flat`: the namespace, with its final backslash, that `to` stands for. */
  flatPrefix: string | undefined;
  /** The folder that `--to` names. */
  to: string | undefined;
}

export function psr4PathOf(name: string, { prefix, folder }: PrefixRule): string | undefined {
  if (!name.startsWith(prefix)) return undefined;
  // Class names are held as bytes.
  return `${folder}${Buffer.from(name.slice(prefix.length).replaceAll('\\', '/'), 'latin1').toString()}.php`;
}

/** The PSR-4 rule for each class, chosen so that as few files as possible move. */
export function choosePsr4Rules(request: Psr4Request): Map<Candidate, PrefixRule> {
  const { moving, existing, rootLength, to, isTest, flatPrefix } = request;
  const chosen = new Map<Candidate, PrefixRule>();
  const rootPrefixOf = (name: string): string[] => name.split('\\', rootLength + 2).slice(0, -1);
  const ruleUnder = (folder: string, segments: string[]): PrefixRule => ({
    prefix: `${segments.join('\\')}\\`,
    folder: `${posix.join(folder, Buffer.from(segments.join('/'), 'latin1').toString())}/`,
  });

  const ruleIn = (folder: string, name: string): PrefixRule => {
    const present = existing.filter((rule) => rule.folder === `${folder}/`);
    // With two prefixes for one folder, asking for a class of one would declare a class of the other twice.
    const isFree = flatPrefix !== undefined && present.length === 0;
    const rules = isFree ? [{ prefix: flatPrefix, folder: folder && `${folder}/` }] : present;
    return rules.find(({ prefix }) => name.startsWith(prefix)) ?? ruleUnder(folder, rootPrefixOf(name));
  };

  for (const candidate of moving) {
    const { path } = candidate.file;
    const rule =
      to !== undefined && !isTest(path) && !isSideFile(path)
        ? ruleIn(to, candidate.to)
        : (existing.find((known) => psr4PathOf(candidate.to, known) === path) ?? impliedRule(candidate, rootLength));
    if (rule) chosen.set(candidate, rule);
  }

  const rules = new Map<string, PrefixRule[]>();
  const learn = (rule: PrefixRule): void => {
    if (!rules.get(rule.prefix)?.some(({ folder }) => folder === rule.folder)) append(rules, rule.prefix, rule);
  };
  [...existing, ...chosen.values()].forEach(learn);
  const rulesCovering = (name: string): PrefixRule[] =>
    name.split('\\').flatMap((_, index, segments) => rules.get(`${segments.slice(0, index).join('\\')}\\`) ?? []);

  // A file in the wrong folder of a tree that otherwise mirrors its names goes to the right one.
  for (const [candidate, own] of chosen) {
    const outer = rulesCovering(candidate.to).find((rule) => mirrorsPrefix(rule) && own.folder.startsWith(rule.folder));
    if (outer && !existing.includes(own)) chosen.set(candidate, outer);
  }

  const depthOf = ({ file }: Candidate): number => file.path.split('/').length;
  for (const candidate of moving.filter((open) => !chosen.has(open)).sort((a, b) => depthOf(a) - depthOf(b))) {
    const { path } = candidate.file;
    const closeness = ({ folder }: PrefixRule): number => sharedStart(folder.split('/'), path.split('/'));
    const fits = (rule: PrefixRule): boolean =>
      isTest(rule.folder) === isTest(path) && (isWithinReach(rule, path) || existing.includes(rule));
    const [nearest] = rulesCovering(candidate.to)
      .filter(fits)
      .sort((a, b) => closeness(b) - closeness(a) || Number(mirrorsPrefix(b)) - Number(mirrorsPrefix(a)));
    const segments = rootPrefixOf(candidate.to);
    const folder = posix.dirname(path);
    const rule =
      nearest ?? ruleUnder(posix.basename(folder) === segments.at(-1) ? posix.dirname(folder) : folder, segments);
    learn(rule);
    chosen.set(candidate, rule);
  }
  return chosen;
}

/**
 * The namespace that `--flat` leaves out of paths: that of `--root` with the first word, or what a prefix rule gives,
 * for most classes. Only one can have the folder, or Composer would look for each class of one among the other's files.
 */
export function flatPrefixOf(
  names: readonly string[],
  roots: readonly string[],
  rootLength: number,
): string | undefined {
  const plainRootOf = (name: string): string =>
    `${name
      .split('\\', rootLength + 2)
      .slice(0, -1)
      .join('\\')}\\`;
  const hasAllOfItsRoot = (root: string): boolean =>
    names.every((name) => name.startsWith(root) || !root.startsWith(plainRootOf(name)));
  const whole = roots.filter(hasAllOfItsRoot).sort((a, b) => a.length - b.length);
  const rootOf = (name: string): string => whole.find((root) => name.startsWith(root)) ?? plainRootOf(name);
  return [...groupBy(names, rootOf)].sort(([, one], [, other]) => other.length - one.length)[0]?.[0];
}

/** Whether the folder is named like the end of the prefix, as in `Acme\` for `lib/Acme/`. */
export function mirrorsPrefix({ prefix, folder }: PrefixRule): boolean {
  return posix.basename(folder) === prefix.split('\\').at(-2);
}

/** A class stays in its own part of a project: under the rule's folder, or beside a folder that mirrors its prefix. */
function isWithinReach(rule: PrefixRule, file: string): boolean {
  const reach = mirrorsPrefix(rule) ? rule.folder.replace(/[^/]+\/$/, '') : rule.folder;
  return file.startsWith(reach) || !file.includes('/');
}

/** The rule that a file follows already, as far as the end of its path mirrors the end of its class's name. */
function impliedRule({ file, from, to }: Candidate, rootLength: number): PrefixRule | undefined {
  // A main class lies beside the folder of the others, and joins them.
  if (!file.path.endsWith('.php') || !from.includes('_')) return undefined;
  const places = file.path.slice(0, -'.php'.length).split('/');
  const [words, segments] = [from.split(/_+/), to.split('\\')];
  const mirrored = (names: string[]): number => sharedStart(names.slice(1).reverse(), places.toReversed());
  const isNamesake = places.at(-1)?.toLowerCase() === words.at(-1)?.toLowerCase();
  const oldTail = isNamesake ? mirrored([...words.slice(0, -1), places.at(-1) ?? '']) : 0;
  const newTail = Math.min(mirrored(segments), Math.max(1, segments.length - rootLength - 1));
  const tail = Math.max(oldTail, newTail);
  if (tail === 0) return undefined;
  const prefixLength =
    newTail >= oldTail ? segments.length - tail : Math.min(words.length - tail + rootLength, segments.length - 1);
  const folders = places.slice(0, -tail).map((place) => `${place}/`);
  return { prefix: `${segments.slice(0, prefixLength).join('\\')}\\`, folder: folders.join('') };
}

function sharedStart(one: readonly string[], other: readonly string[]): number {
  const difference = one.findIndex((item, index) => item !== other[index]);
  return difference === -1 ? one.length : difference;
}
