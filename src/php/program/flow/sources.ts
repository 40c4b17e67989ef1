import { memoize } from '../../../collections.js';
import { argumentsOf, passesInOrder } from '../../syntax/calls.js';
import { FUNCTION_TYPES, hasModifier, returnedBy } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import type { LocalValues } from './local-values.js';
import { isGivenAsAutoloader, type Members, type PropertyPlaces } from './members.js';
import { writeAt } from './places.js';
import type { Stop } from './trail.js';
import {
  asName,
  deepened,
  followedBy,
  isLink,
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
  values: Value[];
  by: Node;
  /** The method that `by` is only guessed to call. */
  guess?: Node;
}

const MAX_STEPS = 5;
/** Beyond this many, the values that may reach one place count as unknown. */
const MAX_VALUES = 1000;

/** Traces values back: joins the summaries of functions along calls, properties and constants. */
export class Sources {
  constructor(
    private readonly local: LocalValues,
    private readonly members: Members,
  ) {}

  /** The nearest first, so that a caller can stop at the first that settles its question. */
  *of(node: Node, { maxSteps = MAX_STEPS, followsCallers = true, trusts }: SourceOptions = {}): Generator<Source> {
    const queue = this.local.of(node).map((value) => ({ value, steps: 0, via: { node } as Stop }));
    const seen = new Map<Supply[], Set<string>>();
    for (const [index, { value, steps, via }] of queue.entries()) {
      if (index > MAX_VALUES) return yield { ...unknownAt(node), via };
      if (!isLink(value)) {
        yield { ...(value as Value<SourceKind>), via };
        continue;
      }
      const isTooFar = steps >= maxSteps || (value.kind === 'parameter' && !followsCallers);
      const supplies = isTooFar ? unknownSupplyAt(value.node) : this.behind(value);
      const contexts = seen.get(supplies) ?? new Set<string>();
      const context = [value.text, value.depth, value.isNameOf].join();
      if (contexts.has(context)) continue;
      seen.set(supplies, contexts.add(context));
      for (const { values, by, guess } of supplies) {
        const next = { node: by, via: { node: value.node, via } };
        const isFollowed = !guess || (trusts?.(by, guess) ?? true);
        for (const head of isFollowed ? values : [unknownAt(by)])
          queue.push({ value: through(value, head), steps: steps + 1, via: next });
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
    const index = parameter.parent?.children.indexOf(parameter) ?? 0;
    const end = parameter.type === 'variadic_parameter' ? undefined : index + 1;
    const { calls, isUntraced } = this.members.callersOf(definition);
    const supplies = calls.map(({ call, isGuess }): Supply => {
      const given = passesInOrder(call) ? argumentsOf(call).slice(index, end) : argumentsOf(call);
      return { values: given.flatMap(this.local.of), by: call, guess: isGuess ? definition : undefined };
    });
    const others = [
      ...(isUntraced ? [unknownAt(parameter)] : []),
      ...(hasModifier(definition, 'private') ? [] : [valueAt(parameter, 'outside' as const)]),
      ...parameter.children.filter(({ role }) => role === 'default_value').flatMap(this.local.of),
    ];
    return [{ values: others, by: parameter }, ...supplies];
  });

  private readonly resultsOf = memoize((call: Node): Supply[] => {
    const { definitions, isGuess, isComplete } = this.members.targetsOf(call);
    const results = definitions.map((definition) => ({ definition, values: this.returnedBy(definition) }));
    const supplies = results.flatMap(({ definition, values }): Supply | [] =>
      values ? { values, by: call, guess: isGuess ? definition : undefined } : [],
    );
    // An object of unknown class may have a method of that name that the program does not show.
    if (isGuess || supplies.length === 0) return [...unknownSupplyAt(call), ...supplies];
    const isBound = isComplete || definitions.every((definition) => this.local.ofType(definition.field('return_type')));
    return isBound ? supplies : [{ values: [valueAt(call, 'outside')], by: call }, ...supplies];
  });

  /** Absent for an abstract method without a type. */
  private readonly returnedBy = memoize((definition: Node): Value[] | undefined => {
    const typed = this.local.ofType(definition.field('return_type'));
    if (typed || !definition.field('body')) return typed;
    const isGenerator = definition.descendants('yield_expression', FUNCTION_TYPES).length > 0;
    return isGenerator ? [unknownAt(definition)] : returnedBy(definition).flatMap(this.local.of);
  });

  private readonly definedFor = memoize((constant: Node): Supply[] => {
    const supplies = this.members.definitionsOf(constant).map((by) => ({ values: this.local.of(by), by }));
    return supplies.length > 0 ? supplies : unknownSupplyAt(constant);
  });

  private readonly storedIn = memoize(({ places, isPrivate, isUntraced }: PropertyPlaces): Supply[] | undefined => {
    const [node] = places;
    if (!node) return undefined;
    const declarations = places.filter(({ type }) => !type.endsWith('access_expression'));
    const typed = declarations.map((each) =>
      this.local.ofType((each.type === 'property_element' ? each.parent : each)?.field('type')),
    );
    if (typed.length > 0 && !typed.includes(undefined))
      return [{ values: typed.flatMap((values) => values ?? []), by: node }];
    const supplies = places.flatMap((by): Supply | [] => {
      if (by.type === 'property_promotion_parameter') return { values: this.local.ofParameter(by), by };
      if (by.type === 'property_element') return { values: by.children.slice(1).flatMap(this.local.of), by };
      const write = writeAt(by);
      return write ? { values: this.local.storedBy(write, by), by } : [];
    });
    if (isUntraced || supplies.length === 0) return [...unknownSupplyAt(node), ...supplies];
    return isPrivate ? supplies : [{ values: [valueAt(node, 'outside')], by: node }, ...supplies];
  });
}

function unknownSupplyAt(node: Node): Supply[] {
  return [{ values: [unknownAt(node)], by: node }];
}

/** What a link makes of a value behind it. */
function through({ depth, isNameOf, text, isBuilt = false }: Value, head: Value): Value {
  const value = deepened(head, depth);
  return followedBy(isNameOf ? asName(value) : value, text, isBuilt);
}
