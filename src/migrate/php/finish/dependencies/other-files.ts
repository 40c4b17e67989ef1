import fs from 'node:fs';
import path from 'node:path';
import { lineAt } from '../../../../changes/text-edits.js';
import { attempt } from '../../../../errors.js';
import { isAmong } from '../../../../frameworks/index.js';
import { HELPER_CLASSES } from '../../../../php/facts/helper.js';
import { LEGACY_FOLDER, LEGACY_MAP, type LegacyEntry } from '../../../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../../../php/literals.js';
import { hasPhpExtension, MAX_FILE_BYTES } from '../../../../php/php-files.js';
import type { Codebase } from '../../codebase.js';
import { CONFIG_FILE, namesInConfig } from '../../config-names.js';
import { isMereListing } from '../../listings.js';
import { type Dependency, describeNames, type Search } from './dependency.js';

/** Besides configuration: templates, seed data, scripts and settings that may hand a class name to PHP. */
const OTHER_TEXT = /\.(tpl|twig|latte|mustache|sql|phpt|sh|bat|env|htaccess|properties|toml|cfg|wsdl)(\.dist)?$/i;
const MANIFEST = /^composer\b[^/]*\.json(\.dist)?$/;
const PACKAGE = /(^|\/)vendor\//;

/** A file that is searched as text, since it is no PHP or may not be edited. */
export interface OtherFile {
  path: string;
  text: string;
  isPhp: boolean;
}

/** One file at a time: a vendor folder can be far larger than the project. */
export function* otherFilesOf({
  program,
  tree,
  listing,
  own,
  composer,
  isDisregarded,
}: Codebase): Generator<OtherFile> {
  const parsed = new Set(own.map((file) => file.path));
  const foreign = new Set(listing.foreign);
  for (const file of [...listing.own, ...listing.foreign]) {
    if (parsed.has(file) || `/${file}`.includes(`/${LEGACY_FOLDER}/`) || /(^|\/)composer\/\w+\.php$/.test(file))
      continue;
    const isPhp = hasPhpExtension(file);
    const isInPackage = PACKAGE.test(file) || file.startsWith(`${composer?.vendorFolder}/`);
    const isText = (OTHER_TEXT.test(file) || CONFIG_FILE.test(file)) && !isInPackage && !isDisregarded(file);
    // Git ignores the settings of one machine, but also reports and caches.
    const isOutput =
      /baseline\.\w+$|-lock\.json$/.test(file) ||
      (foreign.has(file) && (/cache/i.test(file) || isAmong('outputs', file)));
    if (!isPhp && (!isText || isOutput)) continue;
    const text = readText(path.join(tree.root, file));
    if (text !== '' && !isMereListing(program, file)) yield { path: file, text, isPhp };
  }
}

export function configDependencies({ codebase, names }: Search): Dependency[] {
  return namesInConfig(codebase, names.spellings()).map(({ file, line, name }) => {
    const entry = names.find(name);
    const longer = entry && !isPrefixSetting(codebase, file, line) ? [] : names.under(name);
    const entries = entry ? [entry, ...longer] : longer;
    const message = entry
      ? `${entry.from} is now ${entry.to}.`
      : `The prefix ${name} may lead to ${describeNames(entries)}.`;
    return { code: 'name-in-config', file, line, message, entries };
  });
}

/** The old names in one other file. For code that may not be edited, one finding says it all. */
export function namesInOtherFile({ path: file, text, isPhp }: OtherFile, { codebase, names }: Search): Dependency[] {
  const isManifest = MANIFEST.test(file) || file === codebase.composer?.file;
  // The project's own configuration is searched by `configDependencies`, which leaves out package manifests.
  if (!isPhp && CONFIG_FILE.test(file) && !isManifest && codebase.listing.own.includes(file)) return [];
  const found = names.wordsIn(text).flatMap(({ 0: word, index }) => {
    const isPrefix = word.endsWith('_') && !isManifest;
    const entries = isPrefix ? names.under(word) : [names.find(word) ?? []].flat();
    const isComposerRule = isManifest && /^"\s*:/.test(text.slice(index + word.length));
    const isProduct = isManifest && !word.includes('_') && !text.startsWith('::', index + word.length);
    return entries.length > 0 && !isComposerRule && !isProduct ? { index, entries } : [];
  });
  if (!isPhp)
    return found.map(({ index, entries }) => {
      const message = `Names ${describeNames(entries)}.`;
      return { code: 'name-in-config', file, line: lineAt(text, index), message, entries };
    });
  for (const { index } of text.matchAll(
    new RegExp(`\\b(${HELPER_CLASSES.join('|')})::|${LEGACY_FOLDER}/autoload`, 'g'),
  ))
    if (!hasOwnShims(file, codebase)) found.push({ index, entries: names.all });
  // The search of its text has only shown where to look.
  const parsed = found.length > 0 ? codebase.files.at(file) : undefined;
  const live = found.filter(({ index }) => !parsed?.nodeAt({ start: index, end: index + 1 }).is(['comment', 'text']));
  // A library's own use of its old names is served by its own shims.
  const isUnserved = (entry: LegacyEntry): boolean => entry.file !== '' || !hasOwnShims(file, codebase);
  const entries = [...new Set(live.flatMap((place) => place.entries))].filter(isUnserved);
  if (!live[0] || entries.length === 0) return [];
  const message = `Needs ${describeNames(entries)}, in a file that Modwright does not edit.`;
  return [{ code: 'outside-caller', file, line: lineAt(text, live[0].index), message, entries }];
}

function hasOwnShims(file: string, codebase: Codebase): boolean {
  const folder = path.posix.dirname(file);
  return folder !== '.' && (codebase.tree.exists(`${folder}/${LEGACY_MAP}`) || hasOwnShims(folder, codebase));
}

/** A class's name that a setting uses as the start of others, as in `helperPath.Acme_View = …`. */
function isPrefixSetting({ tree }: Codebase, file: string, line: number): boolean {
  return /prefix|path|namespace/i.test(tree.readText(file, SOURCE_ENCODING)?.split('\n', line).at(-1) ?? '');
}

function readText(file: string): string {
  // It may be a cache file that another user owns.
  return attempt(() => (fs.statSync(file).size > MAX_FILE_BYTES ? '' : fs.readFileSync(file, SOURCE_ENCODING))) ?? '';
}
