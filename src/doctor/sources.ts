import path from 'node:path';
import { groupBy, memoize } from '../collections.js';
import { isAmong } from '../frameworks/index.js';
import { applicationOf } from '../frameworks/laminas/application.js';
import type { ClassReference, Include } from '../php/facts/facts.js';
import { MENTION } from '../php/facts/mentions.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { autoloads, isInCode } from '../php/facts/references.js';
import { LEGACY_FOLDER } from '../php/legacy-map.js';
import { fromSource } from '../php/literals.js';
import { foldCase } from '../php/names.js';
import { UNKNOWN_PART } from '../php/patterns.js';
import { isSideFile } from '../php/php-files.js';
import { matcherOf } from '../php/program/loading/includes.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import { QUOTED_TYPES } from '../php/syntax/node-types.js';
import { stringValueOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { isInFolder } from '../project/walk.js';

interface IncludeSite {
  includer: PhpFile;
  include: Include;
}

/** A place that needs a class by name. */
export interface Use {
  /** As it is spelled there. */
  name: string;
  file: string;
  /** False for a type check, which never autoloads, and for a string, which may be anything. */
  autoloads: boolean;
}

const NAME_IN_STRING = /^\\?([A-Za-z_]\w*(?:\\\w+)*)(?:$|::|@)/;

/** One of the project's files, unless it cannot be parsed. */
export function ownFileAt({ files }: Program, file: string): PhpFile | undefined {
  return files.isOwn(file) ? files.at(file) : undefined;
}

/** A file and all that it includes by known paths, at any depth. */
export function closureOf({ includes }: Program, file: string): Set<string> {
  return includes.closureOf([file], includes.usualTargetOf);
}

/** In any letter case, outside one file. */
export function usesOf(program: Program, name: string, except: string): Use[] {
  const uses = usesByName(program).get(foldCase(name)) ?? [];
  return uses.filter(({ file }) => file !== except);
}

const usesByName = memoize((program: Program) =>
  groupBy([...program.files.own.flatMap(usesIn), ...listedModulesOf(program)], ({ name }) => foldCase(name)),
);

/** Whether some other file includes this one. `maybe`: a path that is put together at run time could be it. */
export function isIncluded(program: Program, file: string): 'yes' | 'maybe' | 'no' {
  const sitesNaming = (name: string): IncludeSite[] =>
    (includesByFileName(program).get(name) ?? []).filter(({ includer }) => includer.path !== file);
  const isIt = ({ includer, include }: IncludeSite): boolean =>
    (program.includes.usualTargetOf(includer, include) ?? file) === file;
  if (sitesNaming(fileNameOf(file)).some(isIt)) return 'yes';
  const folded = file.toLowerCase();
  const mayBeIt = (site: IncludeSite): boolean => foldedMatcherOf(site)(folded) && reaches(site.includer.path, file);
  return sitesNaming(UNKNOWN_PART).some(mayBeIt) ? 'maybe' : 'no';
}

const includesByFileName = memoize((program: Program) => {
  const files = program.files.own.filter((file) => !isKnownLoader(program, file.path));
  const sites = files.flatMap((includer) => includer.facts.includes.map((include) => ({ includer, include })));
  return groupBy(sites, ({ include }) => fileNameOf(include.path.text));
});

const foldedMatcherOf = memoize(({ includer, include }: IncludeSite) =>
  matcherOf(includer.path.toLowerCase(), { ...include.path, text: foldCase(include.path.text) }),
);

/** Files that set up an autoloader of the project's own making. */
export const customLoadersOf = memoize((program: Program) => [
  ...program.files.own.flatMap((file) =>
    !isKnownLoader(program, file.path) && registersLoader(file) ? file.path : [],
  ),
  ...program.loading.intended().unknown,
]);

/** Whether one of those may load a file. */
export function mayBeCustomLoaded(program: Program, file: string): boolean {
  return customLoadersOf(program).some((loader) => reaches(loader, file));
}

/** One that Modwright wrote. */
export function isKnownLoader({ loading }: Program, file: string): boolean {
  return isInFolder(LEGACY_FOLDER, file) || loading.standAloneMaps().some(({ loader }) => loader === file);
}

/** Itself, or by way of an autoloader that is written elsewhere. */
export const registersLoader = memoize((file: PhpFile): boolean => {
  const { autoloaders, references, mentions } = file.facts;
  if (autoloaders.length > 0 || references.some((each) => isInCode(each) && isAmong('loaderClasses', each.name)))
    return true;
  if (mentions.some((key) => key.endsWith('()') && isAmong('loaderMethods', key.slice(0, -'()'.length)))) return true;
  const calls = /loader/i.test(file.source) ? file.mentionsOf(...['add', 'set', 'register'].map(MENTION.call)) : [];
  return calls.some(isCallOnLoader);
});

/** As in `$loader->add()` and `Acme_Autoloader::register()`. */
function isCallOnLoader(call: Node): boolean {
  const receiver = call.children[0]?.text ?? '';
  const callee = calleeOf(call);
  return callee === '::register'
    ? /autoloader$/i.test(receiver)
    : (callee === '->add' || callee === '->set') && /loader\w*$/i.test(receiver);
}

/** What tests do has no bearing on the rest. */
function reaches(from: string, file: string): boolean {
  return !isSideFile(from) || isSideFile(file);
}

/** `X::class` loads nothing itself, but the name is mostly on its way to something that does. */
export function needsClass(reference: ClassReference): boolean {
  return autoloads(reference) || reference.role === 'name';
}

function usesIn({ path: file, root, facts }: PhpFile): Use[] {
  const references = facts.references.filter(isInCode).map((reference) => ({
    name: fromSource(reference.name),
    file,
    autoloads: needsClass(reference),
  }));
  const strings = root.descendants(QUOTED_TYPES).flatMap((string) => {
    const name = NAME_IN_STRING.exec(stringValueOf(string) ?? '')?.[1] ?? '';
    return /[A-Z]/.test(name) ? { name, file, autoloads: false } : [];
  });
  return [...references, ...strings];
}

/** The module manager asks for the Module class of each name in its list. */
function listedModulesOf(program: Program): Use[] {
  return [...(applicationOf(program)?.listed ?? [])].map(([name, item]) => ({
    name: `${name}\\Module`,
    file: item.document.file,
    autoloads: true,
  }));
}

function fileNameOf(place: string): string {
  const name = path.win32.basename(fromSource(place)).toLowerCase();
  return name.includes(UNKNOWN_PART) ? UNKNOWN_PART : name;
}
