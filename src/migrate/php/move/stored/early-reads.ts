import { fileOf } from '../../../../php/facts/php-file.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import type { Source } from '../../../../php/program/flow/sources.js';
import { calleeOf, callsIn, METHOD_CALL_TYPES } from '../../../../php/syntax/calls.js';
import { declaredNameOf, ownerOf } from '../../../../php/syntax/namespaces.js';
import { PROPERTY_ACCESS_TYPES } from '../../../../php/syntax/node-types.js';
import { nameOf } from '../../../../php/syntax/nodes.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import type { Contents, Evidence } from './evidence.js';

const ACCESS_TYPES = [...METHOD_CALL_TYPES, ...PROPERTY_ACCESS_TYPES];
const MAX_METHODS = 8;
/** A method's name tells the class of its object if at most this many have it. */
const MAX_NAMESAKES = 3;

interface Use extends Evidence {
  /** Whether the object has passed itself, as an owner does to its parts. */
  isHandedIn: boolean;
}

/**
 * The classes whose objects are used while data is still being unserialized. PHP fills an object at once, but calls
 * `__unserialize` only at the end, the innermost object first. So with the repair, an object would still be empty
 * for a `Serializable` that holds it, and for the `__wakeup` of an object that it holds itself.
 */
export function readEarly(codebase: Codebase, contents: Contents): Evidence[] {
  const { files, classes } = codebase;
  const hooks = ['unserialize', '__wakeup', '__unserialize'].flatMap((name) =>
    files.mentioning(MENTION.definition(name)).flatMap((file) => file.mentionsOf(MENTION.definition(name))),
  );
  return hooks.flatMap((hook) => {
    const reader = classes.find(declaredNameOf(ownerOf(hook)) ?? '');
    if (!reader || codebase.files.isTest(fileOf(hook).path)) return [];
    if (nameOf(hook)?.startsWith('__')) {
      return usedIn(hook, codebase).filter(
        ({ name, isHandedIn }) => isHandedIn || contents.mayHold(name, reader.declaration.name),
      );
    }
    const isSerializable = classes.ancestorsOf(reader.declaration).some((name) => /^Serializable$/i.test(name));
    return isSerializable && callsIn(hook, 'unserialize').length > 0 ? usedIn(hook, codebase) : [];
  });
}

/** The classes of the other objects that a method uses, by itself or through other methods of its object. */
function usedIn(hook: Node, { flow, files }: Codebase): Use[] {
  const [methods, used] = [new Set([hook]), new Array<Use>()];
  for (const method of methods) {
    for (const access of method.descendants(ACCESS_TYPES)) {
      const receiver = access.field('object');
      const definitions = calleeOf(access) ? flow.members.targetsOf(access).definitions : [];
      if (receiver?.text === '$this') {
        for (const each of definitions) if (methods.size < MAX_METHODS) methods.add(each);
      } else if (receiver) {
        const sources = [...flow.sourcesOf(receiver, { maxSteps: 2 })];
        const isMadeHere = ({ node }: Source): boolean =>
          node.type === 'object_creation_expression' && node.closest('method_declaration') === method;
        if (sources.length > 0 && sources.every(isMadeHere)) continue;
        const types = sources.flatMap(({ kind, type }) => (kind === 'object' && type) || []);
        const likely = definitions.length <= MAX_NAMESAKES ? definitions : [];
        const owners = likely.filter((each) => files.isOwn(fileOf(each).path)).map(ownerOf);
        const names = types.length > 0 ? types : owners.flatMap((owner) => declaredNameOf(owner) ?? []);
        const isHandedIn = sources.some(({ node }) => node.text === '$this');
        used.push(...[...new Set(names)].map((name) => ({ name, site: access, isHandedIn })));
      }
    }
  }
  return used;
}
