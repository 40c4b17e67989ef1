import path from 'node:path';
import { projectPath } from '../../changes/paths.js';
import type { Finding, Plan } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import { type MapFile, readMap } from '../../php/config/path-map.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { describeDifference, differencesOf, type MapDifference, settled } from './compare.js';
import { duplicatesAmong, MapContents } from './contents.js';
import { kindOfMapNamed, type MapScope, recordedScopeOf } from './scope.js';
import { editMap, printMap } from './write-map.js';

/**
 * What to do with a map that exists.
 * - `update`: correct it if it was made from the same folder, else refuse. `check`: the same, for any map.
 * - `append`: add the folder to it. `overwrite`: write it anew.
 */
export type MapMode = 'update' | 'check' | 'append' | 'overwrite';

export interface MapPlan extends Plan {
  /** Relative to the root. */
  file: string;
  /** Keys as they stand in the source, and files relative to the root. */
  entries: Map<string, string>;
  /** How the map on disk differs from the files, one finding for each entry. */
  stale: Finding[];
}

/** Plans the class map or template map of a scope. */
export function planMap(tree: Tree, file: string, asked: MapScope, mode: MapMode): MapPlan {
  const { kind } = asked;
  const map = mode === 'overwrite' ? undefined : openExisting(tree, file);
  const recorded = map && recordedScopeOf(tree.root, map);
  if (recorded && recorded.kind !== kind) {
    throw new ModwrightError('map-exists', `${file} is a ${recorded.kind} map.`, 'Name another file with --output.');
  }
  const scope = recorded ? merge(recorded, asked) : asked;
  const contents = new MapContents(tree.root, scope);
  const candidates = contents.candidates((place) => place !== file);
  const differences = differencesOf(map?.entries ?? [], contents, candidates);
  const isKnown = recorded?.folders.length === scope.folders.length;
  if (map && mode === 'update' && !isKnown && differences.length > 0) {
    throw new ModwrightError(
      'map-exists',
      `${file} exists, and was made ${recorded ? 'from another folder' : 'by another tool or by hand'}.`,
      'Pass --append to keep the entries that work, or --overwrite to replace it.',
    );
  }

  const entries = settled(map?.entries ?? [], differences);
  const source = map ? editMap(tree.root, map, differences, scope) : printMap(tree.root, file, scope, entries);
  tree.write(file, Buffer.from(source, SOURCE_ENCODING));
  const code = `stale-${kind}-map`;
  const lineOf = ({ entry }: MapDifference): number => lineAt(map?.source ?? '', entry?.start ?? 0);
  const stale = map
    ? differences.map((one) => ({ code, file, line: lineOf(one), message: describeDifference(one) }))
    : [{ code, file, line: 1, message: 'The map does not exist.' }];
  const findings = [...contents.findings, ...duplicatesAmong(candidates, entries, kind)];
  if (mode !== 'check' && kindOfMapNamed(path.posix.basename(file)) === undefined) {
    const name = kind === 'class' ? 'classmap' : 'template_map';
    const message = `Generators and migrations keep a map up to date only if it is a .php file with "${name}" in its name.`;
    findings.push({ code: 'map-name', file, line: 1, message });
  }
  return { tree, file, entries, stale, findings };
}

/**
 * Plans the class map of a module that wraps a library. The library stays where it is.
 * @param library Absolute.
 * @param mapFile Relative to the root. A map that is there keeps its entries.
 */
export function planLibraryMap(tree: Tree, library: string, mapFile: string): MapPlan {
  const folder = projectPath(tree.root, library);
  const plan = planMap(tree, mapFile, { kind: 'class', folders: [folder], exclude: [] }, 'append');
  if (plan.entries.size > 0) return plan;
  throw new ModwrightError(
    'no-classes',
    `No .php or .inc file in ${library} declares a class.`,
    "Give --wrap the folder that holds the library's class files.",
  );
}

function openExisting(tree: Tree, file: string): MapFile | undefined {
  const map = readMap(file, tryToParse(tree.readText(file, SOURCE_ENCODING)));
  if (map || !tree.exists(file)) return map;
  throw new ModwrightError(
    'invalid-map',
    `${file} exists, and does something other than return one array.`,
    'Name another file with --output, or pass --overwrite to replace it.',
  );
}

function merge(recorded: MapScope, asked: MapScope): MapScope {
  return {
    kind: recorded.kind,
    folders: [...new Set([...recorded.folders, ...asked.folders])],
    exclude: [...new Set([...recorded.exclude, ...asked.exclude])],
    extensions: asked.extensions ?? recorded.extensions,
  };
}
