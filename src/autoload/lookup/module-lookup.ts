import type { Application } from '../laminas/application.js';
import { type ConfigNode, type ConfigReader, nodeAt, pathOf } from '../laminas/config-tree.js';
import { joinPath } from '../../project/walk.js';
import type { Disk } from './disk.js';
import { opensFile, psr0PathOf, type Step, takeUntil, tryPath } from './step.js';

interface ModuleRule {
  rule: 'namespaces' | 'prefixes';
  prefix: string;
  folder: string;
  origin: string;
}

/** What the modules' `getAutoloaderConfig()` methods set up. */
export interface ModuleRules {
  classMaps: { origin: string; entries: Map<string, string> }[];
  rules: ModuleRule[];
  /** Module files with a method that cannot be read in full. */
  unknown: string[];
}

/** @param moduleFiles The files that declare the listed modules' classes. */
export function readModuleRules(reader: ConfigReader, moduleFiles: readonly string[]): ModuleRules {
  const found: ModuleRules = { classMaps: [], rules: [], unknown: [] };
  for (const file of moduleFiles) {
    const config = reader.read(file, 'getAutoloaderConfig');
    if (!config) continue;
    let isKnown = !config.isOpen;
    for (const [loader, options] of config.keys) {
      if (/ClassMapAutoloader$/.test(loader)) isKnown = readClassMaps(reader, options, found) && isKnown;
      else isKnown = /StandardAutoloader$/.test(loader) && readStandard(options, file, found) && isKnown;
    }
    if (!isKnown) found.unknown.push(file);
  }
  return found;
}

/** Returns whether all of it could be read. */
function readClassMaps(reader: ConfigReader, options: ConfigNode, { classMaps }: ModuleRules): boolean {
  const maps = options.items.map((item) => {
    const file = pathOf(item);
    return file === undefined ? item : reader.read(file);
  });
  const known = maps.map((map) => {
    if (!map) return false;
    const places = [...map.keys].map(([name, node]) => [name, pathOf(node)] as const);
    const entries = new Map(places.flatMap(([name, place]) => (place ? [[name, joinPath(place)] as const] : [])));
    // A later map overrides an earlier one.
    classMaps.unshift({ origin: map.document.file, entries });
    return !map.isOpen && entries.size === places.length;
  });
  return !options.isOpen && known.every(Boolean);
}

function readStandard(options: ConfigNode, origin: string, { rules }: ModuleRules): boolean {
  let isKnown = !options.isOpen && !options.keys.has('fallback_autoloader');
  for (const [rule, separator] of [
    ['namespaces', '\\'],
    ['prefixes', '_'],
  ] as const) {
    const pairs = nodeAt(options, rule);
    isKnown &&= !pairs?.isOpen;
    for (const [written, node] of pairs?.keys ?? []) {
      const folder = pathOf(node);
      const prefix = written.endsWith(separator) ? written : written + separator;
      if (folder === undefined) isKnown = false;
      else rules.push({ rule, prefix, folder: joinPath(folder), origin });
    }
  }
  return isKnown;
}

/** `ClassMapAutoloader`, which puts itself before all other loaders. */
export function moduleMapSteps(disk: Disk, { classMaps }: ModuleRules, name: string): Step[] {
  const steps = classMaps.map(({ origin, entries }): Step => {
    const source = { loader: 'modules', rule: 'class-map', origin } as const;
    const file = entries.get(name);
    return file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(disk, source, file, name);
  });
  return takeUntil(steps, ({ outcome }) => outcome !== 'no-rule');
}

/** `StandardAutoloader`. Unlike PSR-0 it drops the prefix from the path, and unlike PSR-4 it splits at underscores. */
export function standardSteps(disk: Disk, { rules }: ModuleRules, name: string): Step[] {
  const kind = name.includes('\\') ? 'namespaces' : 'prefixes';
  const steps = rules
    .filter(({ rule, prefix }) => rule === kind && name.startsWith(prefix))
    .map(({ folder, ...source }) =>
      tryPath(
        disk,
        { loader: 'modules', ...source },
        joinPath(folder || '.', psr0PathOf(name.slice(source.prefix.length))),
        name,
      ),
    );
  if (steps.length === 0 && rules.length > 0) return [{ loader: 'modules', rule: kind, outcome: 'no-rule' }];
  return takeUntil(steps, opensFile);
}

/** `ModuleAutoloader`, which finds nothing but `Name\Module`. */
export function modulePathSteps(disk: Disk, { modulePaths }: Application, name: string): Step[] {
  if (!name.endsWith('\\Module')) return [];
  const module = name.slice(0, -'\\Module'.length);
  const steps = modulePaths.flatMap(({ name: key, folder }) => {
    const namespace = key === undefined ? '' : /^(.*\\)[*%]$/.exec(key)?.[1];
    if (key !== module && (namespace === undefined || !module.startsWith(namespace))) return [];
    const inner = key === module ? '' : module.slice(namespace?.length).replaceAll('\\', '/');
    return tryPath(disk, { loader: 'modules', rule: 'module-path' }, joinPath(folder, inner, 'Module.php'), name);
  });
  return takeUntil(steps, ({ outcome }) => outcome === 'found');
}
