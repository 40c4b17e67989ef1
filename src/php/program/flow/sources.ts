import { lazy, memoize } from '../../../collections.js';
import { argumentsOf, passesInOrder } from '../../syntax/calls.js';
import { FUNCTION_TYPES } from '../../syntax/node-types.js';
import { hasModifier, returnedBy, wordOf } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import type { LocalValues } from './local-values.js';
import { isGivenAsAutoloader, type Members, type PropertyPlaces } from './members.js';
import { writeAt } from './places.js';
import type { Stop } from './trail.js';
import {
  asName,
  copyOf,
  deepened,
  followedBy,
  isLink,
  itemOf,
  type LinkKind,
  type SourceKind,
  unknownAt,
  type Value,
  valueAt,
} from './value.js';

/** Something that an expression may give, and the way by which it comes. */
export type Source = Value<SourceKind> & Stop;

export interface SourceOptions {
  /** How many functions, properties and constants to go back through. What lies further is unknown. */
  maxSteps?: number;
  /** False to take each parameter as unknown. */
  followsCallers?: boolean;
  /** Whether to follow a call that is matched with a method by name alone. One that is not followed is unknown. */
  trusts?: (call: Node, method: Node) => boolean;
}

/** What lies one step behind a link, by way of one call or assignment. */
interface Supply {
  values: () => Value[];
  by: Node;
  /** The method that `by` is only guessed to call. */
  guess?: Node;
  /** The function whose result this is. */
  definition?: Node;
}

/** A call whose result is being traced, and the one in whose function that call stands. */
interface Entry {
  definition: Node;
  call: Node;
  outer?: Entry;
}

const MAX_STEPS = 5;
/** Beyond this many, the values that may reach one place count as unknown. */
const MAX_VALUES = 1000;
/** The same for those that are looked at on the way, and lie under other keys. */
const MAX_SIFTED = 5000;

/** Traces values back: joins the summaries of functions along calls, properties and constants. */
export class Sources {
  constructor(
    private readonly local: LocalValues,
    private readonly members: Members,
  ) {}

  /** The nearest first, so that a caller can stop at the first that settles its question. */
  *of(node: Node, { maxSteps = MAX_STEPS, followsCallers = true, trusts }: SourceOptions = {}): Generator<Source> {
    const queue: { link: Value<LinkKind>; steps: number; via: Stop; entry?: Entry }[] = [];
    const seen = new Map<Supply[], Set<string>>();
    let [count, sifted] = [0, 0];
    function* reach(values: readonly Value[], steps: number, via: Stop, entry?: Entry): Generator<Source> {
      count += values.length;
      for (const value of values) {
        if (isLink(value)) queue.push({ link: value, steps, via, entry });
        else yield copyOf(value as Value<SourceKind>, via);
      }
    }

    yield* reach(this.local.of(node), 0, { node });
    for (const { link, steps, via, entry } of queue) {
      if (count > MAX_VALUES) return yield { ...unknownAt(node), via };
      // A function that was entered by a call gets its parameters from that call alone.
      const caller =
        link.kind === 'parameter' && link.node.closest(FUNCTION_TYPES) === entry?.definition ? entry : undefined;
      const isTooFar = steps >= maxSteps || (link.kind === 'parameter' && !followsCallers);
      const supplies = isTooFar
        ? unknownSupplyAt(link.node)
        : caller
          ? this.passedBy(caller.call)(link.node)
          : this.behind(link);
      const contexts = seen.get(supplies) ?? new Set<string>();
      const context = `${entry?.call.start} ${link.text} ${link.depth} ${link.isNameOf} ${link.takes} ${link.under}`;
      if (contexts.has(context)) continue;
      seen.set(supplies, contexts.add(context));
      for (const { values, by, guess, definition } of supplies) {
        const isFollowed = !guess || (trusts?.(by, guess) ?? true);
        const heads = isFollowed ? values() : [unknownAt(by)];
        sifted += heads.length;
        if (sifted > MAX_SIFTED) return yield { ...unknownAt(node), via };
        const reached = heads.flatMap((head) => through(link, head));
        const next = definition ? { definition, call: by, outer: entry } : caller?.outer;
        yield* reach(reached, steps + 1, { node: by, via: { node: link.node, via } }, next);
      }
    }
  }

  private behind({ kind, node }: Value<LinkKind>): Supply[] {
    if (kind === 'parameter') return this.passedTo(node);
    if (kind === 'result') return this.resultsOf(node);
    if (kind === 'constant') return this.definedFor(node);
    const property = this.members.placesOf(node);
    return (property && this.storedIn(property)) ?? unknownSupplyAt(node);
  }

