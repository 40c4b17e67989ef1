import { posix } from 'node:path';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { supertypesOf } from '../../../php/class-index.js';
import { UNKNOWN_PART } from '../../../php/facts/facts.js';
import { LEGACY_AUTOLOAD } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import type { PhpFile } from '../../../php/facts/read-files.js';
import type { AutoloadRules, AutoloadSection } from '../../../project/composer.js';
import { type Codebase, isTestFile } from '../codebase.js';
import { activeStatements } from './hoisting.js';
import { topLevelIncludes } from '../include-graph.js';
import type { Candidate } from '../migration.js';

/** What a rewritten file now relies on. */
export interface RuntimeUse {
  callsHelper: boolean;
  /** The old names, as written, of the classes that it now calls by their new ones. */
  renamed: ReadonlySet<string>;
}

/** Works out how the project loads its classes, and so which files must load `legacy-names/autoload.php`. */
export class Loading {
  /** Whether Composer or one of the project's autoloaders serves most classes, and so can bring the runtime along. */
  private readonly isServed: boolean;
  private readonly autoloaderFiles: Set<PhpFile>;
  private readonly requiring = new Set<PhpFile>();
  private readonly included = new Set<string>();
  private readonly foreign: Set<PhpFile>;
  private readonly movesAny: boolean;

  constructor(
    private readonly codebase: Codebase,
    candidates: readonly Candidate[],
  ) {
    this.foreign = new Set(codebase.foreign);
    this.movesAny = candidates.some(({ hold }) => !hold);
    const classFiles = new Set(codebase.own.filter(({ facts }) => facts.classes.length > 0).map(({ path }) => path));
    for (const file of codebase.own.filter(({ path }) => !isTestFile(path))) {
      for (const target of this.codebase.includeGraph.targetsOf(file)) {
        this.included.add(target);
        if (classFiles.has(target)) this.requiring.add(file);
      }
    }

    const autoloaders = codebase.own.filter(({ path, facts }) => facts.autoloaders.length > 0 && !isTestFile(path));
    const known = [
      ...candidates.map(({ from, file }) => ({
        from,
        file: file.path,
        isComposerLoaded: this.composerSectionOf(from, file.path) !== undefined,
      })),
      ...codebase.legacy.entries,
    ];
    const production = known.some(({ file }) => !isTestFile(file))
      ? known.filter(({ file }) => !isTestFile(file))
      : known;
    const serves = servedBy(autoloaders);
    const served = production.filter((entry) => entry.isComposerLoaded || serves(entry.from, entry.file));
    this.isServed = served.length * 2 > production.length;
    this.autoloaderFiles = new Set(candidates.length > 0 ? autoloaders : []);
  }

  /** The section of composer.json whose rules find a class by its old name. */
  composerSectionOf(name: string, file: string): AutoloadSection | undefined {
    const { autoload } = this.codebase.composer ?? {};
    return (['autoload', 'autoload-dev'] as const).find((section) => autoload && finds(autoload[section], name, file));
  }

  mustLoadRuntime(file: PhpFile, { callsHelper, renamed }: RuntimeUse): boolean {
    if (file.facts.includes.some(({ path }) => path.text.endsWith(LEGACY_AUTOLOAD))) return false;
    if (this.autoloaderFiles.has(file)) return true;
    if (this.isServed)
      return (
        (callsHelper && this.mayRunWithoutAutoloader(file)) || (this.movesAny && this.loadsUnknownFilesAlone(file))
      );
    if (callsHelper) return true;
    const loaded = new Set([file.path, ...this.codebase.includeGraph.targetsOf(file)]);
    return [...renamed].some((name) => !loaded.has(this.codebase.classes.find(name)?.file.path ?? ''));
  }

  /** Whether a file that this one includes at the top level can come back to use the class by its old name. */
  mayBeUsedByIncludes({ file, declaration, from }: Candidate): boolean {
    for (const other of this.codebase.includeGraph.reachedFrom(file, topLevelIncludes(file, declaration.start))) {
      if (other === file) continue;
      const text = this.foreign.has(other)
        ? other.source
        : activeStatements(other)
            .map(({ start, end }) => other.source.slice(start, end))
            .join();
      if (foldCase(text).includes(foldCase(from))) return true;
    }
    return false;
  }

  /** A script that nothing includes, that reaches no autoloader, and that includes files which we cannot name. */
  private loadsUnknownFilesAlone(file: PhpFile): boolean {
    const isView = file.path.endsWith('.phtml');
    if (isView || isTestFile(file.path) || file.facts.classes.length > 0 || this.included.has(file.path)) return false;
    let includesUnknown = false;
    for (const other of [file, ...this.codebase.includeGraph.reachedFrom(file, file.facts.includes)]) {
      const paths = other.facts.includes.map(({ path }) => path.text);
      if (other.facts.autoloaders.length > 0 || paths.some((path) => path.endsWith('autoload.php'))) return false;
      includesUnknown ||= paths.some((path) => posix.basename(path).includes(UNKNOWN_PART));
    }
    return includesUnknown && activeStatements(file).length > 0;
  }

  /** Scripts, and classes that are loaded by `require`. A test, or a view that no include names, is run by a framework. */
  private mayRunWithoutAutoloader(file: PhpFile): boolean {
    if (file.path.endsWith('.phtml')) return this.included.has(file.path);
    if (isTestFile(file.path) && file.facts.classes.length > 0) return false;
    const isScript = file.facts.classes.length === 0 || activeStatements(file).length > 0;
    if (isScript || this.included.has(file.path) || this.requiring.has(file)) return true;
    // A library's own autoloader is optional for a class that needs no other to load.
    return (
      !this.codebase.composer &&
      file.facts.classes.some((declaration) => supertypesOf(declaration).every(isBuiltinClass))
    );
  }
}

function finds({ psr0, psr4, classmap, files }: AutoloadRules, name: string, file: string): boolean {
  return (
    psr0.some(
      ({ prefix, folder }) => name.startsWith(prefix) && file === `${folder}${name.replaceAll('_', '/')}.php`,
    ) ||
    psr4.some(({ prefix, folder }) => prefix === '' && file === `${folder}${name}.php`) ||
    (/\.(php|inc)$/.test(file) && classmap.some((place) => isInClassmapEntry(file, place))) ||
    files.includes(file)
  );
}

export function isInClassmapEntry(file: string, entry: string): boolean {
  const segments = file.split('/');
  return entry === '' || entry.split('/').every((segment, index) => segment === '*' || segment === segments[index]);
}

/** An autoloader is taken to serve the classes whose prefix it spells out, or whose path it can derive. */
function servedBy(autoloaders: readonly PhpFile[]): (name: string, file: string) => boolean {
  if (autoloaders.length === 0) return () => false;
  const source = autoloaders.map((file) => file.source).join('\n');
  const prefixes = new Set([...source.matchAll(/['"^]([A-Za-z][A-Za-z\d]*)_?(?=['"_])/g)].map((match) => match[1]));
  const turnsUnderscores = /['"][\\]*_[\\]*['"]/.test(source);
  return (name, file) =>
    prefixes.has(name.split('_')[0]) ||
    posix.basename(file).toLowerCase().startsWith(`${name.toLowerCase()}.`) ||
    (turnsUnderscores && `/${file}`.toLowerCase().includes(`/${name.replaceAll('_', '/').toLowerCase()}.`));
}
