import { lineAt, type Span } from '../../changes/text-edits.js';
import { lazy } from '../../collections.js';
import { type Node, SyntaxTree } from '../syntax/tree.js';
import type { FileFacts } from './facts.js';
import type { ReadError } from './reading.js';

const filesByTree = new WeakMap<SyntaxTree, PhpFile>();

/** A file that was read. Its facts are at hand, and the nodes of its syntax are made when someone looks at them. */
export class PhpFile {
  private tree: SyntaxTree | undefined;
  private readonly placesByKey = lazy(() => {
    const places = this.facts.mentionPlaces.split(' ');
    return new Map(this.facts.mentions.map((key, index) => [key, places[index]]));
  });

  /** @param source One character per byte. */
  constructor(
    readonly path: string,
    readonly source: string,
    readonly facts: FileFacts,
    private readonly cells: Int32Array,
  ) {}

  get root(): Node {
    if (!this.tree) filesByTree.set((this.tree = new SyntaxTree(this.source, this.cells, this.facts.blocks)), this);
    return this.tree.root;
  }

  /** The smallest node that covers a span, such as that of a fact. */
  nodeAt(span: Span): Node {
    return this.root.tree.nodeAt(span);
  }

  /** The nodes with some keys from `MENTION`. */
  mentionsOf(...keys: string[]): Node[] {
    return keys.flatMap(
      (key) =>
        this.placesByKey()
          .get(key)
          ?.split(',')
          .map((index) => this.root.tree.node(Number(index))) ?? [],
    );
  }
}

export interface UnreadableFile extends ReadError {
  path: string;
  source: string;
}

export function fileOf({ tree }: Node): PhpFile {
  const file = filesByTree.get(tree);
  if (!file) throw new Error('This node was parsed by itself, and belongs to no file of a program.');
  return file;
}

/** As `path:line`. */
export function placeOf({ path, source }: PhpFile, offset: number): string {
  return `${path}:${lineAt(source, offset)}`;
}
