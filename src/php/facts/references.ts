import type { Span } from '../../changes/text-edits.js';
import { isLegalClassName } from '../names.js';
import { blockAt, isRelativeScope, resolveClassName } from '../scope.js';
import { blocksOf } from '../syntax/namespaces.js';
import { NAME_TYPES, SCOPED_TYPES } from '../syntax/node-types.js';
import { spanOf, wordOf } from '../syntax/nodes.js';
import type { Node } from '../syntax/tree.js';
import { namesInDocblock } from './docblock.js';
import type { ClassReference, FileFacts, ReferenceRole } from './facts.js';

/** Nodes that are lists of class names. */
const CLAUSE_ROLES: Record<string, ReferenceRole> = {
  base_clause: 'extends',
  class_interface_clause: 'implements',
  use_declaration: 'trait',
};
/** Nodes that may start with a class name. */
const LEADING_ROLES: Record<string, ReferenceRole> = {
  named_type: 'type',
  attribute: 'attribute',
  object_creation_expression: 'new',
  scoped_call_expression: 'static',
  scoped_property_access_expression: 'static',
  class_constant_access_expression: 'static',
};
const VISITED_TYPES = [
  ...Object.keys({ ...CLAUSE_ROLES, ...LEADING_ROLES }),
  'use_instead_of_clause',
  'binary_expression',
  'comment',
];
const LOOKUP_TYPES = [...SCOPED_TYPES, 'object_creation_expression'];
const QUALIFIED_TYPES = ['qualified_name', 'relative_name'];
/** Reserved since, but older code may have a class of that name. */
const FORMER_CLASS_NAME = /^(match|enum|resource|numeric)$/i;
const NAME_OR_COMMENT = /\/\*[^]*?\*\/|(?:\/\/|#).*|([\\\w\x80-\xff]+)/g;

type Mention = Span & Pick<ClassReference, 'role'>;

export function readReferences(root: Node): Pick<FileFacts, 'references' | 'relativeNames' | 'computedClasses'> {
  const { source } = root.tree;
  const blocks = blocksOf(root.tree);
  const references: ClassReference[] = [];
  const visited = root.descendants(VISITED_TYPES);
  for (const { start, end, role } of visited.flatMap(mentionsIn)) {
    const written = source.slice(start, end);
    if (isRelativeScope(written) || (role === 'type' && isBuiltinType(written))) continue;
    const name =
      role === 'doc-absolute' ? written.replace(/^\\/, '') : resolveClassName(written, blockAt(blocks, start), start);
    references.push({ start, end, name, role });
  }
  const classStarts = new Set(references.map(({ start }) => start));
  const relativeNames = root
    .descendants(QUALIFIED_TYPES, 'namespace_use_declaration')
    .filter(({ start }) => source[start] !== '\\' && !classStarts.has(start));
  references.sort((a, b) => a.start - b.start);
  return { references, relativeNames: relativeNames.map(spanOf), computedClasses: visited.flatMap(computedClassIn) };
}

function computedClassIn(node: Node): Span[] {
  const [first, second] = node.operator === 'instanceof' || node.is(LOOKUP_TYPES) ? node.children : [];
  const name = node.operator ? second : first;
  return name && !wordOf(name) && name.type !== 'anonymous_class' ? [spanOf(name)] : [];
}

function isBuiltinType(written: string): boolean {
  return !written.includes('\\') && !isLegalClassName(written) && !FORMER_CLASS_NAME.test(written);
}

function mentionsIn(node: Node): Mention[] {
  const named = (name: Node | undefined, role: ReferenceRole): Mention[] =>
    name?.is(NAME_TYPES) ? [{ start: name.start, end: name.end, role }] : [];
  switch (node.type) {
    case 'comment':
      return mentionsInComment(node);
    case 'binary_expression':
      return node.operator === 'instanceof' ? named(node.field('right'), 'instanceof') : [];
    case 'use_instead_of_clause':
      return replacedTraitsIn(node);
    case 'class_constant_access_expression':
      return named(node.children[0], wordOf(node.children[1]) === 'class' ? 'name' : 'static');
  }
  const clauseRole = CLAUSE_ROLES[node.type];
  if (clauseRole) return node.children.flatMap((name) => named(name, clauseRole));
  return named(node.children[0], LEADING_ROLES[node.type] ?? 'static');
}

function mentionsInComment({ start, text }: Node): Mention[] {
  if (!text.startsWith('/**') && !/^\/\*\s*@var\b/.test(text)) return [];
  return namesInDocblock(text.slice(0, -'*/'.length)).map((name) => ({
    start: start + name.start,
    end: start + name.end,
    role: name.isAbsolute ? 'doc-absolute' : 'doc',
  }));
}

/** The grammar takes one trait after `insteadof`, so a list of them is masked to look like one name. */
function replacedTraitsIn(clause: Node): Mention[] {
  const { start, text } = clause.children.at(-1) ?? clause;
  return [...text.matchAll(NAME_OR_COMMENT)].flatMap(({ 1: name, index }) =>
    name === undefined ? [] : { start: start + index, end: start + index + name.length, role: 'static' },
  );
}

/** Whether PHP loads the class when it gets there. */
export function autoloads({ role }: ClassReference): boolean {
  return ['extends', 'implements', 'trait', 'new', 'static'].includes(role);
}

export function isInCode({ role }: ClassReference): boolean {
  return role !== 'doc' && role !== 'doc-absolute';
}
