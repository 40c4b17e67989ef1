import fs from 'node:fs';
import path from 'node:path';
import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import { groupBy } from '../../collections.js';
import { someOf } from '../../counting.js';
import { foldCase } from '../../php/names.js';
import { MAX_FILE_BYTES } from '../../php/php-files.js';
import type { Codebase } from './codebase.js';

export const CONFIG_FILE = /\.(ini|xml|ya?ml|json|neon|conf)(\.dist)?$/i;
/** Manuals, package manifests, our settings and tools' baselines name classes, but nothing loads a class by them. */
const ONLY_DESCRIBES =
  /(^|\/)((docs?|documentation)\/|(composer|package(-lock)?|installed|modwright|[\w.-]*baseline)\.\w+$)/i;

/** What `--write-map` saves. */
const NAME_MAP = /^[^{]{0,3}\{\s*"version":\s*\d+,\s*"(classes|prefixes)":\s*\{/;

export interface NameInConfig {
  file: string;
  line: number;
  /** As written. */
  name: string;
}

/** Each place where a configuration file spells out one of these class names, given in lower case. */
export function namesInConfig({ tree, listing, isDisregarded }: Codebase, names: ReadonlySet<string>): NameInConfig[] {
  if (names.size === 0) return [];
  const files = listing.own.filter(
    (file) => CONFIG_FILE.test(file) && !ONLY_DESCRIBES.test(file) && !isDisregarded(file),
  );
  return files.flatMap((file) => {
    if (fs.statSync(path.join(tree.root, file)).size > MAX_FILE_BYTES) return [];
    // Without its zero bytes, UTF-16 reads like any other encoding here.
    const text = (tree.readText(file, 'latin1') ?? '').replaceAll('\0', '');
    if (NAME_MAP.test(text)) return [];
    // A main class has one word for a name, which also stands in paths and sentences.
    return [...text.matchAll(/\b[a-zA-Z][a-zA-Z\d]*_\w+|(?<![\w/.-]|\w\\|\w )[A-Z][a-zA-Z\d]*(?![\w\\/.-]| \w)/g)]
      .filter(([name]) => names.has(foldCase(name)))
      .map(({ 0: name, index }) => ({ file, line: lineAt(text, index), name }));
  });
}

/** One finding for each file. */
export function configFindings(found: readonly NameInConfig[]): Finding[] {
  return [...groupBy(found, ({ file }) => file)].map(([file, places]) => {
    const names = new Set(places.map(({ name }) => name));
    const message = `Names ${someOf([...names], 5)}. Old names keep working while the shims are there.`;
    return { code: 'name-in-config', file, line: places[0].line, message };
  });
}
