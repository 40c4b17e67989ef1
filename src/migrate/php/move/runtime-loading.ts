import { posix } from 'node:path';
import { lazy, memoize } from '../../../collections.js';
import { isBuiltinClass } from '../../../php/builtin-classes.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { LEGACY_MAP } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { UNKNOWN_PART } from '../../../php/patterns.js';
import { supertypesOf } from '../../../php/program/classes.js';
import { activeStatements } from '../../../php/program/loading/hoisting.js';
import { UNKNOWN_FOLDER } from '../../../php/program/loading/includes.js';
import type { OwnLoader } from '../../../php/program/loading/own-loaders.js';
import { NAME_TYPES, QUOTED_TYPES, STRING_TYPES } from '../../../php/syntax/node-types.js';
import { constantTextOf } from '../../../php/syntax/strings.js';
import type { AutoloadSection } from '../../../project/composer.js';
import type { Codebase } from '../codebase.js';
import type { Candidate } from '../migration.js';
import { loadsRuntime } from '../runtime.js';
import { guardedIn } from './other-hands/guards.js';
import { untouchedFiles } from './other-hands/source-readers.js';
import { hostsOf, isPortableTemplate } from './other-hands/templates.js';

/** What a rewritten file now relies on. */
export interface RuntimeUse {
  callsHelper: boolean;
  /** The old names, as written, of the classes that it now calls by their new ones. */
  renamed: ReadonlySet<string>;
}

/** `again`: even if it has been loaded. `in-template`: once, although copies of the file will not find it. */
export type RuntimeNeed = 'once' | 'again' | 'in-template';

/** The section of composer.json whose rules find a class by its old name. A linked package counts as it is required. */
export function composerSectionOf({ loading }: Codebase, name: string, file: string): AutoloadSection | undefined {
  const owner = loading.composer?.ownerLoading(name, file);
  return owner && (owner.isDev ? 'autoload-dev' : 'autoload');
}

/** Decides which files must load `legacy-names/autoload.php`, the runtime. */
export class RuntimeLoading {
  /** A migrated package asks the helper for the names of these files' classes, and loads only its own map. */
  private readonly readByPackage: Set<PhpFile>;
  /** Whether Composer or one of the project's autoloaders serves most classes, and so can bring the runtime along. */
  private readonly isServed: boolean;
  private readonly autoloaderFiles: Set<PhpFile>;
  private readonly requiring = new Set<PhpFile>();
  private readonly included = new Set<string>();
  private readonly movesAny: boolean;
  private readonly untouched: ReadonlyMap<PhpFile, string>;
  /** Where the project requires most of its classes by name, the files that start that. */
  private readonly entries: PhpFile[];
  /** The files that load the runtime for a template. */
  private readonly hosts = new Set<PhpFile>();
  /** In lower case, the old names of the moving classes that code tests an object for. */
  private readonly typeChecked: () => Set<string>;

  /** @param isForLibrary Whether the classes have moved in a library, and the project only calls them. */
  constructor(
    private readonly codebase: Codebase,
    candidates: readonly Candidate[],
    { isForLibrary = false } = {},
  ) {
    this.movesAny = candidates.some(({ hold }) => !hold);
    const files = codebase.own.filter(({ path }) => !codebase.files.isTest(path));
    const classFiles = new Set(codebase.own.filter(({ facts }) => facts.classes.length > 0).map(({ path }) => path));
    for (const file of files) {
      for (const target of codebase.includes.allTargetsOf(file)) {
        this.included.add(target);
        if (classFiles.has(target)) this.requiring.add(file);
      }
    }

    const required = candidates.filter(({ file }) => this.included.has(file.path) || this.requiring.has(file));
    const followsAnother = ({ path }: PhpFile): boolean =>
      codebase.includes.includersOf(path).some((other) => this.requiring.has(other));
    const starters = [...this.requiring].filter((file) => !followsAnother(file));
    this.entries = required.length * 2 > candidates.length ? starters : [];
    this.typeChecked = lazy(() => typeCheckedAmong(candidates, codebase.own));
    this.untouched = untouchedFiles(codebase.program, candidates);

    const autoloaders = files.filter((file) => file.facts.autoloaders.length > 0 && !this.untouched.has(file));
    this.autoloaderFiles = new Set(isForLibrary || candidates.length > 0 ? autoloaders : []);
    // For a library, Composer or an autoloader brings the shims along; without either, each file has to.
    const hasLoader = codebase.composer !== undefined || autoloaders.length > 0;
    this.isServed = isForLibrary ? hasLoader : servesMost(codebase, candidates, autoloaders);
    const hasMigratedPackage = codebase.listing.foreign.some((path) => path.endsWith(`/${LEGACY_MAP}`));
    const mayBeRead = hasMigratedPackage && !this.isServed ? candidates.filter(({ hold }) => !hold) : [];
    this.readByPackage = new Set(mayBeRead.map(({ file }) => file));
  }

