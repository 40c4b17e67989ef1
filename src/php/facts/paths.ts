import { UNKNOWN_PART } from '../patterns.js';
import { argumentsOf, calleeOf, callTaking } from '../syntax/calls.js';
import { FUNCTION_TYPES, INCLUDE_TYPES, NAME_TYPES } from '../syntax/node-types.js';
import { bareStatementOf, isInConstantExpression, spanOf, withoutBrackets, wordOf } from '../syntax/nodes.js';
import { constantTextOf, OWN_FOLDER, piecesOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';
import { placementOf } from './declarations.js';
import type { FolderScan, Include, LocationConstant, PathPattern } from './facts.js';

const SCANNER = /^(glob|scandir|opendir|dir|new (recursivedirectory|directory|filesystem|glob)iterator)$/;
const TAKES_CONCATENATION =
  /^(argument|parenthesized_expression|array_element_initializer|const_element|property_element|.*assignment_expression|.*_statement|(include|require).*)$/;
const ALWAYS_EVALUATES = ['parenthesized_expression', 'assignment_expression'];

export function readIncludes(root: Node): Include[] {
  return root.descendants(INCLUDE_TYPES).map((node) => {
    const argument = withoutBrackets(node.children[0] ?? node);
    const [first] = piecesOf(argument) ?? [];
    const statement = bareStatementOf(node);
    return {
      start: node.start,
      end: node.end,
      keyword: node.type.replace('_expression', '') as Include['keyword'],
      argument: spanOf(argument),
      path: pathPatternOf(argument),
      leadingConstant: typeof first === 'object' && first.is(NAME_TYPES) ? first.text.replace(/^\\/, '') : undefined,
      isInFunction: node.closest(FUNCTION_TYPES) !== undefined,
      isUnconditional: isUnconditional(node),
      statement: statement && spanOf(statement),
    };
  });
}

/** Whether an expression is evaluated whenever its file gets that far. */
export function isUnconditional(expression: Node): boolean {
  let statement = expression.parent;
  while (statement?.is(ALWAYS_EVALUATES)) statement = statement.parent;
  return statement?.is(['expression_statement', 'return_statement']) === true && placementOf(statement) === 'top';
}

export function readFolderScans(calls: readonly Node[]): FolderScan[] {
  return calls.flatMap((call) => {
    const callee = calleeOf(call) ?? '';
    const [folder] = SCANNER.test(callee) ? argumentsOf(call) : [];
    return folder ? { ...spanOf(call), path: pathPatternOf(folder), isRecursive: callee.includes('recursive') } : [];
  });
}

/** @param constants The magic constants of a file. */
export function readLocations(constants: readonly Node[]): LocationConstant[] {
  return constants.flatMap((constant) => {
    const word = wordOf(constant);
    if (word !== '__dir__' && word !== '__file__') return [];
    const call = word === '__file__' ? callTaking(constant)?.call : undefined;
    const isDirname = call && calleeOf(call) === 'dirname' && argumentsOf(call).length === 1;
    const node = isDirname ? call : constant;
    const parent = node.parent ?? node;
    return {
      ...spanOf(node),
      kind: isDirname || word === '__dir__' ? 'folder' : 'file',
      isInConstant: isInConstantExpression(node),
      takesConcatenation: parent.operator === '.' || TAKES_CONCATENATION.test(parent.type),
    };
  });
}

export function pathPatternOf(node: Node | undefined): PathPattern {
  const text = constantTextOf(node, true);
  const isFromFolder = text.startsWith(OWN_FOLDER);
  return { isFromFolder, text: text.slice(Number(isFromFolder)).replaceAll(OWN_FOLDER, UNKNOWN_PART) };
}
