import { leavesProject } from '../../changes/paths.js';
import { memoize } from '../../collections.js';
import { namespaceOf, shortNameOf } from '../../php/names.js';
import type { ProgramParts } from '../../php/program/knowledge.js';
import { joinPath } from '../../project/walk.js';
import { type ConfigNode, entriesAt, mergeNodes, nodeAt, pathOf, readConfigTree, textAt } from './config-tree.js';
import { APPLICATION_CONFIG } from './places.js';

const DEVELOPMENT_CONFIG = 'config/development.config.php';

/** A module among the project's own files. */
export interface LocalModule {
  name: string;
  folder: string;
  /** Its Module.php. */
  file: string;
}

/** A Laminas or Zend Framework MVC application, as far as its config shows. */
export interface Application {
  /** With the development config on top, where that is switched on. */
  config: ConfigNode;
  /** Each name in the module list, with its place there. */
  listed: Map<string, ConfigNode>;
  /** The file that has the list. */
  listFile: string;
  /** Whether the list may have more at run time. */
  isListOpen: boolean;
  localModules: LocalModule[];
  /** Whether `module_paths` and `getAutoloaderConfig()` are used at all. */
  usesModuleLoader: boolean;
  /** The config cache that it would read now, if that is there. */
  cacheFile?: string;
  /** `name` is set where the path is for that one module, or with `\*` for a namespace of modules. */
  modulePaths: { name?: string; folder: string }[];
}

/** Absent if the program is none. */
export const applicationOf = memoize((program: ProgramParts): Application | undefined => {
  const base = readConfigTree(program.tree, APPLICATION_CONFIG);
  if (!base) return undefined;
  const development = readConfigTree(program.tree, DEVELOPMENT_CONFIG);
  const config = development ? mergeNodes(base, development) : base;
  const list = nodeAt(config, 'modules');
  const names = (list?.items ?? []).map((item) => [textAt(item), item] as const);
  const paths = nodeAt(config, 'module_listener_options', 'module_paths');
  const unnamed = (paths?.items ?? []).map((item) => [undefined, item] as const);
  const modulePaths = [...entriesAt(paths), ...unnamed].flatMap(([name, node]) => {
    const folder = pathOf(node);
    return folder === undefined ? [] : { name, folder: joinPath(folder) };
  });
  const homes = modulePaths.flatMap(({ name, folder }) => (name || /(^|\/)vendor$|^\.\./.test(folder) ? [] : folder));
  return {
    config,
    listed: new Map(names.flatMap(([name, item]) => (name === undefined ? [] : [[name, item] as const]))),
    listFile: (list ?? config).document.file,
    isListOpen: !list || list.isOpen || config.isOpen || names.some(([name]) => name === undefined),
    localModules: [...new Set(['module', ...homes])].flatMap((home) => localModulesIn(program, home)),
    usesModuleLoader: ['use_laminas_loader', 'use_zend_loader'].every((key) => listenerSwitch(config, key) !== false),
    cacheFile: cacheFileOf(program, config),
    modulePaths,
  };
});

/** An option of the module listener: false where it is switched off, undefined where it is not plainly set. */
export function listenerSwitch(config: ConfigNode | undefined, key: string): boolean | undefined {
  const value = nodeAt(config, 'module_listener_options', key)?.value;
  return value?.kind === 'scalar' ? Boolean(value.value) : undefined;
}

function cacheFileOf({ disk }: ProgramParts, config: ConfigNode): string | undefined {
  const options = nodeAt(config, 'module_listener_options');
  const folder = pathOf(nodeAt(options, 'cache_dir'));
  const mayBeOn = options?.keys.has('config_cache_enabled') && listenerSwitch(config, 'config_cache_enabled') !== false;
  if (folder === undefined || !mayBeOn) return undefined;
  const key = textAt(options, 'config_cache_key');
  const file = joinPath(folder, `module-config-cache${key ? `.${key}` : ''}.php`);
  return !leavesProject(file) && disk.exists(file) ? file : undefined;
}

function localModulesIn({ disk, classes }: ProgramParts, home: string): LocalModule[] {
  return [...disk.namesOf(home)].sort().flatMap((entry) => {
    const folder = joinPath(home, entry);
    const files = ['src/Module.php', 'Module.php', `src/${entry}/Module.php`].map((file) => joinPath(folder, file));
    const declared = files
      .flatMap((file) => (disk.exists(file) ? classes.providedBy(file) : []))
      .find(({ name }) => shortNameOf(name) === 'Module' && name !== 'Module');
    return declared ? { name: namespaceOf(declared.name), folder, file: declared.file } : [];
  });
}