  /** Templates come first, since they pass their needs on to other files. */
  inOrder(files: readonly PhpFile[]): PhpFile[] {
    return [...files.filter(this.isTemplate), ...files.filter((file) => !this.isTemplate(file))];
  }

  /** Whether a file would have to load the runtime to use new names, and is better left without. */
  keepsOldNames(file: PhpFile): boolean {
    if (this.isServed || !this.isTemplate(file) || file.facts.includes.some(loadsRuntime)) return false;
    return this.hostsFor(file).length === 0;
  }

  /** Ask in the order of `inOrder`. */
  needOf(file: PhpFile, use: RuntimeUse): RuntimeNeed | undefined {
    if (file.facts.includes.some(loadsRuntime)) return undefined;
    if (this.isTemplate(file)) {
      if (!this.mustLoadRuntime(file, use)) return undefined;
      const hosts = this.hostsFor(file);
      for (const host of hosts) this.hosts.add(host);
      return hosts.length > 0 || this.isServed ? undefined : 'in-template';
    }
    // Loading it gives the new name to the other copy of a class, for which this file stands back.
    if (guardedIn(file, this.codebase.program).some((name) => this.typeChecked().has(name))) return 'again';
    const callsHelper = use.callsHelper || this.hosts.has(file) || this.readByPackage.has(file);
    return this.mustLoadRuntime(file, { ...use, callsHelper }) ? 'once' : undefined;
  }

  private readonly isTemplate = memoize((file: PhpFile) => isPortableTemplate(file, this.codebase.program));

  private hostsFor(template: PhpFile): PhpFile[] {
    const hosts = [...hostsOf(template, this.codebase.program), ...(this.isServed ? [] : this.entries)];
    return hosts.filter((host) => !this.untouched.has(host) && !this.isTemplate(host));
  }

  private mustLoadRuntime(file: PhpFile, { callsHelper, renamed }: RuntimeUse): boolean {
    if (this.autoloaderFiles.has(file)) return true;
    if (callsHelper && (!this.isServed || this.mayRunWithoutAutoloader(file))) return true;
    if (this.isServed) return this.movesAny && this.loadsUnknownFilesAlone(file);
    // Under a condition, a class may give way to another copy that has only the old name.
    const { includes, classes, program } = this.codebase;
    const sure = file.facts.includes.filter(({ isInFunction, isUnconditional }) => isInFunction || isUnconditional);
    const loaded = new Set([file.path, ...sure.flatMap((include) => includes.targetsOf(file, include))]);
    const guarded = guardedIn(file, program);
    return [...renamed].some((name) => {
      const declared = classes.find(name);
      const isLoaded = declared?.declaration.placement === 'top' && loaded.has(declared.file.path);
      return !isLoaded || guarded.includes(foldCase(name));
    });
  }

  /** Whether a file that this one includes at the top level can come back to use the class by its old name. */
  mayBeUsedByIncludes({ file, declaration, from }: Candidate): boolean {
    const { includes, files } = this.codebase;
    return [...includes.loadedBefore(file, declaration.start)].some((path) => {
      const other = path === file.path ? undefined : files.at(path);
      return other !== undefined && this.namesUsedOnLoad(other).has(foldCase(from));
    });
  }

  /** In lower case. The references in an own file get the new names, so only what runs at once counts there. */
  private readonly namesUsedOnLoad = memoize((file: PhpFile): Set<string> => {
    const isOwn = this.codebase.files.isOwn(file.path);
    const places = isOwn ? activeStatements(file).map((span) => file.nodeAt(span)) : [file.root];
    const words = places.flatMap((place) => place.descendants(WORD_TYPES));
    return new Set(words.flatMap(({ text }) => foldCase(text).match(/[\w\x80-\xff]+/g) ?? []));
  });

