import type { Node } from '../../syntax/tree.js';
import type { Move, Onward, SinkKind } from './onward.js';
import type { Stop } from './trail.js';

/** Where a value ends up, and the way there. */
export interface Sink extends Stop {
  kind: SinkKind;
}

/** An expression that gives the value. */
export interface Carrier extends Stop, Move {
  /** How many more calls it may pass that are matched with a method by name alone. */
  guesses: number;
}

const MAX_ARRAY_DEPTH = 3;

/**
 * Follows values forwards, the nearest places first. Gives each expression that they pass, and each end.
 * What is not followed any further is an end of the kind `unknown`.
 */
export function* spread(onward: Onward, starts: readonly Carrier[], maxPlaces = Infinity): Generator<Carrier | Sink> {
  const queue = [...starts];
  const seen = new Map<Node, Set<string>>();
  for (const [index, carrier] of queue.entries()) {
    const { node, depth, isCallable, guesses } = carrier;
    const [states, state] = [seen.get(node) ?? new Set<string>(), [depth, isCallable, guesses].join()];
    if (states.has(state)) continue;
    seen.set(node, states.add(state));
    if (index > maxPlaces) return yield { kind: 'unknown', node, via: carrier.via };
    yield carrier;
    for (const next of onward.from(carrier)) {
      const left = guesses - Number(typeof next === 'object' && next.isGuess === true);
      if (typeof next === 'string') yield { kind: next, node, via: carrier.via };
      else if (left < 0 || next.depth > MAX_ARRAY_DEPTH) yield { kind: 'unknown', node, via: carrier.via };
      else queue.push({ node: next.node, depth: next.depth, isCallable: next.isCallable, guesses: left, via: carrier });
    }
  }
}
