import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { applyEdits, replace, type TextEdit } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../php/legacy-map.js';
import { COMPOSER_FILE } from '../../project/composer.js';
import { decodeText } from '../../project/text.js';
import type { Forwarder } from './forwarders.js';

const SECTIONS = ['autoload', 'autoload-dev'];

/** Takes the shims out of composer.json. The rules for the new names stay, and so do the old ones. */
export function removeShimEntries(tree: Tree): void {
  for (const section of SECTIONS) {
    replaceItem(tree, [section, 'files'], LEGACY_AUTOLOAD, undefined);
    replaceItem(tree, [section, 'exclude-from-classmap'], LEGACY_FOLDER, undefined);
  }
}

/** Composer fails on an entry whose file is gone. */
export function repointEntries(tree: Tree, forwarders: readonly Forwarder[]): void {
  const text = tree.readText(COMPOSER_FILE)?.replaceAll('\\/', '/') ?? '';
  for (const { path, target } of forwarders.filter((forwarder) => text.includes(forwarder.path)))
    for (const section of SECTIONS)
      for (const key of ['files', 'classmap']) replaceItem(tree, [section, key], path, target);
}

function replaceItem(tree: Tree, keys: string[], path: string, replacement: string | undefined): void {
  const bytes = tree.read(COMPOSER_FILE);
  if (!bytes) return;
  const { text, encode } = decodeText(COMPOSER_FILE, bytes);
  const root = parseTree(text, [], { allowTrailingComma: true });
  const items = (root && findNodeAtLocation(root, keys)?.children) ?? [];
  const itemFor = (wanted: string | undefined): Node | undefined =>
    items.find(({ value }) => String(value).replace(/^\.?\/|\/$/g, '') === wanted);
  const item = itemFor(path);
  if (!item) return;
  const edit =
    replacement === undefined || itemFor(replacement)
      ? removalOf(item)
      : replace({ start: item.offset, end: endOf(item) }, JSON.stringify(replacement));
  tree.write(COMPOSER_FILE, encode(applyEdits(text, [edit])));
}

/** With its comma, and with any list or object that it leaves empty. */
function removalOf(node: Node): TextEdit {
  const container = node.parent ?? node;
  const siblings = container.children ?? [];
  const [before, after] = [siblings[siblings.indexOf(node) - 1], siblings[siblings.indexOf(node) + 1]];
  if (after) return replace({ start: node.offset, end: after.offset }, '');
  if (before) return replace({ start: endOf(before), end: endOf(node) }, '');
  return container.parent
    ? removalOf(container.parent)
    : replace({ start: container.offset, end: endOf(container) }, '{}');
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}
