import type { Span } from '../../changes/text-edits.js';
import type { Import, NamespaceBlock, Statement, StatementKind } from './facts.js';
import { codeOnly } from '../syntax/masking.js';
import { qualify, shortNameOf } from '../names.js';
import type { Node } from '../syntax/parser.js';
import { CLASS_TYPES, isBareStatement, partsOf, spanOf, textOf } from '../syntax/nodes.js';

const KINDS: Record<string, StatementKind> = {
  namespace_use_declaration: 'use',
  function_definition: 'function',
  const_declaration: 'const',
  text_interpolation: 'markup',
  ...Object.fromEntries(CLASS_TYPES.map((type) => [type, 'class'])),
};
const SETUP_CALL = /\b(defined?|ini_set|error_reporting|set_include_path)\b/i;
/** The only words, outside strings and constants, of a statement that cannot touch a class. */
const SETUP_WORDS =
  /\b(if|or|define|defined|die|exit|ini_set|error_reporting|[gs]et_include_path|dirname|realpath|true|false)\b/gi;
const FILE_COMMENT = /licen[cs]e|copyright|\(c\)|@package|@file/i;

export interface Outline {
  openTag?: Span;
  blocks: NamespaceBlock[];
  statements: Statement[];
}

/**
 * A file's namespace blocks, imports and top-level statements.
 * @param hiddenStarts Where each statement starts that the tree shows as an empty one, by its end.
 */
export function readOutline(root: Node, source: string, hiddenStarts?: ReadonlyMap<number, number>): Outline {
  let block: NamespaceBlock = { name: '', start: 0, end: source.length, imports: [] };
  const outline: Outline = { blocks: [block], statements: [] };
  const visit = (nodes: Node[]): void => {
    let comments: Span[] = [];
    for (const node of nodes) {
      const { type } = node;
      if (type === 'comment') {
        comments.push(spanOf(node));
        continue;
      }
      if (type === 'php_tag') outline.openTag ??= spanOf(node);
      else if (type === 'namespace_definition') {
        const [name, body] = [node.childForFieldName('name'), node.childForFieldName('body')];
        if (block.headerEnd === undefined) outline.blocks.pop();
        block.end = node.startIndex;
        const headerEnd = body ? body.startIndex + 1 : node.endIndex;
        block = {
          name: name ? textOf(name, source) : '',
          start: node.startIndex,
          end: source.length,
          headerEnd,
          imports: [],
        };
        outline.blocks.push(block);
        if (body) visit(body.namedChildren);
      } else if (type !== 'text') {
        const end = node.endIndex;
        const start = type === 'empty_statement' ? hiddenStarts?.get(end) : node.startIndex;
        if (start !== undefined) {
          const kind = KINDS[type] ?? kindOfCode(node, source.slice(start, end), source);
          if (kind === 'use') block.imports.push(...importsIn(node, source));
          const leadStart = leadStartOf(start, kind, comments, outline.statements.length === 0, source);
          outline.statements.push({ kind, start, end, leadStart });
        }
      }
      comments = [];
    }
  };
  visit(root.namedChildren);
  return outline;
}

function kindOfCode(node: Node, text: string, source: string): StatementKind {
  if (node.type === 'declare_statement' && /^[^{]*\)\s*;?$/.test(text)) return 'declare';
  if (/^(include|require)/.test(node.firstChild?.type ?? '') && isBareStatement(node, source)) return 'include';
  return kindOfPlainCode(text);
}

export function kindOfPlainCode(text: string): StatementKind {
  if (text.length > 500 || !SETUP_CALL.test(text)) return 'code';
  const code = codeOnly(`<?${text}`);
  return SETUP_CALL.test(code) && !/[a-z$]|::/.test(code.replace(SETUP_WORDS, '')) ? 'setup' : 'code';
}

/** Comments belong to the statement they stand directly above, except the file's own header. */
export function leadStartOf(
  own: number,
  kind: StatementKind,
  comments: Span[],
  isFirst: boolean,
  source: string,
): number {
  let start = own;
  for (const comment of comments.toReversed()) {
    const text = source.slice(comment.start, comment.end);
    const endsAnotherLine = /\S[ \t]*$/.test(source.slice(Math.max(0, comment.start - 80), comment.start));
    const isDetached = /\n[ \t\r]*\n/.test(source.slice(comment.end - 1, start));
    const isHeader = isFirst && comment === comments[0] && FILE_COMMENT.test(text);
    const isOwnDocblock = start === own && text.startsWith('/**') && /^(class|function)$/.test(kind);
    if (isOwnDocblock ? isDetached && isHeader : isDetached || isHeader || endsAnotherLine) break;
    start = comment.start;
  }
  // A header of line comments is one run: do not cut it.
  const run = comments.filter((comment) => comment.start >= start);
  const isHeaderRun = isFirst && run.every(({ start: at }) => !source.startsWith('/*', at));
  const runStart = run.length >= comments.length - 1 ? comments[0]?.start : start;
  return isHeaderRun && FILE_COMMENT.test(source.slice(runStart, own)) ? own : start;
}

function importsIn(statement: Node, source: string): Import[] {
  const group = statement.childForFieldName('body');
  const prefix = group ? partsOf(statement)[0] : undefined;
  const kindIn = (text: string): Import['kind'] | undefined =>
    /^(?:use\s+)?(function|const)\s/i.exec(text)?.[1]?.toLowerCase() as Import['kind'] | undefined;
  return partsOf(group ?? statement).flatMap((clause) => {
    const [written] = partsOf(clause);
    if (clause.type !== 'namespace_use_clause' || !written) return [];
    const name = qualify(prefix ? textOf(prefix, source) : '', textOf(written, source)).replace(/^\\/, '');
    const alias = clause.childForFieldName('alias');
    return {
      ...spanOf(clause),
      kind: kindIn(textOf(statement, source)) ?? kindIn(textOf(clause, source)) ?? 'class',
      name,
      alias: alias ? textOf(alias, source) : shortNameOf(name),
      statement: spanOf(statement),
      isGrouped: group !== null,
    };
  });
}
