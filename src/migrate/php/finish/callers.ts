import type { Finding } from '../../../changes/plan.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_MAP, type LegacyEntry, readLegacyMap } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { isJsonObject } from '../../../project/json-file.js';
import { findingsOf } from '../../finish/dependency.js';
import type { CallersOptions, CallersPlan } from '../../finish/types.js';
import { recordBaseline } from '../baseline.js';
import { type Codebase, prefixOf, readCodebase, unreadableFindings } from '../codebase.js';
import { type Candidate, findingAt, findingOn } from '../migration.js';
import { updateComposer } from '../move/composer-rules.js';
import { NameKeeper } from '../move/edits/name-reads.js';
import { renamingOf } from '../move/renaming.js';
import { rewriteFiles, writeRewrites } from '../move/rewrite-file.js';
import { RuntimeLoading } from '../move/runtime-loading.js';
import { FIRST_WITH_NAMESPACES, lowestPhpVersion } from '../php-version.js';
import { fileOfHelper, helpersCalledIn, loadsRuntime, writeRuntime } from '../runtime.js';
import { shipShims } from '../shipping.js';
import { upstreamFindings } from '../their-code.js';
import { findDependencies } from './dependencies/index.js';
import { type Library, type LibraryName, migratedLibrariesIn, readLibraryMap } from './library.js';

const STILL_WORKS = /^(old-name-in-string|computed-name|name-in-config)$/;

/** What the project's way of loading gives it without help. */
interface Provided {
  newNames: boolean;
  helper: boolean;
}

/** Plans `migrate callers`: the references of a migration, for classes that have moved elsewhere. */
export async function planCallers(options: CallersOptions): Promise<CallersPlan> {
  const names = readLibraryMap(options.map);
  const project = await readCodebase(options);
  const { tree, listing } = project;
  const folder = prefixOf(project, options.folder);
  const libraries = migratedLibrariesIn(project).filter(({ entries }) =>
    names.some(({ from }) => entries.has(foldCase(from))),
  );
  const isCaller = (path: string): boolean => path.startsWith(folder) && !isInLibrary(path, libraries);
  const own = project.own.filter(({ path }) => isCaller(path));

  const findings = unreadableFindings(project);
  const moved = usableNames(names, libraries, { ...project, own }, findings);
  const known = new Set(project.legacy.entries.map(({ from }) => foldCase(from)));
  const added = moved.map((name): LegacyEntry => ({ ...name, file: '', isComposerLoaded: false }));
  const entries = [...project.legacy.entries, ...added.filter(({ from }) => !known.has(foldCase(from)))];
  const codebase: Codebase = { ...project, own, legacy: { ...project.legacy, entries } };
  const moving = await asCandidates(moved, project);
  const php = Math.max(lowestPhpVersion(options.php ?? project.choices.php, project.composer), FIRST_WITH_NAMESPACES);
  const renaming = renamingOf({ ...project, legacy: { ...project.legacy, entries: [] } }, moving, php);
  const context = { codebase, renaming, names: new NameKeeper(codebase, renaming, moving) };

  const named = own.flatMap(({ facts }) => [...facts.references, ...facts.blocks.flatMap(({ imports }) => imports)]);
  const renamed = new Set(named.map(({ name }) => foldCase(name)));
  const classes = moved.filter(({ from }) => renamed.has(foldCase(from))).map(({ from, to }) => ({ from, to }));
  const provided = providedBy(project, libraries, moved);
  let rewrites = rewriteFiles([], context, options.onProgress);
  const helperUses = [...rewrites.values()].reduce((sum, rewrite) => sum + rewrite.helperUses, 0);
  // A library has only the optional helpers that it calls itself.
  const sources = [...rewrites.values()].flatMap(({ outputs }) => [...outputs.values()]);
  const isInLibraries = (name: string): boolean =>
    provided.helper && libraries.some(({ folder }) => tree.exists(`${folder}/${fileOfHelper(name)}`));
  const lacksHelper = (helperUses > 0 && !provided.helper) || !helpersCalledIn(sources).every(isInLibraries);
  const addsShims = (classes.length > 0 && !provided.newNames) || lacksHelper;
  if (addsShims) {
    const loading = new RuntimeLoading(codebase, [], { isForLibrary: true });
    rewrites = rewriteFiles([], { ...context, loading }, options.onProgress);
    updateComposer(project, [], new Map());
  }
  writeRewrites(tree, rewrites);
  if (addsShims) writeRuntime(project, codebase.legacy);
  if (tree.changes().some(({ file }) => file === LEGACY_MAP))
    recordBaseline(project, readLegacyMap(tree)?.entries ?? [], rewrites);

  if (addsShims) findings.push(...shipShims({ ...project, legacy: codebase.legacy }).findings);

  const { all } = await findDependencies({ ...codebase, legacy: { ...project.legacy, entries: added } });
  const editable = new Set(listing.own);
  findings.push(
    ...upstreamFindings(project),
    ...[...rewrites.values()].flatMap((rewrite) => rewrite.findings),
    ...all.filter(({ code, file }) => STILL_WORKS.test(code) && editable.has(file) && isCaller(file)),
  );
  return { tree, findings: findingsOf(findings), classes, helperUses, addsShims };
}

