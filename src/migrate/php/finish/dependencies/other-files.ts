import fs from 'node:fs';
import path from 'node:path';
import { leavesProject } from '../../../../changes/paths.js';
import { lineAt, lineStartAt } from '../../../../changes/text-edits.js';
import { groupBy, memoize } from '../../../../collections.js';
import { attempt } from '../../../../errors.js';
import { isAmong } from '../../../../frameworks/index.js';
import { HELPER_CLASSES } from '../../../../php/facts/helper.js';
import { autoloads, isInCode } from '../../../../php/facts/references.js';
import { LEGACY_FOLDER, LEGACY_MAP, type LegacyEntry } from '../../../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../../../php/literals.js';
import { hasPhpExtension, isSideFile, MAX_FILE_BYTES } from '../../../../php/php-files.js';
import type { Declaration } from '../../../../php/program/class-directory.js';
import type { Codebase } from '../../codebase.js';
import { CONFIG_FILE, namesInConfig } from '../../config-names.js';
import { isMereListing } from '../../listings.js';
import { type Dependency, describeNames, type Search } from './dependency.js';
import { dependenciesOfWords, type OtherFile, type Word } from './settings.js';
import { isSerializedAt } from './spellings.js';

/** Besides configuration: templates, seed data, scripts and settings that may hand a class name to PHP. */
const OTHER_TEXT = /\.(tpl|twig|latte|mustache|sql|phpt|test|sh|bat|env|htaccess|properties|toml|cfg|wsdl)(\.dist)?$/i;
/** Only serialized objects are looked for in these, and in any file among the tests. */
const DATA_FILE = /\.(ser|serialized|dat)$/i;
const SERIALIZED_OBJECT = /[OCE]:\d+:\\*"/;
/** Chooses the packages' files to read for names that they build. */
const MAY_LOOK_UP = /\bnew\s+\$|\bclass_exists\s*\(\s*[$'"]/;
const MANIFEST = /^composer\b[^/]*\.json(\.dist)?$/;
const DESCRIPTION = /"(name|description|homepage|issues|source|docs|wiki|url)"\s*:\s*"(\\.|[^"\\])*$/;
const PACKAGE = /(^|\/)vendor\//;

export type { OtherFile };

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
    const mayBeData =
      !isPhp &&
      !isText &&
      !foreign.has(file) &&
      !isDisregarded(file) &&
      (DATA_FILE.test(file) || program.files.isTest(file));
    if (!isPhp && !mayBeData && (!isText || isOutput)) continue;
    const text = readText(path.join(tree.root, file));
    if (mayBeData && !SERIALIZED_OBJECT.test(text)) continue;
    if (text !== '' && !isMereListing(program, file)) yield { path: file, text, isPhp };
  }
}

export function configDependencies(search: Search): Dependency[] {
  const { codebase, names } = search;
  return [...groupBy(namesInConfig(codebase, names.spellings()), ({ file }) => file)].flatMap(([path, found]) => {
    const text = codebase.tree.readText(path, SOURCE_ENCODING)?.replaceAll('\0', '') ?? '';
    const places = new Set(found.map(({ line, name }) => `${line} ${name}`));
    const words = wordsOf(text, search).filter((word) => places.has(`${lineAt(text, word.start)} ${word.text}`));
    // A class's name may be used as the start of others, as in `helperPath.Acme_View = …`.
    for (const word of words)
      word.isPrefix =
        !names.find(word.text) || /prefix|path|namespace/i.test(text.slice(lineStartAt(text, word.start), word.start));
    return dependenciesOfWords({ path, text, isPhp: false }, words, search, () => hasFramework(codebase));
  });
}

