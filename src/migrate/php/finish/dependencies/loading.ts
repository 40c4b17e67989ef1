import { posix } from 'node:path';
import { append } from '../../../../collections.js';
import { LEGACY_AUTOLOAD, type LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { type Codebase, isTestFile } from '../../codebase.js';
import { findingAt } from '../../migration.js';
import { type HomeMadeLoader, readLoaders } from '../loading/autoloaders.js';
import { Contents } from '../loading/contents.js';
import type { Includes } from '../loading/includes.js';
import type { RenamedString } from '../renamed-strings.js';
import type { Dependency } from './dependency.js';

const LOADS = /^(new|static|name|extends|implements|trait|attribute)$/;

/**
 * The classes that would not load without the map, which asks the autoloaders for the old name.
 * @param planned Strings that are about to get a new name.
 */
export async function loadingDependencies(
  codebase: Codebase,
  planned: readonly RenamedString[] = [],
): Promise<Dependency[]> {
  const { own, classes, legacy } = codebase;
  const moved = legacy.entries.filter(({ isHeld }) => !isHeld);
  if (moved.length === 0) return [];
  const { composer, homeMade, includes } = await readLoaders(codebase);
  const mayLackComposer = includes.includersOf(LEGACY_AUTOLOAD).length > 0;
  const users = new Map<string, [PhpFile, number][]>();
  for (const file of own)
    for (const { name, role, start } of file.facts.references)
      if (LOADS.test(role)) append(users, foldCase(name), [file, start]);
  for (const { entry, file, edit } of planned) append(users, foldCase(entry.to), [file, edit.start]);
  const chains = new RequireChains(includes);
  const contents = new Contents(includes, classes);
  const byLoader = new Map<HomeMadeLoader, LegacyEntry[]>();
  const dependencies: Dependency[] = [];
  const add = (file: PhpFile, offset: number, message: string, entries: LegacyEntry[]): void =>
    void dependencies.push({ ...findingAt('', file, offset, message), code: 'loads-by-old-name', entries });

  for (const entry of moved) {
    const { from, to } = entry;
    const declared = classes.find(to);
    const path = declared?.file.path ?? codebase.foreignNames.get(foldCase(to));
    // A class that has been deleted.
    if (path === undefined && entry.file !== '') continue;
    const isComposerLoaded =
      path !== undefined && composer?.find(to) === path && (entry.isComposerLoaded || !mayLackComposer);
    const oldFile =
      entry.file === path || entry.file === '' || composer?.files.includes(entry.file)
        ? undefined
        : includes.fileAt(entry.file);
    if (oldFile && path !== undefined) {
      // The file was split, and the map loads all of it.
      const { effect, classes: siblings } = contents.loadOf(oldFile.path);
      const sibling = siblings.find(({ file, names: [name = ''] }) => file !== path && composer?.find(name) !== file);
      const user = users.get(foldCase(to))?.find(([file]) => file.path !== path && !chains.brings(file, oldFile.path));
      const rest = effect ?? (sibling && `it loads ${sibling.names[0]}`);
      if (user && rest)
        add(...user, `Only the map loads ${oldFile.path} with ${to}, and ${rest}. Require that file.`, [entry]);
    }
    const relevant = homeMade.filter(({ file }) => !isComposerLoaded || !isTestFile(file.path));
    const failing = relevant.filter(({ find }) => {
      if (!find) return true;
      const found = find(to);
      return found === undefined
        ? find(from) !== undefined
        : found !== path && (!isComposerLoaded || find(from) !== undefined);
    });
    for (const loader of failing) append(byLoader, loader, entry);
    if (isComposerLoaded || failing.length > 0 || relevant.some(({ find }) => find?.(to) !== undefined)) continue;

    const user = users.get(foldCase(to))?.find(([file]) => path === undefined || !chains.brings(file, path));
    if (user)
      add(...user, `Only the map loads ${to} here: no autoloader knows that name, and no require leads to it.`, [
        entry,
      ]);
    else if (declared && entry.isComposerLoaded && !isTestFile(declared.file.path))
      add(
        declared.file,
        declared.declaration.nameSpan.start,
        `No rule in composer.json finds ${to} in ${posix.basename(declared.file.path)}.`,
        [entry],
      );
  }
  for (const [{ file, registration, find }, entries] of byLoader) {
    const [first] = entries;
    const which =
      entries.length === 1 ? first?.to : `${first?.to} and ${(entries.length - 1).toLocaleString('en-US')} more`;
    add(
      file,
      registration.start,
      `This autoloader ${find ? 'does not find' : 'cannot be shown to find'} ${which} without the map.`,
      entries,
    );
  }
  return dependencies;
}

class RequireChains {
  private readonly closures = new Map<PhpFile, Set<string>>();

  constructor(private readonly includes: Includes) {}

  /** Whether a file requires another, or else everything that includes it does. */
  brings(file: PhpFile, target: string, asking: Set<PhpFile> = new Set()): boolean {
    if (asking.has(file) || this.closureOf(file).has(target)) return true;
    const includers = this.includes.includersOf(file.path);
    asking.add(file);
    return includers.length > 0 && includers.every((includer) => this.brings(includer, target, asking));
  }

  private closureOf(start: PhpFile): Set<string> {
    const known = this.closures.get(start);
    if (known) return known;
    const paths = new Set([start.path]);
    for (const path of paths) {
      const file = this.includes.fileAt(path);
      for (const include of file?.facts.includes.filter(({ isInFunction }) => !isInFunction || file === start) ?? [])
        if (file) this.includes.targetsOf(file, include).forEach((target) => paths.add(target));
    }
    this.closures.set(start, paths);
    return paths;
  }
}
