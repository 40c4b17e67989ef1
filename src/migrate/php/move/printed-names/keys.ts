import type { Advice, Subject } from '../../../../frameworks/advice.js';
import { subjectsAmong } from '../../../../frameworks/usage.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { castTypeOf, exposureOf } from '../../../../php/facts/name-givers.js';
import { fileOf, type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { classAround, methodOf } from '../../../../php/program/classes.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { trailOf } from '../../../../php/program/flow/trail.js';
import { argumentsOf, calleeOf, callTaking } from '../../../../php/syntax/calls.js';
import { nameOf } from '../../../../php/syntax/nodes.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { scopeOf } from '../../../../php/syntax/variables.js';
import { hasPrivateState } from '../stored/evidence.js';
import { handlesObject, isTakenForArray, spellsZeroByte, useOfKeys } from './cast-signs.js';
import { type Mend, type Scene, some } from './scene.js';

/** Chooses the files to look at. */
const MAY_CAST = /\(\s*array\s*\)/i;
/** PHP looks the keys that these return up in the object, under its present name. */
const STORAGE_HOOKS = ['__sleep', '__serialize'];
const MAX_STEPS = 2;

/** `(array) $object`, where the key of each private property holds the name of its class. */
export function mendKeys(scene: Scene): Mend[] {
  if (!scene.subjects.some((subject) => hasPrivateState(subject, scene.codebase))) return [];
  const operands = castsIn(scene);
  const judged = operands.flatMap((object): Mend[] => {
    const node = exposureOf(object)?.by;
    if (!node || isForStorage(object, scene)) return [];
    const use = useOfKeys(node, scene.codebase.flow.onward);
    if (use === 'none') return [];
    // Most casts only put a string into an array, so a value that cannot be traced needs some other sign.
    const isMeantForObjects = use === 'all' || handlesObject(object, node) || spellsZeroByte(node);
    const isAffected = (source: Source): boolean =>
      source.depth <= 0 &&
      (source.type === undefined
        ? isMeantForObjects || mayBeIncomplete(source)
        : ownersOfKeys(source, scene).length > 0);
    const objects = scene.objectsIn(object, isMeantForObjects || use === 'some' ? MAX_STEPS : 0);
    if (some(objects, isAffected)) return [{ node, how: 'keys' }];
    return use !== 'values' && isUntraced(object, scene) ? [{ node, how: 'untraced' }] : [];
  });
  // A key from one cast may be looked up in another, so those of one function must be alike.
  const mended = new Set(judged.flatMap(({ node, how }) => (how === 'keys' ? node : [])));
  const scopes = new Set([...mended].map(scopeOf));
  const alike = operands
    .filter((object) => scopes.has(scopeOf(object)) && !isForStorage(object, scene) && isUntraced(object, scene))
    .flatMap((object) => exposureOf(object)?.by ?? []);
  const casts = [
    ...[...new Set([...mended, ...alike])].map((node): Mend => ({ node, how: 'keys' })),
    ...judged.filter(({ node }) => !mended.has(node) && !alike.includes(node)),
  ];
  const walks = walkedIn(scene).filter((object) =>
    showsKeys(object)
      ? isUntraced(object, scene)
      : isWrapped(object) &&
        some(scene.objectsIn(object, 0), (source) => source.depth === 0 && ownersOfKeys(source, scene).length > 0),
  );
  const states = scene
    .callsGiving('state')
    .filter((call) => call.field('object') && scene.codebase.flow.members.targetsOf(call).definitions.length === 0);
  return [...casts, ...[...walks, ...states].map((node): Mend => ({ node, how: 'untraced' }))];
}

/** An object of a class that `unserialize()` was told not to allow, which only a cast can read. */
function mayBeIncomplete({ node }: Source): boolean {
  return calleeOf(node) === 'unserialize' && argumentsOf(node).length > 1;
}

function isUntraced(value: Node, scene: Scene): boolean {
  return some(scene.objectsIn(value, 0), ({ type, depth }) => type === undefined && depth <= 0);
}

/** In an `ArrayObject` or its kin, of which any code may take a copy later. */
function isWrapped(object: Node): boolean {
  return callTaking(object)?.call.type !== 'function_call_expression';
}

/** The values that a call treats as arrays, and that may be objects. */
function walkedIn(scene: Scene): Node[] {
  return scene
    .callsGiving('walk')
    .flatMap((call) => argumentsOf(call).slice(0, 1))
    .filter((object) => exposureOf(object) && !isTakenForArray(object));
}

/** Where no helper can get at the keys. */
export function holdsForKeys(scene: Scene): Advice[] {
  if (!scene.subjects.some((subject) => hasPrivateState(subject, scene.codebase))) return [];
  const walked = walkedIn(scene).filter(showsKeys);
  const stored = castsIn(scene, (file) =>
    STORAGE_HOOKS.some((name) => file.facts.mentions.includes(MENTION.definition(name))),
  ).filter((object) => isForStorage(object, scene) && (!isInStorageHook(object) || spellsZeroByte(object)));
  return [...walked, ...stored].flatMap((object) => {
    const advice = stored.includes(object) ? 'Name the properties there.' : 'Cast the object with (array) first.';
    const reason = `${placeOf(fileOf(object), object.start)} reads the keys of private properties, which hold the name of their class. ${advice}`;
    // These two are called on arrays all the time.
    const isCommon = /^(key|each)$/.test(calleeOf(callTaking(object)?.call) ?? '');
    const sources = scene.codebase.flow.sourcesOf(object, { maxSteps: isCommon ? 0 : MAX_STEPS, trusts: () => false });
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

/** A callback that takes no key sees none, and an `ArrayObject` shows private properties only in a copy of itself. */
function showsKeys(object: Node): boolean {
  const call = callTaking(object)?.call ?? object;
  if (isWrapped(object)) {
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
  const owners = subjectsAmong(scene, members);
  return [...new Set(owners)].filter((owner) => hasPrivateState(owner, scene.codebase));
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
