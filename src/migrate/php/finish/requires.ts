import { projectPath } from '../../../changes/paths.js';
import type { Finding, Plan } from '../../../changes/plan.js';
import { applyEdits, contains, lineAt, replace, type Span } from '../../../changes/text-edits.js';
import type { Include } from '../../../php/facts/facts.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { codeOnly } from '../../../php/syntax/masking.js';
import { foldCase } from '../../../php/names.js';
import { SOURCE_ENCODING } from '../../../php/syntax/parser.js';
import type { PhpFile } from '../../../php/facts/read-files.js';
import { globMatcher } from '../../../project/files.js';
import { type Codebase, type CodebaseOptions, isTestFile, readCodebase, unreadableFindings } from '../codebase.js';
import { findingAt } from '../migration.js';
import { forwarderOf } from './forwarders.js';
import { type Loaders, readLoaders } from './loading/autoloaders.js';
import { Contents, type LoadedClass } from './loading/contents.js';
import { Observers, type Use } from './loading/observers.js';
import { COMPOSER, type Registered, Runs, SHIMS } from './loading/runs.js';
import { removeStatements, standsInBlock } from './removal.js';

/** What may stand before a class's name for PHP to load that class first. It does so before it looks at arguments. */
const OPENS_STATEMENT = /^(?:(?:throw|return|echo)\s+|(?:self::)?\$[\w>-]+\s*=\s*)?(?:new\s+)?$/i;
const OPENS_DECLARATION = /^(?:(?:abstract|final|readonly)\s+)*(?:class|interface)\s[^{};]*$/i;

export interface RequiresOptions extends CodebaseOptions {
  /** Globs of scripts that always run with the project's autoloader, though they do not load it. */
  autoloaded?: readonly string[];
  /** Globs of files whose checks of what is loaded, by names known only at run time, rely on no require line. */
  ignoreChecks?: readonly string[];
}

export interface RemovedRequire {
  file: string;
  line: number;
  /** The file that it loaded. */
  target: string;
}

export interface RequiresPlan extends Plan {
  removed: RemovedRequire[];
  /** How many lines that load a class stay. Each has a finding. */
  kept: number;
  /** The scripts that load classes and no autoloader. */
  plainScripts: string[];
  /** The files whose checks of unknown names keep lines. */
  checkingFiles: string[];
}

/** Plans `migrate requires`. */
export async function planRequires(options: RequiresOptions): Promise<RequiresPlan> {
  const codebase = await readCodebase(options);
  const { tree, own } = codebase;
  const loaders = await readLoaders(codebase);
  const observers = new Observers(codebase, loaders.parser, globMatcher(options.ignoreChecks ?? []));
  const runs = new Runs(codebase, loaders, globMatcher(options.autoloaded ?? []));
  const judge = new Judge(codebase, loaders, observers, runs);
  const folder = projectPath(tree.root, options.folder).replace(/.$/, '$&/');
  const [removed, findings]: [RemovedRequire[], Finding[]] = [[], []];

  for (const [index, file] of own.entries()) {
    options.onProgress?.('Planning', index + 1, own.length);
    if (!file.path.startsWith(folder) || file.facts.includes.length === 0 || forwarderOf(file)) continue;
    const code = codeOnly(file.source);
    const spans: Span[] = [];
    for (const include of file.facts.includes) {
      const [target] = loaders.includes.targetsOf(file, include);
      if (target === undefined || !judge.loadsClass(target) || judge.keepsOldPath(file, target)) continue;
      const obstacle = judge.obstacleTo(file, include, target, code);
      if (obstacle) findings.push(findingAt(obstacle.code, file, include.start, obstacle.message));
      else if (include.statement) {
        spans.push(withItsComments(file.source, include.statement));
        removed.push({ file: file.path, line: lineAt(file.source, include.start), target });
      }
    }
    if (spans.length > 0)
      tree.write(
        file.path,
        Buffer.from(applyEdits(file.source, removeStatements(file.source, spans)), SOURCE_ENCODING),
      );
  }
  const has = (code: string): boolean => findings.some((finding) => finding.code === code);
  return {
    tree,
    removed,
    kept: findings.length,
    plainScripts: has('require-before-autoloader') ? runs.plainScripts : [],
    checkingFiles: has('require-observed') ? observers.checkingFiles() : [],
    findings: [...unreadableFindings(codebase), ...findings],
  };
}

