import { contains } from '../../../changes/text-edits.js';
import { groupBy } from '../../../collections.js';
import { fileOf } from '../../facts/php-file.js';
import { declaredNameOf, ownerOf } from '../../syntax/namespaces.js';
import { FUNCTION_TYPES } from '../../syntax/node-types.js';
import { hasModifier, nameOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { scopeOf } from '../../syntax/variables.js';
import type { Members } from '../flow/members.js';
import { writeAt } from '../flow/places.js';
import { Interpreter } from './interpreter/interpreter.js';
import type { Callable, Surroundings } from './interpreter/names.js';
import { type Frame, PhpObject, tryToInterpret, unsupported } from './interpreter/values.js';

/** One way in which a program registers an autoloader, with the state that it leaves. */
export interface SetUp {
  interpreter: Interpreter;
  /** The calls of `spl_autoload_register` that it makes, each with the statement that led there. */
  registered: { call: Node; callback: Callable; statement?: Node }[];
  /** The statements whose whole effect is in that state. */
  statements: Set<Node>;
}

const CLOSED_TYPES = [...FUNCTION_TYPES, 'declaration_list'];

/**
 * Interprets the code that leads to some registrations in one file: the script that makes them, or whatever calls
 * the method that does. A library that never calls that method is taken with the method's defaults.
 * Absent if any of those ways cannot be told.
 */
export function readSetUps(registration: Node, around: Surroundings, members: Members): SetUp[] | undefined {
  const [starts, uncalled]: [Node[], Node[]] = [[], []];
  const calls = new Set([registration]);
  for (const call of calls) {
    const definition = call.tree === registration.tree ? call.closest(FUNCTION_TYPES) : undefined;
    const callers = definition && members.callersOf(definition).calls.filter(({ isGuess }) => !isGuess);
    if (!callers) starts.push(call);
    else if (callers.length === 0) uncalled.push(definition);
    for (const caller of callers ?? []) calls.add(caller.call);
  }
  const setUps =
    starts.length > 0
      ? [...groupBy(starts, scopeOf)].map(([scope, some]) => interpretScope(scope, some, around))
      : uncalled.map((definition) => interpretWithDefaults(definition, around));
  return setUps.every((setUp) => setUp !== undefined) ? setUps : undefined;
}

/** Follows the statements that bear on the calls, and forgets each variable that another one may set. */
function interpretScope(scope: Node, calls: readonly Node[], around: Surroundings): SetUp | undefined {
  const interpreter = new Interpreter(around);
  const setUp: SetUp = { interpreter, registered: [], statements: new Set() };
  const frame: Frame = { variables: new Map() };
  for (const statement of scope.descendants('expression_statement', CLOSED_TYPES)) {
    const variables = statement.descendants('variable_name', CLOSED_TYPES);
    const isNeeded = calls.some((call) => contains(statement, call));
    const usesObject = variables.some(({ text }) => frame.variables.get(text) instanceof PhpObject);
    const isOnTheWay = calls.some((call) => contains(statement.parent ?? scope, call));
    const mayMatter = usesObject || statement.children[0]?.type === 'assignment_expression';
    interpreter.restart();
    const reads = interpreter.propertyReads.size;
    const hasRun =
      (isNeeded || (isOnTheWay && mayMatter)) && tryToInterpret(() => (interpreter.run(statement, frame), true));
    if (hasRun) setUp.statements.add(statement);
    else if (isNeeded) return undefined;
    else for (const variable of variables) if (writeAt(variable)) frame.variables.delete(variable.text);
    // What a statement read before it was given up has no bearing on the autoloader.
    for (const read of hasRun ? [] : [...interpreter.propertyReads].slice(reads))
      interpreter.propertyReads.delete(read);
    for (const made of interpreter.registered.splice(0)) setUp.registered.push({ ...made, statement });
  }
  return calls.every((call) => [...setUp.statements].some((statement) => contains(statement, call)))
    ? setUp
    : undefined;
}

function interpretWithDefaults(definition: Node, around: Surroundings): SetUp | undefined {
  const interpreter = new Interpreter(around);
  return tryToInterpret(() => {
    const [name = unsupported(), className] = [nameOf(definition), declaredNameOf(ownerOf(definition))];
    const type = className === undefined ? undefined : around.classes.in(fileOf(definition).path, className);
    const object = type && !hasModifier(definition, 'static') ? interpreter.create(type, []) : undefined;
    if (name !== '__construct') interpreter.call({ definition, frame: { variables: new Map(), type, object } }, []);
    return { interpreter, registered: interpreter.registered.splice(0), statements: new Set<Node>() };
  });
}

/** Whether code that the set-ups do not cover may change a property that an autoloader reads. */
export function mayBeChangedElsewhere(reads: Iterable<Node>, setUps: readonly SetUp[], members: Members): boolean {
  const callbacks = new Set(setUps.flatMap(({ registered }) => registered.map(({ callback }) => callback.definition)));
  const checked = new Set<Node>();
  const isCovered = (node: Node): boolean => {
    const statement = node.closest('expression_statement');
    if (statement && setUps.some(({ statements }) => statements.has(statement))) return true;
    const definition = node.closest(FUNCTION_TYPES);
    if (!definition) return false;
    if (callbacks.has(definition) || checked.has(definition)) return true;
    checked.add(definition);
    const isOwnCode = definition.tree === [...callbacks][0]?.tree;
    return isOwnCode && members.callersOf(definition).calls.every(({ call }) => isCovered(call));
  };
  return [...reads].some((read) => {
    const property = members.placesOf(read);
    // A constructor sets up its own object, and no other.
    const writes = property?.writes().filter((place) => !isInConstructor(place));
    return !writes?.every(isCovered);
  });
}

function isInConstructor(place: Node): boolean {
  return place.field('object')?.text === '$this' && nameOf(place.closest(FUNCTION_TYPES)) === '__construct';
}
