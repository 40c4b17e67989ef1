import { MENTION } from '../../../../php/facts/mentions.js';
import { cargoOf } from '../../../../php/program/flow/cargo.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { withoutBrackets, wordOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { occurrencesOf } from '../../../../php/syntax/variables.js';
import { isOnlyWritten } from '../../../../php/program/flow/places.js';
import type { Codebase } from '../../codebase.js';
import { carriedTo, type Evidence } from './evidence.js';
import { REPAIR_METHOD } from './repair.js';
import { filesCalling } from './stores.js';

const LISTERS = ['get_class_methods', 'getmethods'];
const MAX_COPIES = 3;
const FINDS_PART = /^(stri?pos|strn(case)?cmp|substr_compare)$/;
const TESTS_PART = /^(preg_match|str_(starts_with|ends_with|contains))$/;

/** The calls that list the methods of some class, in a way that would notice one more. */
export function methodListsIn(codebase: Codebase): Node[] {
  const calls = LISTERS.flatMap((name) =>
    filesCalling(codebase, name).flatMap((file) =>
      codebase.files.isTest(file.path) ? [] : file.mentionsOf(MENTION.call(name)),
    ),
  );
  return calls.filter((call) => !ignoresRepair(call, codebase));
}

export function classesListedBy(call: Node, codebase: Codebase): Evidence[] {
  const listed = listedBy(call, codebase).flatMap((value) => carriedTo(call, value, ['object', 'text'], codebase));
  // Where only a prefix points to a class, and the list puts up with its other magic methods, a finding is enough.
  return listed.filter(({ name, isByPrefix }) => !isByPrefix || !hasMagicMethod(name, codebase));
}

export function listsAnyClass(call: Node, codebase: Codebase): boolean {
  const cargo = listedBy(call, codebase).flatMap((value) => cargoOf(value, codebase.program));
  return cargo.some(({ type, isByPrefix }) => type === undefined || isByPrefix);
}

function hasMagicMethod(name: string, { classes }: Codebase): boolean {
  const { members } = classes.lineageOf(classes.find(name));
  return members.some(({ declaration }) => declaration.methods.some((method) => method.name.startsWith('__')));
}

/** The expressions that give the class: the argument, or that of each reflection which the call may be made on. */
function listedBy(call: Node, { flow }: Codebase): Node[] {
  if (calleeOf(call) === 'get_class_methods') return argumentsOf(call);
  const reflection = call.field('object');
  const sources = reflection ? [...flow.sourcesOf(reflection, { maxSteps: 2 })] : [];
  const made = sources.filter(({ type, isExact }) => isExact && /Reflection_?(Class|Object)$/i.test(type ?? ''));
  return made.flatMap(({ node }) => argumentsOf(node).slice(0, 1));
}

/**
 * Whether a list of methods is only searched for a name, or is gone through for names of another shape.
 * @param isFlipped Whether the names are its keys.
 */
function ignoresRepair(list: Node, codebase: Codebase, isFlipped: boolean = false, steps: number = 0): boolean {
  const { parent } = list;
  const [first, second] = parent?.children ?? [];
  const { call, index } = callTaking(list) ?? {};
  const callee = calleeOf(call);
  if (parent?.type === 'assignment_expression' && first && list === second) {
    const places =
      first.type === 'variable_name' ? occurrencesOf(first) : codebase.flow.members.placesOf(first)?.reads();
    const ignores = (use: Node): boolean => isOnlyWritten(use) || ignoresRepair(use, codebase, isFlipped, steps + 1);
    return steps < MAX_COPIES && places?.every(ignores) === true;
  }
  if (isFlipped) return parent?.type === 'subscript_expression' || (callee === 'array_key_exists' && index === 1);
  if (callee === 'array_flip' && call) return ignoresRepair(call, codebase, true, steps);
  if (parent?.type === 'foreach_statement' && second) {
    const variables = new Set([(second.type === 'pair' ? second.children.at(-1) : second)?.text ?? '']);
    return outcomeOf(parent.field('body'), variables) !== 'acts';
  }
  if (callee === 'preg_grep' && call) return argumentsOf(call).length === 2 && matchesRepair(call) === false;
  return index === 1 && callee === 'in_array';
}

/** What a statement in such a loop does for the repair. `variables` are those that stand for the method or its name. */
function outcomeOf(statement: Node | undefined, variables: Set<string>): 'nothing' | 'skips' | 'acts' {
  if (!statement || statement.type === 'comment') return 'nothing';
  if (statement.type === 'continue_statement') return 'skips';
  if (statement.is(['compound_statement', 'colon_block'])) {
    for (const part of statement.children) {
      const outcome = outcomeOf(part, variables);
      if (outcome !== 'nothing') return outcome;
    }
    return 'nothing';
  }
  if (statement.type === 'if_statement') {
    const branches = [statement, ...statement.children.filter(({ role }) => role === 'alternative')];
    for (const branch of branches) {
      const truth = branch.type === 'else_clause' || truthOf(branch.field('condition'), variables);
      const outcome = truth === false ? 'nothing' : outcomeOf(branch.field('body'), variables);
      if (truth === true || outcome === 'acts') return outcome;
    }
    return 'nothing';
  }
  const [expression] = statement.children;
  const [target, value] = expression?.type === 'assignment_expression' ? expression.children : [];
  if (target?.type !== 'variable_name' || !value || !mentions(value, variables)) return 'acts';
  variables.add(target.text);
  return 'nothing';
}

/** Absent where the repair's name does not settle it. */
function truthOf(condition: Node | undefined, variables: ReadonlySet<string>): boolean | undefined {
  if (!condition || !mentions(condition, variables)) return undefined;
  const node = withoutBrackets(condition);
  const { operator = '', children } = node;
  const not = (truth: boolean | undefined): boolean | undefined => (truth === undefined ? undefined : !truth);
  if (operator === '!') return not(truthOf(children[0], variables));
  if (/^(&&|and|\|\||or)$/i.test(operator)) {
    const [decisive, truths] = [/^(\|\||or)$/i.test(operator), children.map((each) => truthOf(each, variables))];
    return truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive;
  }
  if (!/^[!=]==?$/.test(operator)) return TESTS_PART.test(calleeOf(node) ?? '') ? matchesRepair(node) : undefined;
  const [tested, other] = children[0] && mentions(children[0], variables) ? children : children.toReversed();
  const text = stringValueOf(other);
  const isFinder = FINDS_PART.test(calleeOf(tested) ?? '') && tested !== undefined;
  const found = isFinder ? matchesRepair(tested) : text === undefined ? undefined : REPAIR_METHOD.includes(text);
  return (wordOf(other) === 'false') === operator.startsWith('!') ? found : not(found);
}

/** By the pattern or the part of a name that a call is given. */
function matchesRepair(call: Node): boolean | undefined {
  const [text] = argumentsOf(call).flatMap((argument) => stringValueOf(argument) ?? []);
  if (text === undefined) return undefined;
  if (!calleeOf(call)?.startsWith('preg_')) return REPAIR_METHOD.includes(text);
  const [, , pattern, flags] = /^(\W)([\w^$.*+?|()[\]\\-]*)\1(i?)$/.exec(text) ?? [];
  try {
    return pattern === undefined ? undefined : new RegExp(pattern, flags).test(REPAIR_METHOD);
  } catch {
    return undefined;
  }
}

function mentions(node: Node, variables: ReadonlySet<string>): boolean {
  return variables.has(node.text) || node.descendants('variable_name', '', (name) => variables.has(name)).length > 0;
}
