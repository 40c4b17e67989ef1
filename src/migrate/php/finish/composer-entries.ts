import { findNodeAtLocation, type Node } from 'jsonc-parser';
import { replace } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { Forwarder } from '../../../php/forwarders.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { type ComposerManifest, type PrefixRule, readManifests } from '../../../project/composer.js';
import { editJson, removalOf } from '../../../project/json-file.js';
import type { Codebase } from '../codebase.js';
import { psr4PathOf } from '../move/psr4.js';
import { unshipShims } from '../shipping.js';

const SECTIONS = ['autoload', 'autoload-dev'] as const;

/** Takes the shims out of composer.json, and out of the rules for commits and releases. The rules for the new names stay. */
export function removeShimEntries(tree: Tree): void {
  for (const { file } of readManifests(tree)) {
    for (const section of SECTIONS) {
      replaceItem(tree, file, [section, 'files'], LEGACY_AUTOLOAD);
      replaceItem(tree, file, [section, 'exclude-from-classmap'], LEGACY_FOLDER);
    }
  }
  unshipShims(tree);
}

/**
 * Drops each PSR-0 rule that only old names needed. It would lead an old name to the file of the new one,
 * so that even `class_exists()` declares the class a second time.
 */
export function removeOldRules(codebase: Codebase): void {
  for (const manifest of readManifests(codebase.tree)) removeOldRulesFrom(manifest, codebase);
}

function removeOldRulesFrom(manifest: ComposerManifest, { tree, own, classes, files, legacy }: Codebase): void {
  const { autoload } = manifest;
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
      editJson(tree, manifest.file, (_, root) => {
        const property = findNodeAtLocation(root, [section, 'psr-0', prefix])?.parent;
        return property && removalOf(property);
      });
    }
  }
}

/** Composer fails on an entry whose file is gone. */
export function repointEntries(tree: Tree, forwarders: readonly Forwarder[]): void {
  for (const { file } of readManifests(tree)) {
    const text = tree.readText(file)?.replaceAll('\\/', '/') ?? '';
    for (const { path, target } of forwarders.filter((forwarder) => text.includes(forwarder.path)))
      for (const section of SECTIONS)
        for (const key of ['files', 'classmap']) replaceItem(tree, file, [section, key], path, target);
  }
}

function replaceItem(tree: Tree, file: string, keys: string[], path: string, replacement?: string): void {
  const pathOf = ({ value }: Node): string => String(value).replace(/^\.?\/|\/$/g, '');
  editJson(tree, file, (_, root) => {
    const items = findNodeAtLocation(root, keys)?.children ?? [];
    const [item, twin] = [path, replacement].map((wanted) => items.find((each) => pathOf(each) === wanted));
    if (!item) return undefined;
    if (replacement === undefined || twin) return removalOf(item);
    return replace({ start: item.offset, end: item.offset + item.length }, JSON.stringify(replacement));
  });
}
