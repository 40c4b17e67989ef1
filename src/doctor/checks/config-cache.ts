import fs from 'node:fs';
import path from 'node:path';
import { leavesProject } from '../../changes/paths.js';
import { type Application, APPLICATION_CONFIG, listenerSwitch } from '../../frameworks/laminas/application.js';
import {
  type ConfigNode,
  ConfigReader,
  descendantsOf,
  nodeAt,
  pathOf,
  textAt,
} from '../../frameworks/laminas/config-tree.js';
import type { MergedConfig } from '../../frameworks/laminas/merged-config.js';
import { lineOf } from '../../php/config/config-file.js';
import type { Program } from '../../php/program/program.js';
import { folderOf, joinPath } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { placeOf } from './services.js';

/** Deep enough for a route's or a service's name. */
const COMPARED_DEPTH = 3;
const BOUND_TO_ITS_FILE = /^(__(DIR|FILE)__|\$this|self|static|parent)$/i;
const WORD_TYPES = ['name', 'variable_name', 'relative_scope'];

/** The config cache that the application would read now, if it is there. */
export function configCacheOf({ disk }: Program, { config }: Application): string | undefined {
  const options = nodeAt(config, 'module_listener_options');
  const folder = pathOf(nodeAt(options, 'cache_dir'));
  if (
    folder === undefined ||
    !options?.keys.has('config_cache_enabled') ||
    listenerSwitch(config, 'config_cache_enabled') === false
  )
    return undefined;
  const key = textAt(options, 'config_cache_key');
  const file = joinPath(folder, `module-config-cache${key ? `.${key}` : ''}.php`);
  return !leavesProject(file) && disk.exists(file) ? file : undefined;
}

/** A folder that a run empties is removed, and the module manager fails without this one. */
export function deleteConfigCache({ tree, disk }: Program, file: string): void {
  const folder = folderOf(file);
  tree.delete(file);
  if (disk.namesOf(folder).size === 1) tree.write(joinPath(folder, '.gitkeep'), '');
}

export function checkConfigCache(program: Program, application: Application, config: MergedConfig): Diagnosis[] {
  const file = configCacheOf(program, application);
  if (file === undefined) return [];
  const cache = new ConfigReader(program.tree).read(file);
  const lacking = cache && config.cached.flatMap((part) => missingKeys(part, cache, []))[0];
  const timeOf = (place: string): number => fs.statSync(path.join(program.root, place)).mtimeMs;
  const listFiles = [application.config, nodeAt(application.config, 'modules')].flatMap(
    (node) => node?.document.file ?? [],
  );
  const cachedFiles = config.cached.flatMap((part) => [...descendantsOf(part)].map(([node]) => node.document.file));
  const newer = [...new Set([...listFiles, ...cachedFiles])].find((place) => timeOf(place) > timeOf(file));
  if (!lacking && newer === undefined) return [];
  const cause = lacking ? `lacks ${lacking.keys.join(' › ')} from ${lacking.file}` : `is older than ${newer}`;
  return [
    {
      code: 'stale-config-cache',
      severity: errorIf(lacking !== undefined && listenerSwitch(application.config, 'config_cache_enabled') === true),
      file,
      line: 1,
      message: `The config cache ${cause}. The application reads nothing but the cache.`,
      fix: 'Delete the file. The next request writes it anew.',
      repair: (repairs) => repairs.change(() => deleteConfigCache(program, file)),
    },
  ];
}

function missingKeys(
  part: ConfigNode,
  cache: ConfigNode,
  above: readonly string[],
): { keys: string[]; file: string }[] {
  if (above.length >= COMPARED_DEPTH || cache.isOpen || cache.value.kind !== 'array') return [];
  return [...part.keys].flatMap(([key, node]) => {
    const cached = cache.keys.get(key);
    if (cached) return missingKeys(node, cached, [...above, key]);
    // Such a value may be an order to remove the key, and PHP makes a number of a numeric one.
    return node.value.kind === 'dynamic' || /^\d+$/.test(key)
      ? []
      : { keys: [...above, key], file: node.document.file };
  });
}

/** Closures in the part of the config that is written to the cache. */
export function checkClosures(program: Program, config: MergedConfig): Diagnosis[] {
  const production = new ConfigReader(program.tree).read(APPLICATION_CONFIG);
  const isCached = production !== undefined && listenerSwitch(production, 'config_cache_enabled') === true;
  const hasManager = ['Laminas', 'Zend'].some((vendor) => program.hasClass(`${vendor}\\ModuleManager\\ModuleManager`));
  const manager = program.loading.actual().declaringFileOf('Laminas\\ModuleManager\\Listener\\AbstractListener');
  const references = manager === undefined ? [] : (program.files.at(manager)?.facts.references ?? []);
  const exportsClosures = references.some(({ name }) => name.endsWith('VarExporter'));

  const closures = config.cached.flatMap((part) =>
    [...descendantsOf(part)].filter(([node]) => node.value.kind === 'closure'),
  );
  return closures.flatMap(([node, keys]): Diagnosis | [] => {
    const { document, value } = node;
    const words = document.root.tree
      .nodeAt(value)
      .descendants(WORD_TYPES)
      .map(({ text }) => text);
    const binding = words.find((word) => BOUND_TO_ITS_FILE.test(word));
    const sharesLine = closures.some(
      ([other]) => other !== node && other.document.file === document.file && lineOf(other) === lineOf(node),
    );
    if (exportsClosures && binding === undefined && !sharesLine) return [];
    const cause =
      binding !== undefined
        ? `uses ${binding}, which means something else in the cache file`
        : exportsClosures
          ? 'shares its line with another, so the module manager cannot write it to the cache'
          : `cannot be written to the config cache by ${hasManager ? 'this version of the module manager' : 'module managers before Laminas 2.10'}`;
    return {
      code: 'config-closure',
      severity: errorIf(isCached && (hasManager || binding !== undefined)),
      ...placeOf(node),
      message: `The closure at ${keys.join(' › ')} ${cause}.${isCached ? '' : ' The application fails once config_cache_enabled is on.'}`,
      fix: 'Move its code to a factory class, or the entry to a method of the Module class such as getServiceConfig(), which is not cached.',
    };
  });
}
