import fs from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { projectPath, shellWordOf } from '../changes/paths.js';
import type { Tree } from '../changes/tree.js';
import { addJsonItem, isJsonObject, objectAt, readJsonObject, setJsonValue, strings } from '../project/json-file.js';
import { loadSettings } from '../project/load-settings.js';
import { SETTINGS_FILE, versionWith } from '../project/settings-file.js';
import type { Choices } from '../project/settings.js';
import { readNameMap } from './name-map.js';
import type { Language, MigrationOptions } from './types.js';

const KEYS = { php: 'migrate', js: 'migrateScripts' } as const;

/** The flags of earlier runs. */
export async function recallChoices(tree: Tree, language: Language): Promise<Choices> {
  return (await loadSettings(tree))[KEYS[language]] ?? {};
}

/** What a migration keeps of its options. */
export function choicesIn(options: MigrationOptions): Choices {
  const { exclude, read, stored, overrule, to, flat, naming, rename, remember } = options;
  const names = {
    root: options.rootNamespace,
    naming,
    rename,
    'main-class': options.mainClass,
    map: options.map?.file,
  };
  const places = { to, flat, 'in-place': options.inPlace };
  // Aliases alone may be written for a PHP that the full run cannot serve.
  const php = options.aliasOnly ? undefined : options.php;
  return remember ?? { exclude, read, stored, overrule, ...names, ...places, php, 'new-names-in': options.newNamesIn };
}

/** A list grows by what was remembered. Any other option that is given wins. */
export function withChoices(given: MigrationOptions, choices: Choices, root: string): MigrationOptions {
  const { exclude = [], stored = [], overrule = [] } = choices;
  const mapFile = choices.map === undefined ? undefined : path.resolve(root, choices.map);
  // People delete a name map once it has served.
  const hasMap = mapFile !== undefined && fs.existsSync(mapFile);
  return {
    ...given,
    remember: choicesIn(given),
    exclude: [...exclude, ...given.exclude],
    stored: [...stored, ...(given.stored ?? [])],
    overrule: [...overrule, ...(given.overrule ?? [])],
    newNamesIn: [...(choices['new-names-in'] ?? []), ...(given.newNamesIn ?? [])],
    rootNamespace: given.rootNamespace ?? choices.root,
    naming: given.naming ?? choices.naming,
    rename: { ...choices.rename, ...given.rename },
    mainClass: given.mainClass ?? choices['main-class'],
    to: given.to ?? choices.to,
    flat: given.flat ?? choices.flat,
    inPlace: given.inPlace ?? (asksForFolder(given) ? undefined : choices['in-place']),
    php: given.php ?? choices.php,
    map: given.map ?? (hasMap ? readNameMap(path.relative('.', mapFile)) : undefined),
  };
}

/**
 * Plans keeping the flags of this run for later ones, and returns lines for the summary.
 * @param folder The one that the command was given.
 * @param flags As typed, so paths start at the working folder.
 */
export function rememberChoices(tree: Tree, language: Language, folder: string, flags: Choices = {}): string[] {
  const key = KEYS[language];
  const prefix = projectPath(tree.root, folder);
  const stored = (): Record<string, unknown> => objectAt(readJsonObject(tree, SETTINGS_FILE) ?? {}, key);
  const choices: Choices = {
    ...flags,
    exclude: flags.exclude?.flatMap((glob) => globsFromRoot(glob, tree.root, prefix)),
    read: flags.read?.map((place) => portablePath(tree.root, place)),
    // A caller of the API may have made the map itself.
    map: flags.map && fs.existsSync(flags.map) ? portablePath(tree.root, flags.map) : undefined,
    'in-place': flags['in-place'] ?? (asksForFolder(flags) && stored()['in-place'] === true ? false : undefined),
    to: flags.to && (projectPath(tree.root, path.resolve(tree.root, flags.to)) || '.'),
  };
  const earlier = flagsOf(stored());
  if (flagsOf(choices).some((flag) => !earlier.includes(flag))) {
    const names = Object.entries(choices).flatMap(([name, value]) => (flagsOf({ value }).length > 0 ? name : []));
    const version = Number(readJsonObject(tree, SETTINGS_FILE)?.version ?? 0);
    setJsonValue(tree, SETTINGS_FILE, ['version'], Math.max(version, versionWith(names)));
    for (const [name, value = []] of Object.entries(choices)) {
      if (Array.isArray(value)) for (const item of value) addJsonItem(tree, SETTINGS_FILE, [key, name], item);
      else if (typeof value === 'object')
        for (const [from, to] of Object.entries(value)) setJsonValue(tree, SETTINGS_FILE, [key, name, from], to);
      else if (value !== '') setJsonValue(tree, SETTINGS_FILE, [key, name], value);
    }
  }
  const all = flagsOf(stored());
  if (all.length === 0) return [];
  return [`${SETTINGS_FILE} keeps ${all.join(' ')} for every run. To forget one, delete it there.`];
}

function asksForFolder({ to, flat }: Pick<Choices, 'to' | 'flat'>): boolean {
  return to !== undefined || flat === true;
}

function flagsOf(choices: Record<string, unknown>): string[] {
  return Object.entries(choices).flatMap(([name, value]) => {
    if (typeof value === 'boolean') return value ? `--${name}` : `--no-${name}`;
    const values = isJsonObject(value) ? Object.entries(value).map((pair) => pair.join('=')) : strings(value);
    return values.filter(Boolean).map((each) => `--${name} ${shellWordOf(each)}`);
  });
}

/** A glob may start at the folder that the command was given, which a later command does not know. */
function globsFromRoot(glob: string, root: string, folder: string): string[] {
  const inner = glob.replaceAll('\\', '/').replace(/\/+$/, '');
  if (folder === '' || !inner.includes('/')) return [glob];
  const startsIn = (place: string): boolean => fs.existsSync(path.join(root, place, picomatch.scan(inner).base));
  if (!startsIn(folder) || inner.startsWith('**')) return [glob];
  return [path.posix.join(folder, inner), ...(startsIn('') ? [glob] : [])];
}

/** From the root, which holds on other machines, unless the two have no folder in common, as with /usr/share/php. */
function portablePath(root: string, place: string): string {
  const real = fs.realpathSync(place);
  return real.split(path.sep)[1] === root.split(path.sep)[1] ? projectPath(root, real) : real.replaceAll(path.sep, '/');
}
