import { posix } from 'node:path';
import { groupBy, memoizeByName } from '../../../../collections.js';
import { conventionsOf } from '../../../../frameworks/index.js';
import { isLegalClassName } from '../../../../php/names.js';
import { capitalize } from '../../../names/invention.js';
import { isLegacyName, splitName } from '../../../naming.js';
import type { Codebase } from '../../codebase.js';
import { type OldClass, oldClassesOf } from './old-classes.js';
import { joinsWords, withoutLibraries } from './style.js';

const DEFAULT_ROOT = 'App';
/** Folders that hold a project's code, and say nothing of it. */
const CONTAINER = /^(app|application|classes|code|inc|includes?|lib|library|php|src|wp-content|plugins|themes)$/i;
/** The folder of one plug-in or theme of a site. */
const PACKAGE_FOLDER = /^(.*\/)?((mu-)?plugins|themes)\/[^/]+\//;
/** A prefix grows by a word as long as this share of its classes has that word too. */
const SHARING = 0.85;
const FEWEST_WITH_PREFIX = 3;

/**
 * Names classes whose underscores join words. The prefix that they share becomes their namespace, as in
 * `Acme_Jobs\Post_Types`. A class without one keeps its name, in a namespace made of its folders: `App\Models\Users_model`.
 */
export function wordNamesIn(
  { program, upstream }: Codebase,
  rootNamespace?: string,
): (name: string) => string[] | undefined {
  const { words } = conventionsOf(program) ?? {};
  const all = oldClassesOf(program).filter(({ from }) => isLegacyName(from));
  const own = withoutLibraries(all);
  // Where nothing joins words, the user has asked for this style, and means every class.
  const worded = words || own.some(joinsWords) || own.length * 2 > all.length ? own : all;
  const places = upstream.flatMap(({ name, places: some }) => some.map((place) => ({ name, place })));
  const copyAround = ({ file }: OldClass): (typeof places)[number] | undefined =>
    places.find(({ place }) => file.path.startsWith(place));
  const packageOf = ({ file }: OldClass): string => PACKAGE_FOLDER.exec(file.path)?.[0] ?? '';
  const shipped = groupBy(
    worded.filter((each) => !each.isTest && !copyAround(each)),
    packageOf,
  );
  const prefixesIn = memoizeByName((folder) =>
    words?.hasPrefix === false ? [] : prefixesOf(shipped.get(folder) ?? [], 0),
  );
  const overall = words?.hasPrefix === false ? [] : prefixesOf([...shipped.values()].flat(), 0);
  const vendor = rootNamespace ? splitName(rootNamespace) : [];
  const byName = new Map(worded.map((each) => [each.from, each]));

  return (name) => {
    const member = byName.get(name);
    if (!member) return undefined;
    const folder = `${posix.dirname(member.file.path)}/`;
    const copy = copyAround(member);
    const theirs = copy ? namespaceOfFolder(`${copy.name}/${folder.slice(copy.place.length)}`, []) : [];
    if (theirs.length > 0) return [...vendor, ...theirs, name];
    const prefixes = prefixesIn(packageOf(member));
    const prefix = member.isTest
      ? undefined
      : [...prefixes, ...overall].find((each) => `${name}_`.startsWith(`${each}_`));
    if (prefix !== undefined) return [...vendor, prefix, capitalize(name.slice(prefix.length + 1)) || name];
    const ownRoot = prefixes.length === 1 ? prefixes[0] : packageOf(member) === '' ? words?.root : undefined;
    const root = ownRoot === undefined && vendor.length > 0 ? vendor : [...vendor, ownRoot ?? DEFAULT_ROOT];
    return [...root, ...namespaceOfFolder(folder, root), name];
  };
}

/** The prefix of most of these classes. Without one, each folder may be a plug-in with its own. */
function prefixesOf(members: readonly OldClass[], depth: number): string[] {
  const commonest = (some: readonly OldClass[], length: number): [string, OldClass[]] => {
    const prefixOf = ({ from }: OldClass): string => from.split('_', length).join('_');
    const groups = [...groupBy(some, prefixOf)].filter(([prefix]) => prefix.split('_').length === length);
    return groups.sort(([, one], [, other]) => other.length - one.length)[0] ?? ['', []];
  };
  let [prefix, sharing] = commonest(members, 1);
  // A rest such as `model` shows that the first word is no prefix.
  const fitting = sharing.filter(({ from }) => !/^[a-z_]/.test(from.slice(prefix.length + 1))).length;
  const isShared = fitting >= FEWEST_WITH_PREFIX || (fitting > 1 && fitting === members.length && depth === 0);
  if (!isShared || fitting * 2 <= members.length) {
    const deeper = members.filter(({ file }) => file.path.split('/').length > depth + 1);
    const folders = groupBy(deeper, ({ file }) => file.path.split('/')[depth]);
    return [...new Set([...folders.values()].flatMap((inside) => prefixesOf(inside, depth + 1)))];
  }
  for (let length = 2; ; length++) {
    const [longer, still] = commonest(sharing, length);
    if (still.length < sharing.length * SHARING) return [prefix];
    [prefix, sharing] = [longer, still];
  }
}

function namespaceOfFolder(folder: string, root: readonly string[]): string[] {
  const words = folder
    .split('/')
    .filter((name) => !CONTAINER.test(name))
    .map((name) => (name.match(/[A-Za-z\d]+/g) ?? []).map(capitalize).join(''));
  const isRoot = (word: string): boolean => word.toLowerCase() === root.at(-1)?.replaceAll('_', '').toLowerCase();
  return [...new Set(words)].filter((word) => isLegalClassName(word) && !isRoot(word));
}
