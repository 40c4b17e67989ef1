import { posix } from 'node:path';
import { append } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD, type LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import { UNKNOWN_PART } from '../../../../php/patterns.js';
import type { OwnLoader } from '../../../../php/program/loading/own-loaders.js';
import type { Codebase } from '../../codebase.js';
import { findingAt } from '../../migration.js';
import type { Dependency } from './dependency.js';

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

  const failures = new Map<OwnLoader, LegacyEntry[]>();
  const dependencies = moved.flatMap((entry) => {
    const path = classes.find(entry.to)?.file.path ?? classes.pathsDeclaring(entry.to)[0];
    // A class that has been deleted.
    if (path === undefined && entry.file !== '') return [];
    const placed = { entry, path, users: users.get(foldCase(entry.to)) ?? [] };
    const isComposerLoaded =
      path !== undefined && loading.composer?.find(entry.to) === path && (entry.isComposerLoaded || !mayLackComposer);
    const relevant = loading.ownLoaders().filter(({ file }) => !isComposerLoaded || !codebase.files.isTest(file.path));
    const failing = relevant.filter((loader) => needsMap(loader, placed, isComposerLoaded));
    for (const loader of failing) append(failures, loader, entry);
    const isSettled =
      isComposerLoaded || failing.length > 0 || relevant.some(({ find }) => find?.(entry.to) !== undefined);
    return [...splitFileOf(placed, codebase), ...(isSettled ? [] : unloaded(placed, codebase))];
  });
  return [...dependencies, ...[...failures].map(([loader, entries]) => failureOf(loader, entries))];
}

function dependencyAt([file, offset]: User, message: string, entries: LegacyEntry[]): Dependency {
  return { ...findingAt('loads-by-old-name', file, offset, message), entries };
}

function needsMap({ find }: OwnLoader, { entry: { from, to }, path }: MovedClass, isComposerLoaded: boolean): boolean {
  if (!find) return true;
  if (find(to) === undefined) return find(from) !== undefined;
  return find(to) !== path && (!isComposerLoaded || find(from) !== undefined);
}

function failureOf({ file, registration, find }: OwnLoader, entries: LegacyEntry[]): Dependency {
  const [{ to = '' } = {}, ...others] = entries;
  const which = others.length === 0 ? to : `${to} and ${others.length.toLocaleString('en-US')} more`;
  const isCertain = find !== undefined && find(to) !== UNKNOWN_PART;
  const message = `This autoloader ${isCertain ? 'does not find' : 'cannot be shown to find'} ${which} without the map.`;
  return dependencyAt([file, registration.start], message, entries);
}

/** Where a file was split, the map loads all of it. */
function splitFileOf({ entry, path, users }: MovedClass, { loading, files }: Codebase): Dependency[] {
  const { composer, contents } = loading;
  const isSplit =
    path !== undefined && entry.file !== path && entry.file !== '' && !composer?.production.files.includes(entry.file);
  if (!isSplit || !files.at(entry.file)) return [];
  const { effect, classes } = contents.loadOf(entry.file);
  const sibling = classes.find(({ file, names: [name = ''] }) => file !== path && composer?.find(name) !== file);
  const rest = effect ?? (sibling && `it loads ${sibling.names[0]}`);
  const user = rest && users.find(([file]) => file.path !== path && !contents.brings(file, entry.file));
  const message = `Only the map loads ${entry.file} with ${entry.to}, and ${rest}. Require that file.`;
  return user ? [dependencyAt(user, message, [entry])] : [];
}

/** For a class that no autoloader knows. */
function unloaded({ entry, path, users }: MovedClass, { classes, files, loading }: Codebase): Dependency[] {
  const { to } = entry;
  const user = users.find(([file]) => path === undefined || !loading.contents.brings(file, path));
  const onlyByMap = `Only the map loads ${to} here: no autoloader knows that name, and no require leads to it.`;
  if (user) return [dependencyAt(user, onlyByMap, [entry])];
  const declared = entry.isComposerLoaded ? classes.find(to) : undefined;
  if (!declared || files.isTest(declared.file.path)) return [];
  const message = `No rule in composer.json finds ${to} in ${posix.basename(declared.file.path)}.`;
  return [dependencyAt([declared.file, declared.declaration.nameSpan.start], message, [entry])];
}
