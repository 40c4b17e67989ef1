import { contains, spanAround } from '../../../changes/text-edits.js';
import { append, memoize } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import { isBuiltinFunction } from '../../builtin-functions.js';
import type { Include } from '../../facts/facts.js';
import { MENTION } from '../../facts/mentions.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { forwarderOf } from '../../forwarders.js';
import { LEGACY_AUTOLOAD } from '../../legacy-map.js';
import { UNKNOWN_PART } from '../../patterns.js';
import { CALL_TYPES, calleeOf } from '../../syntax/calls.js';
import { classNamedBy } from '../../syntax/namespaces.js';
import { FUNCTION_TYPES } from '../../syntax/node-types.js';
import type { Node } from '../../syntax/tree.js';
import type { Program } from '../program.js';
import { activeStatements } from './hoisting.js';
import { matcherOf } from './includes.js';
import type { FindFile, OwnLoader } from './own-loaders.js';
import { firstStatementOf, isAccessGuard } from './scripts.js';

/** A set of autoloaders, one bit each. Those that the project registers itself follow these. */
export type Registered = bigint;
export const COMPOSER: Registered = 1n;
export const SHIMS: Registered = 2n;
/** Marks the way from a script that calls no code, where an include in a function is not taken to load any file. */
const ONLY_LOADS: Registered = 4n;
const bitOfOwnLoader = (index: number): Registered => 8n << BigInt(index);

const PART_OF_A_PAGE = /\.(phtml|inc|inc\.php|tpl|tpl\.php|ctp|thtml)$/i;

/** A top-level statement that registers autoloaders, itself or through what it includes. */
interface Registration {
  offset: number;
  adds: Registered;
}

/** Works out which autoloaders are registered in each way that a file can come to run. */
export class Runs {
  /** The scripts that include files and never get an autoloader that can be read. */
  readonly plainScripts: string[] = [];
  /** By file: for each set of autoloaders that it can start with, a script from which it does. */
  private readonly starts = new Map<string, Map<Registered, string>>();
  private readonly queue: [PhpFile, Registered, string][] = [];
  private readonly activations = new Map<string, Registration[]>();
  private readonly registrations = new Map<string, Registration[]>();
  private readonly spread = new Set<string>();

  /** @param isAutoloaded Whether the user says that a script always has the project's autoloader. */
  constructor(
    private readonly program: Program,
    isAutoloaded: (file: string) => boolean,
  ) {
    const { files, loading } = program;
    const { composer } = loading;
    const readable = [...loading.ownLoaders().entries()].filter(([, { find }]) => find);
    for (const [index, { activations }] of readable)
      for (const statement of activations)
        append(this.activations, fileOf(statement).path, { offset: statement.start, adds: bitOfOwnLoader(index) });
    const byComposer = composer ? this.allRegisteredBy(composer.file) : 0n;
    const assumed = composer
      ? byComposer
      : readable.reduce((all, [index, { file }]) => all | bitOfOwnLoader(index) | this.allRegisteredBy(file.path), 0n);

    const scripts = this.startScripts(byComposer, (path) => (isAutoloaded(path) ? assumed : undefined));
    this.follow();
    // Whatever loads the rest, such as a framework's dispatcher, runs from one of the scripts.
    for (const { path } of files.own.filter((file) => !this.starts.has(file.path))) {
      const ways = isAutoloaded(path) ? [[assumed, path] as const] : scripts.size > 0 ? scripts : [[0n, path] as const];
      for (const [registered, script] of ways) this.reach(path, registered, script);
    }
    this.follow();
  }

  /** Each set of autoloaders that can be registered when an include runs, with a script that leads there. */
  at(file: PhpFile, include: Include): [Registered, string][] {
    const added = this.registeredBefore(file, include);
    const starts = this.starts.get(file.path) ?? [[0n, file.path] as const];
    return [...starts].map(([start, script]) => [start | added, script]);
  }

  ownLoadersIn(registered: Registered): OwnLoader[] {
    return this.program.loading.ownLoaders().filter((_, index) => (registered & bitOfOwnLoader(index)) !== 0n);
  }