  private readonly passedTo = memoize((parameter: Node): Supply[] => {
    const definition = parameter.closest(FUNCTION_TYPES);
    if (!definition || isGivenAsAutoloader(definition)) return [];
    const { calls, isUntraced } = this.members.callersOf(definition);
    const supplies = calls.map(({ call, isGuess }): Supply => ({
      values: lazy(() => argumentsFor(parameter, call).flatMap(this.local.of)),
      by: call,
      guess: isGuess ? definition : undefined,
    }));
    const others = [
      ...(isUntraced ? [unknownAt(parameter)] : []),
      ...(hasModifier(definition, 'private') ? [] : [valueAt(parameter, 'outside' as const)]),
      ...defaultOf(parameter).flatMap(this.local.of),
    ];
    return [{ values: () => others, by: parameter }, ...supplies];
  });

  private readonly passedBy = memoize((call: Node) =>
    memoize((parameter: Node): Supply[] => {
      const given = [...argumentsFor(parameter, call), ...defaultOf(parameter)];
      return [{ values: lazy(() => given.flatMap(this.local.of)), by: call }];
    }),
  );

  private readonly resultsOf = memoize((call: Node): Supply[] => {
    const { definitions, isGuess, isComplete } = this.members.targetsOf(call);
    const supplies = definitions
      .filter((each) => each.field('body') ?? this.local.ofType(each.field('return_type')))
      .map((each) => ({
        values: () => this.returnedBy(each),
        by: call,
        guess: isGuess ? each : undefined,
        definition: each,
      }));
    // An object of unknown class may have a method of that name that the program does not show.
    if (isGuess || supplies.length === 0) return [...unknownSupplyAt(call), ...supplies];
    const isBound = isComplete || definitions.every((definition) => this.local.ofType(definition.field('return_type')));
    return isBound ? supplies : [supplyOf(valueAt(call, 'outside')), ...supplies];
  });

  private readonly returnedBy = memoize((definition: Node): Value[] => {
    const typed = this.local.ofType(definition.field('return_type'));
    if (typed) return typed;
    const isGenerator = definition.descendants('yield_expression', FUNCTION_TYPES).length > 0;
    return isGenerator ? [unknownAt(definition)] : returnedBy(definition).flatMap(this.local.of);
  });

  private readonly definedFor = memoize((constant: Node): Supply[] => {
    const supplies = this.members.definitionsOf(constant).map((by) => ({ values: () => this.local.of(by), by }));
    if (supplies.length === 0) return unknownSupplyAt(constant);
    const [scope] = constant.children;
    const mayBeOverridden = scope !== undefined && (wordOf(scope) ?? 'static') === 'static';
    return mayBeOverridden ? [supplyOf(valueAt(constant, 'outside')), ...supplies] : supplies;
  });

  private readonly storedIn = memoize((property: PropertyPlaces): Supply[] | undefined => {
    const { declarations, isPrivate, isUntraced } = property;
    const typed = declarations.map((each) =>
      this.local.ofType((each.type === 'property_element' ? each.parent : each)?.field('type')),
    );
    const [declaration] = declarations;
    if (declaration && !typed.includes(undefined))
      return [{ values: () => typed.flatMap((values) => values ?? []), by: declaration }];
    const places = [...declarations, ...property.writes()];
    const [node] = places;
    if (!node) return undefined;
    const supplies = places.map((by) => ({ values: lazy(() => this.givenAt(by)), by }));
    if (isUntraced) return [...unknownSupplyAt(node), ...supplies];
    return isPrivate ? supplies : [supplyOf(valueAt(node, 'outside')), ...supplies];
  });

  private givenAt(place: Node): Value[] {
    if (place.type === 'property_promotion_parameter') return this.local.ofParameter(place);
    if (place.type === 'property_element') return place.children.slice(1).flatMap(this.local.of);
    const write = writeAt(place);
    return write ? this.local.storedBy(write, place) : [unknownAt(place)];
  }
}

function argumentsFor(parameter: Node, call: Node): Node[] {
  const index = parameter.parent?.children.indexOf(parameter) ?? 0;
  const end = parameter.type === 'variadic_parameter' ? undefined : index + 1;
  return passesInOrder(call) ? argumentsOf(call).slice(index, end) : argumentsOf(call);
}

function defaultOf(parameter: Node): Node[] {
  return parameter.children.filter(({ role }) => role === 'default_value');
}

function supplyOf(value: Value): Supply {
  return { values: () => [value], by: value.node };
}

function unknownSupplyAt(node: Node): Supply[] {
  return [supplyOf(unknownAt(node))];
}

/** What a link makes of a value behind it. */
function through({ depth, takes, under, isNameOf, text, isBuilt = false }: Value, head: Value): Value[] {
  const [items, change] = takes === undefined ? [[head], depth] : [itemOf(head, takes), depth + 1];
  const values = items.map((item) => deepened(item, change, under));
  return values.map((value) => followedBy(isNameOf ? asName(value) : value, text, isBuilt));
}
