import { indentAt, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Node } from '../../../php/syntax/parser.js';
import { partsOf, spanOf, textOf } from '../../../php/syntax/nodes.js';

/** Turns promoted constructor parameters into properties and assignments, for PHP before 8.0. */
export function lowerPromotion(root: Node, source: string): TextEdit[] {
  return root.descendantsOfType('method_declaration').flatMap((method) => {
    const list = method.childForFieldName('parameters');
    const body = method.childForFieldName('body');
    const promoted = partsOf(list).filter(({ type }) => type === 'property_promotion_parameter');
    if (!list || !body || promoted.length === 0) return [];

    const indent = indentAt(source, method.startIndex);
    const part = (parameter: Node, field: string): string => {
      const node = parameter.childForFieldName(field);
      return node ? textOf(node, source) : '';
    };
    const withoutModifiers = (parameter: Node): string =>
      textOf(parameter, source).replace(/^((public|protected|private|readonly)\s+)+/, '');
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
    const docblock = method.previousNamedSibling?.type === 'comment' ? method.previousNamedSibling : method;
    return [
      insertAt(docblock.startIndex, `${properties.join(`\n\n${indent}`)}\n\n${indent}`),
      ...promoted.map((parameter) => replace(spanOf(parameter), withoutModifiers(parameter))),
      insertAt(body.startIndex + 1, assignments.join('')),
    ];
  });
}
