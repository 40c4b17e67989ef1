import path from 'node:path';
import type { Tree } from '../changes/tree.js';
import { isJsonObject, type JsonObject, readJsonObject } from './json-file.js';

export const COMPOSER_FILE = 'composer.json';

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
  json: JsonObject;
  vendorFolder: string;
  /** The constraint in `require.php`. */
  phpConstraint?: string;
  autoload: Record<AutoloadSection, AutoloadRules>;
}

export function readComposer(tree: Tree): ComposerManifest | undefined {
  const json = readJsonObject(tree, COMPOSER_FILE);
  if (!json) return undefined;
  const [vendorFolder = 'vendor'] = strings(objectAt(json, 'config')['vendor-dir']);
  return {
    json,
    vendorFolder: normalizePath(vendorFolder),
    phpConstraint: strings(objectAt(json, 'require').php)[0],
    autoload: {
      autoload: autoloadRulesOf(objectAt(json, 'autoload')),
      'autoload-dev': autoloadRulesOf(objectAt(json, 'autoload-dev')),
    },
  };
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

function objectAt(parent: JsonObject, key: string): JsonObject {
  const value = parent[key];
  return isJsonObject(value) ? value : {};
}

function strings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
