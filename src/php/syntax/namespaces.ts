import type { Span } from '../../changes/text-edits.js';
import { qualify, shortNameOf } from '../names.js';
import { blockAt, type Import, isRelativeScope, type NamespaceBlock, resolveClassName } from '../scope.js';
import { CLASS_TYPES, NAME_TYPES } from './node-types.js';
import { nameOf, spanOf } from './nodes.js';
import type { Node, SyntaxTree } from './tree.js';

const ANY_CLASS = [...CLASS_TYPES, 'anonymous_class'];

/** A file's nodes outside all functions, classes and conditions: those in a braced namespace too. */
export function topLevelOf(root: Node): Node[] {
  return root.children.flatMap((node) =>
    node.type === 'namespace_definition' ? [node, ...(node.field('body')?.children ?? [])] : node,
  );
}

/** At least one. A file without a `namespace` statement has one block with an empty name. */
export function blocksOf(tree: SyntaxTree): NamespaceBlock[] {
  const { root, source } = tree;
  if (tree.blocks) return tree.blocks;
  let block: NamespaceBlock = { name: '', start: 0, end: source.length, imports: [] };
  const blocks = [block];
  for (const node of topLevelOf(root)) {
    if (node.type === 'namespace_use_declaration') block.imports.push(...importsIn(node));
    if (node.type !== 'namespace_definition') continue;
    const body = node.field('body');
    if (block.headerEnd === undefined) blocks.pop();
    block.end = node.start;
    const headerEnd = body ? body.start + 1 : node.end;
    block = { name: node.field('name')?.text ?? '', start: node.start, end: source.length, headerEnd, imports: [] };
    blocks.push(block);
  }
  return (tree.blocks = blocks);
}

export function blockAround(node: Node): NamespaceBlock {
  return blockAt(blocksOf(node.tree), node.start);
}

/** The full name of a class that a node spells out. Absent for `self`, `static`, `parent`, and all that is no name. */
export function classNamedBy(node: Node | undefined): string | undefined {
  const name = node?.type === 'named_type' ? node.children[0] : node;
  if (!name?.is(NAME_TYPES) || isRelativeScope(name.text)) return undefined;
  return resolveClassName(name.text, blockAround(name), name.start);
}

/** The full name of a class or function that a node declares. */
export function declaredNameOf(declaration: Node | undefined): string | undefined {
  const name = nameOf(declaration);
  return declaration && name && qualify(blockAround(declaration).name, name);
}

/** The innermost class around a node, which may be anonymous. */
export function ownerOf(node: Node): Node | undefined {
  return node.closest(ANY_CLASS);
}

function importsIn(statement: Node): Import[] {
  const group = statement.field('body');
  const prefix = group ? (statement.children[0]?.text ?? '') : '';
  return (group ?? statement).children.flatMap((clause) => {
    const [written] = clause.children;
    if (clause.type !== 'namespace_use_clause' || !written) return [];
    const name = qualify(prefix, written.text).replace(/^\\/, '');
    return {
      ...spanOf(clause),
      kind: kindBefore(statement, written) ?? kindBefore(clause, written) ?? 'class',
      name,
      alias: clause.field('alias')?.text ?? shortNameOf(name),
      statement: spanOf(statement),
      isGrouped: group !== undefined,
    };
  });
}

/** The grammar gives keywords no nodes. */
function kindBefore({ tree, start }: Node, name: Span): Import['kind'] | undefined {
  const keyword = /^(?:use\s+)?(function|const)\s/i.exec(tree.source.slice(start, Math.min(name.start, start + 80)));
  return keyword?.[1]?.toLowerCase() as Import['kind'] | undefined;
}
