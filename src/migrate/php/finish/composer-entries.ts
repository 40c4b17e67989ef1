import { findNodeAtLocation, type Node } from 'jsonc-parser';
import { replace } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import type { Forwarder } from '../../../php/forwarders.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { type ComposerManifest, type PrefixRule, readManifests } from '../../../project/composer.js';
import { editJson, removalOf } from '../../../project/json-file.js';
import { type Codebase, forwardersIn } from '../codebase.js';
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

function removeOldRulesFrom(manifest: ComposerManifest, codebase: Codebase): void {
  const { tree, own, classes, files, legacy } = codebase;
  const { autoload } = manifest;
  const oldNames = new Set(legacy.entries.map(({ from }) => from));
  const oldPaths = [...legacy.entries.map(({ from, file }) => ({ from, path: file })), ...forwardersIn(codebase)];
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
      !oldPaths.some(({ from, path }) => from.startsWith(prefix) && path !== '' && path.startsWith(folder)) ||
      files.unreadable.some(({ path }) => path.startsWith(folder)) ||
      classes
        .foreign()
        .all.some(({ name, file }) => file.startsWith(folder) && foldCase(name).startsWith(foldCase(prefix))) ||
      own.some((file) => file.path.startsWith(folder) && lacksNewRule(file, prefix));
    const { psr0 } = autoload[section];
    for (const prefix of new Set(psr0.map((rule) => rule.prefix))) {
      if (psr0.some((rule) => rule.prefix === prefix && isNeeded(rule))) continue;
      removeProperty(tree, manifest.file, [section, 'psr-0', prefix]);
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

/** Composer fails on a class map whose folder is gone, and a rule for one misleads. */
export function removeEmptyPlaces({ listing }: Codebase, tree: Tree): void {
  const deleted = new Set(tree.changes().flatMap(({ file }) => (tree.exists(file) ? [] : file)));
  const left = [...listing.own, ...listing.foreign, ...tree.changes().map(({ file }) => file)].filter(
    (file) => !deleted.has(file),
  );
  const isIn =
    (place: string) =>
    (file: string): boolean =>
      file.startsWith(place.replace(/\/?$/, '/'));
  const isEmptied = (place: string): boolean => [...deleted].some(isIn(place)) && !left.some(isIn(place));
  for (const { file, autoload } of readManifests(tree)) {
    for (const section of SECTIONS) {
      const { classmap, psr0 } = autoload[section];
      for (const place of classmap.filter(isEmptied)) replaceItem(tree, file, [section, 'classmap'], place);
      for (const { prefix, folder } of psr0.filter((rule) => isEmptied(rule.folder))) {
        const keys = [section, 'psr-0', prefix];
        if (psr0.filter((rule) => rule.prefix === prefix).length > 1)
          replaceItem(tree, file, keys, folder.slice(0, -1));
        else removeProperty(tree, file, keys);
      }
    }
  }
}

function removeProperty(tree: Tree, file: string, keys: string[]): void {
  editJson(tree, file, (_, root) => {
    const property = findNodeAtLocation(root, keys)?.parent;
    return property && removalOf(property);
  });
}

export function dropFromClassMaps(tree: Tree, path: string): void {
  for (const { file } of readManifests(tree)) replaceItem(tree, file, ['autoload', 'classmap'], path);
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