/** The old names in one other file. For code that may not be edited, one finding says it all. */
export function namesInOtherFile(other: OtherFile, search: Search): Dependency[] {
  const { path: file, text, isPhp } = other;
  const { codebase, names } = search;
  const isManifest = MANIFEST.test(file) || file === codebase.composer?.file;
  // The project's own configuration is searched by `configDependencies`, which leaves out package manifests.
  if (!isPhp && CONFIG_FILE.test(file) && !isManifest && codebase.listing.own.includes(file)) return [];
  const isData = !isPhp && !OTHER_TEXT.test(file) && !CONFIG_FILE.test(file);
  const words = wordsOf(text, search).filter(({ text: word, start, end }) => {
    if (isManifest && DESCRIPTION.test(text.slice(lineStartAt(text, start), start))) return false;
    if (isData) return isSerializedAt(text, start);
    const isComposerRule = /^"\s*:/.test(text.slice(end, end + 20)) || word.endsWith('_');
    return !isManifest || !(isComposerRule || (!word.includes('_') && !text.startsWith('::', end)));
  });
  if (!isPhp) return dependenciesOfWords(other, words, search, () => hasFramework(codebase));

  const found = words.flatMap(({ text: word, start, isPrefix }) => {
    const entries = isPrefix ? names.under(word) : [names.find(word) ?? []].flat();
    return entries.length > 0 ? { index: start, entries } : [];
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
  const references = parsed && canRun(file, codebase) ? parsed.facts.references.filter(isInCode) : [];
  const used = new Set(references.map(({ name }) => names.find(name)));
  return [...groupBy(entries, (entry) => used.has(entry))].map(([isCertain, some]) => {
    const message = `${isCertain ? 'Needs' : 'May need'} ${describeNames(some)}, in a file that Modwright does not edit.`;
    const index = live.find((place) => place.entries.includes(some[0]))?.index ?? 0;
    return { code: 'outside-caller', file, line: lineAt(text, index), message, entries: some, isCertain };
  });
}

function wordsOf(text: string, { names }: Search): Word[] {
  // In a string, the zero byte before a private property's class is an escape that ends in a digit.
  return names.wordsIn(text.replace(/\\(u000)?0/g, (zero) => ' '.repeat(zero.length))).map(({ 0: word, index }) => ({
    text: word,
    start: index,
    end: index + word.length,
    isPrefix: word.endsWith('_'),
  }));
}

/** A file among the project's own may be run by itself. A package's runs if the project's code leads to it. */
function canRun(file: string, codebase: Codebase): boolean {
  const isInProject = !PACKAGE.test(file) && !leavesProject(file) && codebase.listing.own.includes(file);
  return isInProject ? !isSideFile(file) : reachedFiles(codebase).has(file);
}

const reachedFiles = memoize(({ own, classes }: Codebase): Set<string> => {
  const files = new Set(own);
  const seen = new Set<string>();
  for (const { facts } of files) {
    for (const { name } of facts.references.filter(autoloads)) {
      const declared = seen.size < seen.add(name).size ? classes.find(name) : undefined;
      if (declared) files.add(declared.file);
    }
  }
  return new Set([...files].map((file) => file.path));
});

/** A framework from before namespaces finds controllers and plug-ins by names that it builds. Test tools do not. */
export function mayDispatch({ path, text, isPhp }: OtherFile, { classes }: Codebase): boolean {
  const isOld = ({ name }: Declaration): boolean =>
    /^[A-Z][A-Za-z\d]*_\w+$/.test(name) && !isAmong('passiveClasses', name);
  return isPhp && MAY_LOOK_UP.test(text) && classes.scannedIn(path).some(isOld);
}

const hasFramework = memoize((codebase: Codebase): boolean => {
  for (const other of otherFilesOf(codebase)) if (mayDispatch(other, codebase)) return true;
  return false;
});

function hasOwnShims(file: string, codebase: Codebase): boolean {
  const folder = path.posix.dirname(file);
  return folder !== '.' && (codebase.tree.exists(`${folder}/${LEGACY_MAP}`) || hasOwnShims(folder, codebase));
}

function readText(file: string): string {
  // It may be a cache file that another user owns.
  return attempt(() => (fs.statSync(file).size > MAX_FILE_BYTES ? '' : fs.readFileSync(file, SOURCE_ENCODING))) ?? '';
}
