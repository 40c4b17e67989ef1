import fs from 'node:fs';
import path from 'node:path';
import type { Tree } from '../changes/tree.js';
import { attempt } from '../errors.js';
import { composerFileOf, vendorFolderOf } from './composer-places.js';
import { type JsonObject, objectAt, readJsonObject, strings } from './json-file.js';

export { COMPOSER_FILE } from './composer-places.js';

export type AutoloadSection = 'autoload' | 'autoload-dev';

/** One folder of a PSR-0 or PSR-4 prefix. */
export interface PrefixRule {
  prefix: string;
  /** Relative to the root, with a final slash; empty for the root itself. */
  folder: string;
}

export interface AutoloadRules {
  psr4: PrefixRule[];
  psr0: PrefixRule[];
  classmap: string[];
  files: string[];
  excludeFromClassmap: string[];
}

export interface ComposerManifest {
  /** `composer.json`, unless the variable COMPOSER names another. */
  file: string;
  json: JsonObject;
  /** Relative to the root. It may lie outside. */
  vendorFolder: string;
  /** The constraint in `require.php`. */
  phpConstraint?: string;
  autoload: Record<AutoloadSection, AutoloadRules>;
}

export function readComposer(tree: Tree, file = composerFileOf(tree)): ComposerManifest | undefined {
  const json = readJsonObject(tree, file);
  if (!json) return undefined;
  return {
    file,
    json,
    vendorFolder: vendorFolderOf(tree.root, json),
    phpConstraint: strings(objectAt(json, 'require').php)[0],
    autoload: {
      autoload: autoloadRulesOf(objectAt(json, 'autoload')),
      'autoload-dev': autoloadRulesOf(objectAt(json, 'autoload-dev')),
    },
  };
}

/** The manifest in use, then those that stand in for it elsewhere, such as `composer-php5.json`: they share a rule. */
export function readManifests(tree: Tree): ComposerManifest[] {
  const used = readComposer(tree);
  if (!used) return [];
  const placesOf = ({ autoload: { autoload: rules } }: ComposerManifest): string[] => [
    ...[...rules.psr0, ...rules.psr4].map(({ folder }) => normalizePath(folder)),
    ...rules.classmap,
    ...rules.files,
  ];
  const others = fs
    .readdirSync(tree.root, { withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name !== used.file && /^composer\b.*\.json(\.dist)?$/.test(entry.name))
    .flatMap(({ name }) => attempt(() => readComposer(tree, name)) ?? []);
  return [used, ...others.filter((other) => placesOf(other).some((place) => placesOf(used).includes(place)))];
}

export function autoloadRulesOf(section: JsonObject): AutoloadRules {
  const prefixRules = (key: string): PrefixRule[] =>
    Object.entries(objectAt(section, key)).flatMap(([prefix, folders]) =>
      strings(folders).map((folder) => ({ prefix, folder: normalizePath(folder).replace(/.$/, '$&/') })),
    );
  return {
    psr4: prefixRules('psr-4'),
    psr0: prefixRules('psr-0'),
    classmap: strings(section.classmap).map(normalizePath),
    files: strings(section.files).map(normalizePath),
    excludeFromClassmap: strings(section['exclude-from-classmap']),
  };
}

/** `./lib/` and `lib` are one path; the root is the empty string. */
function normalizePath(place: string): string {
  return path.posix.normalize(place.replaceAll('\\', '/')).replace(/\/$/, '').replace(/^\.$/, '');
}
