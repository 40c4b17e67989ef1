import type { Node } from '../../syntax/tree.js';
import type { Move, SinkKind } from './onward.js';
import type { Stop } from './trail.js';

/** Where a value ends up, and the way there. */
export interface Sink<Kind = SinkKind> extends Stop {
  kind: Kind | 'unknown';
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
export function* spread<Kind extends string>(
  steps: { from: (move: Move) => Iterable<Move | Kind> },
  starts: readonly Carrier[],
  maxPlaces = Infinity,
): Generator<Carrier | Sink<Kind>> {
  const queue = [...starts];
  const seen = new Map<Node, Set<string>>();
  for (const [index, carrier] of queue.entries()) {
    const { node, depth, isCallable, guesses, form, via } = carrier;
    const [states, state] = [seen.get(node) ?? new Set<string>(), [depth, isCallable, guesses, form].join()];
    if (states.has(state)) continue;
    seen.set(node, states.add(state));
    if (index > maxPlaces) return yield { kind: 'unknown', node, via };
    yield carrier;
    for (const next of steps.from(carrier)) {
      const left = guesses - Number(typeof next === 'object' && next.isGuess === true);
      if (typeof next === 'string') yield { kind: next, node, via };
      else if (left < 0 || next.depth > MAX_ARRAY_DEPTH) yield { kind: 'unknown', node, via };
      else
        queue.push({
          node: next.node,
          depth: next.depth,
          isCallable: next.isCallable,
          form: next.form,
          guesses: left,
          via: carrier,
        });
    }
  }
}
