import { contains } from '../../../../changes/text-edits.js';
import { memoizeByName } from '../../../../collections.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import type { ClassReference } from '../../../../php/facts/facts.js';
import { isHelperArgument } from '../../../../php/facts/helper.js';
import { ownMentions } from '../../../../frameworks/usage.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { castTypeOf, exposureOf, giftOf } from '../../../../php/facts/name-givers.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import { isErrorName } from '../../../../php/names.js';
import { classesIn } from '../../../../php/program/classes.js';
import { usesReflection } from '../../../../php/program/flow/class-arguments.js';
import { testedTypesOf } from '../../../../php/program/flow/guards.js';
import type { Move } from '../../../../php/program/flow/onward.js';
import { mayStillHold } from '../../../../php/program/flow/order.js';
import { spread } from '../../../../php/program/flow/sinks.js';
import { comparedWith, isTakenAsText } from '../../../../php/program/flow/text-uses.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { FUNCTION_TYPES, PARAMETER_TYPES, STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { parameterFor } from '../../../../php/syntax/variables.js';
import { parametersOfCallback, readsOf } from './errors.js';
import type { Mend, Scene } from './scene.js';

const REFLECTION = /^Reflect(or$|ion(?!Exception))/i;
const BRANCH_TYPES = ['if_statement', 'else_if_clause', 'conditional_expression'];
const REACH = 40;

/** Exceptions and reflections that are turned into strings. They are rare, so the search goes forwards from them. */
export function mendObjectsAsText(scene: Scene): Mend[] {
  const thrown = [
    ...objectsOfKind(isErrorName, scene),
    ...ownMentions(
      scene.program,
      ...['getPrevious', 'getException'].map(MENTION.call),
      MENTION.property('exception'),
    ).map((node) => startAt(node)),
    ...ownMentions(scene.program, MENTION.call('set_exception_handler'))
      .flatMap((call) => parametersOfCallback(call, 0, scene))
      .flatMap((place) => readsOf(place, scene)),
  ];
  const calls = scene.callsGiving('reflection', 'reflections', 'type').filter((call) => isOnReflection(call, scene));
  const reflections = [
    ...objectsOfKind((name) => REFLECTION.test(name), scene),
    ...calls.map((call) => startAt(call, Number(giftOf(call) === 'reflections'))),
  ];
  const [exceptions, reflected] = [placesReachedBy(thrown, scene), placesReachedBy(reflections, scene)];
  return [
    // An exception that is only shown differs anyway, in its files and lines.
    ...textsAt(exceptions, scene).flatMap((text) => scene.mendText(text, 'unknown')),
    ...textsAt(reflected, scene).flatMap((text) => scene.mendText(text, 'output')),
    ...reflected.filter(showsProperties).map(({ node }): Mend => ({ node, how: 'lost' })),
  ];
}

function startAt(node: Node, depth: number = 0): Move {
  return { node, depth, isCallable: false };
}

/** Other classes have methods such as `getType()` too. */
function isOnReflection(call: Node, { codebase: { flow } }: Scene): boolean {
  if (call.type === 'object_creation_expression') return true;
  if (!usesReflection(fileOf(call))) return false;
  const { definitions, isGuess } = flow.members.targetsOf(call);
  return isGuess || definitions.length === 0;
}

/** Where a built-in class of some kind, or a descendant, is made, caught, declared as a type, tested for, or `$this`. */
function objectsOfKind(isNamedSo: (name: string) => boolean, scene: Scene): Move[] {
  const { classes, own } = scene.codebase;
  const isRoot = (name: string): boolean => isNamedSo(name) && (isBuiltinClass(name) || !classes.has(name));
  const isOfKind = memoizeByName((name): boolean => {
    if (isRoot(name)) return true;
    const declared = classes.own().named(name).length > 0 || isNamedSo(name) ? classes.find(name) : undefined;
    return declared !== undefined && classes.ancestorsOf(declared.declaration).some(isRoot);
  });
  return own.flatMap((file) => [
    ...file.facts.references.flatMap((each) =>
      /^(new|type|instanceof)$/.test(each.role) && isOfKind(each.name) ? objectsAt(file, each, scene) : [],
    ),
    ...classesIn(file).flatMap(({ declaration }) =>
      declaration.methods.length > 0 && isOfKind(declaration.name) ? ownObjectsIn(file.nodeAt(declaration)) : [],
    ),
  ]);
}

