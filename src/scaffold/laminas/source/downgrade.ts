import { applyEdits, indentAt, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { quotePhp } from '../../../php/names.js';
import { spanOf } from '../../../php/syntax/nodes.js';
import { parsePhp } from '../../../php/syntax/parser.js';
import type { Node } from '../../../php/syntax/tree.js';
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
export function downgrade(modern: string, { php, longArrays }: Dialect): string {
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
    (source, [isNeeded, lowering]) => (isNeeded ? applyEdits(source, lowering(parsePhp(source), source, php)) : source),
    modern,
  );
}

const lowerModifiers: Lowering = (root, _source, php) => {
  const constants = php < 701 ? root.descendants('const_declaration').flatMap(({ children }) => children) : [];
  return [
    ...root.descendants('readonly_modifier'),
    ...constants.filter(({ type }) => type === 'visibility_modifier'),
  ].map((node) => replace({ start: node.start, end: node.end + 1 }, ''));
};

const lowerArrowFunctions: Lowering = (root, source) =>
  root.descendants('arrow_function').flatMap((arrow) => {
    const [list, body] = ['parameters', 'body'].map((field) => arrow.field(field));
    const keyword = arrow.offsetOf('fn');
    if (!list || !body || keyword === undefined) return [];
    const variablesIn = (node: Node): string[] =>
      [node, ...node.descendants('variable_name')]
        .filter(({ type }) => type === 'variable_name')
        .map(({ text }) => text);
    const own = ['$this', ...variablesIn(list)];
    const captured = new Set(variablesIn(body).filter((variable) => !own.includes(variable)));
    const indent = indentAt(source, arrow.start);
    return [
      replace({ start: keyword, end: keyword + 'fn'.length }, 'function'),
      insertAt(list.end, captured.size > 0 ? ` use (${[...captured].join(', ')})` : ''),
      replace({ start: source.lastIndexOf('=>', body.start), end: body.start }, `{\n${indent}    return `),
      insertAt(body.end, `;\n${indent}}`),
    ];
  });

const lowerTrailingCommas: Lowering = (root, _source, php) =>
  root.descendants(php < 703 ? ['formal_parameters', 'arguments'] : ['formal_parameters']).flatMap((list) => {
    const comma = list.offsetOf(',', { start: list.children.at(-1)?.end ?? list.end, end: list.end });
    return comma === undefined ? [] : replace({ start: comma, end: comma + 1 }, '');
  });

const lowerCoalescing: Lowering = (root) =>
  root.descendants('binary_expression').flatMap((node) => {
    const [left, operator] = [node.field('left'), node.operator === '??' ? node.offsetOf('??') : undefined];
    if (!left || operator === undefined) return [];
    const brackets = /^(binary|conditional)_expression$/.test(node.parent?.type ?? '');
    return [
      insertAt(node.start, `${brackets ? '(' : ''}isset(${left.text}) ? `),
      replace({ start: operator, end: operator + '??'.length }, ':'),
      insertAt(node.end, brackets ? ')' : ''),
    ];
  });

const lowerTags: Lowering = (root, source, php) => [
  ...root
    .descendants('declare_statement')
    .filter((node) => node.text.includes('strict_types'))
    .map(({ start, end }) => replace({ start: start, end: end + source.slice(end).search(/\S|$/) }, '')),
  ...(php < 504 ? root.descendants('php_tag') : [])
    .filter((tag) => tag.text === '<?=')
    .map((tag) => replace(spanOf(tag), '<?php echo')),
  ...(php < 504 ? root.descendants('anonymous_function') : [])
    .filter((closure) => closure.text.startsWith('static '))
    .map(({ start }) => replace({ start: start, end: start + 'static '.length }, '')),
];

/** Templates write class names in full, so each is its own value. */
const lowerClassNames: Lowering = (root) =>
  root.descendants('class_constant_access_expression').flatMap((node) => {
    const name = /^\\(.+)::class$/.exec(node.text)?.[1];
    return name === undefined ? [] : replace(spanOf(node), quotePhp(name));
  });

const lowerShortArrays: Lowering = (root, source) =>
  root
    .descendants('array_creation_expression')
    .filter(({ start }) => source[start] === '[')
    .flatMap(({ start, end }) => [
      replace({ start: start, end: start + 1 }, 'array('),
      replace({ start: end - 1, end: end }, ')'),
    ]);
