import { lineStartAt, spansIn } from '../../../changes/text-edits.js';
import { fileOf } from '../../facts/php-file.js';
import { CALL_TYPES } from '../../syntax/calls.js';
import { FUNCTION_TYPES, PROPERTY_ACCESS_TYPES } from '../../syntax/node-types.js';
import { docblockOf, withoutBrackets } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/tree.js';
import { assignmentsOf, parameterFor } from '../../syntax/variables.js';
import type { Members } from './members.js';

const MAX_DEPTH = 4;

/**
 * The classes that docblocks give for the value of an expression. They may be wrong, so they only choose among guesses.
 * @param definitionsOf The functions that a call is known to run.
 */
export function documentedTypesOf(expression: Node, members: Members, definitionsOf: (call: Node) => Node[]): string[] {
  const typesOf = (value: Node | undefined, depth: number): string[] => {
    const node = value && withoutBrackets(value);
    if (!node || depth > MAX_DEPTH) return [];
    if (node.is(CALL_TYPES)) return definitionsOf(node).flatMap((definition) => tagged(definition, '@return'));
    if (node.is(PROPERTY_ACCESS_TYPES))
      return (members.placesOf(node)?.declarations ?? []).flatMap(({ parent }) => tagged(parent, '@var'));
    if (node.type !== 'variable_name') return [];
    const passed = tagged(parameterFor(node)?.closest(FUNCTION_TYPES), '@param', node.text);
    const assigned = assignmentsOf(node).flatMap((assignment) => {
      const noted = tagged(assignment.parent, '@var', node.text);
      return noted.length > 0 ? noted : typesOf(assignment.field('right'), depth + 1);
    });
    return [...passed, ...assigned];
  };
  return [...new Set(typesOf(expression, 0))];
}

function tagged(declaration: Node | undefined, tag: string, variable?: string): string[] {
  const docblock = declaration && docblockOf(declaration);
  if (!docblock) return [];
  const { source, facts } = fileOf(docblock);
  const isMeant = ({ start }: { start: number }): boolean => {
    const words =
      source
        .slice(lineStartAt(source, start), docblock.end)
        .split('\n', 1)[0]
        ?.split(/[\s*]+/) ?? [];
    return words.includes(tag) && (variable === undefined || words.includes(variable));
  };
  return spansIn(docblock, facts.references)
    .filter(isMeant)
    .map(({ name }) => name);
}
