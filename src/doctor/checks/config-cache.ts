import fs from 'node:fs';
import path from 'node:path';
import { lineAt, spansIn } from '../../changes/text-edits.js';
import { listenerSwitch } from '../../frameworks/laminas/application.js';
import { type ConfigNode, descendantsOf, readConfigTree } from '../../frameworks/laminas/config-tree.js';
import { APPLICATION_CONFIG } from '../../frameworks/laminas/places.js';
import { lineOf, placeOf } from '../../php/config/config-file.js';
import { fileOf } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { qualify } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';
import type { NamespaceBlock } from '../../php/scope.js';
import { argumentsOf, CALL_TYPES } from '../../php/syntax/calls.js';
import { CLOSURE_TYPES } from '../../php/syntax/node-types.js';
import { nameOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import { folderOf, joinPath } from '../../project/walk.js';
import { wordsIn } from '../closures/factory-code.js';
import { toFactory } from '../closures/to-factory.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import type { Services } from '../services.js';
import { ownFileAt } from '../sources.js';

type Entry = ReturnType<typeof descendantsOf>[number];

/** Deep enough for a route's or a service's name. */
const COMPARED_DEPTH = 3;
const BOUND_TO_ITS_FILE = /^(__(DIR|FILE|CLASS)__|\$this|self|static|parent)$/i;

/** A folder that a run empties is removed, and the module manager fails without this one. */
export function deleteConfigCache({ tree, disk }: Program, file: string): void {
  const folder = folderOf(file);
  tree.delete(file);
  if (disk.namesOf(folder).size === 1) tree.write(joinPath(folder, '.gitkeep'), '');
}

export function checkConfigCache({ program, application, config }: Services): Diagnosis[] {
  const file = application.cacheFile;
  if (file === undefined) return [];
  const cache = readConfigTree(program.tree, file);
  const lacking = cache && config.cached.flatMap((part) => missingKeys(part, cache, []))[0];
  const timeOf = (place: string): number => fs.statSync(path.join(program.root, place)).mtimeMs;
  const cachedFiles = descendantsOf(config.cached).map(({ node }) => node.document.file);
  const files = new Set([application.config.document.file, application.listFile, ...cachedFiles]);
  const newer = [...files].find((place) => timeOf(place) > timeOf(file));
  if (!lacking && newer === undefined) return [];
  const cause = lacking ? `lacks ${lacking.keys.join(' › ')} from ${lacking.file}` : `is older than ${newer}`;
  const isCertain = lacking !== undefined && listenerSwitch(application.config, 'config_cache_enabled') === true;
  const message = `The config cache ${cause}. The application reads nothing but the cache.`;
  const fix = 'Delete the file. The next request writes it anew.';
  const repair: Repair = (repairs) => repairs.change(() => deleteConfigCache(program, file));
  return [errorIf(isCertain, 'stale-config-cache', { file, line: 1 }, { message, fix, repair })];
}

function missingKeys(part: ConfigNode, cache: ConfigNode, above: string[]): { keys: string[]; file: string }[] {
  if (above.length >= COMPARED_DEPTH || cache.isOpen || cache.value.kind !== 'array') return [];
  return [...part.keys].flatMap(([key, node]) => {
    const cached = cache.keys.get(key);
    if (cached) return missingKeys(node, cached, [...above, key]);
    // Such a value may be an order to remove the key, and PHP makes a number of a numeric one.
    if (node.value.kind === 'dynamic' || /^\d+$/.test(key)) return [];
    return { keys: [...above, key], file: node.document.file };
  });
}

/** Closures in the part of the config that is written to the cache. */
export function checkClosures(services: Services): Diagnosis[] {
  const { program, config } = services;
  const isCached = listenerSwitch(readConfigTree(program.tree, APPLICATION_CONFIG), 'config_cache_enabled') === true;
  const hasManager = ['Laminas', 'Zend'].some((vendor) => program.hasClass(`${vendor}\\ModuleManager\\ModuleManager`));
  const manager = program.loading.actual().declaringFileOf('Laminas\\ModuleManager\\Listener\\AbstractListener');
  const references = manager === undefined ? [] : (program.files.at(manager)?.facts.references ?? []);
  const exportsClosures = references.some(({ name }) => name.endsWith('VarExporter'));

  const closures = closuresIn(program, config.cached, [], new Set());
  return closures.flatMap(({ node, keys }) => {
    const { root, block } = node.document;
    const closure = root.tree.nodeAt(node.value);
    const isBound = ({ text }: Node): boolean =>
      BOUND_TO_ITS_FILE.test(text) || (block.name !== '' && isOfNamespace(program, block, text));
    const binding = wordsIn(closure).find(isBound)?.text;
    const neighbours = root
      .descendants(CLOSURE_TYPES)
      .filter(({ start }) => lineAt(root.tree.source, start) === lineOf(node));
    const reference = closure.childOf('anonymous_function_use_clause')?.childOf('by_ref');
    if (exportsClosures && binding === undefined && neighbours.length === 1 && !reference) return [];
    const cause =
      binding !== undefined
        ? `uses ${fromSource(binding)}, which means something else in the cache file`
        : exportsClosures
          ? `${reference ? 'takes a variable by reference' : 'shares its line with another'}, so the module manager cannot write it to the cache`
          : `cannot be written to the config cache by ${hasManager ? 'this version of the module manager' : 'module managers before Laminas 2.10'}`;
    const factory = toFactory(services, node, keys);
    return errorIf(isCached && (hasManager || binding !== undefined), 'config-closure', placeOf(node), {
      message: `The closure at ${keys.join(' › ')} ${cause}.${isCached ? '' : ' The application fails once config_cache_enabled is on.'}`,
      fix:
        typeof factory === 'string'
          ? `Move its code to a class, or the entry to a method of the Module class such as getServiceConfig(), which is not cached. --fix leaves it, since ${fromSource(factory)}.`
          : `Move its code to the factory class ${factory.name}.`,
      repair: typeof factory === 'string' ? undefined : factory.repair,
    });
  });
}

/** Also behind what the config's reader leaves open: the methods that a value calls, and the files that it merges. */
function closuresIn(program: Program, parts: ConfigNode[], above: string[], seen: Set<string>): Entry[] {
  return descendantsOf(parts, above).flatMap(({ node, keys }) => {
    const file = ownFileAt(program, node.document.file);
    if (node.value.kind !== 'dynamic' || !file || keys.length > 2)
      return node.value.kind === 'closure' ? { node, keys } : [];
    const value = file.nodeAt(node.value);
    const calls = [value, ...argumentsOf(value)].filter((part) => part.is(CALL_TYPES));
    const methods = calls.map((call) => program.flow.members.targetsOf(call).definitions);
    const places = [
      ...methods.map(([only, other]) => (only && !other ? [fileOf(only).path, nameOf(only)] : [])),
      ...spansIn(value, file.facts.includes).map((include) => [program.includes.targetOf(file, include)]),
    ].filter((place) => program.files.isOwn(place[0] ?? '') && !seen.has(place.join()) && seen.add(place.join()));
    const inner = places.flatMap(([path = '', method]) => readConfigTree(program.tree, path, method) ?? []);
    return closuresIn(program, inner, keys, seen);
  });
}

/** The cache file has no namespace, so a function or constant of this one is not found there by its short name. */
function isOfNamespace({ files }: Program, block: NamespaceBlock, word: string): boolean {
  const name = qualify(block.name, word);
  return word === '__NAMESPACE__' || files.own.some(({ facts }) => facts.globals.some((one) => one.name === name));
}
