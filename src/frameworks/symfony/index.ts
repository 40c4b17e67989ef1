import { fileOf } from '../../php/facts/php-file.js';
import type { Framework } from '../framework.js';
import { noteNewName } from '../sightings.js';
import { ownCalls, usesNamespace } from '../usage.js';
import { reviewDispatches } from './dispatches.js';
import { reviewTypedListeners } from './typed-listeners.js';

const PACKAGE = /^Symfony\\(Component|Contracts)\\EventDispatcher\b/i;

/** Symfony's EventDispatcher names an event after its class, unless it is given a name. Each event keeps its name. */
export const symfony: Framework = {
  explains:
    /^Symfony\\(Component|Contracts)\\EventDispatcher\\((Immutable)?EventDispatcher(Interface)?|(Generic)?Event|EventSubscriberInterface|Debug\\\w+)::/i,
  *review(review) {
    const { program } = review;
    const isUsed = usesNamespace(program, PACKAGE);
    if (!isUsed && !program.classes.has('Symfony\\Component\\EventDispatcher\\EventDispatcher')) return;
    yield* reviewDispatches(review, isUsed);
    yield* reviewTypedListeners(review);
    const message = 'This will describe listeners by their new class names.';
    for (const call of ownCalls(program, 'getCalledListeners', 'getNotCalledListeners'))
      for (const subject of review.subjects) yield noteNewName(subject, fileOf(call), call.start, message);
  },
};
