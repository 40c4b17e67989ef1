import { memoize } from '../../../../collections.js';
import type { Advice, Subject } from '../../../../frameworks/advice.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { castTypeOf, exposureOf } from '../../../../php/facts/name-givers.js';
import { fileOf, type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { classAround, type DeclaredClass, methodOf } from '../../../../php/program/classes.js';
import type { Move, SinkKind } from '../../../../php/program/flow/onward.js';
import { spread } from '../../../../php/program/flow/sinks.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import { argumentsOf, calleeOf, callsIn, callTaking } from '../../../../php/syntax/calls.js';
import { ownerOf } from '../../../../php/syntax/namespaces.js';
import { nameOf } from '../../../../php/syntax/nodes.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { parameterFor, scopeOf } from '../../../../php/syntax/variables.js';
import type { Mend, Scene } from './scene.js';

/** Chooses the files to look at. */
const MAY_CAST = /\(\s*array\s*\)/i;
const ZERO_BYTE = /^\\(0{1,3}|x0?0|u\{0+\})$/;
const IGNORES_KEYS = /^(count|sizeof|empty|array_values|implode|join|in_array)$/;
const TAKES_ALL_KEYS =
  /^(json_encode|serialize|http_build_query|print_r|var_export|array_(keys|(diff|intersect)_(key|assoc)))$/;
const COMPARISON = /^[=!]==?$/;
const MAY_BE_CAST = ['cast_expression', 'variable_name', 'member_access_expression'];
const TESTS_OBJECT = ['is_object', 'get_class', 'spl_object_hash', 'spl_object_id'];
/** PHP looks the keys that these return up in the object, under its present name. */
const STORAGE_HOOKS = ['__sleep', '__serialize'];
const REACH = 15;

/** `(array) $object`, where the key of each private property holds the name of its class. */
export function mendKeys(scene: Scene): Mend[] {
  if (!scene.subjects.some((subject) => hasPrivateState(subject, scene))) return [];
  return castsIn(scene).flatMap((object): Mend[] => {
    const node = exposureOf(object)?.by;
    if (!node || isForStorage(object, scene) || ignoresKeys(node)) return [];
    // Most casts only put a string into an array, so a value that cannot be traced needs some other sign.
    const isMeantForObjects =
      handlesObject(object, node) || spellsZeroByte(ownerOf(node) ?? scopeOf(node)) || usesAllKeys(node, scene);
    const objects = scene.objectsIn(object, isMeantForObjects ? 3 : 2).filter(({ depth }) => depth <= 0);
    const isAffected = (source: Source): boolean =>
      source.type === undefined ? isMeantForObjects : ownersOfKeys(source, scene).length > 0;
    return objects.some(isAffected) ? [{ node, how: 'keys' }] : [];
  });
}

/** Where no helper can get at the keys. */
export function holdsForKeys(scene: Scene): Advice[] {
  if (!scene.subjects.some((subject) => hasPrivateState(subject, scene))) return [];
  const walked = scene
    .callsGiving('walk')
    .flatMap((call) => argumentsOf(call).slice(0, 1))
    .filter((object) => exposureOf(object) && showsKeys(object) && !isTakenForArray(object));
  const stored = castsIn(scene, (file) => STORAGE_HOOKS.some((name) => file.source.includes(name))).filter(
    (object) => isForStorage(object, scene) && (!isInStorageHook(object) || spellsZeroByte(scopeOf(object))),
  );
  return [...walked, ...stored].flatMap((object) => {
    const advice = stored.includes(object) ? 'Name the properties there.' : 'Cast the object with (array) first.';
    const reason = `${placeOf(fileOf(object), object.start)} reads the keys of private properties, which hold the name of their class. ${advice}`;
    const sources = scene.codebase.flow.sourcesOf(object, { maxSteps: 2, trusts: () => false });
    return [...sources].flatMap((source) =>
      (source.kind === 'object' && source.depth === 0 ? ownersOfKeys(source, scene) : []).map((subject): Advice => ({
        subject,
        kind: 'hold',
        hold: { code: 'name-in-keys', reason, way: trailOf(source) },
      })),
    );
  });
}

/** The operands of casts to an array, and of the function that does the same. */
function castsIn(scene: Scene, isChosen: (file: PhpFile) => boolean = () => true): Node[] {
  const files = scene.codebase.own.filter((file) => isChosen(file) && MAY_CAST.test(file.source));
  const casts = files
    .flatMap(({ root }) => root.descendants('cast_expression'))
    .filter((cast) => castTypeOf(cast) === 'array');
  const calls = scene.callsGiving('keys').filter((call) => isChosen(fileOf(call)));
  const given = calls.flatMap(argumentsOf).filter(({ type }) => type !== 'variadic_placeholder');
  return [...casts.flatMap((cast) => cast.field('value') ?? []), ...given];
}

function ignoresKeys(array: Node): boolean {
  const { parent } = array;
  const isLoopedOver = parent?.type === 'foreach_statement' && parent.children[1]?.type !== 'pair';
  return isLoopedOver || IGNORES_KEYS.test(calleeOf(callTaking(array)?.call) ?? '');
}

/** A callback that takes no key sees none, and an `ArrayObject` shows private properties only in a copy of itself. */
function showsKeys(object: Node): boolean {
  const call = callTaking(object)?.call ?? object;
  if (call.type !== 'function_call_expression') {
    const isCopied = fileOf(call)
      .mentionsOf(MENTION.call('getArrayCopy'))
      .some((copy) => scopeOf(copy) === scopeOf(call));
    return isCopied || castTypeOf(call.parent) === 'array';
  }
  const callback = calleeOf(call)?.startsWith('array_walk') ? argumentsOf(call)[1] : undefined;
  return (callback?.field('parameters')?.children.length ?? 2) > 1;
}

/** The renamed classes whose name stands in the keys of an object. */
function ownersOfKeys({ type = '', isExact }: Source, scene: Scene): Subject[] {
  const { classes } = scene.codebase;
  const members = (isExact ? classes.all(type) : classes.familyOf(type)).flatMap((each) => classes.withAncestors(each));
  const owners = members.flatMap((member) => scene.subjectOf(member) ?? []);
  return [...new Set(owners)].filter((owner) => owner.declaration.kind === 'class' && hasPrivateState(owner, scene));
}

/** What a trait declares is filed under the class that uses it. */
function hasPrivateState({ declaration }: DeclaredClass, { codebase: { classes } }: Scene): boolean {
  const traits = declaration.traits.flatMap(classes.all).flatMap((trait) => classes.withAncestors(trait));
  return declaration.hasPrivateState || traits.some((trait) => trait.declaration.hasPrivateState);
}

function isInStorageHook(node: Node): boolean {
  return STORAGE_HOOKS.includes(nameOf(node.closest('method_declaration'))?.toLowerCase() ?? '');
}

/** Whether it is `$this` in such a hook, or in a method that the hook calls. */
function isForStorage(object: Node, { codebase: { classes } }: Scene): boolean {
  const file = fileOf(object);
  const declaration = object.text === '$this' ? classAround(file, object) : undefined;
  if (!declaration || isInStorageHook(object)) return declaration !== undefined;
  const method = nameOf(object.closest('method_declaration'))?.toLowerCase();
  const relatives = [...classes.familyOf(declaration.name), ...classes.withAncestors({ file, declaration })];
  const hooks = relatives.flatMap((member) => STORAGE_HOOKS.flatMap((name) => methodOf(member, name) ?? []));
  return hooks.some((hook) =>
    hook.descendants('member_call_expression').some((call) => calleeOf(call) === `->${method}`),
  );
}

function handlesObject(object: Node, { parent }: Node): boolean {
  if (object.type !== 'variable_name') return false;
  if (/^\$(obj|object|entity|instance|model)$/i.test(object.text)) return true;
  const parameter = parameterFor(object);
  const isReturned = parameter !== undefined && parent?.is(['return_statement', 'arrow_function']) === true;
  if (isReturned || /object/i.test(parameter?.field('type')?.text ?? '')) return true;
  return isGivenTo(object, ...TESTS_OBJECT);
}

function isTakenForArray(value: Node): boolean {
  return isGivenTo(value, 'is_array') && !isGivenTo(value, ...TESTS_OBJECT);
}

/** Anywhere in its function. */
function isGivenTo(value: Node, ...functions: string[]): boolean {
  return callsIn(scopeOf(value), ...functions).some((call) => argumentsOf(call)[0]?.text === value.text);
}

/** Code that takes such keys apart has to. */
const spellsZeroByte = memoize((scope: Node): boolean => {
  const hasEscape = scope.descendants('escape_sequence', '', (text) => ZERO_BYTE.test(text)).length > 0;
  const isInPattern = scope.descendants('string', '', (text) => /\\(x00|0(?!\d))/.test(text)).length > 0;
  return hasEscape || isInPattern || callsIn(scope, 'chr').some((call) => argumentsOf(call)[0]?.text === '0');
});

/** Within its own function. */
function usesAllKeys(array: Node, { codebase: { flow } }: Scene): boolean {
  const isNear = ({ depth, node }: Move): boolean => depth > 0 && scopeOf(node) === scopeOf(array);
  const from = (move: Move): Iterable<Move | SinkKind> => {
    const isHandedOn = move.node.parent?.is(['argument', 'return_statement']) === true;
    return isNear(move) && !isHandedOn ? flow.onward.from(move) : [];
  };
  for (const stop of spread({ from }, [{ node: array, depth: 1, isCallable: false, guesses: 0 }], REACH)) {
    if ('kind' in stop || !isNear(stop)) continue;
    const { parent } = stop.node;
    const isCompared =
      COMPARISON.test(parent?.operator ?? '') && parent?.children.every((side) => side.is(MAY_BE_CAST));
    if (isCompared || TAKES_ALL_KEYS.test(calleeOf(callTaking(stop.node)?.call) ?? '')) return true;
  }
  return false;
}