function objectsAt(file: PhpFile, reference: ClassReference, scene: Scene): Move[] {
  const name = file.nodeAt(reference);
  const { parent = name } = name;
  if (reference.role === 'new') return parent.parent?.type === 'throw_expression' ? [] : [startAt(parent)];
  if (reference.role === 'type') {
    const holder = name.closest([...PARAMETER_TYPES, 'catch_clause', 'compound_statement']);
    return caughtBy(holder) ?? readsOf(holder?.field('name'), scene);
  }
  const branch = parent.closest(BRANCH_TYPES)?.field('body');
  return readsOf(parent.field('left'), scene).filter(({ node }) => branch && contains(branch, node));
}

/** The uses in a `catch` that has any, less those that only ask for the message and the like. */
function caughtBy(clause: Node | undefined): Move[] | undefined {
  const name = clause?.type === 'catch_clause' ? clause.field('name')?.text : undefined;
  const uses = name && clause?.field('body')?.descendants('variable_name', '', (text) => text === name);
  if (!uses || uses.length === 0) return undefined;
  return uses.filter((use) => use.role !== 'object' || exposureOf(use)).map((use) => startAt(use));
}

function ownObjectsIn(declaration: Node): Move[] {
  const isOwn = (text: string): boolean => text === '$this' || text === 'parent';
  return declaration.descendants(['variable_name', 'relative_scope'], '', isOwn).map((node) => startAt(node));
}

/** In the files that may be edited. */
function placesReachedBy(starts: readonly Move[], { steps, codebase: { files } }: Scene): Move[] {
  const places = new Map<Node, Move>();
  const from = (move: Move): Move[] =>
    [...steps.from(move)]
      .filter((step) => typeof step === 'object')
      .filter(({ node }) => !places.has(node) && mayStillHold(move.node, node));
  for (const start of starts) {
    const stops = places.has(start.node) ? [] : spread({ from }, [{ ...start, guesses: 1 }], REACH);
    for (const stop of stops) if (!('kind' in stop) && !places.has(stop.node)) places.set(stop.node, stop);
  }
  return [...places.values()].filter(({ node }) => files.isOwn(fileOf(node).path));
}

function textsAt(places: readonly Move[], scene: Scene): Node[] {
  const texts = places.flatMap(({ node, depth }) => (depth === 0 ? textOf(node, scene) : textOfAll(node)) ?? []);
  const isString = (text: Node): boolean => testedTypesOf(text, scene.codebase.flow.members).includes('string');
  return [...new Set(texts)].filter((text) => !isHelperArgument(text) && !isString(text));
}

function showsProperties({ node, depth }: Move): boolean {
  const callee = calleeOf(callTaking(node)?.call);
  return (
    callee === 'json_encode' || (depth === 0 && (callee === 'get_object_vars' || castTypeOf(node.parent) === 'array'))
  );
}

/** The expression that stands for the string, if an object becomes one here. */
function textOf(object: Node, scene: Scene): Node | undefined {
  const { parent } = object;
  if (object.type === 'relative_scope') return calleeOf(parent) === '::__tostring' ? parent : undefined;
  const { gives, by } = exposureOf(object) ?? {};
  if (by && gives === 'text') {
    if (by.operator === '.=' && object.role === 'left') return undefined;
    return by.type === 'cast_expression' || object.role === 'object' ? by : object;
  }
  const isLoose = /^[=!]=$/.test(parent?.operator ?? '') || parent?.parent?.type === 'switch_statement';
  const isLooselyCompared =
    isLoose && comparedWith(parent?.operator ? object : (parent ?? object)).some((other) => other.is(STRING_TYPES));
  return isLooselyCompared || isTakenAsText(object) || isCoerced(object, scene) ? object : undefined;
}

/** By the declared type of a parameter or of a function's result. */
function isCoerced(object: Node, { steps }: Scene): boolean {
  const isString = (type: Node | undefined): boolean => /^\??string$/i.test(type?.text ?? '');
  if (object.parent?.type === 'return_statement') return isString(object.closest(FUNCTION_TYPES)?.field('return_type'));
  const arrivals = callTaking(object)
    ? [...steps.from(startAt(object))].filter((step) => typeof step === 'object')
    : [];
  const isParameter = ({ node }: Move): boolean =>
    node.type === 'variable_name' && isString(parameterFor(node)?.field('type'));
  return arrivals.length > 0 && arrivals.every(isParameter);
}

/** The same for an array of them, or for the names that are picked out of it. */
function textOfAll(objects: Node): Node | undefined {
  const call = callTaking(objects)?.call;
  const callee = calleeOf(call) ?? '';
  const isMapped = call && callee === 'array_map' && stringValueOf(argumentsOf(call)[0]) === 'strval';
  const isPicked =
    call && callee === 'array_column' && /^(name|class)$/.test(stringValueOf(argumentsOf(call)[1]) ?? '');
  return isMapped || isPicked || /^(implode|join|vsprintf)$/.test(callee) ? call : undefined;
}