  /** A script that nothing includes, that reaches no autoloader, and that includes files which we cannot name. */
  private loadsUnknownFilesAlone(file: PhpFile): boolean {
    const { includes, files } = this.codebase;
    const isView = file.path.endsWith('.phtml');
    if (isView || files.isTest(file.path)) return false;
    if (file.facts.classes.length > 0 || this.included.has(file.path)) return false;
    if (activeStatements(file).length === 0) return false;
    const closure = includes.closureOf([file.path], (other, include) => {
      const isFollowed = (other === file || !include.isInFunction) && !include.path.text.endsWith('autoload.php');
      return isFollowed ? includes.targetsOf(other, include) : [];
    });
    const facts = [...closure].flatMap((path) => files.at(path)?.facts ?? []);
    const paths = facts.flatMap((each) => each.includes.map(({ path }) => path.text));
    if (facts.some(({ autoloaders }) => autoloaders.length > 0) || paths.some((path) => path.endsWith('autoload.php')))
      return false;
    return paths.some((path) => posix.basename(path).includes(UNKNOWN_PART));
  }

  /** Scripts, and classes that are loaded by `require`. A test, or a view that no include names, is run by a framework. */
  private mayRunWithoutAutoloader(file: PhpFile): boolean {
    if (file.path.endsWith('.phtml')) return this.included.has(file.path);
    if (this.codebase.files.isTest(file.path) && file.facts.classes.length > 0) return false;
    const isScript = file.facts.classes.length === 0 || activeStatements(file).length > 0;
    if (isScript || this.included.has(file.path) || this.requiring.has(file)) return true;
    // A library's own autoloader is optional for a class that needs no other to load.
    return !this.codebase.composer && file.facts.classes.some((each) => supertypesOf(each).every(isBuiltinClass));
  }
}

const WORD_TYPES = [...NAME_TYPES, ...STRING_TYPES];

function typeCheckedAmong(candidates: readonly Candidate[], files: readonly PhpFile[]): Set<string> {
  const moving = new Set(candidates.filter(({ hold }) => !hold).map(({ from }) => foldCase(from)));
  const checks = files.flatMap(({ facts }) =>
    facts.references.filter(({ role }) => /^(type|instanceof|name)$/.test(role)),
  );
  return new Set(checks.map(({ name }) => foldCase(name)).filter((name) => moving.has(name)));
}

function servesMost(codebase: Codebase, candidates: readonly Candidate[], autoloaders: readonly PhpFile[]): boolean {
  const coming = candidates.map(({ from, file }) => ({
    from,
    file: file.path,
    isComposerLoaded: composerSectionOf(codebase, from, file.path) !== undefined,
  }));
  const known = [...coming, ...codebase.legacy.entries];
  const production = known.filter(({ file }) => !codebase.files.isTest(file));
  const counted = production.length > 0 ? production : known;
  const serves = lazy(() => servedBy(codebase.loading.ownLoaders().filter(({ file }) => autoloaders.includes(file))));
  const served = counted.filter((entry) => entry.isComposerLoaded || serves()(entry.from, entry.file));
  return served.length * 2 > counted.length;
}

/** An autoloader that cannot be read is taken to serve the classes whose prefix it spells out, or whose path it can derive. */
function servedBy(loaders: readonly OwnLoader[]): (name: string, file: string) => boolean {
  const finds = (name: string, file: string): boolean =>
    loaders.some(({ find }) => {
      const path = find?.(name);
      if (!path?.startsWith(UNKNOWN_FOLDER)) return path === file;
      return `/${file}`.endsWith(path.slice(UNKNOWN_FOLDER.length - 1));
    });
  const unread = new Set(loaders.filter(({ find }) => !find).map(({ file }) => file));
  if (unread.size === 0) return finds;
  const texts = [...unread].flatMap(({ root }) => root.descendants(QUOTED_TYPES).map((each) => constantTextOf(each)));
  const prefixes = new Set(texts.flatMap((text) => /(?:^|\^)([A-Za-z][A-Za-z\d]*)(?:_|$)/.exec(text)?.[1] ?? []));
  const turnsUnderscores = texts.some((text) => /^\\*_\\*$/.test(text));
  return (name, file) =>
    prefixes.has(name.split('_')[0] ?? '') ||
    posix.basename(file).toLowerCase().startsWith(`${name.toLowerCase()}.`) ||
    (turnsUnderscores && `/${file}`.toLowerCase().includes(`/${name.replaceAll('_', '/').toLowerCase()}.`)) ||
    finds(name, file);
}
