import { append, memoize } from '../../../collections.js';
import { matchesPattern, UNKNOWN_PART } from '../../patterns.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { argumentsOf, calleeOf } from '../../syntax/calls.js';
import { classNamedBy } from '../../syntax/namespaces.js';
import { CLOSURE_TYPES } from '../../syntax/node-types.js';
import { parametersOf, returnedBy } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import type { ProgramParts } from '../knowledge.js';
import type { Source, SourceOptions } from './sources.js';
import type { Stop } from './trail.js';
import { isUnknown } from './value.js';

/** A class that an expression may carry. Without a type, it is something that cannot be traced. */
export interface Cargo extends Stop {
  /** `signature`: a closure has it as a type. `prefix`: a text is the start of its name. */
  form: 'object' | 'text' | 'maker' | 'signature' | 'prefix';
  type?: string;
  /** Whether it is that very class, and no subclass. */
  isExact?: boolean;
  isInArray?: boolean;
  /** Whether it is only one of the classes that a partly known name may mean. */
  isByPrefix?: boolean;
  /** Without a type: the class or interface of PHP's that it is known to be of. */
  bound?: string;
}

const MAX_STEPS = 4;
/** A call that is matched by name alone is followed if at most this many methods have that name. */
const MAX_NAMESAKES = 3;
const NAME_OR_CALLABLE = /^\\?([\w\\\0]+)(::\w+)?$/;

/** The classes whose objects or names an expression may give, by itself, in arrays, or as a closure. */
export function cargoOf(expression: Node, program: ProgramParts): Cargo[] {
  const closures = [expression, ...expression.descendants(CLOSURE_TYPES, CLOSURE_TYPES)].filter((node) =>
    node.is(CLOSURE_TYPES),
  );
  const made = closures
    .flatMap(returnedBy)
    .flatMap((value) => cargoOf(value, program))
    .filter(({ form, type }) => form === 'object' && type !== undefined);
  const accepted = [...closures.flatMap(parametersOf), ...closures].flatMap((node): Cargo | [] => {
    const type = classNamedBy(node.field('type') ?? node.field('return_type'));
    return type === undefined ? [] : { form: 'signature', type, isExact: true, node };
  });
  const direct = sourcesOf(expression, program).flatMap((source) => carriedBy(source, program));
  return [...direct, ...made.map((cargo): Cargo => ({ ...cargo, form: 'maker' })), ...accepted];
}

/** A quick look within the function, which rules out numbers and plain texts. */
export function mayCarryClass(expression: Node, program: ProgramParts): boolean {
  if (hasClosure(expression)) return true;
  for (const source of program.flow.sourcesOf(expression, { maxSteps: 0 }))
    if (source.kind !== 'text' || isUnknown(source) || mayBeName(source.text, program)) return true;
  return false;
}

export function hasClosure(expression: Node): boolean {
  return expression.is(CLOSURE_TYPES) || expression.descendants(CLOSURE_TYPES).length > 0;
}

/** The name of one of the project's classes, or perhaps the start of one. */
function mayBeName(text: string, program: ProgramParts): boolean {
  const name = NAME_OR_CALLABLE.exec(text)?.[1];
  if (name === undefined) return false;
  const isStart = /^\w+_\0/.test(name) || prefixesOf(program).has(name.replace(/_$/, ''));
  return isStart || program.classes.own().named(name).length > 0;
}

function sourcesOf(node: Node, { flow }: ProgramParts): Source[] {
  const trusts: SourceOptions['trusts'] = (call) => flow.members.targetsOf(call).definitions.length <= MAX_NAMESAKES;
  return [...flow.sourcesOf(node, { maxSteps: MAX_STEPS, trusts })];
}

function carriedBy(source: Source, program: ProgramParts): Cargo[] {
  const { kind, type, isExact, depth, node, via } = source;
  if (kind === 'outside') return [];
  if (kind === 'object' && type !== undefined) {
    if (!isBuiltinClass(type)) return [{ form: 'object', type, isExact, isInArray: depth > 0, node, via }];
    if (isExact && /Array|Iterator/i.test(type))
      return argumentsOf(node).flatMap((items) => ownObjectsIn(items, program));
    return isExact ? [] : [{ form: 'object', bound: type, node, via }];
  }
  const untraced: Cargo[] = kind === 'object' || isUnknown(source) ? [{ form: 'object', node, via }] : [];
  const names = namesBehindCreation(source, program);
  if (!names) return [...untraced, ...namedBy(source, program, false), ...startedBy(source, program)];
  const created = names.flatMap((name) => namedBy(name, program, true));
  return created.length > 0 ? created.map((cargo) => ({ ...cargo, form: 'object', node, via })) : untraced;
}

/** For `new $name` and a reflection's `newInstance()`: where the name comes from. */
function namesBehindCreation({ kind, node }: Source, program: ProgramParts): Source[] | undefined {
  const [computed] = kind === 'object' && node.type === 'object_creation_expression' ? node.children : [];
  if (computed) return sourcesOf(computed, program);
  return calleeOf(node)?.startsWith('->newinstance') ? [...program.flow.classesNamedBy(node)] : undefined;
}

/** The objects that one of PHP's collections starts with. */
function ownObjectsIn(items: Node, { flow }: ProgramParts): Cargo[] {
  const objects = [...flow.sourcesOf(items, { maxSteps: 1 })].filter(
    ({ kind, type }) => kind === 'object' && !isBuiltinClass(type ?? ''),
  );
  return objects.map(({ type, isExact, node, via }) => ({ form: 'object', type, isExact, isInArray: true, node, via }));
}

/** As in `new Router('Acme_Controller')`. */
function startedBy({ kind, text, node, via }: Source, program: ProgramParts): Cargo[] {
  const started = (kind === 'text' && prefixesOf(program).get(text.replace(/_$/, ''))) || [];
  return started.map((name) => ({ form: 'prefix', type: name, isExact: true, node, via }));
}

const prefixesOf = memoize(({ classes }: ProgramParts): Map<string, string[]> => {
  const names = new Map<string, string[]>();
  for (const { name } of classes.own().all)
    for (const { index } of /^[A-Z]/.test(name) ? name.matchAll(/_/g) : []) append(names, name.slice(0, index), name);
  return names;
});

/** @param isClassName Whether the text is sure to name a class, so that its start is enough to go by. */
function namedBy(
  { kind, type, isExact, text, node, via }: Source,
  { classes }: ProgramParts,
  isClassName: boolean,
): Cargo[] {
  if (kind === 'name') return type !== undefined && text === '' ? [{ form: 'text', type, isExact, node, via }] : [];
  const pattern = (kind === 'text' && NAME_OR_CALLABLE.exec(text)?.[1]) || '';
  const isPartial = pattern.includes(UNKNOWN_PART);
  if (isPartial && !(isClassName && /^[a-z\d]+_[a-z\d]+_/i.test(pattern))) return [];
  // A name in another letter case is far more often a key, such as that of an option.
  const declared = isPartial ? classes.own().all : classes.own().named(pattern);
  return declared
    .filter(({ name }) => (isClassName && !isPartial) || matchesPattern(name, pattern))
    .map(({ name }) => ({ form: 'text', type: name, isExact: true, isByPrefix: isPartial, node, via }));
}
