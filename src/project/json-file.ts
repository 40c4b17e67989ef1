import { isUtf8 } from 'node:buffer';
import { findNodeAtLocation, type Node, parse, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { applyEdits, indentAt, insertAt, lineAt, lineEndOf, replace, type TextEdit } from '../changes/text-edits.js';
import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { decodeText } from './text.js';

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Empty if the key holds anything else. */
export function objectAt(parent: JsonObject, key: string): JsonObject {
  const value = parent[key];
  return isJsonObject(value) ? value : {};
}

/** The strings of a value that may be one, or a list. */
export function strings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** Parses a file that holds one JSON object. Comments and trailing commas are let through. */
export function parseJsonObject(file: string, bytes: Buffer): JsonObject {
  const { text } = decodeText(file, bytes);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (!error && isJsonObject(value)) return value;
  const cause = error
    ? printParseErrorCode(error.error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase()
    : 'an object is expected';
  throw new ModwrightError(
    'invalid-json',
    `${file}:${lineAt(text, error?.offset ?? 0)} is not valid JSON: ${cause}.`,
    isUtf8(bytes) || bytes.includes(0)
      ? 'Correct the file, then run the command again.'
      : 'It is not saved as UTF-8, which can be the cause. Save it as UTF-8, then run the command again.',
  );
}

export function readJsonObject(tree: Tree, file: string): JsonObject | undefined {
  const bytes = tree.read(file);
  return bytes && parseJsonObject(file, bytes);
}

/** Sets one value, creating the objects above it. Every other byte stays, and what is added follows the file's layout. */
export function setJsonValue(tree: Tree, file: string, keys: readonly string[], value: unknown): void {
  editJson(tree, file, (text, root) => {
    const existing = findNodeAtLocation(root, [...keys]);
    if (existing) return replace(spanOf(existing), print(value, text, root, existing, existing.parent?.parent));

    // The deepest value that exists on the way there.
    const depth = keys.findLastIndex((_, index) => findNodeAtLocation(root, keys.slice(0, index)) !== undefined);
    const parent = findNodeAtLocation(root, keys.slice(0, depth)) ?? root;
    const nest = (from: number): unknown => keys.slice(from).reduceRight((inner, key) => ({ [key]: inner }), value);
    const last = parent.type === 'object' ? parent.children?.at(-1) : undefined;
    if (!last) return replace(spanOf(parent), print(nest(depth), text, root, parent, parent.parent?.parent));
    const property = `${JSON.stringify(keys[depth])}: ${print(nest(depth + 1), text, root, last, parent)}`;
    return insertAt(spanOf(last).end, separatorAfter(last, text) + property);
  });
}

/** Adds an item to a list, unless it is there, creating the list if need be. */
export function addJsonItem(
  tree: Tree,
  file: string,
  keys: readonly string[],
  item: string,
  place: 'first' | 'last' = 'last',
): void {
  const current = keys.reduce<unknown>(
    (at, key) => (isJsonObject(at) ? at[key] : undefined),
    readJsonObject(tree, file),
  );
  const items = [current ?? []].flat();
  if (items.includes(item)) return;
  if (!Array.isArray(current) || current.length === 0) return setJsonValue(tree, file, keys, [...items, item]);
  editJson(tree, file, (text, root) => {
    const neighbour = findNodeAtLocation(root, [...keys])?.children?.at(place === 'first' ? 0 : -1) ?? root;
    const [quoted, separator] = [JSON.stringify(item), separatorAfter(neighbour, text)];
    return place === 'first'
      ? insertAt(neighbour.offset, quoted + separator)
      : insertAt(spanOf(neighbour).end, separator + quoted);
  });
}

export function removeJsonItem(tree: Tree, file: string, keys: readonly string[], item: string): void {
  editJson(tree, file, (_, root) => {
    const node = findNodeAtLocation(root, [...keys])?.children?.find(({ value }) => value === item);
    return node && removalOf(node);
  });
}

/** With its comma, and with any list or object that it leaves empty. */
export function removalOf(node: Node): TextEdit {
  const container = node.parent ?? node;
  const siblings = container.children ?? [];
  const [before, after] = [siblings[siblings.indexOf(node) - 1], siblings[siblings.indexOf(node) + 1]];
  if (after) return replace({ start: node.offset, end: after.offset }, '');
  if (before) return replace({ start: spanOf(before).end, end: spanOf(node).end }, '');
  if (container.parent) return removalOf(container.parent);
  return replace(spanOf(container), '{}');
}

/** Makes one edit, if `editOf` gives one, and keeps the file's encoding. */
export function editJson(tree: Tree, file: string, editOf: (text: string, root: Node) => TextEdit | undefined): void {
  const bytes = tree.read(file) ?? Buffer.from('{}\n');
  parseJsonObject(file, bytes);
  const { text, encode } = decodeText(file, bytes);
  const root = parseTree(text, [], { allowTrailingComma: true });
  const edit = root && editOf(text, root);
  if (edit) tree.write(file, encode(applyEdits(text, [edit])));
}

function spanOf({ offset, length }: Node): { start: number; end: number } {
  return { start: offset, end: offset + length };
}

function isOnOneLine(node: Node, text: string): boolean {
  return !/[\r\n]/.test(text.slice(node.offset, node.offset + node.length));
}

function separatorAfter(last: Node, text: string): string {
  return last.parent && isOnOneLine(last.parent, text) ? ', ' : `,${lineEndOf(text)}${indentAt(text, last.offset)}`;
}

/** Prints a value for the line of `neighbour`: on one line if the container is on one, else indented like the file. */
function print(value: unknown, text: string, root: Node, neighbour: Node, container: Node | undefined): string {
  if (container && isOnOneLine(container, text)) {
    return JSON.stringify(value, null, 1)
      .replace(/(?<=\[)\n *|\n *(?=\])/g, '')
      .replace(/\n */g, ' ');
  }
  const step = indentAt(text, root.children?.[0]?.offset ?? 0) || '    ';
  return JSON.stringify(value, null, step).replaceAll('\n', lineEndOf(text) + indentAt(text, neighbour.offset));
}
