import path from 'node:path';
import { attempt, ModwrightError } from '../../errors.js';
import type { MapFile } from '../../php/config/path-map.js';
import { fromSource, toSource } from '../../php/literals.js';
import type { Node } from '../../php/syntax/tree.js';
import { isJsonObject } from '../../project/json-file.js';
import { folderOf, joinPath, pathFrom } from '../../project/walk.js';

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
