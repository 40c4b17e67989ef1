import type { Finding } from '../../changes/plan.js';
import { groupBy } from '../../collections.js';
import { count, someOf } from '../../counting.js';
import { hasPhpExtension } from '../../php/php-files.js';
import type { ForeignPlace } from '../../project/files.js';
import { hasPrefix, isLegacyName } from '../naming.js';
import type { Codebase } from './codebase.js';
import { matcherOf } from './ownership.js';

const WHY_LEFT: Partial<Record<ForeignPlace['kind'], string>> = {
  ignored: 'that git ignores',
  package: 'of installed packages',
  repository: 'of other repositories',
};

/** One finding for each framework or library whose copy the tree edits. */
export function upstreamFindings({ tree, upstream }: Codebase): Finding[] {
  if (upstream.length === 0) return [];
  const edited = tree.changes().flatMap(({ file, before }) => (before && hasPhpExtension(file) ? file : []));
  const copies = upstream.map((copy) => ({ ...copy, holds: matcherOf(copy.places) }));
  return [...groupBy(edited, (file) => copies.find(({ holds }) => holds(file)))].flatMap(([copy, files]) => {
    if (!copy) return [];
    const touched = copy.places.filter((place) => files.some((file) => file.startsWith(place)));
    const message = `${count(files.length, 'file is', 'files are')} edited in the copy of ${copy.name} in ${someOf(touched)}. Its next release would overwrite these edits, which your code may rely on by then. To keep it as released, name the folder of your own code, or use --exclude.`;
    return { code: 'upstream-edited', file: files[0], line: 1, message };
  });
}

/** Lines that count the underscore-named classes which lie in a folder and may not be edited. */
export function classesLeftAlone(codebase: Codebase, folder: string, prefixes: readonly string[] = []): string[] {
  const { classes, listing } = codebase;
  const isLinked = matcherOf(listing.links.flatMap((link) => [link, `${link}/`]));
  const left = classes.foreign().all.flatMap(({ name, file, provision }) => {
    const isLegacy = provision !== 'alias' && provision !== 'stub' && isLegacyName(name) && hasPrefix(name, prefixes);
    if (!isLegacy || !file.startsWith(folder) || /^\.\.\/|^\/|(^|\/)vendor\//.test(file) || isLinked(file)) return [];
    const place = listing.foreignPlaces.find(({ path }) => file.startsWith(path));
    const why = place ? WHY_LEFT[place.kind] : 'that are excluded or only read';
    return why === undefined ? [] : { path: place?.path ?? file.replace(/(?<=\/)[^/]+$/, ''), why };
  });
  return [...groupBy(left, ({ why }) => why)].map(([why, some]) => {
    const total = count(some.length, 'underscore-named class is', 'underscore-named classes are');
    return `${total} left alone, in files ${why}: ${someOf([...new Set(some.map(({ path }) => path))])}.`;
  });
}
