import path from 'node:path';
import type { Tree } from '../../changes/tree.js';
import { attempt, ModwrightError } from '../../errors.js';
import { type MapFile, readMap } from '../../php/config/path-map.js';
import { fromSource, SOURCE_ENCODING, toSource } from '../../php/literals.js';
import { isSideFile } from '../../php/php-files.js';
import { tryToParse } from '../../php/syntax/parser.js';
import type { Node } from '../../php/syntax/tree.js';
import { isJsonObject } from '../../project/json-file.js';
import { folderOf, isInFolder, joinPath, pathFrom } from '../../project/walk.js';

export type MapKind = 'class' | 'template';

/** What a map is made from. */
export interface MapScope {
  kind: MapKind;
  /** Relative to the root. */
  folders: string[];
  /** Globs, relative to each folder. */
  exclude: string[];
  /** Of templates, without the dot. */
  extensions?: string[];
}

export const DEFAULT_FILES: Record<MapKind, string> = { class: 'autoload_classmap.php', template: 'template_map.php' };

const HEADER_VERSION = 1;
const HEADER = '// modwright-map: ';

/** Maps are found again by their names. */
export function kindOfMapNamed(name: string): MapKind | undefined {
  if (!name.endsWith('.php') || /^[A-Z]/.test(name)) return undefined;
  if (/class[_-]?map/.test(name)) return 'class';
  return /template[_-]?map/.test(name) ? 'template' : undefined;
}

/** The comment by which a map says what it is made from. */
export function headerOf(root: string, file: string, { kind, folders, exclude, extensions }: MapScope): string {
  const json = JSON.stringify({
    version: HEADER_VERSION,
    kind,
    folders: folders.map((folder) => pathFrom(root, folderOf(file), folder) || '.'),
    exclude: exclude.length > 0 ? exclude : undefined,
    extensions,
  });
  // `?>` would end the comment, and PHP with it.
  return HEADER + toSource(json.replaceAll('>', '\\u003e'));
}

/** The line of a map that `headerOf` wrote. Other tools' maps have none. */
export function headerIn({ root }: MapFile): Node | undefined {
  return root.descendants('comment').find(({ text }) => text.startsWith(HEADER));
}

/** The scope in a map's header. */
export function recordedScopeOf(root: string, map: MapFile): MapScope | undefined {
  const { file } = map;
  const json = headerIn(map)?.text.slice(HEADER.length);
  if (json === undefined) return undefined;
  const header = attempt((): unknown => JSON.parse(fromSource(json)));
  const { version, kind, folders, exclude = [], extensions } = isJsonObject(header) ? header : {};
  if (typeof version === 'number' && version > HEADER_VERSION) {
    throw new ModwrightError('newer-format', `${file} was written by a newer Modwright.`, 'Update Modwright.');
  }
  const isValid = (kind === 'class' || kind === 'template') && isList(folders) && isList(exclude);
  if (!isValid || (extensions !== undefined && !isList(extensions))) {
    throw new ModwrightError(
      'invalid-map',
      `The modwright-map comment in ${file} is damaged.`,
      'Delete that line, or write the map anew with --overwrite.',
    );
  }
  const placeOf = (folder: string): string => joinPath(pathFrom(root, '', path.resolve(root, folderOf(file), folder)));
  return { kind, folders: folders.map(placeOf), exclude, extensions };
}

function isList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== '');
}

export interface ExistingMap extends MapFile {
  scope: MapScope;
  /** Whether the scope comes from its header. Otherwise it is read off its entries. */
  isOurs: boolean;
}

/** Opens a file that is named like a map. Undefined if it is none. */
export function openMap(tree: Tree, file: string): ExistingMap | undefined {
  const map = readMap(file, tryToParse(tree.readText(file, SOURCE_ENCODING)));
  if (!map) return undefined;
  const recorded = recordedScopeOf(tree.root, map);
  const scope = recorded ?? inferScope(map);
  return scope && { ...map, scope, isOurs: recorded !== undefined };
}

/** Another tool's map gets tests only if it has some. */
export function mayList(map: ExistingMap, file: string): boolean {
  return map.isOurs || !isSideFile(file) || map.entries.some((entry) => isSideFile(entry.file ?? ''));
}

function inferScope({ file, entries }: MapFile): MapScope | undefined {
  const kind = kindOfMapNamed(path.posix.basename(file));
  const known = entries.flatMap((entry) => (entry.key && entry.file ? { key: entry.key, file: entry.file } : []));
  // Such as a SOAP `classmap`, whose values are class names.
  if (!kind || (known.length === 0 && entries.length > 0)) return undefined;
  const home = folderOf(file);
  if (kind === 'class') {
    // An empty one is a placeholder, of which only the name that Zend's loaders use says what it is for.
    if (known.length === 0)
      return /autoload/.test(path.posix.basename(file)) ? { kind, folders: [home], exclude: [] } : undefined;
    return { kind, folders: [known.map((entry) => folderOf(entry.file)).reduce(commonFolderOf)], exclude: [] };
  }
  const views = known.flatMap(({ key, file: view }) => {
    const { ext } = path.posix.parse(view);
    const inner = `/${fromSource(key)}${ext}`;
    return `/${view}`.endsWith(inner)
      ? { folder: joinPath(view.slice(0, Math.max(0, view.length - inner.length))), extension: ext.slice(1) }
      : [];
  });
  if (known.length === 0)
    views.push({ folder: joinPath(home.replace(/(^|\/)config$/, ''), 'view'), extension: 'phtml' });
  const folders = [...new Set(views.map(({ folder }) => folder))];
  return { kind, folders, exclude: [], extensions: [...new Set(views.map(({ extension }) => extension))] };
}

function commonFolderOf(one: string, other: string): string {
  let folder = one;
  while (folder !== '' && !/(^|\/)\.\.$/.test(folder) && !isInFolder(folder, other)) folder = folderOf(folder);
  return folder;
}
