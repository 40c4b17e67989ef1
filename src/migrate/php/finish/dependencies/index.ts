import type { ProgressListener } from '../../../../changes/plan.js';
import { FRAMEWORKS } from '../../../../frameworks/index.js';
import { PhpFile } from '../../../../php/facts/php-file.js';
import type { Codebase } from '../../codebase.js';
import { findingOn } from '../../migration.js';
import { cutsIn } from '../built-names/cut-names.js';
import { lookupsIn, namesBuiltIn } from './class-lookups.js';
import { type Dependency, Search } from './dependency.js';
import { type HelperCall, readHelperCalls } from './helper-calls.js';
import { referencesIn } from './in-code.js';
import { OldPaths } from './old-paths.js';
import { configDependencies, mayDispatch, namesInOtherFile, otherFilesOf } from './other-files.js';
import { storageDependencies } from './stored.js';
import { namesInStrings, wordsOfErrors } from './strings.js';

const SEARCHES = [namesInStrings, referencesIn, lookupsIn];

export interface Dependencies {
  all: Dependency[];
  helperCalls: HelperCall[];
  oldPaths: OldPaths;
  /** Places that need no old name, and have a mend for when one goes. */
  wordings: () => Dependency[];
}

/** Every place that may need an old name or an old path. How classes are loaded is a question of its own. */
export async function findDependencies(codebase: Codebase, onProgress?: ProgressListener): Promise<Dependencies> {
  const search = new Search(codebase);
  const oldPaths = new OldPaths(codebase);
  const hasOldNames = search.names.all.length > 0;
  const found = [storageDependencies(search)];
  const helperCalls = search.files.flatMap((file, index) => {
    onProgress?.('Searching', index + 1, search.files.length);
    if (hasOldNames) found.push(...SEARCHES.map((searchIn) => searchIn(file, search)));
    found.push(oldPaths.inOwnFile(file), cutsIn(file, search));
    return readHelperCalls(file, search);
  });

  const dispatchers: string[] = [];
  for (const other of hasOldNames || oldPaths.forwarders.size > 0 ? otherFilesOf(codebase) : []) {
    found.push(namesInOtherFile(other, search), oldPaths.inText(other));
    if (hasOldNames && mayDispatch(other, codebase)) dispatchers.push(other.path);
  }
  for (const file of await codebase.files.readAll(dispatchers))
    if (file instanceof PhpFile) found.push(namesBuiltIn(file, search));

  const ofCalls = helperCalls.flatMap(({ dependency }) => dependency ?? []);
  return {
    all: [...found.flat(), ...ofCalls, ...configDependencies(search), ...askedForByFrameworks(search)],
    helperCalls,
    oldPaths,
    wordings: () => wordsOfErrors(search),
  };
}

/**
 * The places that spell out or may build an old name. It leaves out what only the helpers and stored data need.
 * @param looksUp Whether to trace the names by which a file looks classes up, which takes most of the time.
 */
export function findNamings(search: Search, looksUp: (file: PhpFile) => boolean): Dependency[] {
  const { codebase } = search;
  const inOwn = search.files.flatMap((file) =>
    SEARCHES.flatMap((searchIn) => (searchIn !== lookupsIn || looksUp(file) ? searchIn(file, search) : [])),
  );
  const inOthers = [...otherFilesOf(codebase)].flatMap((other) => {
    const dispatcher = mayDispatch(other, codebase) ? codebase.files.at(other.path) : undefined;
    return [...namesInOtherFile(other, search), ...(dispatcher ? namesBuiltIn(dispatcher, search) : [])];
  });
  return [...inOwn, ...inOthers, ...configDependencies(search), ...askedForByFrameworks(search)];
}

function askedForByFrameworks({ codebase, names }: Search): Dependency[] {
  const askers = FRAMEWORKS.flatMap(({ asksForOldName }) => asksForOldName ?? []);
  return names.all.flatMap((entry): Dependency | [] => {
    const member = codebase.classes.find(entry.to);
    const message = member && askers.map((asks) => asks(codebase.program, member, entry.from)).find(Boolean);
    if (!member || !message) return [];
    return { ...findingOn('computed-name', member, message), code: 'computed-name', entries: [entry], isCertain: true };
  });
}
