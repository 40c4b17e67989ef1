import path from 'node:path';
import type { Finding, Plan } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { ModwrightError } from '../../errors.js';
import { type MapFile, readMap } from '../../php/config/path-map.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { describeDifference, differencesOf, settled } from './compare.js';
import { duplicatesAmong, MapContents, rank } from './contents.js';
import { headerOf, kindOfMapNamed, type MapScope, recordedScopeOf, replaceHeader } from './scope.js';
import { editMap, type MapDifference, printMap } from './write-map.js';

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
export function planMap(tree: Tree, file: string, scope: MapScope, mode: MapMode): MapPlan {
  const source = mode === 'overwrite' ? undefined : tree.readText(file, 'latin1');
  const plan =
    source === undefined ? planNew(tree, file, scope) : planEdit(tree, openExisting(file, source), scope, mode);
  if (mode !== 'check' && kindOfMapNamed(path.posix.basename(file)) === undefined) {
    const name = scope.kind === 'class' ? 'classmap' : 'template_map';
    const message = `Generators and migrations keep a map up to date only if it is a .php file with "${name}" in its name.`;
    plan.findings.push({ code: 'map-name', file, line: 1, message });
  }
  return plan;
}

function planNew(tree: Tree, file: string, scope: MapScope): MapPlan {
  const contents = new MapContents(tree.root, scope);
  const candidates = contents.files().flatMap((place) => (place === file ? [] : contents.candidatesIn(place)));
  const entries = new Map([...rank(candidates)].map(([key, [best]]) => [key, best.file]));
  tree.write(file, Buffer.from(printMap(tree.root, file, scope, entries), 'latin1'));
  const stale = [{ code: `stale-${scope.kind}-map`, file, line: 1, message: 'The map does not exist.' }];
  return {
    tree,
    file,
    entries,
    stale,
    findings: [...contents.findings, ...duplicatesAmong(candidates, entries, scope)],
  };
}

function planEdit(tree: Tree, map: MapFile, asked: MapScope, mode: MapMode): MapPlan {
  const { file, source } = map;
  const recorded = recordedScopeOf(tree.root, file, source);
  if (recorded && recorded.kind !== asked.kind) {
    throw new ModwrightError('map-exists', `${file} is a ${recorded.kind} map.`, 'Name another file with --output.');
  }
  const scope = recorded ? merge(recorded, asked) : asked;
  const contents = new MapContents(tree.root, scope);
  const candidates = contents.files().flatMap((place) => (place === file ? [] : contents.candidatesIn(place)));
  const differences = differencesOf(map, contents, candidates);
  const isKnown = recorded?.folders.length === scope.folders.length;
  if (mode === 'update' && !isKnown && differences.length > 0) {
    throw new ModwrightError(
      'map-exists',
      `${file} exists, and was made ${recorded ? 'from another folder' : 'by another tool or by hand'}.`,
      'Pass --append to keep the entries that work, or --overwrite to replace it.',
    );
  }
  const edited = editMap(tree.root, map, differences);
  tree.write(file, Buffer.from(replaceHeader(edited, headerOf(tree.root, file, scope)), 'latin1'));
  const entries = settled(map, differences);
  const stale = differences.map((difference) => staleFinding(map, scope, difference));
  return {
    tree,
    file,
    entries,
    stale,
    findings: [...contents.findings, ...duplicatesAmong(candidates, entries, scope)],
  };
}

function openExisting(file: string, source: string): MapFile {
  const map = readMap(file, tryToParse(source));
  if (map) return map;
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

function staleFinding({ file, source }: MapFile, { kind }: MapScope, difference: MapDifference): Finding {
  const line = lineAt(source, difference.entry?.start ?? 0);
  return { code: `stale-${kind}-map`, file, line, message: describeDifference(difference) };
}
