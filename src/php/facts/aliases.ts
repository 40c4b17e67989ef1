import type { Span } from '../../changes/text-edits.js';
import { argumentsOf, CALL_TYPES, calleeOf } from '../syntax/calls.js';
import { bareStatementOf, spanOf, standsInBlock, withoutBrackets } from '../syntax/nodes.js';
import { exactTextOf } from '../syntax/strings.js';
import type { Node } from '../syntax/tree.js';
import { placementOf } from './declarations.js';
import type { ClassAlias, FileFacts, ProvidedName } from './facts.js';

const EXISTENCE_TEST = /^(class|interface|trait|enum|function)_exists$/;
const MAKES_CLASSES = /^((class|interface|trait|enum)_exists|class_alias|eval)$/;

function namesGivenTo(call: Node): (string | undefined)[] {
  return argumentsOf(call).map((argument) => exactTextOf(argument)?.replace(/^\\/, ''));
}

/** @param calls Those of `class_alias`. */
export function readAliases(calls: readonly Node[]): ClassAlias[] {
  return calls.flatMap((call) => {
    const [original, alias] = namesGivenTo(call);
    return original && alias ? { ...spanOf(call), original, alias, statement: statementOf(call) } : [];
  });
}

/** @param calls All of the file's calls of functions. */
export function readProvidedNames(
  { classes, includes }: Pick<FileFacts, 'classes' | 'includes'>,
  calls: readonly Node[],
): ProvidedName[] {
  const loadsCode = (): boolean =>
    includes.length > 0 || calls.some((call) => MAKES_CLASSES.test(calleeOf(call) ?? ''));
  const hasLiveStubs = classes.some(({ placement }) => placement === 'stub') && loadsCode();
  const declared = classes.flatMap(({ name, placement, nameSpan: { start: offset } }): ProvidedName | [] => {
    if (placement === 'stub') return hasLiveStubs ? { name, provision: 'stub', offset } : [];
    return { name, provision: placement === 'top' ? 'declared' : 'conditional', offset };
  });
  const aliased = calls.flatMap((call): ProvidedName | [] => {
    const [, name] = calleeOf(call) === 'class_alias' ? namesGivenTo(call) : [];
    const runsOnLoad = name && !['function', 'stub'].includes(placementOf(call));
    return runsOnLoad ? { name, provision: 'alias', offset: call.start } : [];
  });
  return [...declared, ...aliased].sort((a, b) => a.offset - b.offset);
}

function statementOf(call: Node): Span | undefined {
  const statement = bareStatementOf(call);
  const block = statement?.parent;
  if (!statement || !block) return undefined;
  const guard = block.type === 'compound_statement' && block.children.length === 1 ? block.parent : block;
  const isGuard = guard?.type === 'if_statement' && guard.children.length === 2 && testsExistence(guard.children[0]);
  if (isGuard) return spanOf(guard);
  return standsInBlock(statement) ? spanOf(statement) : undefined;
}

function testsExistence(condition: Node | undefined): boolean {
  const node = condition && withoutBrackets(condition);
  if (!node) return false;
  if (['&&', 'and', '!'].includes(node.operator ?? '')) return node.children.every(testsExistence);
  return EXISTENCE_TEST.test(calleeOf(node) ?? '') && node.descendants(CALL_TYPES).length === 0;
}
