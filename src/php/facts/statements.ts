import { calleeOf, callsIn } from '../syntax/calls.js';
import { topLevelOf } from '../syntax/namespaces.js';
import { CLASS_TYPES, INCLUDE_TYPES } from '../syntax/node-types.js';
import { bareStatementOf, wordOf } from '../syntax/nodes.js';
import type { Node } from '../syntax/tree.js';
import type { Statement, StatementKind } from './facts.js';

const KINDS: Record<string, StatementKind> = {
  namespace_use_declaration: 'use',
  function_definition: 'function',
  const_declaration: 'const',
  text_interpolation: 'markup',
  ...Object.fromEntries(CLASS_TYPES.map((type) => [type, 'class'])),
};
const NO_STATEMENTS = ['php_tag', 'text', 'namespace_definition', 'empty_statement'];

const SETUP_CALLS = ['define', 'defined', 'ini_set', 'error_reporting', 'set_include_path', 'trigger_error'];
/** What else may stand in a statement that cannot touch a class. */
const SETUP_WORDS = [...SETUP_CALLS, 'die', 'exit', 'get_include_path', 'dirname', 'realpath'];
const SETUP_PART =
  /^((expression|if|compound|exit)_statement|(parenthesized|binary|unary_op|conditional|error_suppression)_expression|arguments?|name|qualified_name|(encapsed_)?string|string_content|escape_sequence|integer|float|boolean)$/;
const FILE_COMMENT = /licen[cs]e|copyright|\(c\)|@package|@file/i;

export function readStatements(root: Node): Statement[] {
  return topLevelOf(root)
    .filter((node) => !node.is(NO_STATEMENTS))
    .map((node, index) => {
      const kind = KINDS[node.type] ?? kindOfCode(node);
      return { kind, start: node.start, end: node.end, leadStart: leadStartOf(node, kind, index === 0) };
    });
}

function kindOfCode(node: Node): StatementKind {
  const [first] = node.children;
  if (node.type === 'declare_statement' && node.children.length === 1) return 'declare';
  if (first?.is(INCLUDE_TYPES) && bareStatementOf(first)) return 'include';
  return isSetUp(node) && callsIn(node, ...SETUP_CALLS).length > 0 ? 'setup' : 'code';
}

function isSetUp(statement: Node): boolean {
  const parts = [statement];
  for (const part of parts) {
    const isCall = part.type === 'function_call_expression';
    if (isCall ? !SETUP_WORDS.includes(calleeOf(part) ?? '') : !SETUP_PART.test(part.type)) return false;
    if (part.operator === 'instanceof' || wordOf(part) === '__namespace__') return false;
    for (const child of part.children) parts.push(child);
  }
  return true;
}

/** Comments belong to the statement they stand directly above, except the file's own header. */
function leadStartOf(statement: Node, kind: StatementKind, isFirst: boolean): number {
  const { source } = statement.tree;
  const own = statement.start;
  const comments = commentsAbove(statement);
  let start = own;
  for (const comment of comments.toReversed()) {
    const endsAnotherLine = /\S[ \t]*$/.test(source.slice(Math.max(0, comment.start - 80), comment.start));
    const isDetached = /\n[ \t\r]*\n/.test(source.slice(comment.end - 1, start));
    const isHeader = isFirst && comment === comments[0] && FILE_COMMENT.test(comment.text);
    const isOwnDocblock = start === own && comment.text.startsWith('/**') && (kind === 'class' || kind === 'function');
    if (isOwnDocblock ? isDetached && isHeader : isDetached || isHeader || endsAnotherLine) break;
    start = comment.start;
  }
  // A header of line comments is one run: do not cut it.
  const run = comments.filter((comment) => comment.start >= start);
  const isHeaderRun = isFirst && run.every(({ text }) => !text.startsWith('/*'));
  const runStart = run.length >= comments.length - 1 ? comments[0]?.start : start;
  return isHeaderRun && FILE_COMMENT.test(source.slice(runStart, own)) ? own : start;
}

function commentsAbove(statement: Node): Node[] {
  const comments: Node[] = [];
  const isAbove = (node: Node): boolean => node.type === 'comment' && node.parent === statement.parent;
  for (let node = statement.previous; node && isAbove(node); node = node.previous) comments.push(node);
  return comments.reverse();
}
