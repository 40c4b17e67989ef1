import type { Tree } from '../../changes/tree.js';
import { lazy } from '../../collections.js';
import { type ComposerManifest, readComposer } from '../../project/composer.js';
import { isBuiltinClass } from '../builtin-classes.js';
import { type LegacyMap, readLegacyMap } from '../legacy-map.js';
import { fromSource } from '../literals.js';
import { Classes, type DeclaredClass, type Lineage } from './classes.js';
import { Disk } from './disk.js';
import { type FileOptions, ProgramFiles } from './files.js';
import { Flow } from './flow/flow.js';
import type { PackageKnowledge, ProgramParts } from './knowledge.js';
import { Includes } from './loading/includes.js';
import { Loading } from './loading/loading.js';
import { readTests } from './tests.js';

export interface ProgramOptions extends FileOptions {
  /** False to see the project as `composer install --no-dev` would set it up. */
  withDev?: boolean;
}

/**
 * A PHP project with its packages: the one model that every command asks about classes, loading and flow.
 * Opening it reads next to nothing. Call `files.readOwn()` before any question about all of the project's code.
 */
export class Program implements ProgramParts {
  readonly root: string;
  readonly manifest: ComposerManifest | undefined;
  readonly disk: Disk;
  readonly files: ProgramFiles;
  readonly classes: Classes;
  readonly flow: Flow;
  readonly includes: Includes;
  readonly loading: Loading;
  /** What earlier migrations recorded. */
  readonly legacy = lazy(
    (): LegacyMap =>
      readLegacyMap(this.tree, (_, file) => this.files.at(file)?.root) ?? { entries: [], deprecations: false },
  );

  constructor(
    readonly tree: Tree,
    packages: readonly PackageKnowledge[],
    options: ProgramOptions = {},
  ) {
    this.root = tree.root;
    this.manifest = readComposer(tree);
    this.disk = new Disk(tree.root);
    const tests = lazy(() => readTests(this, packages));
    this.files = new ProgramFiles(tree, this.disk, options, (path) => tests()(path));
    this.classes = new Classes(this.files, this.disk);
    const takesClass = packages.flatMap((known) => (known.takesClass ? [known.takesClass] : []));
    this.flow = new Flow(this.files, this.classes, takesClass);
    this.includes = new Includes(this.files, this.disk);
    this.loading = new Loading(this, packages, () => this.legacy().entries, options.withDev ?? true);
  }

  /** Whether any file, or PHP itself, has a class of this name. The cheaper questions come first. */
  hasClass(name: string): boolean {
    if (isBuiltinClass(name) || this.classes.own().named(name).length > 0) return true;
    return this.loading.actual().loads(name) || this.classes.has(name);
  }

  /** A class with the traits and parents that would be loaded with it. */
  lineageOf(member: DeclaredClass | undefined): Lineage {
    const find = (above: string, child: DeclaredClass): DeclaredClass | undefined =>
      this.classes.in(child.file.path, above) ?? this.classLoadedFor(above);
    return this.classes.lineageOf(member, find);
  }

  /** Of a name's declarations, the one that an autoloader would find. */
  classLoadedFor(name: string): DeclaredClass | undefined {
    const file = this.loading.intended().declaringFileOf(fromSource(name));
    return (file === undefined ? undefined : this.classes.in(file, name)) ?? this.classes.find(name);
  }
}
