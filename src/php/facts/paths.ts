import { type FolderScan, type Include, type LocationConstant, type PathPattern, UNKNOWN_PART } from './facts.js';
import type { Node } from '../syntax/parser.js';
import {
  argumentsOf,
  calleeOf,
  callTaking,
  closest,
  expressionNamedBy,
  FUNCTION_TYPES,
  isBareStatement,
  isInConstantExpression,
  isLiteralPart,
  operatorOf,
  partsOf,
  spanOf,
  stringValueOf,
  textOf,
  unescape,
  valuesAssignedTo,
  withoutBrackets,
} from '../syntax/nodes.js';
import { rareNodes, type ReadContext, type SkimmedContext } from './context.js';

export const INCLUDE_TYPES = ['include', 'include_once', 'require', 'require_once'].map((word) => `${word}_expression`);

export const FOLDER_SCAN =
  /\b(?:glob|scandir|opendir|dir|(?:RecursiveDirectory|Directory|Filesystem|Glob)Iterator)\s*\(/iy;
export const LOCATION = /\b(?<![$>:])__(?:DIR|FILE)__\b/iy;

/** Marks the file's own folder while a path is put together. */
const OWN_FOLDER = '\x01';
const SCANNER = /^(glob|scandir|opendir|dir|new (recursivedirectory|directory|filesystem|glob)iterator)$/;
const TAKES_CONCATENATION =
  /^(argument|parenthesized_expression|array_element_initializer|const_element|property_element|.*assignment_expression|.*_statement|(include|require).*)$/;

export function readInclude(node: Node, { source }: ReadContext): Include {
  const argument = partsOf(node)[0] ?? node;
  const { parent } = node;
  return {
    ...spanOf(node),
    keyword: node.type.replace('_expression', '') as Include['keyword'],
    argument: spanOf(withoutBrackets(argument)),
    path: pathPatternOf(argument, source),
    isInFunction: closest(node, FUNCTION_TYPES) !== undefined,
    statement: isBareStatement(parent, source) ? spanOf(parent) : undefined,
  };
}

export function readFolderScans(context: SkimmedContext): FolderScan[] {
  const { source } = context;
  return rareNodes(context, FOLDER_SCAN).flatMap((name) => {
    const call = expressionNamedBy(name);
    const callee = (call && calleeOf(call, source)) ?? '';
    const [folder] = call && SCANNER.test(callee) ? argumentsOf(call) : [];
    if (!call || !folder) return [];
    return { ...spanOf(call), path: pathPatternOf(folder, source), isRecursive: callee.includes('recursive') };
  });
}

export function readLocations(context: SkimmedContext): LocationConstant[] {
  const { source } = context;
  return rareNodes(context, LOCATION).flatMap((constant) => {
    if (constant.type !== 'name') return [];
    const call = /file/i.test(textOf(constant, source)) ? callTaking(constant)?.call : undefined;
    const isDirname = call && calleeOf(call, source) === 'dirname' && argumentsOf(call).length === 1;
    const node = isDirname ? call : constant;
    const parent = node.parent ?? node;
    return {
      ...spanOf(node),
      kind: isDirname || /dir/i.test(textOf(constant, source)) ? 'folder' : 'file',
      isInConstant: isInConstantExpression(node),
      takesConcatenation: operatorOf(parent) === '.' || TAKES_CONCATENATION.test(parent.type),
    };
  });
}

function pathPatternOf(node: Node, source: string): PathPattern {
  const text = evaluate(node, source, 0);
  const isFromFolder = text.startsWith(OWN_FOLDER);
  return { isFromFolder, text: text.slice(Number(isFromFolder)).replaceAll(OWN_FOLDER, UNKNOWN_PART) };
}

function evaluate(expression: Node, source: string, depth: number): string {
  const node = withoutBrackets(expression);
  if (depth > 30) return UNKNOWN_PART;
  const inner = (part: Node | null | undefined): string => (part ? evaluate(part, source, depth + 1) : UNKNOWN_PART);
  const literal = stringValueOf(node, source);
  if (literal !== undefined) return literal;
  switch (node.type) {
    case 'name': {
      const constant = textOf(node, source).toUpperCase();
      return (
        { __DIR__: OWN_FOLDER, __FILE__: `${OWN_FOLDER}/${UNKNOWN_PART}`, DIRECTORY_SEPARATOR: '/' }[constant] ??
        UNKNOWN_PART
      );
    }
    case 'encapsed_string':
      return node.namedChildren
        .map((part) => (isLiteralPart(part) ? unescape(textOf(part, source)) : inner(part)))
        .join('');
    case 'binary_expression':
      return operatorOf(node) === '.'
        ? inner(node.childForFieldName('left')) + inner(node.childForFieldName('right'))
        : UNKNOWN_PART;
    case 'variable_name': {
      const values = depth < 8 ? valuesAssignedTo(node, source) : [];
      const [value] = values;
      return values.length === 1 && value && value.endIndex < node.startIndex
        ? evaluate(value, source, depth + 4)
        : UNKNOWN_PART;
    }
    case 'function_call_expression': {
      const [path, levels] = argumentsOf(node);
      const callee = calleeOf(node, source);
      if (callee === 'realpath') return inner(path);
      const count = levels ? Number(textOf(levels, source)) : 1;
      if (callee !== 'dirname' || !(count > 0 && count < 30)) return UNKNOWN_PART;
      return (inner(path) + '/..'.repeat(count)).replace(`${OWN_FOLDER}/${UNKNOWN_PART}/..`, OWN_FOLDER);
    }
    default:
      return UNKNOWN_PART;
  }
}
