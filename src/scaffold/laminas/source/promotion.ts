import { indentAt, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { docblockOf, parametersOf, spanOf } from '../../../php/syntax/nodes.js';
import type { Node } from '../../../php/syntax/tree.js';

/** Turns promoted constructor parameters into properties and assignments, for PHP before 8.0. */
export function lowerPromotion(root: Node, source: string): TextEdit[] {
  return root.descendants('method_declaration').flatMap((method) => {
    const body = method.field('body');
    const promoted = parametersOf(method).filter(({ type }) => type === 'property_promotion_parameter');
    if (!body || promoted.length === 0) return [];

    const indent = indentAt(source, method.start);
    const part = (parameter: Node, field: string): string => {
      const node = parameter.field(field);
      return node ? node.text : '';
    };
    const withoutModifiers = (parameter: Node): string =>
      parameter.text.replace(/^((public|protected|private|readonly)\s+)+/, '');
    const properties = promoted.map(
      (parameter) =>
        `${['visibility', 'type', 'name']
          .map((field) => part(parameter, field))
          .filter(Boolean)
          .join(' ')};`,
    );
    const assignments = promoted
      .map((parameter) => part(parameter, 'name'))
      .map((name) => `\n${indent}    $this->${name.slice(1)} = ${name};`);
    const docblock = docblockOf(method) ?? method;
    return [
      insertAt(docblock.start, `${properties.join(`\n\n${indent}`)}\n\n${indent}`),
      ...promoted.map((parameter) => replace(spanOf(parameter), withoutModifiers(parameter))),
      insertAt(body.start + 1, assignments.join('')),
    ];
  });
}
