import { indentAt, insertAt, replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Node } from '../../../php/syntax/parser.js';
import { partsOf, spanOf, textOf } from '../../../php/syntax/nodes.js';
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

  for (const property of root.descendantsOfType('property_declaration')) {
    const type = property.childForFieldName('type');
    if (!type || (php >= 704 && isKnown(textOf(type, source)))) continue;
    edits.push(...document(property, [`@var ${asDocType(textOf(type, source))}`], source), withoutSpace(type));
  }

  for (const owner of root.descendantsOfType([
    'method_declaration',
    'function_definition',
    'anonymous_function',
    'arrow_function',
  ])) {
    const tags: string[] = [];
    const list = owner.childForFieldName('parameters');
    for (const parameter of partsOf(list)) {
      const [type, name, usual] = ['type', 'name', 'default_value'].map((field) => parameter.childForFieldName(field));
      const text = type && textOf(type, source);
      if (!type || !text || !name || isKnown(text)) continue;
      // `?array $x = null` says the same without the mark.
      const keepsName = text.startsWith('?') && usual?.type === 'null' && isKnown(text.slice(1));
      edits.push(keepsName ? replace(spanOf(type), text.slice(1)) : withoutSpace(type));
      if (!keepsName) tags.push(`@param ${asDocType(text)} ${textOf(name, source)}`);
    }
    const type = owner.childForFieldName('return_type');
    const text = type && textOf(type, source);
    if (type && text && (php < 700 || !isKnown(text))) {
      edits.push(replace({ start: source.lastIndexOf(':', type.startIndex), end: type.endIndex }, ''));
      if (text !== 'void') tags.push(`@return ${asDocType(text)}`);
    }
    if (owner.childForFieldName('name')) edits.push(...document(owner, tags, source));
  }
  return edits;
}

function withoutSpace(type: Node): TextEdit {
  return replace({ start: type.startIndex, end: type.endIndex + 1 }, '');
}

function asDocType(type: string): string {
  return type.replace(/^\?(.*)/, '$1|null');
}

/** Adds the tags that a declaration's docblock lacks. */
function document(declaration: Node, tags: readonly string[], source: string): TextEdit[] {
  const previous = declaration.previousNamedSibling;
  const docblock = previous?.type === 'comment' && textOf(previous, source).startsWith('/**') ? previous : undefined;
  const lines = (docblock ? textOf(docblock, source).slice(3, -2).split('\n') : []).map((line) =>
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
  const indent = indentAt(source, declaration.startIndex);
  const text =
    content.length === 1
      ? `/** ${content[0]} */`
      : `/**\n${content.map((line) => `${indent} * ${line}`.trimEnd()).join('\n')}\n${indent} */`;
  return [docblock ? replace(spanOf(docblock), text) : insertAt(declaration.startIndex, `${text}\n${indent}`)];
}
