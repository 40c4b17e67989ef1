import type { Span } from '../../changes/text-edits.js';
import { namesInDocblock } from './docblock.js';
import type { ClassReference, ReferenceRole } from './facts.js';
import { isLegalClassName } from '../names.js';
import type { Node } from '../syntax/parser.js';
import { blockAt, isRelativeScope, resolveClassName } from '../scope.js';
import type { Hidden } from '../skim/hiding.js';
import { NAME_TYPES, spanOf } from '../syntax/nodes.js';
import type { ReadContext } from './context.js';

/** The nodes that `ReferenceReader` must be shown. */
export const REFERENCE_TYPES = [
  'named_type',
  'base_clause',
  'class_interface_clause',
  'use_declaration',
  'use_instead_of_clause',
  'attribute',
  'object_creation_expression',
  'instanceof',
  'scoped_call_expression',
  'scoped_property_access_expression',
  'class_constant_access_expression',
  'qualified_name',
  'relative_name',
  'comment',
];

const GAP = String.raw`(?:\s|/\*[^]*?\*/|(?://|#(?!\[))[^\n]*\n)*`;
const NAME = String.raw`[\\A-Za-z_\x80-\xff][\\\w\x80-\xff]*`;
const NAME_AFTER_GAP = new RegExp(`${GAP}(${NAME})(?![\\\\\\w\\x80-\\xff]|${GAP}::)`, 'y');
const SCOPE = new RegExp(`(${NAME})${GAP}::(${GAP}class\\b(?!\\s*\\())?`, 'iy');
const CLAUSE_ROLES: Record<string, ReferenceRole> = {
  base_clause: 'extends',
  class_interface_clause: 'implements',
  use_declaration: 'trait',
  use_instead_of_clause: 'static',
};

/** Collects class references. The tree says where one is; the name is cut from the source, which is faster. */
export class ReferenceReader {
  /** By offset: nested expressions such as `A::b()::c()` start at the same name. */
  private readonly found = new Map<number, ClassReference>();
  private readonly qualified: Span[] = [];

  constructor(private readonly context: Omit<ReadContext, 'root'>) {}

  read(node: Node, type: string): void {
    const { source } = this.context;
    const start = node.startIndex;
    switch (type) {
      case 'comment':
        if (source.startsWith('/*', start)) this.readComment(start);
        return;
      case 'named_type':
        return this.addNameAfter(start, 'type');
      case 'attribute':
        return this.addNameAfter(start, 'attribute');
      case 'object_creation_expression':
        return this.addNameAfter(start + 'new'.length, 'new');
      case 'instanceof':
        return this.addNameAfter(start + 'instanceof'.length, 'instanceof');
      case 'qualified_name':
      case 'relative_name':
        if (source[start] !== '\\') this.qualified.push(spanOf(node));
        return;
    }
    const role = CLAUSE_ROLES[type];
    if (role) {
      for (const name of node.namedChildren)
        if (NAME_TYPES.includes(name.type)) this.add(name.startIndex, name.endIndex, role);
      return;
    }
    SCOPE.lastIndex = start;
    const [, scope, isName] = SCOPE.exec(source) ?? [];
    if (scope) this.add(start, start + scope.length, isName ? 'name' : 'static');
  }

  /** Takes in what stands in the code that the parser was spared. */
  readHidden({ classes, comments }: Pick<Hidden, 'classes' | 'comments'>): void {
    for (const { start, end, role } of classes) this.add(start, end, role);
    for (const { start } of comments) this.readComment(start);
  }

  references(): ClassReference[] {
    return [...this.found.values()].sort((a, b) => a.start - b.start);
  }

  relativeNames(): Span[] {
    const imports = this.context.blocks.flatMap((block) => block.imports);
    const isImport = (start: number): boolean => imports.some((clause) => clause.start <= start && start < clause.end);
    return this.qualified.filter(({ start }) => !this.found.has(start) && !isImport(start));
  }

  private readComment(start: number): void {
    const { source } = this.context;
    const comment = source.slice(start, source.indexOf('*/', start + 2));
    if (!comment.startsWith('/**') && !/^\/\*\s*@var\b/.test(comment)) return;
    for (const name of namesInDocblock(comment)) {
      this.add(start + name.start, start + name.end, name.isAbsolute ? 'doc-absolute' : 'doc');
    }
  }

  private addNameAfter(offset: number, role: ReferenceRole): void {
    NAME_AFTER_GAP.lastIndex = offset;
    const name = NAME_AFTER_GAP.exec(this.context.source)?.[1];
    if (name) this.add(NAME_AFTER_GAP.lastIndex - name.length, NAME_AFTER_GAP.lastIndex, role);
  }

  private add(start: number, end: number, role: ReferenceRole): void {
    const { source, blocks } = this.context;
    const written = source.slice(start, end);
    if (isRelativeScope(written) || (role === 'new' && /^(class|readonly)$/i.test(written))) return;
    if (
      role === 'type' &&
      !written.includes('\\') &&
      !isLegalClassName(written) &&
      !/^(match|enum|resource|numeric)$/i.test(written)
    )
      return;
    const name =
      role === 'doc-absolute' ? written.replace(/^\\/, '') : resolveClassName(written, blockAt(blocks, start), start);
    this.found.set(start, { start, end, name, role });
  }
}