  /** Returns the sets that the entry scripts end up with, each with one such script. */
  private startScripts(
    byComposer: Registered,
    promised: (path: string) => Registered | undefined,
  ): Map<Registered, string> {
    const { files, includes, loading } = this.program;
    const { composer } = loading;
    const inTests = this.registeredByTestRunners(byComposer);
    const scripts = new Map<Registered, string>();
    for (const file of files.own) {
      const { path, facts } = file;
      const isComposerLoaded = composer && (composer.production.files.includes(path) || isFoundBy(composer.find, file));
      if (isComposerLoaded) this.reach(path, byComposer, composer.file);
      const isTest = files.isTest(path);
      const isTestClass = isTest && facts.classes.length > 0;
      if (!isTestClass && !this.isScript(file, isComposerLoaded === true)) continue;
      const start = promised(path) ?? (isTestClass ? inTests.classes : isTest ? inTests.scripts : 0n);
      const onlyLoads = !isTest && ![file.path, ...includes.loadedBefore(file, Infinity)].some(this.mayCallCode);
      this.reach(path, onlyLoads ? start | ONLY_LOADS : start, path);
      if (facts.includes.length === 0) continue;
      const registered = isTestClass ? start : start | this.allRegisteredBy(path);
      if (!isTest && !onlyLoads && includes.includersOf(path).length === 0) scripts.set(registered, path);
      if ((registered & ~SHIMS) === 0n) this.plainScripts.push(path);
    }
    return scripts;
  }

  /** Any file that does something may be run by itself, even if another includes it. */
  private isScript(file: PhpFile, isComposerLoaded: boolean): boolean {
    const { path, source, facts } = file;
    if (source.startsWith('#!')) return true;
    if (isComposerLoaded || PART_OF_A_PAGE.test(path)) return false;
    if (facts.classes.length > 0 && this.isClassFile(file)) return false;
    const declares = facts.classes.length + facts.globals.length > 0;
    const isUnused = !declares && !forwarderOf(file) && this.program.includes.includersOf(path).length === 0;
    if (activeStatements(file).length === 0 && !isUnused) return false;
    const first = firstStatementOf(file);
    return (!first || !isAccessGuard(first)) && !this.needsHost(file);
  }

  /** One that an autoloader finds, or whose statements call none of the project's code. */
  private isClassFile(file: PhpFile): boolean {
    if (!callsCode(file) && file.facts.includes.every(({ isInFunction }) => isInFunction)) return true;
    return this.program.loading.ownLoaders().some(({ find }) => find && isFoundBy(find, file));
  }

  /** A view uses `$this`, or a function of the project that none of its includes can bring. By itself it would die. */
  private needsHost(file: PhpFile): boolean {
    const { classes, files, includes } = this.program;
    const closure = includes.closureOf([file.path], (each, include) => includes.targetsOf(each, include));
    const isOpen = (path: string): boolean => {
      const other = files.at(path);
      return (
        !other ||
        other.facts.includes.some((each) => !each.isInFunction && includes.targetsOf(other, each).length === 0)
      );
    };
    const homesOf = (call: Node): readonly PhpFile[] => {
      const name = calleeOf(call) ?? '';
      if (call.type === 'function_call_expression')
        return isBuiltinFunction(name) ? [] : files.mentioning(MENTION.definition(name));
      // A script may count on an autoloader that we do not see.
      const used = file.facts.classes.length > 0 ? classNamedBy(call.children[0]) : undefined;
      return used === undefined ? [] : classes.all(used).map((member) => member.file);
    };
    const isLacking = (call: Node): boolean => {
      const homes = homesOf(call);
      return homes.length > 0 && !homes.some(({ path }) => closure.has(path)) && ![...closure].some(isOpen);
    };
    return (
      partsOf(file, 'variable_name').some(({ text }) => text === '$this') || partsOf(file, CALL_TYPES).some(isLacking)
    );
  }

  private readonly mayCallCode = (path: string): boolean => {
    const file = this.program.files.at(path);
    return !file || callsCode(file);
  };

  private registeredByTestRunners(byComposer: Registered): Record<'scripts' | 'classes', Registered> {
    const starts = this.program.loading.testStarts();
    const scripts = starts.some(({ hasComposer }) => hasComposer) ? byComposer : 0n;
    const bootstraps = starts
      .flatMap((start) => start.bootstraps)
      .map((path) => (path === undefined ? 0n : this.allRegisteredBy(path)));
    return { scripts, classes: scripts | (bootstraps.length > 0 ? bootstraps.reduce((all, one) => all & one) : 0n) };
  }

