import { applyEdits, indentAt, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { quotePhp } from '../../../php/names.js';
import type { Node, PhpParser } from '../../../php/syntax/parser.js';
import { operatorOf, partsOf, spanOf, textOf } from '../../../php/syntax/nodes.js';
import { MODERN_PHP, type Version } from '../project/platform.js';
import { lowerPromotion } from './promotion.js';
import { lowerTypes } from './types.js';

export interface Dialect {
  php: Version;
  longArrays: boolean;
}

type Lowering = (root: Node, source: string, php: Version) => TextEdit[];

/**
 * Rewrites PHP 8.1 for an older version, so that one set of templates serves all of them.
 * It knows the syntax that the built-in templates use, not the whole language.
 */
export function downgrade(parser: PhpParser, modern: string, { php, longArrays }: Dialect): string {
  const passes: [isNeeded: boolean, lowering: Lowering][] = [
    [php < 800, lowerPromotion],
    [php < 704, lowerArrowFunctions],
    [php < MODERN_PHP, (root, source) => [...lowerTypes(root, source, php), ...lowerModifiers(root, source, php)]],
    [php < 800, lowerTrailingCommas],
    [php < 700, lowerCoalescing],
    [php < 700, lowerTags],
    [php < 505, lowerClassNames],
    [longArrays, lowerShortArrays],
  ];
  return passes.reduce(
    (source, [isNeeded, lowering]) =>
      isNeeded
        ? applyEdits(
            source,
            parser.read(source, (root) => lowering(root, source, php)),
          )
        : source,
    modern,
  );
}

const lowerModifiers: Lowering = (root, _source, php) => {
  const constants = php < 701 ? root.descendantsOfType('const_declaration').flatMap(partsOf) : [];
  return [
    ...root.descendantsOfType('readonly_modifier'),
    ...constants.filter(({ type }) => type === 'visibility_modifier'),
  ].map((node) => replace({ start: node.startIndex, end: node.endIndex + 1 }, ''));
};

const lowerArrowFunctions: Lowering = (root, source) =>
  root.descendantsOfType('arrow_function').flatMap((arrow) => {
    const [list, body] = ['parameters', 'body'].map((field) => arrow.childForFieldName(field));
    const keyword = arrow.children.find(({ type }) => type === 'fn');
    if (!list || !body || !keyword) return [];
    const variablesIn = (node: Node): string[] =>
      node.descendantsOfType('variable_name').map((variable) => textOf(variable, source));
    const own = ['$this', ...variablesIn(list)];
    const captured = new Set(variablesIn(body).filter((variable) => !own.includes(variable)));
    const indent = indentAt(source, arrow.startIndex);
    return [
      replace(spanOf(keyword), 'function'),
      insertAt(list.endIndex, captured.size > 0 ? ` use (${[...captured].join(', ')})` : ''),
      replace({ start: source.lastIndexOf('=>', body.startIndex), end: body.startIndex }, `{\n${indent}    return `),
      insertAt(body.endIndex, `;\n${indent}}`),
    ];
  });

const lowerTrailingCommas: Lowering = (root, _source, php) =>
  root.descendantsOfType(php < 703 ? ['formal_parameters', 'arguments'] : ['formal_parameters']).flatMap((list) => {
    const comma = list.lastChild?.previousSibling;
    return comma?.type === ',' ? replace(spanOf(comma), '') : [];
  });

const lowerCoalescing: Lowering = (root, source) =>
  root.descendantsOfType('binary_expression').flatMap((node) => {
    const [left, operator] = ['left', 'operator'].map((field) => node.childForFieldName(field));
    if (operatorOf(node) !== '??' || !left || !operator) return [];
    const brackets = /^(binary|conditional)_expression$/.test(node.parent?.type ?? '');
    return [
      insertAt(node.startIndex, `${brackets ? '(' : ''}isset(${textOf(left, source)}) ? `),
      replace(spanOf(operator), ':'),
      insertAt(node.endIndex, brackets ? ')' : ''),
    ];
  });

const lowerTags: Lowering = (root, source, php) => [
  ...root
    .descendantsOfType('declare_statement')
    .filter((node) => textOf(node, source).includes('strict_types'))
    .map(({ startIndex, endIndex }) =>
      replace({ start: startIndex, end: endIndex + source.slice(endIndex).search(/\S|$/) }, ''),
    ),
  ...(php < 504 ? root.descendantsOfType('php_tag') : [])
    .filter((tag) => textOf(tag, source) === '<?=')
    .map((tag) => replace(spanOf(tag), '<?php echo')),
  ...(php < 504 ? root.descendantsOfType('anonymous_function') : [])
    .filter((closure) => textOf(closure, source).startsWith('static '))
    .map(({ startIndex }) => replace({ start: startIndex, end: startIndex + 'static '.length }, '')),
];

/** Templates write class names in full, so each is its own value. */
const lowerClassNames: Lowering = (root, source) =>
  root.descendantsOfType('class_constant_access_expression').flatMap((node) => {
    const name = /^\\(.+)::class$/.exec(textOf(node, source))?.[1];
    return name === undefined ? [] : replace(spanOf(node), quotePhp(name));
  });

const lowerShortArrays: Lowering = (root, source) =>
  root
    .descendantsOfType('array_creation_expression')
    .filter(({ startIndex }) => source[startIndex] === '[')
    .flatMap(({ startIndex, endIndex }) => [
      replace({ start: startIndex, end: startIndex + 1 }, 'array('),
      replace({ start: endIndex - 1, end: endIndex }, ')'),
    ]);
