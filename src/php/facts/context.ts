import type { NamespaceBlock } from './facts.js';
import type { Node } from '../syntax/parser.js';
import { blockAt, resolveClassName } from '../scope.js';
import type { Hidden } from '../skim/hiding.js';
import { codeNodesAt, textOf } from '../syntax/nodes.js';

/** The file that facts are being read from. */
export interface ReadContext {
  root: Node;
  source: string;
  blocks: NamespaceBlock[];
}

/** The same, with what was found before parsing. */
export interface SkimmedContext extends ReadContext {
  hidden: Hidden;
  /** Where the patterns that are given to `rareNodes` match, in order. */
  rareWords: readonly number[];
}

export function classNamedBy(name: Node, { source, blocks }: ReadContext): string {
  return resolveClassName(textOf(name, source), blockAt(blocks, name.startIndex), name.startIndex);
}

/** The nodes at each match of a sticky pattern. Finding rare constructs this way is much faster than visiting every node. */
export function rareNodes({ root, source, rareWords }: SkimmedContext, pattern: RegExp): Node[] {
  const matches = (offset: number): boolean => {
    pattern.lastIndex = offset;
    return pattern.test(source);
  };
  return codeNodesAt(root, rareWords.filter(matches));
}
