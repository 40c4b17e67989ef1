import { spansIn } from '../../../changes/text-edits.js';
import { memoize } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { propertiesOf } from '../../facts/declarations.js';
import { docblockOf, hasModifier } from '../../syntax/nodes.js';
import type { DeclaredClass } from '../classes.js';
import type { Flow } from './flow.js';
import { writeAt } from './places.js';

/** A type in a docblock that is no reference: `@var array of Acme_Item`. */
const LIST_OF = /@var +array of (\w+)/i;

/** The classes that the properties of a class are declared, documented or seen to hold. */
export function typesHeldBy(member: DeclaredClass, flow: Flow): string[] {
  return finderOf(flow)(member);
}

const finderOf = memoize((flow: Flow) =>
  memoize(({ file, declaration }: DeclaredClass): string[] => {
    const node = file.nodeAt(declaration);
    const properties = propertiesOf(node).filter((property) => !hasModifier(property, 'static'));
    const declared = properties.flatMap((property) => {
      const { start, text } = docblockOf(property) ?? property;
      const types = spansIn({ start, end: property.end }, file.facts.references).filter(
        ({ role }) => role === 'type' || role === 'doc',
      );
      return [...types.map(({ name }) => name), ...(LIST_OF.exec(text)?.slice(1) ?? [])];
    });
    const assigned = node
      .descendants('member_access_expression')
      .flatMap((access) => (access.field('object')?.text === '$this' && writeAt(access)?.values) || [])
      .filter((value) => value.text !== '$this')
      .flatMap((value) => [...flow.sourcesOf(value, { maxSteps: 1, trusts: () => false })]);
    const types = [...declared, ...assigned.flatMap(({ kind, type }) => (kind === 'object' && type) || [])];
    return [...new Set(types)].filter((type) => !isBuiltinClass(type));
  }),
);