  private reach(path: string, registered: Registered, script: string): void {
    const { files, loading } = this.program;
    const starts = this.starts.get(path) ?? new Map<Registered, string>();
    const isSkipped = starts.has(registered) || path === loading.composer?.file || path.endsWith(LEGACY_AUTOLOAD);
    const file = isSkipped ? undefined : files.at(path);
    if (!file) return;
    this.starts.set(path, starts.set(registered, script));
    this.queue.push([file, registered, script]);
  }

  private follow(): void {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      const [file, start, script] = next;
      for (const include of file.facts.includes) this.followInclude(file, include, start, script);
    }
  }

  private followInclude(file: PhpFile, include: Include, start: Registered, script: string): void {
    const { files, includes, loading } = this.program;
    const isPartOf = ({ definition }: OwnLoader): boolean =>
      definition !== undefined && fileOf(definition) === file && contains(definition, include);
    const index = loading.ownLoaders().findIndex(isPartOf);
    const loader = loading.ownLoaders()[index];
    const added = loader
      ? bitOfOwnLoader(index) | this.allRegisteredBy(file.path)
      : this.registeredBefore(file, include);
    const registered = start | added;
    const targets = includes.targetsOf(file, include);
    for (const target of targets) this.reach(target, registered, script);

    const { path } = include;
    const key = [registered, path.isFromFolder || loader ? file.path : '', path.text].join();
    if (targets.length > 0 || !path.text.includes(UNKNOWN_PART) || this.spread.has(key)) return;
    if (include.isInFunction && (start & ONLY_LOADS) !== 0n) return;
    this.spread.add(key);
    const couldInclude = matcherOf(file.path, path);
    for (const other of files.own) {
      const isReached = loader?.find ? isFoundBy(loader.find, other) : couldInclude(other.path);
      if (isReached && other !== file) this.reach(other.path, registered, script);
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

  private registrationsIn(path: string): Registration[] {
    const known = this.registrations.get(path);
    if (known) return known;
    const { files, includes, loading } = this.program;
    const { composer } = loading;
    const found = [...(this.activations.get(path) ?? [])];
    this.registrations.set(path, found);
    const add = (offset: number, adds: Registered): void => void (adds !== 0n && found.push({ offset, adds }));
    if (path === LEGACY_AUTOLOAD) add(0, SHIMS);
    if (path === composer?.file) add(0, COMPOSER);
    for (const eager of path === composer?.file ? composer.production.files : []) add(0, this.allRegisteredBy(eager));
    // Of several files of that name, PHP finds the one beside a script.
    const besideOf = (script: PhpFile, include: Include): string | undefined =>
      includes.includersOf(script.path).length === 0 ? includes.usualTargetOf(script, include) : undefined;
    const file = path === LEGACY_AUTOLOAD || path === composer?.file ? undefined : files.at(path);
    for (const include of file?.facts.includes.filter(({ isUnconditional }) => isUnconditional) ?? []) {
      // Composer's file need not exist yet.
      const isComposers = composer && include.path.text.replace(/^\.\//, '') === composer.file;
      const target = isComposers
        ? composer.file
        : file && (includes.targetOf(file, include) ?? besideOf(file, include));
      const statement = spanAround(include, file?.facts.statements ?? []);
      if (target !== undefined && statement) add(statement.start, this.allRegisteredBy(target));
    }
    return found;
  }
}

function isFoundBy(find: FindFile, { path, facts }: PhpFile): boolean {
  return facts.provides.some(({ name }) => find(name) === path);
}

/** The nodes of some types in what runs when a file loads. */
function partsOf(file: PhpFile, types: string | readonly string[]): Node[] {
  const closed = [...FUNCTION_TYPES, 'declaration_list'];
  return activeStatements(file).flatMap((statement) => file.nodeAt(statement).descendants(types, closed));
}

const callsCode = memoize((file: PhpFile): boolean =>
  partsOf(file, CALL_TYPES).some(
    (call) => !isBuiltinFunction(calleeOf(call) ?? '') && !isBuiltinClass(classNamedBy(call.children[0]) ?? ''),
  ),
);
