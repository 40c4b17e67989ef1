import { spansIn } from '../../../changes/text-edits.js';
import { MENTION } from '../../facts/mentions.js';
import type { PhpFile } from '../../facts/php-file.js';
import { ownerOf } from '../../syntax/namespaces.js';
import { CLOSURE_TYPES, PARAMETER_TYPES, PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { docblockOf, nameOf, parametersOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { usesReflection } from './class-arguments.js';
import type { Targets } from './members.js';
import type { Move, Onward } from './onward.js';
import { spread } from './sinks.js';

export const REFLECTS_CLASS = /Reflection_?(Class|Object|Enum|NamedType|Type)\b/i;
const GIVES_CLASS = ['getParentClass', 'getDeclaringClass', 'getClosureScopeClass', 'getClosureCalledClass'].map(
  MENTION.call,
);
const MAY_GIVE_CLASS =
  'getClass getType getTypes getReturnType getInterfaces getTraits getAttributes getEnum getTentativeReturnType'
    .split(' ')
    .map(MENTION.call);
/** How many places to follow a value through that only its name suggests to be a reflection. */
const REACH_OF_SUGGESTION = 25;
const HOLDER_TYPES = ['variable_name', ...PROPERTY_ACCESS_TYPES];
const OWN_OBJECT_TYPES = ['variable_name', 'relative_scope'];

/**
 * The expressions that may give a reflection of a class. Reflections are rare and `getName()` is not, so the search
 * goes forwards from where they arise. It errs towards yes, which costs a needless call of the helper.
 */
export function findReflections(files: readonly PhpFile[], onward: Onward): Set<Node> {
  const chosen = files.filter(mayHoldReflection);
  const declared = chosen.flatMap((file) => declaredIn(file, onward)).map((move) => ({ ...move, guesses: 1 }));
  const reached = new Set<Node>();
  for (const { node } of spread(onward, declared)) reached.add(node);
  for (const move of chosen.flatMap((file) => suggestedIn(file, onward))) {
    const stops = reached.has(move.node) ? [] : spread(onward, [{ ...move, guesses: 0 }], REACH_OF_SUGGESTION);
    for (const { node } of stops) reached.add(node);
  }
  return reached;
}

/** Chooses the files to look at. */
function mayHoldReflection({ source, facts }: PhpFile): boolean {
  return source.includes('efl') || source.includes('EFL') || GIVES_CLASS.some((key) => facts.mentions.includes(key));
}

function startAt(node: Node): Move {
  return { node, depth: 0, isCallable: false };
}

function movesAmong(steps: Iterable<Move | string>): Move[] {
  return [...steps].filter((step) => typeof step === 'object');
}

/** Where a reflection class is named: `new`, a parent, a type, an `instanceof` or a `@var`. */
function declaredIn(file: PhpFile, onward: Onward): Move[] {
  const references = file.facts.references.filter(({ name }) => REFLECTS_CLASS.test(name));
  const holders = references.flatMap((reference): Move[] => {
    const name = file.nodeAt(reference);
    const stored = (target: Node | undefined): Move[] => movesAmong(onward.storedIn(target, startAt(name)));
    switch (reference.role) {
      case 'new':
        return [startAt(name.parent ?? name)];
      case 'instanceof':
        return stored(name.parent?.field('left'));
      case 'type':
        return stored(name.closest(PARAMETER_TYPES)?.field('name'));
      case 'extends':
        return (ownerOf(name)?.descendants(OWN_OBJECT_TYPES) ?? []).filter(isOwnObject).map(startAt);
      default:
        return [];
    }
  });
  const declaresOne = (declaration: Node): boolean =>
    spansIn({ start: (docblockOf(declaration) ?? declaration).start, end: declaration.end }, references).length > 0;
  const properties = (references.length > 0 ? file.root.descendants(DECLARES_PROPERTY) : []).filter((property) =>
    declaresOne(property.type === 'property_element' ? (property.parent ?? property) : property),
  );
  return [...holders, ...properties.flatMap((property) => movesAmong(onward.inProperty(property, startAt(property))))];
}

const DECLARES_PROPERTY = ['property_element', 'property_promotion_parameter'];

function isOwnMethod({ isGuess, definitions }: Targets): boolean {
  return !isGuess && definitions.length > 0;
}

function isOwnObject({ type, text }: Node): boolean {
  return type === 'relative_scope' || text === '$this';
}

/** Where only names point to one: those of variables, properties and methods. A closure may be given anything. */
function suggestedIn(file: PhpFile, onward: Onward): Move[] {
  const isReflective = usesReflection(file);
  const calls = file
    .mentionsOf(...GIVES_CLASS, ...(isReflective ? MAY_GIVE_CLASS : []))
    .filter((call) => call.field('object') && !isOwnMethod(onward.members.targetsOf(call)));
  const named = file.root
    .descendants(HOLDER_TYPES)
    .filter((holder) => /refl/i.test(holder.type === 'variable_name' ? holder.text : (nameOf(holder) ?? '')));
  const parameters = (isReflective ? file.root.descendants(CLOSURE_TYPES) : [])
    .flatMap(parametersOf)
    .filter((parameter) => !parameter.field('type'))
    .flatMap((parameter) => movesAmong(onward.storedIn(parameter.field('name'), startAt(parameter))));
  return [...[...calls, ...named].map(startAt), ...parameters];
}
