import fs from 'node:fs';
import path from 'node:path';
import { isWithin, projectPath } from '../changes/paths.js';
import { Tree } from '../changes/tree.js';
import { UsageError } from '../errors.js';
import { resolveFolder } from '../project/root.js';
import { planLoader } from './maps/loader-file.js';
import { type MapMode, type MapPlan, planMap } from './maps/plan-map.js';
import { DEFAULT_FILES, type MapKind } from './maps/scope.js';
import { findPhpRoot } from './root.js';

/** Paths are as the user typed them. */
export interface MapRequest {
  kind: MapKind;
  cwd: string;
  /** The library, or the module of a template map. */
  folder: string | undefined;
  output: string | undefined;
  mode: MapMode;
  exclude: string[];
  register?: boolean;
  view?: string;
  extensions?: string;
}

/** Plans `autoload classmap` and `autoload templatemap`. */
export function generateMap(request: MapRequest): MapPlan {
  const { kind, cwd, mode } = request;
  if (request.exclude.includes('')) throw new UsageError('--exclude is empty.', 'Give it a name or a glob.');
  const home = kind === 'class' ? resolveFolder(path.resolve(cwd, request.folder ?? '.')) : moduleFolderOf(request);
  const scanned = kind === 'class' ? home : viewFolderOf(home, request);
  const output = outputOf(request, home);
  const root = rootFor(path.dirname(output), fs.realpathSync(cwd));
  const tree = new Tree(root);
  const extensions = request.extensions?.split(/[,|]/).flatMap((word) => word.trim().replace(/^\./, '') || []);
  const scope = { kind, folders: [projectPath(root, scanned)], exclude: request.exclude, extensions };
  const plan = planMap(tree, projectPath(root, output), scope, mode);
  if (request.register) planLoader(tree, plan.file, mode === 'overwrite');
  return plan;
}

/** A module is named by its folder, or by its name anywhere in its application. */
function moduleFolderOf({ cwd, folder = '.' }: MapRequest): string {
  const byName = path.join(findPhpRoot(cwd) ?? cwd, 'module', folder);
  const byPath = path.resolve(cwd, folder);
  return resolveFolder(!fs.existsSync(byPath) && fs.existsSync(byName) ? byName : byPath);
}

function viewFolderOf(module: string, { cwd, view }: MapRequest): string {
  const places =
    view === undefined ? [path.join(module, 'view')] : [cwd, module].map((base) => path.resolve(base, view));
  const found = places.find((place) => fs.existsSync(place));
  if (found !== undefined) return resolveFolder(found);
  throw new UsageError(
    `There is no folder ${places[0]}.`,
    'Name a module, as in `modwright autoload templatemap Album`, or its view scripts with --view.',
  );
}

/** With the links in its folders resolved, as `__DIR__` will be. */
function outputOf({ kind, cwd, output }: MapRequest, home: string): string {
  if (output === undefined) return path.join(home, DEFAULT_FILES[kind]);
  const place = path.resolve(cwd, output);
  const isFolder = /[\\/]$/.test(output) || fs.statSync(place, { throwIfNoEntry: false })?.isDirectory();
  const file = isFolder ? path.join(place, DEFAULT_FILES[kind]) : place;
  let existing = path.dirname(file);
  while (!fs.existsSync(existing)) existing = path.dirname(existing);
  return path.join(fs.realpathSync(existing), path.relative(existing, file));
}

/** The project that the user is in, so that `undo` works from there, unless the map goes elsewhere. */
function rootFor(folder: string, cwd: string): string {
  const current = findPhpRoot(cwd);
  if (current !== undefined && isWithin(current, folder)) return current;
  return findPhpRoot(folder) ?? (isWithin(cwd, folder) ? cwd : folder);
}
