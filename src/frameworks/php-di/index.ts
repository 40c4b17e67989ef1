import { argumentsOf } from '../../php/syntax/calls.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Framework } from '../framework.js';
import { ownCalls, subjectsGivenBy, usesNamespace } from '../usage.js';
import { aliasesIn } from './aliases.js';
import { reviewEntries } from './entries.js';

/** PHP-DI files its entries under strings, which keep the old names, and autowires by types, which get the new ones. */
export const phpDi: Framework = {
  explains:
    /^(DI\\((Container(Builder)?|FactoryInterface|Definition\\Helper\\\w+)::\w*|autowire|create|object|factory|decorate|get|value|add)|PhpDocReader\\PhpDocReader::\w+)$/i,
  *review(review) {
    const { program } = review;
    const asksForClass = (call: Node): boolean => subjectsGivenBy(review, argumentsOf(call)[0]).known.length > 0;
    const isUsed =
      usesNamespace(program, /^DI(\\|$)/) ||
      (program.classes.has('DI\\Container') && ownCalls(program, 'get', 'make', 'set').some(asksForClass));
    if (isUsed) yield* reviewEntries(review);
  },
  spareNamesIn: aliasesIn,
};
