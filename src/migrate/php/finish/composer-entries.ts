import { findNodeAtLocation, type Node } from 'jsonc-parser';
import { replace, type TextEdit } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { Forwarder } from '../../../php/forwarders.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { COMPOSER_FILE, type PrefixRule } from '../../../project/composer.js';
import { editJson } from '../../../project/json-file.js';
import type { Codebase } from '../codebase.js';
import { psr4PathOf } from '../move/psr4.js';

const SECTIONS = ['autoload', 'autoload-dev'] as const;

/** Takes the shims out of composer.json. The rules for the new names stay. */
export function removeShimEntries(tree: Tree): void {
  for (const section of SECTIONS) {
    replaceItem(tree, [section, 'files'], LEGACY_AUTOLOAD, undefined);
    replaceItem(tree, [section, 'exclude-from-classmap'], LEGACY_FOLDER, undefined);
  }
}

/**
 * Drops each PSR-0 rule that only old names needed. It would lead an old name to the file of the new one,
 * so that even `class_exists()` declares the class a second time.
 */
export function removeOldRules({ tree, composer, own, classes, files, legacy }: Codebase): void {
  if (!composer) return;
  const { autoload } = composer;
  const oldNames = new Set(legacy.entries.map(({ from }) => from));
  const namesIn = ({ facts }: PhpFile): string[] => [
    ...facts.classes.map(({ name }) => name),
    ...facts.aliases.map(({ alias }) => alias).filter((alias) => !oldNames.has(alias)),
  ];
  for (const section of SECTIONS) {
    const psr4 = [...autoload.autoload.psr4, ...autoload[section].psr4];
    const lacksNewRule = (file: PhpFile, prefix: string): boolean =>
      namesIn(file).some(
        (name) => name.startsWith(prefix) && !psr4.some((rule) => psr4PathOf(name, rule) === file.path),
      );
    const isNeeded = ({ prefix, folder }: PrefixRule): boolean =>
      prefix === '' ||
      !legacy.entries.some(({ from, file }) => from.startsWith(prefix) && file !== '' && file.startsWith(folder)) ||
      files.unreadable.some(({ path }) => path.startsWith(folder)) ||
      classes
        .foreign()
        .all.some(({ name, file }) => file.startsWith(folder) && foldCase(name).startsWith(foldCase(prefix))) ||
      own.some((file) => file.path.startsWith(folder) && lacksNewRule(file, prefix));
    const { psr0 } = autoload[section];
    for (const prefix of new Set(psr0.map((rule) => rule.prefix))) {
      if (psr0.some((rule) => rule.prefix === prefix && isNeeded(rule))) continue;
      editAt(tree, [section, 'psr-0', prefix], (value) => removalOf(value.parent ?? value));
    }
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
  editAt(tree, keys, ({ children: items = [] }) => {
    const itemFor = (wanted: string | undefined): Node | undefined =>
      items.find(({ value }) => String(value).replace(/^\.?\/|\/$/g, '') === wanted);
    const item = itemFor(path);
    if (!item) return undefined;
    if (replacement === undefined || itemFor(replacement)) return removalOf(item);
    return replace({ start: item.offset, end: endOf(item) }, JSON.stringify(replacement));
  });
}

function editAt(tree: Tree, keys: string[], editOf: (value: Node) => TextEdit | undefined): void {
  editJson(tree, COMPOSER_FILE, (_, root) => {
    const value = findNodeAtLocation(root, keys);
    return value && editOf(value);
  });
}

/** With its comma, and with any list or object that it leaves empty. */
function removalOf(node: Node): TextEdit {
  const container = node.parent ?? node;
  const siblings = container.children ?? [];
  const [before, after] = [siblings[siblings.indexOf(node) - 1], siblings[siblings.indexOf(node) + 1]];
  if (after) return replace({ start: node.offset, end: after.offset }, '');
  if (before) return replace({ start: endOf(before), end: endOf(node) }, '');
  if (container.parent) return removalOf(container.parent);
  return replace({ start: container.offset, end: endOf(container) }, '{}');
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}
