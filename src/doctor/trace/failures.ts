import { NAME_TYPES } from '../../php/syntax/node-types.js';
import type { Node } from '../../php/syntax/tree.js';
import type { Loaded } from './loaded.js';
import type { Reach } from './moments.js';

/** A place in a run: the includes, calls and autoloaded names that lead there from the script, then the place. */
export type Stack = readonly Node[];

/** A class, a function or the constant in an include's path, which does not exist when a run needs it. */
export interface Failure {
  kind: 'class' | 'function' | 'constant';
  name: string;
  node: Node;
  stack: Stack;
  reach: Reach;
  /** The files that declare it. */
  homes: readonly string[];
  hadAutoloader: boolean;
  /** Where the run gets it after all, or an autoloader for it. */
  arrival?: { stack: Stack; isAutoloader: boolean };
}

/** What one run lacks, in order. */
export class Failures {
  readonly all: Failure[] = [];

  /** @param stack Where the run is at any time. */
  constructor(
    private readonly loaded: Loaded,
    private readonly stack: Stack,
  ) {}

  /** Unless code that was not followed may have brought the name. */
  add(kind: Failure['kind'], name: string, node: Node, reach: Reach, homes: string[]): void {
    const { loaded, all } = this;
    const isKnown = all.some((other) => other.name === name && other.reach >= reach);
    if (loaded.isOpen || isKnown || loaded.mayHaveBrought(homes)) return;
    all.push({ kind, name, node, stack: [...this.stack], reach, homes, hadAutoloader: loaded.hasAutoloader });
  }

  /** Notes, for the failures so far, that what they lacked comes here. */
  arrive(isAutoloader: boolean, brings: (failure: Failure) => boolean): void {
    for (const failure of this.all.filter(({ arrival }) => !arrival)) {
      // What only comes along with another class is no matter of order.
      const isByAutoloading = this.stack.some((node, level) => node !== failure.stack[level] && node.is(NAME_TYPES));
      if (!isByAutoloading && brings(failure)) failure.arrival = { stack: [...this.stack], isAutoloader };
    }
  }
}
