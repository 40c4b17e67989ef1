import type { Tree } from '../../changes/tree.js';
import type { Located } from '../../php/config/config-file.js';
import { readConfig } from '../../php/config/read.js';
import { type ConfigDocument, type ConfigValue, stringOf } from '../../php/config/values.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { PhpSyntaxError } from '../../php/syntax/parser.js';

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

/** Reads config files into nodes. */
export class ConfigReader {
  constructor(private readonly tree: Tree) {}

  /** What a file, or a method in it, returns. Undefined if there is no such file or method, or it cannot be parsed. */
  read(file: string, method?: string, including: readonly string[] = []): ConfigNode | undefined {
    const source = this.tree.readText(file, SOURCE_ENCODING);
    if (source === undefined || including.includes(file)) return undefined;
    if (method !== undefined && !source.toLowerCase().includes(method.toLowerCase())) return undefined;
    try {
      const document = readConfig(file, source, method);
      return document && this.nodeOf(document, document.value, [...including, file]);
    } catch (error) {
      if (error instanceof PhpSyntaxError) return undefined;
      throw error;
    }
  }

  private nodeOf(document: ConfigDocument, value: ConfigValue, including: readonly string[]): ConfigNode {
    const included = value.kind === 'include' ? this.read(value.file, undefined, including) : undefined;
    if (included) return included;
    const isOpen = value.kind === 'array' ? value.isPartial : value.kind === 'dynamic' || value.kind === 'include';
    const node: ConfigNode = { document, value, keys: new Map(), items: [], isOpen };
    for (const entry of value.kind === 'array' ? value.entries : []) {
      const inner = this.nodeOf(document, entry.value, including);
      const constant = entry.key && document.root.tree.nodeAt(entry.key).children[1]?.text;
      const key = stringOf(entry.key) ?? LOADER_CONSTANTS[constant ?? ''];
      if (key !== undefined) node.keys.set(key, inner);
      else if (entry.key?.kind !== 'dynamic') node.items.push(inner);
    }
    return node;
  }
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

export function textAt(node: ConfigNode | undefined, ...keys: string[]): string | undefined {
  return stringOf(nodeAt(node, ...keys)?.value);
}

/** A path from `__DIR__`, or a plain one, which an application reads from its root. */
export function pathOf(node: ConfigNode | undefined): string | undefined {
  const value = node?.value;
  if (value?.kind === 'path') return value.value;
  return value?.kind === 'string' && !/^(?:[\\/]|\w+:)/.test(value.value) ? value.value : undefined;
}

/** A node and all below it, each with the keys that lead there. */
export function* descendantsOf(
  node: ConfigNode,
  keys: readonly string[] = [],
): Generator<[ConfigNode, readonly string[]]> {
  yield [node, keys];
  for (const [key, inner] of node.keys) yield* descendantsOf(inner, [...keys, key]);
  for (const inner of node.items) yield* descendantsOf(inner, keys);
}
