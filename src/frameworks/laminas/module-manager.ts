import type { Tree } from '../../changes/tree.js';
import { memoize } from '../../collections.js';
import type { ProgramParts } from '../../php/program/knowledge.js';
import type { Rule } from '../../php/program/loading/composer-rules.js';
import type { Lookups } from '../../php/program/loading/lookups.js';
import { opensFile, psr0PathOf, type Step, takeUntil, type TryPath } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { joinPath } from '../../project/walk.js';
import { type Application, applicationOf } from './application.js';
import { type ConfigNode, descendantsOf, entriesAt, mergeNodes, pathOf, readConfigTree } from './config-tree.js';

type ModuleRule = Required<Rule> & { rule: 'namespaces' | 'prefixes' };

/** What the module manager has found and set up. */
interface LoadedModules {
  /** The files that declare the listed modules' classes, by module. */
  files: Map<string, string>;
  /** What the modules' `getAutoloaderConfig()` methods set up. */
  classMaps: { origin: string; entries: Map<string, string> }[];
  rules: ModuleRule[];
}

/** The methods by which a module adds to one section of the config. What they return is never cached. */
const SECTION_METHODS: Record<string, string> = {
  getServiceConfig: 'service_manager',
  getControllerConfig: 'controllers',
  getControllerPluginConfig: 'controller_plugins',
  getViewHelperConfig: 'view_helpers',
  getFormElementConfig: 'form_elements',
};

/** An application's config, put together as its module manager would. */
export interface MergedConfig {
  /** The parts that go into the config cache, in order: each module's `getConfig()`, then config/autoload. */
  cached: ConfigNode[];
  /** All of it. Undefined if there is none. */
  all: ConfigNode | undefined;
  /** The files that it was read from. */
  files: Set<string>;
}

/** For one chain of autoloaders, since a module may load only after Composer's next dump. */
export const modulesIn = memoize<Lookups, LoadedModules>(() => ({ files: new Map(), classMaps: [], rules: [] }));

/** In the order of the module manager: its loader for `Module` classes, then what each module asks for. */
export function registerModuleLoaders(lookups: Lookups, program: ProgramParts): void {
  const application = applicationOf(program);
  if (!application) return;
  const { tryPath } = lookups;
  const modules = modulesIn(lookups);
  if (application.usesModuleLoader) lookups.register((name) => modulePathSteps(tryPath, application, name));
  for (const module of application.listed.keys()) {
    const file = lookups.declaringFileOf(`${module}\\Module`) ?? lookups.declaringFileOf(module);
    if (file !== undefined) modules.files.set(module, file);
  }
  if (!application.usesModuleLoader) return;
  for (const file of modules.files.values()) if (!readLoaders(program.tree, file, modules)) lookups.unknown.push(file);
  lookups.register((name) => moduleMapSteps(tryPath, modules, name), true);
  lookups.register((name) => standardSteps(tryPath, modules, name));
}

/** Adds what a module's `getAutoloaderConfig()` sets up. Each of these readers returns whether it could read all. */
function readLoaders(tree: Tree, file: string, modules: LoadedModules): boolean {
  const config = readConfigTree(tree, file, 'getAutoloaderConfig');
  const known = entriesAt(config).map(([loader, options]) =>
    loader.endsWith('ClassMapAutoloader')
      ? readClassMaps(tree, options, modules)
      : loader.endsWith('StandardAutoloader') && readStandard(options, file, modules),
  );
  return !config?.isOpen && known.every(Boolean);
}

function readClassMaps(tree: Tree, options: ConfigNode, { classMaps }: LoadedModules): boolean {
  const known = options.items.map((item) => {
    const file = pathOf(item);
    const map = file === undefined ? item : readConfigTree(tree, file);
    if (!map) return false;
    const places = [...map.keys].map(([name, node]) => [name, pathOf(node)] as const);
    const entries = new Map(places.flatMap(([name, place]) => (place ? [[name, joinPath(place)] as const] : [])));
    // A later map overrides an earlier one.
    classMaps.unshift({ origin: map.document.file, entries });
    return !map.isOpen && entries.size === places.length;
  });
  return !options.isOpen && known.every(Boolean);
}

function readStandard(options: ConfigNode, origin: string, { rules }: LoadedModules): boolean {
  let isKnown = !options.isOpen && !options.keys.has('fallback_autoloader');
  for (const rule of ['namespaces', 'prefixes'] as const) {
    const separator = rule === 'namespaces' ? '\\' : '_';
    const pairs = options.keys.get(rule);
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
function moduleMapSteps(tryPath: TryPath, { classMaps }: LoadedModules, name: string): Step[] {
  const steps = classMaps.map(({ origin, entries }): Step => {
    const source = { loader: 'modules', rule: 'class-map', origin } as const;
    const file = entries.get(name);
    return file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(source, file, name);
  });
  return takeUntil(steps, ({ outcome }) => outcome !== 'no-rule');
}

/** `StandardAutoloader`. Unlike PSR-0 it drops the prefix from the path, and unlike PSR-4 it splits at underscores. */
function standardSteps(tryPath: TryPath, { rules }: LoadedModules, name: string): Step[] {
  const kind = name.includes('\\') ? 'namespaces' : 'prefixes';
  const steps = rules
    .filter(({ rule, prefix }) => rule === kind && name.startsWith(prefix))
    .map(({ folder, ...source }) => {
      const file = joinPath(folder || '.', psr0PathOf(name.slice(source.prefix.length)));
      return tryPath({ loader: 'modules', ...source }, file, name);
    });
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

export function mergeConfig(program: Program, application: Application): MergedConfig {
  const { disk, tree } = program;
  const loaded = modulesIn(program.loading.intended());
  const moduleFiles = [...application.listed.keys()].flatMap(
    (name) => loaded.files.get(name) ?? application.localModules.find((module) => module.name === name)?.file ?? [],
  );
  const overrides = ['global', 'local'].flatMap((level) =>
    [...disk.namesOf('config/autoload')].filter((name) => `.${name}`.endsWith(`.${level}.php`)).sort(),
  );
  const cached = [
    ...moduleFiles.flatMap((file) => readConfigTree(tree, file, 'getConfig') ?? []),
    ...overrides.flatMap((name) => readConfigTree(tree, `config/autoload/${name}`) ?? []),
  ];
  // It is open, so that it merges with the rest whatever the section holds.
  const within = (key: string, node: ConfigNode | undefined): ConfigNode[] =>
    node ? [{ ...node, keys: new Map([[key, node]]), items: [], isOpen: true }] : [];
  const sections = [
    ...within('service_manager', application.config.keys.get('service_manager')),
    ...moduleFiles.flatMap((file) =>
      Object.entries(SECTION_METHODS).flatMap(([method, key]) => within(key, readConfigTree(tree, file, method))),
    ),
  ];
  const parts = [...sections, ...cached];
  const files = new Set(descendantsOf(parts).map(({ node }) => node.document.file));
  return { cached, all: parts.reduce<ConfigNode | undefined>(mergeNodes, undefined), files };
}
