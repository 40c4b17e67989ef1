import type { NamespaceBlock } from '../facts.js';
import type { Node } from '../parser.js';
import { blockAt, resolveClassName } from '../scope.js';
import { textOf } from '../syntax.js';

/** The file that facts are being read from. */
export interface ReadContext {
  root: Node;
  source: string;
  blocks: NamespaceBlock[];
}

export function classNamedBy(name: Node, { source, blocks }: ReadContext): string {
  return resolveClassName(textOf(name, source), blockAt(blocks, name.startIndex), name.startIndex);
}
