import { contains } from '../../changes/text-edits.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import { type DeclaredClass, methodOf } from '../../php/program/classes.js';
import { writeAt } from '../../php/program/flow/places.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf, calleeOf, callsIn } from '../../php/syntax/calls.js';
import { classNamedBy } from '../../php/syntax/namespaces.js';
import { FUNCTION_TYPES } from '../../php/syntax/node-types.js';
import { nameOf, parametersOf, withoutBrackets, wordOf } from '../../php/syntax/nodes.js';
import { constantTextOf, stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { assignmentsOf, assignmentTo, parameterFor } from '../../php/syntax/variables.js';
import { findMethod, findProperty, writesIn } from '../lineage.js';
import { ownCallsOf } from '../sightings.js';
import { argumentFor } from '../usage.js';
import { NAMED_WIDGET } from './api.js';

/** A call that may give WP_Widget's constructor no id. */
export interface OpenId {
  call: Node;
  /** Absent if the call unpacks its arguments. */
  argument: Node | undefined;
}

export const TAKES_ID = /^WP_Widget(_Media)?$/i;
const KEEPS_TEXT = /^(strto(lower|upper)|[lu]cfirst|sanitize_(key|title))$/;
const MAX_STEPS = 8;

export function openIdsOf(program: Program, widget: DeclaredClass): OpenId[] {
  const lineage = lineageBelowCore(program, widget);
  const calls = lineage.flatMap((member, index) => {
    const parent = lineage.slice(0, index + 1).findLast(({ declaration }) => declaration.kind !== 'trait');
    return constructorCallsIn(program, member, parent?.declaration.parent);
  });
  const creations = reachesCore(program, widget.declaration.name) ? creationsOf(program, widget) : [];
  return [...calls, ...creations].flatMap((call) => {
    const given = argumentFor(call, 'id_base', 0);
    const argument = given?.type.startsWith('variadic') ? undefined : given;
    const origins = argument ? new IdTracer(program, widget, lineage).originsOf(argument) : [call];
    return origins.every(isNeverEmpty) ? [] : { call, argument };
  });
}

export function isEmptyLiteral(node: Node): boolean {
  return /^0?$/.test(stringValueOf(node) ?? node.text) || /^(false|null)$/.test(wordOf(node) ?? '');
}

function isNeverEmpty(expression: Node): boolean {
  const node = withoutBrackets(expression);
  const [first] = KEEPS_TEXT.test(calleeOf(node) ?? '') ? argumentsOf(node) : [];
  if (first) return isNeverEmpty(first);
  if (node.type === 'conditional_expression')
    return node.children.slice(node.field('body') ? 1 : -1).every(isNeverEmpty);
  const isClassName = wordOf(node) === '__class__' || wordOf(node.children[1]) === 'class';
  return isClassName || isMadeOfOwnName(node) || /[^\0]{2}/.test(constantTextOf(node));
}

function isMadeOfOwnName(call: Node): boolean {
  const readsName = callsIn(call.parent ?? call, 'get_class', 'get_called_class').some((read) => contains(call, read));
  return readsName && /^(get_(called_)?class|::of|preg_replace)$/.test(calleeOf(call) ?? '');
}

function lineageBelowCore({ classes }: Program, member: DeclaredClass | undefined): DeclaredClass[] {
  const isCore = (name: string): boolean => TAKES_ID.test(name) || NAMED_WIDGET.test(name);
  return classes.lineageOf(member).members.filter(({ declaration }) => !isCore(declaration.name));
}

/** Whether the constructor of a class is the one that takes the id. */
function reachesCore(program: Program, name: string | undefined): boolean {
  const lineage = lineageBelowCore(program, program.classes.find(name ?? ''));
  const top = lineage.findLast(({ declaration }) => declaration.kind === 'class')?.declaration.parent ?? name;
  const hasConstructor = (member: DeclaredClass): boolean =>
    ['__construct', member.declaration.name].some((method) => methodOf(member, method));
  return TAKES_ID.test(top ?? '') && !lineage.some(hasConstructor);
}

function constructorCallsIn(program: Program, { file, declaration }: DeclaredClass, parent?: string): Node[] {
  const keys = [MENTION.call('__construct'), MENTION.call('WP_Widget'), MENTION.string('__construct')];
  return file.mentionsOf(...keys).filter((call) => {
    if (!contains(declaration, call)) return false;
    const callee = calleeOf(call);
    if (callee !== undefined && !callsConstructor(call)) return /^(->|::)wp_widget$/.test(callee);
    const scope = call.field('scope');
    return reachesCore(program, !scope || wordOf(scope) === 'parent' ? parent : classNamedBy(scope));
  });
}

function creationsOf(program: Program, { declaration }: DeclaredClass): Node[] {
  return ownCallsOf(program, `new ${foldCase(declaration.name)}`);
}

/** Flow tells what a value may be for any class, and leaves out `false` and `null`. Here those two are what counts. */
class IdTracer {
  private steps = 0;

  constructor(
    private readonly program: Program,
    private readonly widget: DeclaredClass,
    private readonly lineage: readonly DeclaredClass[],
  ) {}

  /** An expression that cannot be traced is its own origin. */
  readonly originsOf = (expression: Node): Node[] => {
    const node = withoutBrackets(expression);
    const before = this.steps++ < MAX_STEPS ? this.before(node) : [];
    return before.length > 0 ? before.flatMap(this.originsOf) : [node];
  };

  private before(node: Node): Node[] {
    if (node.type === 'assignment_expression') return node.children.slice(-1);
    if (node.type === 'variable_name') return this.ofVariable(node);
    if (node.type === 'member_access_expression') return this.ofProperty(node);
    if (node.is(['name', 'class_constant_access_expression'])) return this.program.flow.members.definitionsOf(node);
    const method = node.field('object')?.text === '$this' && findMethod(this.program, this.widget, nameOf(node) ?? '');
    const [first] = (method && method.node.field('body')?.children) || [];
    return first?.type === 'return_statement' ? first.children : [];
  }

  private ofVariable(variable: Node): Node[] {
    const [parameter, assignments] = [parameterFor(variable), assignmentsOf(variable)];
    if (!parameter) return assignments.some(alwaysRuns) ? assignments.map(assignedBy) : [];
    const definition = parameter.closest(FUNCTION_TYPES);
    if (!definition || assignments.length > 0) return [];
    const index = parametersOf(definition).indexOf(parameter);
    const fallback = parameter.field('default_value') ?? parameter;
    const callers = this.program.flow.members.callersOf(definition).calls.map(({ call }) => call);
    const creations = creationsOf(this.program, this.widget);
    const ours = callers.filter((call) => creations.includes(call) || this.isInLineage(call));
    // register_widget() passes nothing.
    const isEntry = findMethod(this.program, this.widget, '__construct')?.node === definition;
    const given = ours.map((call) => argumentFor(call, nameOf(parameter) ?? '', index) ?? fallback);
    return isEntry && fallback !== parameter ? [...given, fallback] : given;
  }

  /** A default of the base class does not count where the widget's constructor begins by setting the property. */
  private ofProperty(access: Node): Node[] {
    const name = nameOf(access);
    if (name === undefined || access.field('object')?.text !== '$this') return [];
    const writes = this.lineage.flatMap((member) => writesIn(member, name));
    const written = writes.flatMap((write) => writeAt(write)?.values ?? write.parent ?? []);
    const constructor = findMethod(this.program, this.widget, '__construct')?.node;
    const handovers = constructor?.descendants('scoped_call_expression').filter(callsConstructor) ?? [];
    const uses = [...handovers, access].filter((use) => use.closest(FUNCTION_TYPES) === constructor);
    const isSetFirst = (write: Node): boolean => {
      const assignment = write.closest(FUNCTION_TYPES) === constructor ? assignmentTo(write) : undefined;
      return assignment !== undefined && alwaysRuns(assignment) && uses.every((use) => write.start < use.start);
    };
    if (writes.some(isSetFirst)) return written;
    const initial = findProperty(this.program, this.widget, name)?.value;
    return initial ? [initial, ...written] : [];
  }

  private isInLineage(node: Node): boolean {
    return this.lineage.some(({ file, declaration }) => file === fileOf(node) && contains(declaration, node));
  }
}

function callsConstructor(call: Node): boolean {
  return calleeOf(call) === '::__construct';
}

function alwaysRuns(assignment: Node): boolean {
  return assignment.parent?.parent?.parent?.is(FUNCTION_TYPES) ?? false;
}

function assignedBy(assignment: Node): Node {
  return assignment.field('right') ?? assignment;
}
