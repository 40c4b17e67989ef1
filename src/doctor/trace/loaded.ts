import { type OwnMap, placesTriedBy, setsUpLoader } from '../../autoload/own-loaders.js';
import { memoize } from '../../collections.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { LEGACY_AUTOLOAD } from '../../php/legacy-map.js';
import { keyOfClass } from '../../php/program/class-directory.js';
import type { OwnLoader } from '../../php/program/loading/own-loaders.js';
import { opensFile } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { folderOf, isInFolder } from '../../project/walk.js';
import type { Reach } from './moments.js';
import { startFolderOf, targetOf } from './targets.js';

/** The files and autoloaders that one run of a script has loaded so far. */
export class Loaded {
  readonly files = new Map<string, Reach>();
  /** What it includes by paths that are put together at run time. */
  readonly maybe = new Set<string>();
  readonly loaders = new Set<OwnLoader>();
  /** Whether code has run of which nothing is known, and which may have brought any class. */
  isOpen = false;
  /** Whether it has made a call that was not followed, and which may have run any function. */
  hasStrayed = false;

  readonly workingFolder: string;
  /** The class maps that it has added to Composer's loader. */
  readonly maps: OwnMap[] = [];

  constructor(
    private readonly program: Program,
    private readonly script: PhpFile,
  ) {
    this.workingFolder = folderOf(script.path);
    this.isOpen = prependsFile(program);
  }

  get hasComposer(): boolean {
    return this.files.has(this.program.loading.composer?.file ?? '');
  }

  get hasAutoloader(): boolean {
    return this.hasComposer || this.loaders.size > 0;
  }

  /** The files that the registered autoloaders open for a name, if each one before has failed to declare it. */
  *filesFor(name: string): Generator<string> {
    const { program } = this;
    yield* this.maps.flatMap(({ entries }) => entries.get(name) ?? []).filter((path) => program.disk.exists(path));
    for (const step of this.hasComposer ? program.loading.actual().stepsFor(name) : []) {
      const isComposers = (step.loader === 'composer' && step.rule !== 'files') || step.loader === 'modules';
      if (isComposers && opensFile(step) && step.path !== undefined) yield step.path;
    }
    for (const loader of this.loaders) {
      const places = placesTriedBy(program, loader, name, startFolderOf(program, this.script));
      this.isOpen ||= !places;
      yield* places?.filter((place) => program.disk.exists(place)) ?? [];
    }
    const migrated = this.files.has(LEGACY_AUTOLOAD) ? migratedFilesOf(program).get(keyOfClass(name)) : undefined;
    this.isOpen ||= migrated === '';
    if (migrated) yield migrated;
  }

  /** Whether code that was not followed may have included one of these files, or registered an autoloader. */
  mayHaveBrought(homes: readonly string[]): boolean {
    const { files, loading } = this.program;
    const autoloadable = this.hasStrayed && this.hasAutoloader ? classFilesOf(this.program) : [];
    const suspects = new Set([...this.maybe, ...(this.hasStrayed ? this.files.keys() : []), ...autoloadable]);
    for (const path of suspects) {
      const hasRun = this.files.has(path);
      if (!hasRun && (homes.includes(path) || path === loading.composer?.file)) return true;
      if (path === loading.composer?.file || path === LEGACY_AUTOLOAD) continue;
      if (!files.isOwn(path) && isInPackageWithLoader(this.program, path)) return true;
      const file = files.isOwn(path) ? files.at(path) : undefined;
      if (!file || [...this.loaders].some((loader) => loader.file === file && !this.mayIncludeMore(file))) continue;
      if (this.hasIdleLoader(file)) return true;
      for (const include of file.facts.includes.filter(({ isInFunction }) => isInFunction || !hasRun)) {
        const target = targetOf(this.program, file, include, [this.workingFolder]);
        if (target.kind === 'unknown') return true;
        for (const next of target.kind === 'some' ? target.paths : [target.path]) suspects.add(next);
      }
    }
    return false;
  }

  private mayIncludeMore({ facts }: PhpFile): boolean {
    return facts.includes.filter(({ isInFunction }) => isInFunction).length > facts.autoloaders.length;
  }

  private hasIdleLoader(file: PhpFile): boolean {
    const registered = [...this.loaders].filter((loader) => loader.file === file);
    return file.facts.autoloaders.length > registered.length || (setsUpLoader(file) && !this.files.has(file.path));
  }
}

/** Whether the server's settings in the project run a file before each script. */
const prependsFile = memoize(({ files, disk }: Program) =>
  files
    .listing()
    .own.filter((file) => /(^|\/)(\.htaccess|(php|\.user)\.ini)$/.test(file))
    .some((file) => /^[^#;\n]*auto_prepend_file[ \t="']+(?!none)[^\s="']/m.test(disk.sourceOf(file))),
);

const migratedFilesOf = memoize(
  ({ legacy }: Program) =>
    new Map(legacy().entries.flatMap(({ from, to, file }) => [from, to].map((name) => [keyOfClass(name), file]))),
);

/** The files that an autoloader finds, and that may load others in turn. */
const classFilesOf = memoize(({ files, loading }: Program) =>
  files.own
    .filter(({ path }) => !files.isTest(path))
    .filter((file) => file.facts.includes.length + file.facts.autoloaders.length > 0 || setsUpLoader(file))
    .filter(({ facts }) => facts.provides.some(({ name }) => loading.actual().loads(name)))
    .map(({ path }) => path),
);

function isInPackageWithLoader({ files, loading }: Program, path: string): boolean {
  const owner = loading.composer?.owners.find(({ folder }) => folder !== '' && isInFolder(folder, path));
  const [topFolder = ''] = path.split('/');
  return files
    .foreignPathsNaming('spl_autoload_register')
    .some((other) => isInFolder(owner?.folder ?? topFolder, other));
}