/** Decides whether a line can go. */
class Judge {
  private readonly contents: Contents;
  private readonly entries = new Map<string, LegacyEntry>();
  private readonly unfound = new Map<string, string | undefined>();

  constructor(
    private readonly codebase: Codebase,
    private readonly loaders: Loaders,
    private readonly observers: Observers,
    private readonly runs: Runs,
  ) {
    this.contents = new Contents(loaders.includes, codebase.classes);
    for (const entry of codebase.legacy.entries) this.entries.set(entry.from, entry).set(entry.to, entry);
  }

  /** Other includes are none of this command's business, and are not reported. */
  loadsClass(target: string): boolean {
    const file = target === this.loaders.composer?.file ? undefined : this.loaders.includes.fileAt(target);
    if (!file || /(^|\/)legacy-names\//.test(target)) return false;
    const onlyIncludes = file.facts.statements.every(({ kind }) => kind === 'include');
    return file.facts.classes.length > 0 || (onlyIncludes && this.contents.loadOf(target).classes.length > 0);
  }

  /** A file that a migration split is still where the old names of its classes load from. */
  keepsOldPath({ path }: PhpFile, target: string): boolean {
    const declared = this.loaders.includes.fileAt(target)?.facts.classes ?? [];
    return declared.some(({ name }) => this.entries.get(name)?.file === path);
  }

  obstacleTo(
    file: PhpFile,
    include: Include,
    target: string,
    code: string,
  ): Pick<Finding, 'code' | 'message'> | undefined {
    if (!include.statement || !standsInBlock(include.statement, code))
      return { code: 'require-in-use', message: 'It is part of an expression, or all that a condition does.' };
    if (this.loaders.includes.targetOf(file, include) === undefined)
      return { code: 'require-unresolved', message: `It may load ${target}, but its path is not certain.` };
    const { classes, ancestors, effect, loadsShims } = this.contents.loadOf(target);
    if (effect !== undefined) return { code: 'require-does-more', message: `It loads more than a class: ${effect}.` };

    const isTest = isTestFile(file.path);
    const everything = ~0n;
    const missing = this.firstUnfound(target, everything, isTest);
    if (missing !== undefined)
      return { code: 'require-not-autoloaded', message: `No autoloader can be shown to find ${missing}.` };
    const lacking = this.runs
      .at(file, include)
      .find(
        ([registered]) =>
          (loadsShims && (registered & SHIMS) === 0n) || this.firstUnfound(target, registered, isTest) !== undefined,
      );
    if (lacking) {
      const way = lacking[1] === file.path ? 'This file may run' : `From ${lacking[1]}, this line may run`;
      return { code: 'require-before-autoloader', message: `${way} without the autoloader.` };
    }

    const names = [...classes.flatMap((loaded) => loaded.names), ...ancestors];
    const use = this.useAfter(file, include.statement, new Set(classes[0]?.names.map(foldCase)), code);
    const message = this.observers.reasonFor(names, file.path, use);
    return message === undefined ? undefined : { code: 'require-observed', message };
  }

  /** Between a line and the use of its class there may be only more such lines, for nothing to notice a difference. */
  private useAfter(file: PhpFile, line: Span, names: ReadonlySet<string>, code: string): Use {
    const { references, includes, statements, classes } = file.facts;
    const uses = references.filter(({ name, role }) => !role.startsWith('doc') && names.has(foldCase(name)));
    const next = uses.find(({ start, role }) => start >= line.end && /^(new|static|extends|implements)$/.test(role));
    if (!next) return uses.length > 0 ? 'later' : 'none';
    const isTopLevel = statements.some(({ start }) => start === line.start);
    const imports = isTopLevel ? statements.filter(({ kind }) => kind === 'use') : [];
    const loads = includes.flatMap((include) => {
      const target = include.start >= line.end ? this.loaders.includes.targetOf(file, include) : undefined;
      const isInert = target !== undefined && include.start < next.start && !this.contents.loadOf(target).effect;
      return (isInert && include.statement) || [];
    });
    const skipped = [...imports, ...loads].filter(({ start, end }) => start >= line.end && end <= next.start);
    const between = applyEdits(
      code.slice(line.end, next.start),
      skipped.map(({ start, end }) => replace({ start: start - line.end, end: end - line.end }, '')),
    );
    const isDeclaration = classes.some((declaration) => contains(declaration, next) && declaration.start >= line.end);
    return (isDeclaration ? OPENS_DECLARATION : OPENS_STATEMENT).test(between.trimStart()) ? 'at-once' : 'later';
  }

  private firstUnfound(target: string, registered: Registered, isTest: boolean): string | undefined {
    const key = [target, registered, isTest].join();
    if (!this.unfound.has(key)) {
      const names = this.contents
        .loadOf(target)
        .classes.flatMap((loaded) => loaded.names.filter((name) => !this.finds(name, loaded, registered, isTest)));
      this.unfound.set(key, names[0]);
    }
    return this.unfound.get(key);
  }

  private finds(name: string, loaded: LoadedClass, registered: Registered, isTest: boolean): boolean {
    const { composer, homeMade, includes } = this.loaders;
    const { classes } = this.codebase;
    if (classes.all(name).length > 1) return false;
    const leadsThere = (path: string): boolean => {
      const file = includes.fileAt(path);
      if (!file || path === loaded.file) return file !== undefined;
      const isOldPath = forwarderOf(file)?.target === loaded.file || this.keepsOldPath(file, loaded.file);
      return isOldPath && this.contents.loadOf(path).effect === undefined;
    };
    const entry = (registered & SHIMS) === 0n || loaded.names.length === 1 ? undefined : this.entries.get(name);
    // The shims come first, and ask the other autoloaders for the old name.
    if (entry?.to === name) return this.finds(entry.from, loaded, registered, isTest);
    // Composer puts itself before the others.
    const byComposer =
      (registered & COMPOSER) === 0n ? undefined : (isTest ? composer?.find : composer?.findInProduction)?.(name);
    if (byComposer !== undefined) return leadsThere(byComposer);
    // One that cannot be read may come first, and fail on a name that it has never been asked for.
    if (homeMade.some(({ file, find }) => !find && (isTest || !isTestFile(file.path)))) return false;
    const paths = this.runs.homeMadeIn(registered).flatMap(({ find }) => find?.(name) ?? []);
    return paths.length > 0
      ? paths.every(leadsThere)
      : entry?.isComposerLoaded === true && (registered & COMPOSER) !== 0n && leadsThere(entry.file);
  }
}

/** With the `/** @see Acme_Db *\/` above it and any comment on its line, which are about nothing else. */
function withItsComments(source: string, { start, end }: Span): Span {
  const lead = source.slice(Math.max(0, start - 200), start);
  const above =
    /(?<=\n[ \t]*)(?:\/\*[\s*]*(?:@see\s+)?\\?[A-Z][\w\\]*(?:\.php)?[\s*]*\*\/|\/\/ *(?:@see +)?[A-Z]\w*[_\\][\w\\]+)[ \t]*\r?\n[ \t]*$/.exec(
      lead,
    )?.[0] ?? '';
  const beside = /^[ \t]*(?:\/\/|#(?!\[))(?:(?!\?>)[^\r\n])*/.exec(source.slice(end, end + 400))?.[0] ?? '';
  const standsAlone = /(^|\n)[ \t]*$/.test(lead);
  return { start: start - above.length, end: standsAlone ? end + beside.length : end };
}
