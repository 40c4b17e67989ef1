import type { Program } from '../../php/program/program.js';
import type { Application } from './application.js';
import { type ConfigNode, descendantsOf, mergeNodes, nodeAt, readConfigTree } from './config-tree.js';
import { modulesIn } from './module-lookup.js';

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
    ...within('service_manager', nodeAt(application.config, 'service_manager')),
    ...moduleFiles.flatMap((file) =>
      Object.entries(SECTION_METHODS).flatMap(([method, key]) => within(key, readConfigTree(tree, file, method))),
    ),
  ];
  const parts = [...sections, ...cached];
  const files = new Set(descendantsOf(parts).map(({ node }) => node.document.file));
  return { cached, all: parts.reduce<ConfigNode | undefined>(mergeNodes, undefined), files };
}
