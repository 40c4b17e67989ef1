import type { ConfigFile } from '../../../php/config/config-file.js';
import { readMap } from '../../../php/config/path-map.js';
import { entriesOf, stringOf } from '../../../php/config/values.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { foldCase } from '../../../php/names.js';
import { declaredNameOf } from '../../../php/syntax/namespaces.js';
import { CLASS_TYPES } from '../../../php/syntax/node-types.js';
import { tryToParse } from '../../../php/syntax/parser.js';
import type { Module } from '../project/modules.js';
import type { Project } from '../project/project.js';

/** What some modules give to the application, and nothing else does. */
export interface Offer {
  /** In lower case. */
  classes: Set<string>;
  /** The files of a library whose classes a module makes loadable. */
  libraryFiles: Set<string>;
  routes: Set<string>;
  services: Set<string>;
  /** View helpers and controller plugins, which are called as methods. */
  helpers: Set<string>;
  /** By name, with the file of each. */
  templates: Map<string, string>;
}

const SERVICES = ['service_manager', 'controllers', 'form_elements', 'input_filters', 'validators', 'filters'];
const HELPERS = ['view_helpers', 'controller_plugins'];
const KINDS = ['factories', 'invokables', 'aliases', 'services'];

export function offerOf(project: Project, modules: readonly Module[], files: readonly string[]): Offer {
  const { tree } = project;
  const others = project.modules().filter((other) => !modules.some(({ name }) => name === other.name));
  const keysIn = (configs: ConfigFile[], paths: string[][]): string[] =>
    configs.flatMap((config) =>
      paths.flatMap((keys) => entriesOf(config.get(...keys)).flatMap(({ key }) => stringOf(key) ?? [])),
    );
  const keysOf = (some: readonly Module[], paths: string[][], method?: string): string[] => [
    ...keysIn(
      some.flatMap((module) => project.configsOf(module)),
      paths,
    ),
    ...keysIn(
      method ? some.map(({ classFile }) => project.config(classFile, method)) : [],
      KINDS.map((kind) => [kind]),
    ),
  ];
  const theirsAlone = (paths: string[][], method?: string): Set<string> => {
    const elsewhere = keysOf(others, paths, method);
    return new Set(keysOf(modules, paths, method).filter((key) => !elsewhere.includes(key)));
  };
  const within = (sections: string[]): string[][] =>
    sections.flatMap((section) => KINDS.map((kind) => [section, kind]));

  const scripts = files.filter((file) => file.endsWith('.php'));
  const roots = scripts.map((file) => ({ file, root: tryToParse(tree.readText(file, SOURCE_ENCODING)) }));
  const declared = roots.flatMap(
    ({ root }) => root?.descendants(CLASS_TYPES).flatMap((node) => declaredNameOf(node) ?? []) ?? [],
  );
  const mapped = roots.flatMap(({ file, root }) =>
    file.endsWith('classmap.php') ? (readMap(file, root)?.entries ?? []) : [],
  );
  const templates = files.flatMap((file) => {
    const name = /\/view\/(.+\/.+)\.phtml$/.exec(file)?.[1];
    const isOnlyHere = name !== undefined && !others.some(({ folder }) => tree.exists(`${folder}/view/${name}.phtml`));
    return isOnlyHere ? [[name, file] as const] : [];
  });
  return {
    classes: new Set([...declared, ...mapped.flatMap(({ key }) => key ?? [])].map(foldCase)),
    libraryFiles: new Set(mapped.flatMap(({ file }) => file ?? [])),
    routes: theirsAlone([['router', 'routes']]),
    services: theirsAlone(within(SERVICES), 'getServiceConfig'),
    helpers: theirsAlone(within(HELPERS), 'getViewHelperConfig'),
    templates: new Map(templates),
  };
}
