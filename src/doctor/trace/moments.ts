import { contains, spansIn } from '../../changes/text-edits.js';
import { memoize } from '../../collections.js';
import { fileOf } from '../../php/facts/php-file.js';
import { autoloads } from '../../php/facts/references.js';
import { mayStop } from '../../php/program/loading/scripts.js';
import { CALL_TYPES, calleeOf } from '../../php/syntax/calls.js';
import { topLevelOf } from '../../php/syntax/namespaces.js';
import { CLASS_TYPES, CLOSURE_TYPES, FUNCTION_TYPES, INCLUDE_TYPES } from '../../php/syntax/node-types.js';
import type { Node } from '../../php/syntax/tree.js';

/** How surely a run gets to a place. `DOUBTFUL`: behind a test of what is installed, or through a guessed call. */
export type Reach = typeof DOUBTFUL | typeof POSSIBLE | typeof SURE;
export const DOUBTFUL = 0;
export const POSSIBLE = 1;
export const SURE = 2;

/** A class's name, a call, an include, a declaration or a closure. */
export interface Moment {
  node: Node;
  reach: Reach;
}

const ACTING_TYPES = [...CALL_TYPES, ...INCLUDE_TYPES, ...CLASS_TYPES, ...CLOSURE_TYPES];
/** PHP evaluates these later than the code around them, or never. */
const DEFERRED_TYPES = [...FUNCTION_TYPES, 'const_element', 'property_element', 'enum_case', 'attribute'];
const BRANCHING =
  /^((if|switch|while|for|foreach)_statement|else_if_clause|catch_clause|(conditional|match)_expression)$/;
const SHORT_CIRCUITS = ['&&', '||', 'and', 'or', '??'];
const TESTS_PLATFORM = /^((class|interface|trait|enum|function|method)_exists|extension_loaded|version_compare)$/;

export function lesserOf(one: Reach, other: Reach): Reach {
  return one < other ? one : other;
}

/** What happens in a file's top level or in a function, in the order in which PHP gets there. */
export const momentsIn = memoize((scope: Node): Moment[] => {
  const file = fileOf(scope);
  const names = spansIn(scope, file.facts.references)
    .filter(autoloads)
    .map((reference) => file.nodeAt(reference))
    .filter((name) => (name.closest(DEFERRED_TYPES) ?? file.root) === scope);
  const statements = scope === file.root ? topLevelOf(scope) : (scope.field('body')?.children ?? []);
  const firstStop = statements.find((node) => node.type !== 'namespace_definition' && mayStop(node))?.end ?? Infinity;
  return [...names, ...scope.descendants(ACTING_TYPES, [...FUNCTION_TYPES, 'declaration_list'])]
    .sort((one, other) => one.end - other.end || other.index - one.index)
    .map((node) => ({ node, reach: lesserOf(reachIn(scope, node), node.start < firstStop ? SURE : POSSIBLE) }));
});

function reachIn(scope: Node, node: Node): Reach {
  let reach: Reach = SURE;
  for (let above = node.parent; above && above !== scope; above = above.parent) {
    if (!BRANCHING.test(above.type) && !SHORT_CIRCUITS.includes(above.operator ?? '')) continue;
    const condition = above.field('condition') ?? above.field('left');
    if (condition && contains(condition, node)) continue;
    if (condition && testsPlatform(condition)) return DOUBTFUL;
    reach = POSSIBLE;
  }
  return reach;
}

const testsPlatform = memoize((condition: Node): boolean =>
  [condition, ...condition.descendants(['function_call_expression', 'name'])].some((part) =>
    part.type === 'name' ? /^PHP_\w*VERSION/.test(part.text) : TESTS_PLATFORM.test(calleeOf(part) ?? ''),
  ),
);
