import { posix } from 'node:path';
import { contains } from '../../../../changes/text-edits.js';
import { memoize } from '../../../../collections.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { hasPhpExtension } from '../../../../php/php-files.js';
import { isVague, pathMatcher, pathsOf, ROOT } from '../../../../php/program/loading/paths.js';
import type { Program } from '../../../../php/program/program.js';
import { argumentsOf, calleeOf, callsIn, callTaking } from '../../../../php/syntax/calls.js';
import { INCLUDE_TYPES, QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import { constantTextOf, exactTextOf, stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { occurrencesOf, parameterFor, scopeOf } from '../../../../php/syntax/variables.js';
import type { Candidate } from '../../migration.js';
import { joinsInScripts } from './build-scripts.js';
import { handOversIn, listingsOf, namesOtherFile } from './listings.js';

/** The project's PHP files that code reads as text, each with a place that does. */
export interface SourceReaders {
  /** Any edit may be noticed, so these are left as they are. */
  whole: Map<PhpFile, string>;
  /** These are only searched for something that no edit touches, so they need just keep their paths. */
  searched: Map<PhpFile, string>;
  /** The calls that look for classes in files which cannot be told. */
  untraced: Node[];
}

const READERS = [
  ...['file_get_contents', 'file', 'readfile', 'fopen', 'php_strip_whitespace', 'highlight_file', 'show_source'],
  ...['SplFileObject', 'openFile'],
].map(MENTION.call);
const SEARCHES = ['preg_match', 'preg_match_all'];
/** What a pattern would need to see a class's name, or the lines that a migration adds. */
const SEES_EDITS = /class|interface|trait|extends|implements|new\b|namespace|use\b|require|::|[a-z]_/;
/** Chooses the files whose paths are worth following far. */
const MAY_HANDLE_SOURCE = /token_get_all|PhpToken|php_strip_whitespace|.<\\?\?php|\?>['"]|class(\\s| [(\\.[])/;
const HANDLE_READERS = ['fread', 'fgets', 'fgetc', 'fpassthru', 'stream_get_contents', 'stream_copy_to_stream'];
const FILTERS_BY_EXTENSION = /^\*?\.\w+$|\\\.\w+\$/;

export const sourceReadersOf = memoize((program: Program): SourceReaders => {
  const { own } = program.files;
  const readers: SourceReaders = { whole: new Map(), searched: new Map(), untraced: [] };
  const record = (found: Map<PhpFile, string>, files: readonly PhpFile[], place: string): void => {
    for (const file of files) if (!found.has(file)) found.set(file, place);
  };
  for (const file of new Set([...own, ...handOversIn(program).map(({ taker }) => taker)])) {
    for (const call of [...file.mentionsOf(...READERS).filter(isRead), ...mappedReadsIn(file)]) {
      const read = filesReadBy(call, program);
      const found = read?.length && isOnlySearched(call) ? readers.searched : readers.whole;
      if (read) record(found, read, placeOf(file, call.start));
      else if (program.files.isOwn(file.path) && looksForClasses(scopeOf(call))) readers.untraced.push(call);
    }
  }
  for (const { path, place } of joinsInScripts(program)) record(readers.whole, matching(own, [path]), place);
  return readers;
});

/** The files that a run must not edit, each with a place that reads it. A hold that was overruled frees its file. */
export function untouchedFiles(program: Program, candidates: readonly Candidate[]): Map<PhpFile, string> {
  const untouched = new Map(sourceReadersOf(program).whole);
  for (const { file, hold } of candidates) if (!hold?.withoutAlias) untouched.delete(file);
  return untouched;
}

/** Such as `array_map('file_get_contents', $paths)`. */
function mappedReadsIn(file: PhpFile): Node[] {
  const names = file.mentionsOf(...['file_get_contents', 'file', 'php_strip_whitespace'].map(MENTION.string));
  return names.flatMap((name) => callTaking(name)?.call ?? []).filter((call) => calleeOf(call) === 'array_map');
}

function isRead(call: Node): boolean {
  const callee = calleeOf(call) ?? '';
  if (callee !== '->openfile' && /^(->|::)/.test(callee)) return false;
  // Old code opens a file to see whether it is on the include path.
  if (callee === 'fopen' && fileOf(call).mentionsOf(...HANDLE_READERS.map(MENTION.call)).length === 0) return false;
  const mode = /fopen|splfileobject/.test(callee) ? exactTextOf(argumentsOf(call)[1]) : undefined;
  return mode === undefined || mode.startsWith('r');
}

/** Absent if that cannot be told. */
function filesReadBy(call: Node, program: Program): PhpFile[] | undefined {
  const scope = scopeOf(call);
  const path = call.field('object') ?? argumentsOf(call)[calleeOf(call) === 'array_map' ? 1 : 0];
  if (namesOtherFile(constantTextOf(path, true))) return [];
  const { source, facts } = fileOf(call);
  const isLikely = facts.folderScans.length > 0 || MAY_HANDLE_SOURCE.test(source);
  const isPassedOn = path?.type === 'variable_name' && parameterFor(path) !== undefined;
  const written = pathsOf(program, path, isLikely ? undefined : isPassedOn ? 2 : 1);
  const traced = written.filter((each) => !isVague(each) && pathMatcher(each) !== undefined);
  const listings = listingsOf(program);
  const listedHere = listings.filter((listing) => listing.call.tree === call.tree && contains(scope, listing.call));
  const paths = traced.length > 0 ? traced : listedHere.flatMap((listing) => listing.paths).filter(pathMatcher);
  if (paths.length === 0) return written.every(namesOtherFile) ? [] : undefined;

  const { own } = program.files;
  const named = paths.filter(hasPhpExtension).flatMap((each) => {
    const found = matching(own, [each]);
    const namesFolder = each.startsWith(ROOT) || /\w\//.test(each);
    return namesFolder || found.length === 1 ? found : [];
  });
  // A path with an open end may lead to any data. It counts where code lists that very folder.
  const folders = new Set(paths.filter((each) => !hasPhpExtension(each) && !namesOtherFile(each)).map(knownStartOf));
  const entries = listings.flatMap((listing) => listing.paths).filter((each) => folders.has(knownStartOf(each)));
  const listed = entries.length === 0 || skipsPhpFiles(scope) ? [] : matching(matching(own, entries), paths);
  return [...named.filter((file) => !isOwnSample(file, program)), ...listed];
}

/** A file that reads the data at its own end, or a test that passes `__FILE__` where any file would do. */
function isOwnSample({ path, facts }: PhpFile, { files }: Program): boolean {
  return (facts.endsInData || files.isTest(path)) && facts.locations.some(({ kind }) => kind === 'file');
}

function knownStartOf(path: string): string {
  return posix.normalize(`${path.replace(/(?<!^)[\0*{].*/s, '')}/`);
}

function matching(files: readonly PhpFile[], paths: readonly string[]): PhpFile[] {
  const matchers = paths.flatMap((path) => pathMatcher(path) ?? []);
  return matchers.length === 0 ? [] : files.filter(({ path }) => matchers.some((matches) => matches(path)));
}

function skipsPhpFiles(scope: Node): boolean {
  const tested = scope
    .descendants(QUOTED_TYPES)
    .filter(({ parent }) => parent?.operator !== '.' && !parent?.is(INCLUDE_TYPES));
  const texts = tested.flatMap((string) => stringValueOf(string) ?? []);
  return texts.some((text) => FILTERS_BY_EXTENSION.test(text)) && !texts.some((text) => /php|inc\b/.test(text));
}

/** As for a version number or a plug-in's header. What goes straight to `eval()` is as good as included. */
function isOnlySearched(call: Node): boolean {
  if (callsIn(scopeOf(call), 'eval').some((evaluation) => contains(evaluation, call))) return true;
  const variable = call.role === 'right' ? call.parent?.field('left') : undefined;
  const uses = variable?.type === 'variable_name' ? occurrencesOf(variable).filter((use) => use !== variable) : [call];
  return uses.every((use) => {
    const search = callTaking(use)?.call;
    const [first, , matches] = search && SEARCHES.includes(calleeOf(search) ?? '') ? argumentsOf(search) : [];
    const pattern = exactTextOf(first);
    return pattern !== undefined && !SEES_EDITS.test(pattern) && (!matches || /[A-Za-z]{4}/.test(pattern));
  });
}

function looksForClasses(scope: Node): boolean {
  const patterns = callsIn(scope, ...SEARCHES).map((search) => exactTextOf(argumentsOf(search)[0]) ?? '');
  const tokenizes = callsIn(scope, 'token_get_all').length > 0 && scope.text.includes('T_CLASS');
  const knowsNamespaces = /T_NAMESPACE/.test(scope.tree.source) || patterns.some((text) => text.includes('namespace'));
  return !knowsNamespaces && (tokenizes || patterns.some((text) => /(?<![a-z])class( |\\s)/.test(text)));
}
