import { contains, type Span } from '../../../changes/text-edits.js';
import { calleeOf, callTaking } from '../../syntax/calls.js';
import { classNamedBy } from '../../syntax/namespaces.js';
import type { Node } from '../../syntax/tree.js';
import { occurrencesOf } from '../../syntax/variables.js';
import type { Members } from './members.js';
import { LOOP_TYPES } from './order.js';
import { isOnlyWritten, isShared, writeAt } from './places.js';

const RUNS_BODY_IF_TRUE = ['if_statement', 'else_if_clause', 'while_statement', 'conditional_expression'];

/** What a variable has passed a test for where it stands: the class of an `instanceof`, or `string` for `is_string()`. */
export function testedTypesOf(variable: Node, members: Members): string[] {
  const places = variable.type === 'variable_name' ? occurrencesOf(variable) : [];
  const mayChange = (place: Node): boolean =>
    isOnlyWritten(place) || writeAt(place) !== undefined || members.mayBeSetByCall(place);
  return places.flatMap((place) => {
    const { test, type } = testOf(place) ?? {};
    const passed = test && stretchAfter(test);
    if (type === undefined || !passed || !contains(passed, variable) || places.some(isShared)) return [];
    const isInLoop = contains(passed, variable.closest(LOOP_TYPES) ?? variable.tree.root);
    const before = isInLoop ? passed : { start: passed.start, end: variable.start };
    return places.some((other) => contains(before, other) && mayChange(other)) ? [] : type;
  });
}

function testOf(operand: Node): { test: Node; type: string | undefined } | undefined {
  const { parent } = operand;
  if (parent?.operator === 'instanceof' && operand.role === 'left')
    return { test: parent, type: classNamedBy(parent.field('right')) };
  const call = callTaking(operand)?.call;
  return call && calleeOf(call) === 'is_string' ? { test: call, type: 'string' } : undefined;
}

/** The code that runs only once a test has been true. */
function stretchAfter(test: Node): Span {
  let whole = test;
  while (whole.parent?.type === 'parenthesized_expression' || /^(&&|and)$/i.test(whole.parent?.operator ?? ''))
    whole = whole.parent ?? whole;
  const isCondition = whole.role === 'condition' && whole.parent?.is(RUNS_BODY_IF_TRUE);
  return { start: test.end, end: ((isCondition && whole.parent?.field('body')) || whole).end };
}
