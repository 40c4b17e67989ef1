import { projectPath } from '../../changes/paths.js';
import type { Finding, Plan } from '../../changes/plan.js';
import { applyEdits, lineAt, type Span } from '../../changes/text-edits.js';
import type { Include } from '../../php/facts.js';
import { codeOnly } from '../../php/masking.js';
import { foldCase } from '../../php/names.js';
import { SOURCE_ENCODING } from '../../php/parser.js';
import type { PhpFile } from '../../php/read-files.js';
import { globMatcher } from '../../project/files.js';
import { type Codebase, type CodebaseOptions, isTestFile, readCodebase, unreadableFindings } from '../php/codebase.js';
import { findingAt } from '../php/migration.js';
import { forwarderOf } from './forwarders.js';
import { type Loaders, readLoaders } from './loading/autoloaders.js';
import { Contents, type LoadedClass } from './loading/contents.js';
import { Observers } from './loading/observers.js';
import { COMPOSER, type Registered, Runs, SHIMS } from './loading/runs.js';
import { removeStatements, standsInBlock } from './removal.js';

export interface RequiresOptions extends CodebaseOptions {
  /** Globs of scripts that always run with the project's autoloader, though they do not load it. */
  autoloaded?: readonly string[];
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
}

/** Plans `migrate requires`. */
export async function planRequires(options: RequiresOptions): Promise<RequiresPlan> {
  const codebase = await readCodebase(options);
  const { tree, own } = codebase;
  const loaders = await readLoaders(codebase);
  const judge = new Judge(
    codebase,
    loaders,
    options.autoloaded?.length ? globMatcher(options.autoloaded) : () => false,
  );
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
  return { tree, removed, kept: findings.length, findings: [...unreadableFindings(codebase), ...findings] };
}

/** Decides whether a line can go. */
class Judge {
  private readonly contents: Contents;
  private readonly observers: Observers;
  private readonly runs: Runs;
  private readonly unfound = new Map<string, string | undefined>();

  constructor(
    private readonly codebase: Codebase,
    private readonly loaders: Loaders,
    isAutoloaded: (file: string) => boolean,
  ) {
    this.contents = new Contents(loaders.includes, codebase.classes);
    this.observers = new Observers(codebase, loaders.parser);
    this.runs = new Runs(codebase, loaders, isAutoloaded);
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
    const { legacy, classes } = this.codebase;
    return legacy.entries.some(({ file, to }) => file === path && classes.find(to)?.file.path === target);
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

    const ownNames = new Set(classes[0]?.names.map(foldCase));
    const isUsedThere = file.facts.references.some(
      ({ name, role }) => !role.startsWith('doc') && ownNames.has(foldCase(name)),
    );
    for (const name of [...classes.flatMap(({ names }) => names), ...ancestors]) {
      const reason = this.observers.reasonFor(name, file.path, isUsedThere);
      if (reason !== undefined) return { code: 'require-observed', message: `It loads ${name}, and ${reason}.` };
    }
    return undefined;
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
    const { classes, legacy } = this.codebase;
    if (classes.all(name).length > 1) return false;
    const leadsThere = (path: string): boolean => {
      const file = includes.fileAt(path);
      if (!file || path === loaded.file) return file !== undefined;
      const isOldPath = forwarderOf(file)?.target === loaded.file || this.keepsOldPath(file, loaded.file);
      return isOldPath && this.contents.loadOf(path).effect === undefined;
    };
    const entry =
      (registered & SHIMS) === 0n || loaded.names.length === 1
        ? undefined
        : legacy.entries.find(({ from, to }) => from === name || to === name);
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
