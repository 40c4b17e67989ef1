import path from 'node:path';
import type { Tree } from '../../changes/tree.js';
import { type MapFile, readMap } from '../../php/config/path-map.js';
import { fromSource, SOURCE_ENCODING } from '../../php/literals.js';
import { isSideFile } from '../../php/php-files.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { folderOf, isInFolder, joinPath } from '../../project/walk.js';
import type { MapContents } from './contents.js';
import { kindOfMapNamed, type MapScope, recordedScopeOf } from './scope.js';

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
export function belongsIn(map: ExistingMap, contents: MapContents, file: string): boolean {
  if (!contents.covers(file)) return false;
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
  return {
    kind,
    folders: [...new Set(views.map(({ folder }) => folder))],
    exclude: [],
    extensions: [...new Set(views.map(({ extension }) => extension))],
  };
}

function commonFolderOf(one: string, other: string): string {
  let folder = one;
  while (folder !== '' && !/(^|\/)\.\.$/.test(folder) && !isInFolder(folder, other)) folder = folderOf(folder);
  return folder;
}
