import { compareFindings, type Finding } from '../../../changes/plan.js';
import { groupBy } from '../../../collections.js';
import { hasPhpExtension } from '../../../php/php-files.js';
import { rememberChoices } from '../../choices.js';
import { hasPrefix, isLegacyName } from '../../naming.js';
import type { MigrationOptions, MigrationPlan } from '../../types.js';
import { type Codebase, prefixOf } from '../codebase.js';
import { matcherOf } from '../ownership.js';
import { shipShims } from '../shipping.js';

const PLACES_SHOWN = 3;

const WHY_LEFT: Record<string, string> = {
  ignored: 'that git ignores',
  package: 'of installed packages',
  repository: 'of other repositories',
  excluded: 'that are excluded or only read',
};

/** Completes a plan with what concerns the project around the classes: settings, releases, and other people's code. */
export function withSurroundings(plan: MigrationPlan, codebase: Codebase, options: MigrationOptions): MigrationPlan {
  const { tree } = codebase;
  const folder = prefixOf(codebase, options.folder);
  const edited = tree.changes().flatMap(({ file, before }) => (before ? file : []));
  const outside = edited.filter((file) => !file.startsWith(folder) && codebase.files.isOwn(file));
  const remembered = rememberChoices(tree, 'php', options.folder, options.remember);
  const shipping = shipShims(codebase);
  const left = classesLeftAlone(codebase, folder, options.prefixes);
  return {
    ...plan,
    findings: [...plan.findings, ...upstreamFindings(codebase, edited), ...shipping.findings].sort(compareFindings),
    leavesClassesAlone: left.length > 0,
    notes: [
      ...(outside.length > 0 ? [`${filesAre(outside)} edited outside ${folder}, to follow its classes.`] : []),
      ...left,
      ...remembered,
      ...shipping.notes,
      ...plan.notes,
    ],
  };
}

/** One finding for each framework or library whose copy a plan edits. */
function upstreamFindings({ upstream }: Codebase, edited: readonly string[]): Finding[] {
  const copies = upstream.map((copy) => ({ ...copy, holds: matcherOf(copy.places) }));
  const byCopy = groupBy(edited.filter(hasPhpExtension), (file) => copies.find(({ holds }) => holds(file)));
  return [...byCopy].flatMap(([copy, files]) => {
    if (!copy) return [];
    const touched = copy.places.filter((place) => files.some((file) => file.startsWith(place)));
    const message = `${filesAre(files)} edited in the copy of ${copy.name} in ${listOf(touched)}. Its next release would overwrite that, and your code would lose the new names. To keep it as released, name the folder of your own code, or use --exclude.`;
    return { code: 'upstream-edited', file: files[0], line: 1, message };
  });
}

/** Lines that count the underscore-named classes which lie in the folder and may not be edited. */
function classesLeftAlone({ classes, listing }: Codebase, folder: string, prefixes: readonly string[]): string[] {
  const isInProject = (file: string): boolean => file.startsWith(folder) && !file.startsWith('../');
  const isLinked = matcherOf(listing.links.flatMap((link) => [link, `${link}/`]));
  const left = classes.foreign().all.flatMap(({ name, file, provision }) => {
    const isLegacy = provision !== 'alias' && provision !== 'stub' && isLegacyName(name) && hasPrefix(name, prefixes);
    if (!isLegacy || !isInProject(file) || isLinked(file)) return [];
    const { path = file, kind = 'excluded' } = listing.foreignPlaces.find((place) => file.startsWith(place.path)) ?? {};
    return kind === 'vendor' || /(^|\/)vendor\//.test(file) ? [] : { path, kind };
  });
  return [...groupBy(left, ({ kind }) => kind)].map(([kind, some]) => {
    const count = some.length === 1 ? '1 underscore-named class is' : `${some.length} underscore-named classes are`;
    return `${count} left alone, in files ${WHY_LEFT[kind]}: ${listOf([...new Set(some.map(({ path }) => path))])}.`;
  });
}

function filesAre({ length }: readonly string[]): string {
  return length === 1 ? '1 file is' : `${length.toLocaleString('en-US')} files are`;
}

function listOf(places: readonly string[]): string {
  const more = places.length - PLACES_SHOWN;
  return places.slice(0, PLACES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
