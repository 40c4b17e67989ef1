import { memoize } from '../../collections.js';
import type { ProgramParts } from '../../php/program/knowledge.js';
import type { Lookups } from '../../php/program/loading/lookups.js';
import { opensFile, psr0PathOf, type Step, takeUntil, type TryPath } from '../../php/program/loading/step.js';
import { joinPath } from '../../project/walk.js';
import { type Application, applicationOf } from './application.js';
import { type ConfigNode, ConfigReader, nodeAt, pathOf } from './config-tree.js';

interface ModuleRule {
  rule: 'namespaces' | 'prefixes';
  prefix: string;
  folder: string;
  origin: string;
}

/** What the modules' `getAutoloaderConfig()` methods set up. */
interface ModuleRules {
  classMaps: { origin: string; entries: Map<string, string> }[];
  rules: ModuleRule[];
  /** Module files with a method that cannot be read in full. */
  unknown: string[];
}

/** What the module manager has found and set up. */
export interface LoadedModules {
  /** The files that declare the listed modules' classes, by module. */
  files: Map<string, string>;
  rules: ModuleRule[];
}

/** For one chain of autoloaders, since a module may load only after Composer's next dump. */
export const modulesIn = memoize<Lookups, LoadedModules>(() => ({ files: new Map(), rules: [] }));

/** In the order of the module manager: its loader for `Module` classes, then what each module asks for. */
export function registerModuleLoaders(lookups: Lookups, program: ProgramParts): void {
  const application = applicationOf(program);
  const { tryPath } = lookups;
  const modules = modulesIn(lookups);
  if (application?.usesModuleLoader) lookups.register((name) => modulePathSteps(tryPath, application, name));
  for (const module of application?.listed.keys() ?? []) {
    const file = lookups.declaringFileOf(`${module}\\Module`) ?? lookups.declaringFileOf(module);
    if (file !== undefined) modules.files.set(module, file);
  }
  if (!application?.usesModuleLoader) return;
  const rules = readModuleRules(new ConfigReader(program.tree), [...modules.files.values()]);
  modules.rules = rules.rules;
  lookups.unknown.push(...rules.unknown);
  lookups.register((name) => moduleMapSteps(tryPath, rules, name), true);
  lookups.register((name) => standardSteps(tryPath, rules, name));
}

/** @param moduleFiles The files that declare the listed modules' classes. */
function readModuleRules(reader: ConfigReader, moduleFiles: readonly string[]): ModuleRules {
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
function moduleMapSteps(tryPath: TryPath, { classMaps }: ModuleRules, name: string): Step[] {
  const steps = classMaps.map(({ origin, entries }): Step => {
    const source = { loader: 'modules', rule: 'class-map', origin } as const;
    const file = entries.get(name);
    return file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(source, file, name);
  });
  return takeUntil(steps, ({ outcome }) => outcome !== 'no-rule');
}

/** `StandardAutoloader`. Unlike PSR-0 it drops the prefix from the path, and unlike PSR-4 it splits at underscores. */
function standardSteps(tryPath: TryPath, { rules }: ModuleRules, name: string): Step[] {
  const kind = name.includes('\\') ? 'namespaces' : 'prefixes';
  const steps = rules
    .filter(({ rule, prefix }) => rule === kind && name.startsWith(prefix))
    .map(({ folder, ...source }) =>
      tryPath(
        { loader: 'modules', ...source },
        joinPath(folder || '.', psr0PathOf(name.slice(source.prefix.length))),
        name,
      ),
    );
  if (steps.length === 0 && rules.length > 0) return [{ loader: 'modules', rule: kind, outcome: 'no-rule' }];
  return takeUntil(steps, opensFile);
}

/** `ModuleAutoloader`, which finds nothing but `Name\Module`. */
function modulePathSteps(tryPath: TryPath, { modulePaths }: Application, name: string): Step[] {
  if (!name.endsWith('\\Module')) return [];
  const module = name.slice(0, -'\\Module'.length);
  const steps = modulePaths.flatMap(({ name: key, folder }) => {
    const namespace = key === undefined ? '' : /^(.*\\)[*%]$/.exec(key)?.[1];
    if (key !== module && (namespace === undefined || !module.startsWith(namespace))) return [];
    const inner = key === module ? '' : module.slice(namespace?.length).replaceAll('\\', '/');
    return tryPath({ loader: 'modules', rule: 'module-path' }, joinPath(folder, inner, 'Module.php'), name);
  });
  return takeUntil(steps, ({ outcome }) => outcome === 'found');
}
