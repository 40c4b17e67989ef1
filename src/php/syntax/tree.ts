import type { Span } from '../../changes/text-edits.js';
import { memoizeByName } from '../../collections.js';
import type { NamespaceBlock } from '../scope.js';
import { grammar } from './grammar.js';

/** A tree is a list of numbers: for each node, in source order, its kind, start, end, parent's index, and size in nodes. */
export const CELLS_PER_NODE = 5;
const KIND = 0;
export const START = 1;
export const END = 2;
export const PARENT = 3;
export const SIZE = 4;
/** A kind holds the grammar's numbers for a type, for a field of the parent, and for an operator. */
export const FIELD_SHIFT = 10;
export const OPERATOR_SHIFT = 20;
const ID_MASK = 2 ** FIELD_SHIFT - 1;

const TYPE_NAMES = grammar.types;
const FIELD_NAMES = grammar.fields;

export type Types = string | readonly string[];

const tableOf = memoizeByName((types) => {
  const wanted = new Set(types.split(','));
  return Uint8Array.from(TYPE_NAMES, (name) => Number(wanted.has(name)));
});

/** The syntax of one file as plain numbers, which can be cached and sent between threads. Nodes are made on demand. */
export class SyntaxTree {
  private readonly nodes: (Node | undefined)[];

  constructor(
    readonly source: string,
    readonly cells: Int32Array,
    /** Set once they have been read. */
    public blocks?: NamespaceBlock[],
  ) {
    this.nodes = new Array<Node | undefined>(cells.length / CELLS_PER_NODE);
  }

  get root(): Node {
    return this.node(0);
  }

  /** The smallest node that covers a span. */
  nodeAt({ start, end }: Span): Node {
    let [index, high] = [0, this.nodes.length];
    while (high - index > 1) {
      const middle = (index + high) >> 1;
      if (this.cell(middle, START) <= start) index = middle;
      else high = middle;
    }
    while (index > 0 && this.cell(index, END) < Math.max(end, start + 1)) index = this.cell(index, PARENT);
    return this.node(index);
  }

  node(index: number): Node {
    return (this.nodes[index] ??= new Node(this, index));
  }

  cell(index: number, offset: number): number {
    return this.cells[index * CELLS_PER_NODE + offset] ?? 0;
  }

  textOf(index: number): string {
    return this.source.slice(this.cell(index, START), this.cell(index, END));
  }
}

/** A named node of the grammar. Punctuation and keywords have none, and a name, variable or plain string has no parts. */
export class Node implements Span {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  private knownChildren: Node[] | undefined;

  constructor(
    readonly tree: SyntaxTree,
    readonly index: number,
  ) {
    this.type = TYPE_NAMES[tree.cell(index, KIND) & ID_MASK] ?? '';
    this.start = tree.cell(index, START);
    this.end = tree.cell(index, END);
  }

  /** As the user wrote it, whatever was masked for the parser. */
  get text(): string {
    return this.tree.source.slice(this.start, this.end);
  }

  /** The field of its parent that it fills, such as `left` or `body`. */
  get role(): string | undefined {
    return FIELD_NAMES[(this.tree.cell(this.index, KIND) >> FIELD_SHIFT) & ID_MASK] ?? undefined;
  }

  /** In lower case, for a unary or binary expression or an assignment such as `.=`. */
  get operator(): string | undefined {
    const id = this.tree.cell(this.index, KIND) >> OPERATOR_SHIFT;
    return id === 0 ? undefined : TYPE_NAMES[id];
  }

  get parent(): Node | undefined {
    return this.index === 0 ? undefined : this.tree.node(this.tree.cell(this.index, PARENT));
  }

  /** Without comments. */
  get children(): Node[] {
    if (this.knownChildren) return this.knownChildren;
    const { tree, index } = this;
    const children: Node[] = [];
    for (let next = index + 1; next < index + tree.cell(index, SIZE); next += tree.cell(next, SIZE)) {
      const child = tree.node(next);
      if (child.type !== 'comment') children.push(child);
    }
    return (this.knownChildren = children);
  }

  /** The last node that ends before this one starts, at whatever depth. It may be a comment. */
  get previous(): Node | undefined {
    let index = this.index - 1;
    while (index > 0 && this.tree.cell(index, END) > this.start) index--;
    return index > 0 ? this.tree.node(index) : undefined;
  }

  field(role: string): Node | undefined {
    return this.children.find((child) => child.role === role);
  }

  is(types: Types): boolean {
    return typeof types === 'string' ? this.type === types : types.includes(this.type);
  }

  childOf(types: Types): Node | undefined {
    return this.children.find((child) => child.is(types));
  }

  /** The nearest node above this one that is of some type. */
  closest(types: Types): Node | undefined {
    let node = this.parent;
    while (node && !node.is(types)) node = node.parent;
    return node;
  }

  /**
   * The nodes of some type below this one, in source order. The search does not go into those of a `closed` type.
   * @param accepts Tests a node's text before the node is made, which is far cheaper than filtering afterwards.
   */
  descendants(types: Types, closed: Types = '', accepts?: (text: string) => boolean): Node[] {
    const { tree } = this;
    const [isWanted, isClosed] = [tableOf(String(types)), tableOf(String(closed))];
    const found: Node[] = [];
    for (let index = this.index + 1, end = this.index + tree.cell(this.index, SIZE); index < end;) {
      const type = tree.cell(index, KIND) & ID_MASK;
      if (isWanted[type] && (!accepts || accepts(tree.textOf(index)))) found.push(tree.node(index));
      index += isClosed[type] ? tree.cell(index, SIZE) : 1;
    }
    return found;
  }

  /** Where a keyword or a mark of this very node stands, and not of a child or a comment. */
  offsetOf(token: string, within: Span = this): number | undefined {
    const text = this.tree.source.slice(within.start, within.end);
    for (let found = text.indexOf(token); found !== -1; found = text.indexOf(token, found + 1)) {
      const start = within.start + found;
      if (this.tree.nodeAt({ start, end: start + 1 }) === this) return start;
    }
    return undefined;
  }
}
