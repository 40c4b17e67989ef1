import { posix } from 'node:path';
import { insertAt } from '../../../../changes/text-edits.js';
import { append, groupBy, memoize } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { forwarderOf } from '../../../../php/forwarders.js';
import { LEGACY_AUTOLOAD, type LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import type { LoadedClass } from '../../../../php/program/loading/contents.js';
import { matcherOf } from '../../../../php/program/loading/includes.js';
import { isUntold, type OwnLoader } from '../../../../php/program/loading/own-loaders.js';
import { psr0PathOf } from '../../../../php/program/loading/step.js';
import type { Codebase } from '../../codebase.js';
import { findingAt } from '../../migration.js';
import { requireStatement } from '../../move/edits/paths.js';
import { endWithComment, styleOf } from '../../move/edits/style.js';
import { FIRST_WITH_NAMESPACES } from '../../php-version.js';
import { movesOf } from '../loaders/kept-files.js';
import { type LoaderShape, shapesOf } from '../loaders/shape.js';
import { type Pupil, teach } from '../loaders/teach.js';
import type { Dependency } from './dependency.js';

/** The mends that `finishLoading` makes. */
export const NEW_RULE = 'autoloading rule';

const LOADS = /^(new|static|name|extends|implements|trait|attribute)$/;

/** A place that would autoload a class. */
type User = [PhpFile, number];

/** A place that a mend is about to give a new name. */
interface PlannedLoad {
  entry: LegacyEntry;
  file: PhpFile;
  edit: { start: number };
}

interface MovedClass {
  entry: LegacyEntry;
  /** The file that declares it. */
  path: string | undefined;
  users: readonly User[];
}

/**
 * The classes that would not load without the map, which asks the autoloaders for the old name.
 */
export function loadingDependencies(codebase: Codebase, planned: readonly PlannedLoad[] = []): Dependency[] {
  const { own, classes, legacy, loading, includes } = codebase;
  const moved = legacy.entries.filter(({ isHeld }) => !isHeld);
  if (moved.length === 0) return [];
  const mayLackComposer = includes.includersOf(LEGACY_AUTOLOAD).length > 0;
  const users = new Map<string, User[]>();
  for (const file of own)
    for (const { name, role, start } of file.facts.references)
      if (LOADS.test(role)) append(users, foldCase(name), [file, start]);
  for (const { entry, file, edit } of planned) append(users, foldCase(entry.to), [file, edit.start]);

  const shapes = shapesOf(codebase.program);
  const lessons = new Map<OwnLoader, Pupil[]>();
  const unread = new Map<OwnLoader, LegacyEntry[]>();
  const dependencies = moved.flatMap((entry) => {
    const path = classes.find(entry.to)?.file.path ?? classes.pathsDeclaring(entry.to)[0];
    // A class that has been deleted.
    if (path === undefined && entry.file !== '') return [];
    const placed = { entry, path, users: users.get(foldCase(entry.to)) ?? [] };
    const isComposerLoaded =
      path !== undefined && loading.composer?.find(entry.to) === path && (entry.isComposerLoaded || !mayLackComposer);
    let isSettled = isComposerLoaded;
    let lacker: OwnLoader | undefined;
    for (const loader of loading.ownLoaders()) {
      const shape = shapes.get(loader);
      const pupil = shape && path !== undefined ? pupilOf(loader, shape, { entry, path }, codebase) : undefined;
      const isSide = codebase.files.isTest(loader.file.path);
      if (pupil === 'known' || (path !== undefined && loader.find?.(entry.to) === path))
        isSettled ||= !isSide || entry.isForTests === true;
      else if (pupil) {
        append(lessons, loader, pupil);
        isSettled ||= !isSide || entry.isForTests === true;
      } else if (!loader.find && !shape && !(isSide && isComposerLoaded)) append(unread, loader, entry);
      else if (!isComposerLoaded && !isSide && mayServe(loader, entry.from)) lacker ??= loader;
    }
    return [...splitFileOf(placed, codebase), ...(isSettled ? [] : unloaded(placed, lacker, codebase))];
  });
  const taught = [...groupBy(lessons, ([loader]) => shapes.get(loader)?.definition).values()].map(
    (same): Dependency => {
      const [[loader]] = same;
      const pupils = [...new Map(same.flatMap(([, some]) => some).map((pupil) => [pupil.entry, pupil])).values()];
      const shape = shapes.get(loader);
      const entries = pupils.map(({ entry }) => entry);
      return {
        ...failureOf(loader, entries, true),
        isCertain: true,
        mend: shape && teach(loader, shape, pupils, codebase),
      };
    },
  );
  return [...dependencies, ...taught, ...[...unread].map(([loader, entries]) => failureOf(loader, entries, false))];
}

function mayServe({ find }: OwnLoader, name: string): boolean {
  return find?.(name) !== undefined;
}

/** Absent unless the loader finds the old name, and can be taught the new. `known`: it finds that already. */
function pupilOf(
  { find, file }: OwnLoader,
  shape: LoaderShape,
  { entry, path }: Pick<Pupil, 'entry' | 'path'>,
  codebase: Codebase,
): Pupil | 'known' | undefined {
  const { files } = codebase;
  const leadsThere = (place: string): boolean => {
    const other = files.at(place);
    return place === path || place === entry.file || (other !== undefined && forwarderOf(other)?.target === path);
  };
  const oldPath = shape.filesFor(entry.from).find(leadsThere);
  if (oldPath === undefined) return undefined;
  const spelled = entry.to.replaceAll('\\', '_');
  const base = oldPath.slice(0, -psr0PathOf(entry.from).length);
  const isTold = find !== undefined && !isUntold(find(entry.from));
  const follows = shape.filesFor(spelled).includes(path) && (isTold || path === base + psr0PathOf(spelled));
  const hasBranch = shape.prefixes.some(
    ({ text }) => text.includes('\\') && entry.to.startsWith(text.slice(1, -1).replaceAll('\\\\', '\\')),
  );
  if (!isTold && shape.turnsBackslashes && (follows || hasBranch)) return 'known';
  const isByRule = follows && !shape.turnsBackslashes;
  // A branch of its own would pass the loader's other work by; and a library's loader must not know its tests.
  if (!isByRule && (shape.hasEffects || (files.isTest(path) && !files.isTest(file.path)))) return undefined;
  return { entry, path, follows: isByRule, target: isByRule ? undefined : movesOf(codebase).get(entry)?.target };
}

function dependencyAt([file, offset]: User, message: string, entries: LegacyEntry[]): Dependency {
  return { ...findingAt('loads-by-old-name', file, offset, message), entries };
}

function failureOf({ file, registration }: OwnLoader, entries: LegacyEntry[], isCertain: boolean): Dependency {
  const [{ to = '' } = {}, ...others] = entries;
  const which = others.length === 0 ? to : `${to} and ${others.length.toLocaleString('en-US')} more`;
  const message = `This autoloader ${isCertain ? 'does not find' : 'cannot be shown to find'} ${which} without the map.`;
  return dependencyAt([file, registration.start], message, entries);
}

/** Where a file was split, the map loads all of it. Afterwards the class's own file does. */
function splitFileOf({ entry, path, users }: MovedClass, { loading, files, classes: all }: Codebase): Dependency[] {
  const { composer, contents } = loading;
  const file = path === undefined || entry.file === path || entry.file === '' ? undefined : files.at(path);
  const isEager = composer?.production.files.includes(entry.file);
  if (!file || isEager || !files.at(entry.file)) return [];
  if (file.facts.includes.some((include) => matcherOf(file.path, include.path)(entry.file))) return [];
  const { effect, classes } = contents.loadOf(entry.file);
  const sibling = classes.find(
    ({ file: other, names: [name = ''] }) => other !== path && composer?.find(name) !== other,
  );
  const rest = effect ?? (sibling && `it loads ${sibling.names[0]}`);
  const unserved = users.find(([user]) => user !== file && !contents.brings(user, entry.file));
  const user: User | undefined = unserved ?? (entry.isComposerLoaded ? [file, 0] : undefined);
  if (!rest || !user) return [];

  // While one of its classes waits for its parent, the old file could not load a child of that class.
  const names = new Set(classes.map(({ names: [name] }) => name));
  const depthOf = ({ names: [name = ''] }: LoadedClass): number =>
    all
      .all(name)
      .flatMap(({ declaration }) => all.ancestorsOf(declaration))
      .filter((each) => names.has(each)).length;
  const last = file.facts.statements.findLast(({ kind }) => kind !== 'markup');
  const text = styleOf(file.source).eol.repeat(2) + requireStatement(file.path, entry.file, FIRST_WITH_NAMESPACES);
  const edit =
    last && classes.every((each) => depthOf(each) < 2) && insertAt(endWithComment(file.source, last.end), text);
  const mend = edit ? { what: 'require', isSafe: true, edits: () => [{ ...edit, path: file.path }] } : undefined;
  const message = `Only the map loads ${entry.file} with ${entry.to}, and ${rest}. Require that file.`;
  return [{ ...dependencyAt(user, message, [entry]), isCertain: mend !== undefined, mend }];
}

/** For a class that no autoloader will find. @param lacker One that may have found its old name. */
function unloaded({ entry, path, users }: MovedClass, lacker: OwnLoader | undefined, codebase: Codebase): Dependency[] {
  const { classes, files, includes, loading } = codebase;
  const { to, isComposerLoaded } = entry;
  const declared = classes.find(to);
  // What a file requires in a way that cannot be followed is most likely there in time.
  const isRequired = [path ?? '', entry.file].some(
    (each) =>
      includes.includersOf(each).some((file) => !forwarderOf(file)) ||
      computedIncludesOf(codebase).some((fits) => fits(each)),
  );
  const isCertain = isComposerLoaded || (lacker !== undefined && !isRequired);
  // A test may load a class its own way, and mean to.
  const lacksRule = isCertain || !(isRequired || entry.isForTests);
  const isMendable = declared && entry.file !== '' && lacksRule;
  const mend = isMendable ? { what: NEW_RULE, isSafe: isCertain, edits: () => [] } : undefined;
  const at = (place: User, message: string): Dependency[] => [
    { ...dependencyAt(place, message, [entry]), isCertain, mend },
  ];

  const user = users.find(([file]) => path === undefined || !loading.contents.brings(file, path));
  if (lacker && user)
    return at([lacker.file, lacker.registration.start], 'This autoloader does not find new names without the map.');
  if (user)
    return at(user, `Only the map loads ${to} here: no autoloader knows that name, and no require leads to it.`);
  if (!declared || !isComposerLoaded || files.isTest(declared.file.path)) return [];
  const message = `No rule in composer.json finds ${to} in ${posix.basename(declared.file.path)}.`;
  return at([declared.file, declared.declaration.nameSpan.start], message);
}

/** The includes whose path is partly known, such as `"parts/$name.php"`. */
const computedIncludesOf = memoize(({ own }: Codebase) =>
  own.flatMap(({ path, facts }) => {
    const computed = facts.includes.filter((each) => /\w\/[^]*\0/.test(each.path.text));
    return facts.autoloaders.length > 0 ? [] : computed.map((include) => matcherOf(path, include.path));
  }),
);
