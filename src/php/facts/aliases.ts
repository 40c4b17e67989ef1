import type { Span } from '../../changes/text-edits.js';
import type { ClassAlias } from './facts.js';
import type { Node } from '../syntax/parser.js';
import { blockAt, isRelativeScope } from '../scope.js';
import {
  argumentsOf,
  calleeOf,
  expressionNamedBy,
  isBareStatement,
  NAME_TYPES,
  operatorOf,
  partsOf,
  spanOf,
  stringValueOf,
  textOf,
} from '../syntax/nodes.js';
import { classNamedBy, rareNodes, type ReadContext, type SkimmedContext } from './context.js';

export const ALIAS_CALL = /\bclass_alias\s*\(/iy;
const EXISTENCE_TEST = /^\((\s*(&&|and)?\s*!?\s*\\?(class|interface|trait|enum|function)_exists\s*\([^()]*\))+\s*\)$/i;

export function readAliases(context: SkimmedContext): ClassAlias[] {
  const { source } = context;
  return rareNodes(context, ALIAS_CALL).flatMap((name) => {
    const call = expressionNamedBy(name);
    if (!call || calleeOf(call, source) !== 'class_alias') return [];
    const [original, alias] = argumentsOf(call).map((argument) =>
      classNameValueOf(argument, context)?.replace(/^\\/, ''),
    );
    return original && alias ? { ...spanOf(call), original, alias, statement: statementOf(call, source) } : [];
  });
}

function classNameValueOf(node: Node | null, context: ReadContext): string | undefined {
  const { source, blocks } = context;
  if (!node) return undefined;
  if (/^__NAMESPACE__$/i.test(textOf(node, source))) return blockAt(blocks, node.startIndex).name;
  if (operatorOf(node) === '.') {
    const [left, right] = ['left', 'right'].map((side) => classNameValueOf(node.childForFieldName(side), context));
    return left === undefined || right === undefined ? undefined : left + right;
  }
  const [scope, member] = node.type === 'class_constant_access_expression' ? partsOf(node) : [];
  if (!scope || !member) return stringValueOf(node, source);
  const isWritten = NAME_TYPES.includes(scope.type) && !isRelativeScope(textOf(scope, source));
  return isWritten && /^class$/i.test(textOf(member, source)) ? classNamedBy(scope, context) : undefined;
}

function statementOf(call: Node, source: string): Span | undefined {
  const statement = call.parent;
  if (!isBareStatement(statement, source)) return undefined;
  const block = statement.parent;
  const guard = block?.type === 'compound_statement' && partsOf(block).length === 1 ? block.parent : block;
  const condition =
    guard?.type === 'if_statement' && partsOf(guard).length === 2 && guard.childForFieldName('condition');
  if (guard && condition && EXISTENCE_TEST.test(textOf(condition, source))) return spanOf(guard);
  // Without braces around it, what followed would take its place.
  return /^(program|compound_statement|colon_block)$/.test(block?.type ?? '') ? spanOf(statement) : undefined;
}
