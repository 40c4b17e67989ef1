import { posix } from 'node:path';
import { contains } from '../../../../changes/text-edits.js';
import type { Include } from '../../../../php/facts/facts.js';
import { LEGACY_AUTOLOAD } from '../../../../php/legacy-map.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { isJsonObject } from '../../../../project/json-file.js';
import { type Codebase, isTestFile } from '../../codebase.js';
import { activeStatements } from '../../move/hoisting.js';
import type { FindFile, HomeMadeLoader, Loaders } from './autoloaders.js';
import { couldInclude, isUnconditional } from './includes.js';

/** A set of autoloaders, one bit each. Those that the project registers itself follow these two. */
export type Registered = bigint;
export const COMPOSER: Registered = 1n;
export const SHIMS: Registered = 2n;

const PART_OF_A_PAGE = /\.(phtml|inc|inc\.php|tpl|tpl\.php|ctp|thtml)$/i;
const ACCESS_GUARD = /defined\s*\([^)]*\)[\s)]*(or|\|\||\{)?\s*(die|exit)\b/i;

/** Works out which autoloaders are registered in each way that a file can come to run. */
export class Runs {
  /** The scripts that include files and never get an autoloader that can be read. */
  readonly plainScripts: string[] = [];
  /** By file: for each set of autoloaders that it can start with, a script from which it does. */
  private readonly starts = new Map<string, Map<Registered, string>>();
  private readonly queue: [PhpFile, Registered, string][] = [];
  private readonly registrations = new Map<string, { offset: number; adds: Registered }[]>();
  private readonly spread = new Set<string>();

  /** @param isAutoloaded Whether the user says that a script always has the project's autoloader. */
  constructor(
    private readonly codebase: Codebase,
    private readonly loaders: Loaders,
    isAutoloaded: (file: string) => boolean,
  ) {
    const { composer, homeMade, includes } = loaders;
    const byComposer = composer ? this.allRegisteredBy(composer.file) : 0n;
    const assumed = composer
      ? byComposer
      : homeMade.reduce((all, { file }) => all | this.allRegisteredBy(file.path), 0n);
    const inTests = this.registeredByTestRunner(byComposer);
    const scripts = new Map<Registered, string>();
    for (const file of codebase.own) {
      const { path, facts } = file;
      const isComposerLoaded = composer && (composer.files.includes(path) || this.isFoundBy(composer.find, file));
      if (isComposerLoaded) this.reach(path, byComposer, composer.file);
      const isTest = isTestFile(path);
      if (isTest && facts.classes.length > 0) {
        const start = isAutoloaded(path) ? assumed : inTests.classes;
        this.reach(path, start, path);
        if (facts.includes.length > 0 && (start & ~SHIMS) === 0n) this.plainScripts.push(path);
      } else if (this.isScript(file, isComposerLoaded === true)) {
        const start = isAutoloaded(path) ? assumed : isTest ? inTests.scripts : 0n;
        this.reach(path, start, path);
        const isEntry = !isTest && facts.includes.length > 0 && includes.includersOf(path).length === 0;
        const registered = start | this.allRegisteredBy(path);
        if (isEntry) scripts.set(registered, path);
        if (facts.includes.length > 0 && (registered & ~SHIMS) === 0n) this.plainScripts.push(path);
      }
    }
    this.follow();
    // Whatever loads the rest, such as a framework's dispatcher, runs from one of the scripts.
    for (const { path } of codebase.own.filter((file) => !this.starts.has(file.path))) {
      if (isAutoloaded(path)) this.reach(path, assumed, path);
      else
        for (const [registered, script] of scripts.size > 0 ? scripts : [[0n, path] as const])
          this.reach(path, registered, script);
    }
    this.follow();
  }

  /** Each set of autoloaders that can be registered when an include runs, with a script that leads there. */
  at(file: PhpFile, include: Include): [Registered, string][] {
    const added = this.registeredBefore(file, include);
    return [...(this.starts.get(file.path) ?? [[0n, file.path] as const])].map(([start, script]) => [
      start | added,
      script,
    ]);
  }

  homeMadeIn(registered: Registered): HomeMadeLoader[] {
    return this.loaders.homeMade.filter((_, index) => (registered & (4n << BigInt(index))) !== 0n);
  }

  private isFoundBy(find: FindFile, { path, facts }: PhpFile): boolean {
    return [...facts.classes.map(({ name }) => name), ...facts.aliases.map(({ alias }) => alias)].some(
      (name) => find(name) === path,
    );
  }

  /** Any file that does something may be run by itself, even if another includes it. */
  private isScript(file: PhpFile, isComposerLoaded: boolean): boolean {
    const { path, source, facts } = file;
    if (source.startsWith('#!')) return true;
    if (isComposerLoaded || PART_OF_A_PAGE.test(path) || ACCESS_GUARD.test(source.slice(0, facts.statements[1]?.end)))
      return false;
    if (activeStatements(file).length > 0) return true;
    const declares = facts.classes.length + facts.globals.length > 0;
    const isOldPath =
      facts.statements.every(({ kind }) => kind === 'include') &&
      this.codebase.legacy.entries.some(({ from }) => source.includes(`// ${from} is now`));
    return !declares && !isOldPath && this.loaders.includes.includersOf(path).length === 0;
  }

  /** PHPUnit loads Composer's autoloader if Composer installed it, and then its own bootstrap file. */
  private registeredByTestRunner(byComposer: Registered): Record<'scripts' | 'classes', Registered> {
    const { composer, listing, tree } = this.codebase;
    const tools = composer?.json['require-dev'];
    const scripts = isJsonObject(tools) && 'phpunit/phpunit' in tools ? byComposer : 0n;
    const bootstraps = listing.own
      .filter((file) => /(^|\/)phpunit(\.dist)?\.xml(\.dist)?$/.test(file))
      .map((file) => {
        const bootstrap = /\bbootstrap\s*=\s*"([^"]+)"/.exec(tree.readText(file) ?? '')?.[1];
        return bootstrap === undefined ? 0n : this.allRegisteredBy(posix.join(posix.dirname(file), bootstrap));
      });
    return { scripts, classes: scripts | (bootstraps.length > 0 ? bootstraps.reduce((all, one) => all & one) : 0n) };
  }

  private reach(path: string, registered: Registered, script: string): void {
    const starts = this.starts.get(path) ?? new Map<Registered, string>();
    const file =
      starts.has(registered) || path === this.loaders.composer?.file || path.endsWith(LEGACY_AUTOLOAD)
        ? undefined
        : this.loaders.includes.fileAt(path);
    if (!file) return;
    this.starts.set(path, starts.set(registered, script));
    this.queue.push([file, registered, script]);
  }

  private follow(): void {
    const { homeMade, includes } = this.loaders;
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      const [file, start, script] = next;
      for (const include of file.facts.includes) {
        const loader = homeMade.find(
          (each) => each.file === file && each.definition && contains(each.definition, include),
        );
        const registered = start | (loader ? this.allRegisteredBy(file.path) : this.registeredBefore(file, include));
        const targets = includes.targetsOf(file, include);
        for (const target of targets) this.reach(target, registered, script);
        const { path } = include;
        const key = [registered, path.isFromFolder || loader ? file.path : '', path.text].join();
        if (targets.length > 0 || !path.text.includes('\0') || this.spread.has(key)) continue;
        this.spread.add(key);
        for (const other of this.codebase.own) {
          const isReached = loader?.find
            ? this.isFoundBy(loader.find, other)
            : couldInclude(file.path, path, other.path);
          if (isReached && other !== file) this.reach(other.path, registered, script);
        }
      }
    }
  }

  /** A function may be called as soon as its file starts to do something. */
  private registeredBefore(file: PhpFile, { start, isInFunction }: Include): Registered {
    const registrations = this.registrationsIn(file.path);
    const isRegistration = (offset: number): boolean => registrations.some((each) => each.offset === offset);
    const limit = isInFunction
      ? (activeStatements(file).find((statement) => !isRegistration(statement.start))?.start ?? Infinity)
      : start;
    return registrations.reduce((all, { offset, adds }) => (offset < limit ? all | adds : all), 0n);
  }

  private allRegisteredBy(path: string): Registered {
    return this.registrationsIn(path).reduce((all, { adds }) => all | adds, 0n);
  }

  private registrationsIn(path: string): { offset: number; adds: Registered }[] {
    const known = this.registrations.get(path);
    if (known) return known;
    const { composer, homeMade, includes } = this.loaders;
    const found: { offset: number; adds: Registered }[] = [];
    this.registrations.set(path, found);
    const add = (offset: number, adds: Registered): void => void (adds !== 0n && found.push({ offset, adds }));
    if (path === LEGACY_AUTOLOAD) add(0, SHIMS);
    if (path === composer?.file)
      add(
        0,
        composer.files.reduce((all, file) => all | this.allRegisteredBy(file), COMPOSER),
      );
    const file = found.length > 0 ? undefined : includes.fileAt(path);
    for (const [index, loader] of homeMade.entries())
      if (loader.file === file && loader.find) add(loader.registration.start, 4n << BigInt(index));
    for (const include of file?.facts.includes.filter((each) => !each.isInFunction && isUnconditional(file, each)) ??
      []) {
      // Composer's file need not exist yet.
      const isComposers = composer && include.path.text.replace(/^\.\//, '') === composer.file;
      const target = isComposers ? composer.file : file && includes.targetOf(file, include);
      const statement = file?.facts.statements.find((each) => contains(each, include));
      if (target !== undefined && statement) add(statement.start, this.allRegisteredBy(target));
    }
    return found;
  }
}
