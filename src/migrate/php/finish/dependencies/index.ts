import type { Finding, ProgressListener } from '../../../../changes/plan.js';
import { type Span, spanAround } from '../../../../changes/text-edits.js';
import { matchesOf } from '../../../../collections.js';
import { isAmong } from '../../../../frameworks/index.js';
import type { StorageSite } from '../../../../php/facts/facts.js';
import { PhpFile } from '../../../../php/facts/php-file.js';
import type { Declaration } from '../../../../php/program/class-directory.js';
import { calleeOf } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import { findingAt } from '../../migration.js';
import { UNDERSCORED_WORD } from '../../stock.js';
import { lookupsIn, namesBuiltIn } from './class-lookups.js';
import { type Dependency, Search } from './dependency.js';
import { type HelperCall, readHelperCalls, storedDataAt } from './helper-calls.js';
import { OldPaths } from './old-paths.js';
import { configDependencies, dependenciesOfOtherFile, type OtherFile, otherFilesOf } from './other-files.js';
import { namesInStrings } from './strings.js';

/** Such as `@Entity(repositoryClass="Acme_Users")`, to the end of its line. */
const DOCBLOCK_TAG = /^[ \t/]*\*+[ \t]*@([\w\\]+)(\()?.*/gm;
/** Chooses the packages' files to read for names that they build. */
const MAY_LOOK_UP = /\bnew\s+\$|\bclass_exists\s*\(\s*[$'"]/;

export interface Dependencies {
  all: Dependency[];
  helperCalls: HelperCall[];
  oldPaths: OldPaths;
}

/** Every place that may need an old name or an old path. How classes are loaded is a question of its own. */
export async function findDependencies(codebase: Codebase, onProgress?: ProgressListener): Promise<Dependencies> {
  const search = new Search(codebase);
  const oldPaths = new OldPaths(codebase);
  const hasOldNames = search.names.all.length > 0;
  const found: Dependency[][] = [];
  const helperCalls = search.files.flatMap((file, index) => {
    onProgress?.('Searching', index + 1, search.files.length);
    if (hasOldNames)
      found.push(
        namesInStrings(file, search),
        referencesIn(file, search),
        storageIn(file, search),
        lookupsIn(file, search),
      );
    found.push(oldPaths.inOwnFile(file));
    return readHelperCalls(file, search);
  });

  const dispatchers: string[] = [];
  for (const other of hasOldNames || oldPaths.forwarders.size > 0 ? otherFilesOf(codebase) : []) {
    found.push(dependenciesOfOtherFile(other, search), oldPaths.inText(other));
    if (hasOldNames && mayDispatch(other, codebase)) dispatchers.push(other.path);
  }
  for (const file of await codebase.program.files.readAll(dispatchers))
    if (file instanceof PhpFile) found.push(namesBuiltIn(file, search));

  const all = [
    ...found.flat(),
    ...helperCalls.flatMap(({ dependency }) => dependency ?? []),
    ...configDependencies(search),
  ];
  return { all, helperCalls, oldPaths };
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

function referencesIn(file: PhpFile, { names }: Search): Dependency[] {
  const { facts } = file;
  const shims = facts.aliases.flatMap(({ alias, statement }) => (statement && names.find(alias) ? statement : []));
  const imports = facts.blocks.flatMap((block) => block.imports).filter(({ kind }) => kind === 'class');
  return [...facts.references, ...imports, ...annotatedIn(file)].flatMap((place) => {
    const entry = names.find(place.name);
    if (!entry || spanAround(place, shims)) return [];
    const finding = findingAt('old-name-in-code', file, place.start, `${entry.from} is now ${entry.to}.`);
    return { ...finding, code: 'old-name-in-code', entries: [entry] };
  });
}

/** The words in the annotations that are read at run time. */
function annotatedIn({ root }: PhpFile): (Span & { name: string })[] {
  return root
    .descendants('comment')
    .flatMap(({ start, text }) =>
      (text.includes('_') ? matchesOf(DOCBLOCK_TAG, text) : [])
        .filter(([, tag = '', bracket]) => (bracket && /^[A-Z]/.test(tag)) || isAmong('annotations', tag))
        .flatMap(({ 0: line, index }) =>
          (line.match(UNDERSCORED_WORD) ?? []).map((name) => ({ name, start: start + index, end: start + index })),
        ),
    );
}

function storageIn(file: PhpFile, search: Search): Dependency[] {
  const mayBringNames = ({ kind, value }: StorageSite): boolean =>
    kind === 'unserialize' || (kind === 'session' && !isScalar(file.nodeAt(value)));
  const sites =
    search.storable.length > 0 ? file.facts.storage.filter((site) => !site.isTranslated && mayBringNames(site)) : [];
  return sites.map(({ start }) => storedDataAt(file, start, search));
}

function isScalar(value: Node): boolean {
  if (value.type === 'cast_expression') return /^(int|bool|string)$/i.test(value.field('type')?.text ?? '');
  if (value.type === 'array_creation_expression') return value.children.length === 0;
  return value.is(['integer', 'boolean', 'null', 'string', 'encapsed_string']) || calleeOf(value) === 'time';
}

/** A framework from before namespaces finds controllers and plug-ins by names that it builds. Test tools do not. */
function mayDispatch({ path, text, isPhp }: OtherFile, { classes }: Codebase): boolean {
  const isOld = ({ name }: Declaration): boolean =>
    /^[A-Z][A-Za-z\d]*_\w+$/.test(name) && !isAmong('passiveClasses', name);
  return isPhp && MAY_LOOK_UP.test(text) && classes.scannedIn(path).some(isOld);
}
