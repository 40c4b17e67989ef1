import path from 'node:path';
import type { ProgressListener } from '../changes/plan.js';
import { groupBy, lazy } from '../collections.js';
import { type ClassReference, type Include, type ReferenceRole, UNKNOWN_PART } from '../php/facts/facts.js';
import { LEGACY_FOLDER } from '../php/legacy-map.js';
import { codeOnly } from '../php/syntax/masking.js';
import { foldCase } from '../php/names.js';
import { type PhpFile, readPhpFiles, type UnreadableFile } from '../php/facts/read-files.js';
import { fromSource } from '../php/literals.js';
import { SIDE_FOLDER } from '../autoload/maps/contents.js';
import type { PhpProject } from '../autoload/project.js';
import { folderOf, isInFolder, joinPath } from '../project/walk.js';

export type Certainty = 'yes' | 'maybe' | 'no';

/** A place that needs a class by name. */
export interface Use {
  /** As it is spelled there. */
  name: string;
  file: string;
  /** False for a type check, which never autoloads, and for a string, which may be anything. */
  autoloads: boolean;
}

interface IncludeSite {
  file: PhpFile;
  include: Include;
}

const AUTOLOADING_ROLES: readonly ReferenceRole[] = ['extends', 'implements', 'trait', 'new', 'static'];
const QUOTED_NAME = /(?<=["'])\\{0,2}([A-Za-z_]\w*(?:\\{1,2}\w+)*)(?=["']|::|@)/g;
/** Ways to set up an autoloader that is written elsewhere. */
const LOADER_CALL =
  /->\s*(?:addPsr4|setPsr4|addClassMap|registerNamespaces?|registerPrefix(?:es)?|registerAutoloadMaps?|registerDirs)\s*\(|loader\w*\s*->\s*(?:add|set)\s*\(|\b(?:Zend_Loader\w*|Zend_Application|AutoloaderFactory|RobotLoader)\b|Autoloader\s*::\s*register/i;

export function autoloads({ role }: ClassReference): boolean {
  return AUTOLOADING_ROLES.includes(role);
}

export function isInCode({ role }: ClassReference): boolean {
  return role !== 'doc' && role !== 'doc-absolute';
}

/** Tests, fixtures and examples, which are often broken on purpose or loaded in ways of their own. */
export function isSideFile(file: string): boolean {
  return SIDE_FOLDER.test(file);
}

/** The project's own PHP files, parsed, with who uses and includes what. */
export class PhpSources {
  readonly byPath: Map<string, PhpFile>;

  private readonly uses = lazy(() =>
    groupBy([...this.files.flatMap(usesIn), ...listedModulesOf(this.project)], ({ name }) => foldCase(name)),
  );
  private readonly includes = lazy(() =>
    groupBy(
      this.files.flatMap((file) =>
        this.isKnownLoader(file.path) ? [] : file.facts.includes.map((include) => ({ file, include })),
      ),
      ({ include }) => {
        const name = fileNameOf(include.path.text);
        return name.includes(UNKNOWN_PART) ? UNKNOWN_PART : name;
      },
    ),
  );
  private readonly patterns = lazy(() =>
    (this.includes().get(UNKNOWN_PART) ?? []).map((site) => ({ ...site, pattern: patternOf(site) })),
  );
  /** Files that set up an autoloader which cannot be followed. */
  readonly customLoaders = lazy(() => [
    ...this.files.flatMap((file) => (!this.isKnownLoader(file.path) && registersLoader(file) ? file.path : [])),
    ...this.project.intendedLoaders().moduleRules.unknown,
  ]);

  private constructor(
    readonly project: PhpProject,
    readonly files: PhpFile[],
    readonly unreadable: UnreadableFile[],
  ) {
    this.byPath = new Map(files.map((file) => [file.path, file]));
  }

  static async read(project: PhpProject, onProgress?: ProgressListener): Promise<PhpSources> {
    const { files, unreadable } = await readPhpFiles(project.tree, project.ownFiles(), onProgress);
    for (const { path: file, facts } of files) project.disk.remember(file, facts);
    return new PhpSources(project, files, unreadable);
  }

  /** In any letter case, outside one file. */
  usesOf(name: string, except: string): Use[] {
    return (
      this.uses()
        .get(foldCase(name))
        ?.filter(({ file }) => file !== except) ?? []
    );
  }

  /** Whether some other file includes this one. `maybe`: a path that is put together at run time could be it. */
  isIncluded(file: string): Certainty {
    const namesakes = (this.includes().get(fileNameOf(file)) ?? []).filter((site) => site.file.path !== file);
    if (namesakes.some((site) => (this.project.disk.targetOf(site.file.path, site.include) ?? file) === file))
      return 'yes';
    const mayMatch = this.patterns().some(
      (site) => site.file.path !== file && reaches(site.file.path, file) && site.pattern.test(file),
    );
    return mayMatch ? 'maybe' : 'no';
  }

  /** Whether an autoloader of the project's own making may load a file. */
  mayBeCustomLoaded(file: string): boolean {
    return this.customLoaders().some((loader) => reaches(loader, file));
  }

  /** One that Modwright wrote, and whose work the lookup follows. */
  isKnownLoader(file: string): boolean {
    return isInFolder(LEGACY_FOLDER, file) || this.project.standAloneMaps().some(({ loader }) => loader === file);
  }
}

export function registersLoader({ facts, source }: Pick<PhpFile, 'facts' | 'source'>): boolean {
  return facts.autoloaders.length > 0 || (LOADER_CALL.test(source) && LOADER_CALL.test(codeOnly(source)));
}

/** What tests do has no bearing on the rest. */
function reaches(from: string, file: string): boolean {
  return !isSideFile(from) || isSideFile(file);
}

function usesIn({ path: file, source, facts }: PhpFile): Use[] {
  const references = facts.references.filter(isInCode).map((reference) => ({
    name: fromSource(reference.name),
    file,
    autoloads: autoloads(reference) || reference.role === 'name',
  }));
  const strings = [...source.matchAll(QUOTED_NAME)].flatMap(([, name = '']) =>
    /[A-Z]/.test(name) ? { name: name.replaceAll('\\\\', '\\'), file, autoloads: false } : [],
  );
  return [...references, ...strings];
}

/** The module manager asks for the Module class of each name in its list. */
function listedModulesOf({ application }: PhpProject): Use[] {
  return [...(application?.listed ?? [])].map(([name, item]) => ({
    name: `${name}\\Module`,
    file: item.document.file,
    autoloads: true,
  }));
}

function fileNameOf(place: string): string {
  return path.win32.basename(fromSource(place)).toLowerCase();
}

function patternOf({ file, include }: IncludeSite): RegExp {
  const { isFromFolder, text } = include.path;
  const written = fromSource(text).replaceAll('\\', '/');
  const place = isFromFolder ? joinPath(folderOf(file.path) || '.', written) : written.replace(/^(?:\.\.?\/)+/, '');
  const parts = place.split(UNKNOWN_PART).map((part) => part.replace(/[^\w/]/g, '\\$&'));
  // What stands for a folder may be the root, and then its slash is not in the path.
  return new RegExp(`${isFromFolder ? '^' : '(?:^|/)'}${parts.join('.*').replaceAll('.*/', '(?:.*/)?')}$`, 'i');
}
