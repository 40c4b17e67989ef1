import fs from 'node:fs';
import path from 'node:path';
import { placesTriedBy, setsUpLoader } from '../autoload/own-loaders.js';
import { contains } from '../changes/text-edits.js';
import { groupBy, memoize } from '../collections.js';
import { attempt } from '../errors.js';
import { applicationOf } from '../frameworks/laminas/application.js';
import type { ClassReference, Include } from '../php/facts/facts.js';
import { MENTION } from '../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../php/facts/php-file.js';
import { autoloads, isInCode } from '../php/facts/references.js';
import { LEGACY_FOLDER } from '../php/legacy-map.js';
import { fromSource } from '../php/literals.js';
import { foldCase } from '../php/names.js';
import { UNKNOWN_PART } from '../php/patterns.js';
import { isSideFile } from '../php/php-files.js';
import { matcherOf } from '../php/program/loading/includes.js';
import type { Program } from '../php/program/program.js';
import { QUOTED_TYPES } from '../php/syntax/node-types.js';
import { stringValueOf } from '../php/syntax/strings.js';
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

const EXISTENCE_TESTS = [
  ...'class interface trait enum method function'.split(' ').map((kind) => `${kind}_exists`),
  'extension_loaded',
].map(MENTION.call);
const NAME_IN_STRING = /^\\?([A-Za-z_]\w*(?:\\\w+)*)(?:$|::|@)/;

/** One of the project's files, unless it cannot be parsed. */
export function ownFileAt({ files }: Program, file: string): PhpFile | undefined {
  return files.isOwn(file) ? files.at(file) : undefined;
}

/** Also through a link, or as two hard links. */
export function isSameFile({ root }: Program, one: string, other: string): boolean {
  if (one === other) return true;
  const [left, right] = [one, other].map((file) => attempt(() => fs.statSync(path.join(root, file), { bigint: true })));
  return !!left?.ino && left.ino === right?.ino && left.dev === right.dev;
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

/** Whether code uses a class, and only by spellings that load, whatever its declaration has. */
export function loadsAsUsed(program: Program, name: string): boolean {
  const uses = usesOf(program, name, '').filter((use) => use.autoloads);
  return uses.length > 0 && uses.every((use) => program.loading.actual().loads(use.name));
}

const usesByName = memoize((program: Program) =>
  groupBy([...program.files.own.flatMap(usesIn), ...listedModulesOf(program)], ({ name }) => foldCase(name)),
);

/** Whether some other file includes this one. `maybe`: a path that is put together at run time could be it. */
export function isIncluded(program: Program, file: string): 'yes' | 'maybe' | 'no' {
  const sitesNaming = (name: string): IncludeSite[] =>
    (includesByFileName(program).get(name) ?? []).filter(({ includer }) => includer.path !== file);
  const isIt = ({ includer, include }: IncludeSite): boolean =>
    isSameFile(program, program.includes.usualTargetOf(includer, include) ?? file, file);
  if (sitesNaming(fileNameOf(file)).some(isIt)) return 'yes';
  const folded = file.toLowerCase();
  const mayBeIt = (site: IncludeSite): boolean => foldedMatcherOf(site)(folded) && reaches(site.includer.path, file);
  return sitesNaming(UNKNOWN_PART).some(mayBeIt) ? 'maybe' : 'no';
}

const includesByFileName = memoize((program: Program) => {
  const files = program.files.own.filter((file) => !isKnownLoader(program, file.path));
  const sites = files.flatMap((includer) => includer.facts.includes.map((include) => ({ includer, include })));
  // What an autoloader includes is a matter of the name that it is asked for.
  const loaders = program.loading.ownLoaders().flatMap(({ find, definition }) => (find && definition) ?? []);
  const isInLoader = ({ includer, include }: IncludeSite): boolean =>
    loaders.some((definition) => fileOf(definition) === includer && contains(definition, include));
  return groupBy(
    sites.filter((site) => !isInLoader(site)),
    ({ include }) => fileNameOf(include.path.text),
  );
});

const foldedMatcherOf = memoize(({ includer, include }: IncludeSite) =>
  matcherOf(includer.path.toLowerCase(), { ...include.path, text: foldCase(include.path.text) }),
);

/** Files that set up an autoloader of the project's own making, which cannot be followed. */
const customLoadersOf = memoize((program: Program) => [
  ...program.files.own.flatMap((file) => {
    const isRead = program.loading.ownLoaders().some((loader) => loader.file === file);
    const isCustom = setsUpLoader(file)
      ? !onlyCallsOwnLoader(program, file)
      : file.facts.autoloaders.length > 0 && !isRead;
    return isCustom && !isKnownLoader(program, file.path) ? file.path : [];
  }),
  ...program.loading.intended().unknown,
]);

/** As `Autoloader::register()` does, where that is read. */
function onlyCallsOwnLoader({ loading }: Program, file: PhpFile): boolean {
  const activations = loading.ownLoaders().flatMap((loader) => (loader.isOfPackage ? [] : loader.activations));
  return activations.some((statement) => fileOf(statement) === file);
}

/** Whether an autoloader that cannot be followed may load a class from a file. */
export function mayBeCustomLoaded(program: Program, name: string, file: string): boolean {
  const untold = program.loading
    .ownLoaders()
    .filter((loader) => isSideFile(loader.file.path) || loader.isOfPackage || !placesTriedBy(program, loader, name));
  return [...customLoadersOf(program), ...untold.map((loader) => loader.file.path)].some((from) => reaches(from, file));
}

/** Whether a file is prepared for a class or an extension to be absent. */
export function testsForClasses({ facts }: PhpFile): boolean {
  return facts.mentions.some((key) => EXISTENCE_TESTS.includes(key));
}

/** One that Modwright wrote. */
export function isKnownLoader({ loading }: Program, file: string): boolean {
  return isInFolder(LEGACY_FOLDER, file) || loading.standAloneMaps().some(({ loader }) => loader === file);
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
