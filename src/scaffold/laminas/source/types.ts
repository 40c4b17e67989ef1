import { indentAt, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import { docblockOf, parametersOf, spanOf } from '../../../php/syntax/nodes.js';
import type { Node } from '../../../php/syntax/tree.js';
import type { Version } from '../project/platform.js';

const NEWER_TYPES: [pattern: RegExp, since: Version][] = [
  [/^never$|&/, 801],
  [/\||^\??(mixed|static)$/, 800],
  [/^\??object$/, 702],
  [/^\?|^(void|iterable)$/, 701],
  [/^(int|float|string|bool)$/, 700],
  [/^callable$/, 504],
];

/** Moves the type declarations that a PHP version lacks into docblocks. */
export function lowerTypes(root: Node, source: string, php: Version): TextEdit[] {
  const isKnown = (type: string): boolean => php >= (NEWER_TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? 0);
  const edits: TextEdit[] = [];

  for (const property of root.descendants('property_declaration')) {
    const type = property.field('type');
    if (!type || (php >= 704 && isKnown(type.text))) continue;
    edits.push(...document(property, [`@var ${asDocType(type.text)}`], source), withoutSpace(type));
  }

  for (const owner of root.descendants([
    'method_declaration',
    'function_definition',
    'anonymous_function',
    'arrow_function',
  ])) {
    const tags: string[] = [];
    for (const parameter of parametersOf(owner)) {
      const [type, name, usual] = ['type', 'name', 'default_value'].map((field) => parameter.field(field));
      const text = type && type.text;
      if (!type || !text || !name || isKnown(text)) continue;
      // `?array $x = null` says the same without the mark.
      const keepsName = text.startsWith('?') && usual?.type === 'null' && isKnown(text.slice(1));
      edits.push(keepsName ? replace(spanOf(type), text.slice(1)) : withoutSpace(type));
      if (!keepsName) tags.push(`@param ${asDocType(text)} ${name.text}`);
    }
    const type = owner.field('return_type');
    const text = type && type.text;
    if (type && text && (php < 700 || !isKnown(text))) {
      edits.push(replace({ start: source.lastIndexOf(':', type.start), end: type.end }, ''));
      if (text !== 'void') tags.push(`@return ${asDocType(text)}`);
    }
    if (owner.field('name')) edits.push(...document(owner, tags, source));
  }
  return edits;
}

function withoutSpace(type: Node): TextEdit {
  return replace({ start: type.start, end: type.end + 1 }, '');
}

function asDocType(type: string): string {
  return type.replace(/^\?(.*)/, '$1|null');
}

/** Adds the tags that a declaration's docblock lacks. */
function document(declaration: Node, tags: readonly string[], source: string): TextEdit[] {
  const docblock = docblockOf(declaration);
  const lines = (docblock ? docblock.text.slice(3, -2).split('\n') : []).map((line) =>
    line.replace(/^\s*\*? ?/, '').trimEnd(),
  );
  const subjectOf = (line: string): string => /^@param\b.*?(\$\w+)/.exec(line)?.[1] ?? line.split(' ', 1)[0] ?? '';
  const missing = tags.filter((tag) => !lines.some((line) => subjectOf(line) === subjectOf(tag)));
  if (missing.length === 0) return [];

  const firstTag = lines.some((line) => line.startsWith('@'))
    ? lines.findIndex((line) => line.startsWith('@'))
    : lines.length;
  const summary = lines.slice(0, firstTag).join('\n').trim();
  const allTags = [...lines.slice(firstTag).filter(Boolean), ...missing].sort(
    (one, other) => Number(one.startsWith('@return')) - Number(other.startsWith('@return')),
  );
  const content = [...(summary ? [...summary.split('\n'), ''] : []), ...allTags];
  const indent = indentAt(source, declaration.start);
  const text =
    content.length === 1
      ? `/** ${content[0]} */`
      : `/**\n${content.map((line) => `${indent} * ${line}`.trimEnd()).join('\n')}\n${indent} */`;
  return [docblock ? replace(spanOf(docblock), text) : insertAt(declaration.start, `${text}\n${indent}`)];
}
