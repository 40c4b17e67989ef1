import type { Tree } from '../../changes/tree.js';
import type { Located } from '../../php/config/config-file.js';
import { readConfig } from '../../php/config/read.js';
import { type ConfigValue, entriesOf, stringOf } from '../../php/config/values.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { tryToParse } from '../../php/syntax/parser.js';

/** Config with its includes followed, and perhaps merged from several files. `value` is from the last of them. */
export interface ConfigNode extends Located {
  keys: Map<string, ConfigNode>;
  /** Entries without a key. */
  items: ConfigNode[];
  /** Whether it may hold more at run time. */
  isOpen: boolean;
}

/** Such as `StandardAutoloader::LOAD_NS`, which modules use as keys. */
const LOADER_CONSTANTS: Record<string, string> = {
  LOAD_NS: 'namespaces',
  LOAD_PREFIX: 'prefixes',
  ACT_AS_FALLBACK: 'fallback_autoloader',
};

/** What a file, or a method in it, returns. Undefined if there is no such file or method, or it cannot be parsed. */
export function readConfigTree(
  tree: Tree,
  file: string,
  method?: string,
  above: string[] = [],
): ConfigNode | undefined {
  const source = tree.readText(file, SOURCE_ENCODING);
  if (above.includes(file) || !source?.toLowerCase().includes(method?.toLowerCase() ?? '')) return undefined;
  const root = tryToParse(source);
  const document = root && readConfig(file, root, method);
  if (!document) return undefined;
  const nodeOf = (value: ConfigValue): ConfigNode => {
    const included = value.kind === 'include' && readConfigTree(tree, value.file, undefined, [...above, file]);
    if (included) return included;
    const isOpen = value.kind === 'array' ? value.isPartial : value.kind === 'dynamic' || value.kind === 'include';
    const node: ConfigNode = { document, value, keys: new Map(), items: [], isOpen };
    for (const entry of entriesOf(value)) {
      const constant = entry.key && root.tree.nodeAt(entry.key).children[1]?.text;
      const key = stringOf(entry.key) ?? LOADER_CONSTANTS[constant ?? ''];
      if (key !== undefined) node.keys.set(key, nodeOf(entry.value));
      else if (entry.key?.kind !== 'dynamic') node.items.push(nodeOf(entry.value));
    }
    return node;
  };
  return nodeOf(document.value);
}

/** As the module manager merges: arrays by key, lists end to end, and otherwise the later value. */
export function mergeNodes(earlier: ConfigNode | undefined, later: ConfigNode): ConfigNode {
  const mayBeArray = (node: ConfigNode): boolean => node.value.kind === 'array' || node.isOpen;
  if (!earlier || !mayBeArray(earlier) || !mayBeArray(later)) return later;
  const keys = new Map(earlier.keys);
  for (const [key, node] of later.keys) keys.set(key, mergeNodes(keys.get(key), node));
  return { ...later, keys, items: [...earlier.items, ...later.items], isOpen: earlier.isOpen || later.isOpen };
}

export function nodeAt(node: ConfigNode | undefined, ...keys: string[]): ConfigNode | undefined {
  return keys.reduce((parent, key) => parent?.keys.get(key), node);
}

export function entriesAt(node: ConfigNode | undefined, ...keys: string[]): [string, ConfigNode][] {
  return [...(nodeAt(node, ...keys)?.keys ?? [])];
}

/** With a key or without. */
export function valuesAt(node: ConfigNode | undefined, ...keys: string[]): ConfigNode[] {
  const array = nodeAt(node, ...keys);
  return array ? [...array.keys.values(), ...array.items] : [];
}

export function textAt(node: ConfigNode | undefined, ...keys: string[]): string | undefined {
  return stringOf(nodeAt(node, ...keys)?.value);
}

/** A path from `__DIR__`, or a plain one, which an application reads from its root. */
export function pathOf(node: ConfigNode | undefined): string | undefined {
  const value = node?.value;
  if (value?.kind === 'path') return value.value;
  return value?.kind === 'string' && !/^(?:[\\/]|\w+:)/.test(value.value) ? value.value : undefined;
}

/** Some nodes and all below them, each with the keys that lead there. */
export function descendantsOf(nodes: ConfigNode[], keys: string[] = []): { node: ConfigNode; keys: string[] }[] {
  return nodes.flatMap((node) => [
    { node, keys },
    ...entriesAt(node).flatMap(([key, inner]) => descendantsOf([inner], [...keys, key])),
    ...descendantsOf(node.items, keys),
  ]);
}
