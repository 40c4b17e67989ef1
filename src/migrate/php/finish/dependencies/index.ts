import type { Finding, ProgressListener } from '../../../../changes/plan.js';
import { contains } from '../../../../changes/text-edits.js';
import { PhpParser } from '../../../../php/syntax/parser.js';
import { type PhpFile, readPhpFiles } from '../../../../php/facts/read-files.js';
import { HELPER_CLASS } from '../../../../php/facts/name-flow.js';
import type { Codebase } from '../../codebase.js';
import { findingAt } from '../../migration.js';
import { UNDERSCORED_WORD } from '../old-names.js';
import { dependencyOfLookup, type Lookup, MAY_LOOK_UP, readLookups } from './class-lookups.js';
import { type Dependency, Search } from './dependency.js';
import { HELPER_USE, type HelperCall, readHelperCalls, storedDataAt } from './helper-calls.js';
import { OldPaths } from './old-paths.js';
import { Origins } from './origins.js';
import { configDependencies, dependenciesOfOtherFile, type OtherFile, otherFilesOf } from './other-files.js';
import { readAround } from './partial-parse.js';
import { dependenciesOfText, readTexts, type Text, stringsToRead } from './strings.js';
import { followedBy, UNKNOWN } from './values.js';

export interface Dependencies {
  all: Dependency[];
  helperCalls: HelperCall[];
  oldPaths: OldPaths;
}

/** Every place that may need an old name or an old path. How classes are loaded is a question of its own. */
export async function findDependencies(codebase: Codebase, onProgress?: ProgressListener): Promise<Dependencies> {
  const search = new Search(codebase);
  const parser = await PhpParser.load();
  const oldPaths = new OldPaths(codebase);
  const hasOldNames = search.names.all.length > 0;
  const found: Dependency[][] = [];
  const [lookups, texts, helperCalls]: [Lookup[][], Text[][], HelperCall[][]] = [[], [], []];

  for (const [index, file] of search.files.entries()) {
    onProgress?.('Searching', index + 1, search.files.length);
    found.push(oldPaths.inOwnFile(file));
    if (!hasOldNames && !file.source.includes(HELPER_CLASS)) continue;
    found.push(referencesIn(file, search), storageIn(file, search));
    const strings = stringsToRead(file, search);
    const matches = [HELPER_USE, MAY_LOOK_UP].flatMap((pattern) => [...file.source.matchAll(pattern)]);
    const offsets = [
      ...strings.map(({ start }) => start),
      ...matches.flatMap(({ index }) => (isInShim(file, index) ? [] : index)),
    ];
    if (offsets.length === 0) continue;
    readAround(parser, file, offsets, (context) => {
      helperCalls.push(readHelperCalls(file, context, search));
      lookups.push(readLookups(file, context));
      texts.push(readTexts(file, strings, context));
    });
  }

  const origins = new Origins(search, parser);
  const ownLookups = hasOldNames ? lookups.flat() : [];
  origins.trace(ownLookups.flatMap(({ values }) => values));
  found.push(...ownLookups.map((lookup) => dependencyOfLookup(lookup, origins.resolve(lookup.values), search)));

  const frameworkFiles: string[] = [];
  for (const other of hasOldNames || oldPaths.forwarders.size > 0 ? otherFilesOf(codebase) : []) {
    found.push(dependenciesOfOtherFile(other, search), oldPaths.inText(other));
    if (hasOldNames && mayDispatch(other)) frameworkFiles.push(other.path);
  }
  for (const file of (await readPhpFiles(codebase.tree, frameworkFiles)).files)
    found.push(namesBuiltIn(file, parser, search));

  const calls = helperCalls.flat();
  const all = [
    ...texts.flat().flatMap((text) => dependenciesOfText(text, search)),
    ...found.flat(),
    ...calls.flatMap(({ dependency }) => dependency ?? []),
    ...configDependencies(search),
  ];
  return { all, helperCalls: calls, oldPaths };
}

/** As plain findings in the order of the files, each once. */
export function findingsOf(dependencies: readonly Finding[]): Finding[] {
  const distinct = new Map(
    dependencies.map(({ code, file, line, message }) => [
      `${code} ${file}:${line} ${message}`,
      { code, file, line, message },
    ]),
  );
  return [...distinct.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
}

function isInShim({ facts }: PhpFile, offset: number): boolean {
  return facts.aliases.some(({ statement }) => statement && contains(statement, { start: offset, end: offset }));
}

function referencesIn(file: PhpFile, { names }: Search): Dependency[] {
  const { source, facts } = file;
  const shims = facts.aliases.flatMap(({ alias, statement }) => (statement && names.find(alias) ? statement : []));
  const imports = facts.blocks.flatMap((block) => block.imports).filter(({ kind }) => kind === 'class');
  // Annotations such as `@Entity(repositoryClass="Acme_Users")` are read at run time.
  const annotated = [...source.matchAll(/^[ \t/]*\*+[ \t]*@(?:[A-Z][\w\\]*\(|dataProvider\b|depends\b).*/gm)].flatMap(
    ({ 0: line, index }) =>
      [...line.matchAll(UNDERSCORED_WORD)].map(({ 0: name }) => ({ name, start: index, end: index })),
  );
  return [...facts.references, ...imports, ...annotated].flatMap((place) => {
    const entry = names.find(place.name);
    if (!entry || shims.some((shim) => contains(shim, place))) return [];
    const finding = findingAt('old-name-in-code', file, place.start, `${entry.from} is now ${entry.to}.`);
    return { ...finding, code: 'old-name-in-code', entries: [entry] };
  });
}

function storageIn(file: PhpFile, search: Search): Dependency[] {
  const storesScalar =
    /^[^=]*=\s*(\d+|true|false|null|'[^']*'|"[^"]*"|time\(\)|\((int|bool|string)\).*|array\(\)|\[\])$/is;
  return file.facts.storage
    .filter(({ kind, isTranslated }) => kind !== 'serialize' && !isTranslated && search.storable.length > 0)
    .filter(({ kind, start, end }) => kind !== 'session' || !storesScalar.test(file.source.slice(start, end)))
    .map(({ start }) => storedDataAt(file, start, search));
}

/** A framework from before namespaces finds controllers and plug-ins by names that it builds. Test tools do not. */
function mayDispatch({ text, isPhp }: OtherFile): boolean {
  return (
    isPhp &&
    /\bnew\s+\$|\bclass_exists\s*\(\s*[$'"]/.test(text) &&
    /^\s*(abstract\s+|final\s+)?class\s+(?!PHP(Unit)?_|Hamcrest_|Twig_)[A-Z][A-Za-z\d]*_\w|class_alias\(\w+::class, '\w+_/m.test(
      text,
    )
  );
}

/** Only what such a file builds counts: a whole name that it is given comes from the project, and is listed there. */
function namesBuiltIn(file: PhpFile, parser: PhpParser, search: Search): Dependency[] {
  const { source, facts } = file;
  const lookups = parser.read(source, (root) => readLookups(file, { root, source, blocks: facts.blocks }));
  return lookups.flatMap((lookup) => {
    const built = lookup.values.filter(({ isBuilt }) => isBuilt);
    return dependencyOfLookup(
      lookup,
      built.map((value) => (value.origin ? followedBy(UNKNOWN, value) : value)),
      search,
    );
  });
}