/** A held class keeps its old name in code, as in a migration. So does one that the project would not find under the new. */
function usableNames(
  names: readonly LibraryName[],
  installed: readonly Library[],
  { own, classes }: Codebase,
  findings: Finding[],
): LibraryName[] {
  const ownFiles = new Set(own);
  return names.filter(({ from, to, isHeld }) => {
    const key = foldCase(from);
    const entry = installed.find(({ entries }) => entries.has(key))?.entries.get(key);
    if (isHeld || entry?.isHeld) return false;
    const twin = classes.all(from).find(({ declaration }) => foldCase(declaration.name) === key);
    if (twin && ownFiles.has(twin.file)) {
      findings.push(findingOn('own-class', twin, `The project declares ${from} itself, so references to it stay.`));
      return false;
    }
    const elsewhere = twin?.file.path ?? classes.pathsDeclaring(from)[0];
    const hasNewName = entry ? foldCase(entry.to) === foldCase(to) : elsewhere === undefined || classes.has(to);
    if (hasNewName) return true;
    const user = own.find(({ facts }) => facts.references.some(({ name }) => foldCase(name) === key));
    const start = user?.facts.references.find(({ name }) => foldCase(name) === key)?.start ?? 0;
    const message = `The installed library has no ${to}, so ${from} stays. Update the library, or use the map that it was migrated with.`;
    if (user) findings.push(findingAt('library-not-migrated', user, start, message));
    return false;
  });
}

/** Reads the library where it is installed, to know which types its moved classes can stand for. */
async function asCandidates(moved: readonly LibraryName[], { classes, files }: Codebase): Promise<Candidate[]> {
  await files.include(moved.flatMap(({ to }) => classes.pathsDeclaring(to)));
  return moved.map(({ from, to }) => ({ from, to, aliases: [], target: '', ...(classes.find(to) ?? unseenClass(to)) }));
}

/** Stands for a class of which only the name is known, and so it may have private properties in stored objects. */
function unseenClass(name: string): Pick<Candidate, 'file' | 'declaration'> {
  const declaration: Partial<ClassDeclaration> = {
    kind: 'class',
    name,
    hasPrivateState: true,
    interfaces: [],
    traits: [],
    methods: [],
  };
  return { declaration: declaration as ClassDeclaration, file: { path: '' } as PhpFile };
}

function providedBy({ files, own, composer, legacy }: Codebase, libraries: Library[], moved: LibraryName[]): Provided {
  const requiresShims = own.some(
    ({ path, facts }) => !isInLibrary(path, libraries) && facts.includes.some(loadsRuntime),
  );
  const isInstalled = libraries.some(({ folder }) => composer && folder.startsWith(`${composer.vendorFolder}/`));
  const hasOwnAutoloader = own.some(({ path, facts }) => facts.autoloaders.length > 0 && !files.isTest(path));
  const helper = (legacy.entries.length === 0 && requiresShims) || isInstalled;
  // A rule of the project's own for the library's old names knows nothing of the new ones.
  const ownRules = composer?.autoload.autoload.psr0 ?? [];
  const hasOwnRule = ownRules.some(({ prefix }) => moved.some(({ from }) => from.startsWith(prefix)));
  const required = composer?.json.require;
  const hasPackages = isJsonObject(required) && Object.keys(required).some((name) => name.includes('/'));
  const isPackage = hasPackages && !hasOwnRule && !hasOwnAutoloader && libraries.length === 0;
  return { helper, newNames: helper || isPackage };
}

function isInLibrary(path: string, libraries: readonly Library[]): boolean {
  return libraries.some(({ folder }) => path.startsWith(`${folder}/`));
}
