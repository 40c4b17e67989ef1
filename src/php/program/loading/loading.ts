import { lazy } from '../../../collections.js';
import { isInFolder } from '../../../project/walk.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER, LEGACY_MAP, LEGACY_TEST_MAP, type LegacyEntry } from '../../legacy-map.js';
import { isSideFile } from '../../php-files.js';
import type { PackageKnowledge, ProgramParts, TestStart } from '../knowledge.js';
import { composerSteps } from './composer-lookup.js';
import type { ComposerRules } from './composer-rules.js';
import { Composer } from './composer.js';
import { Contents } from './contents.js';
import { type Autoloader, Lookups } from './lookups.js';
import { isPrepended } from './order.js';
import { isUntold, type OwnLoader, readOwnLoaders } from './own-loaders.js';
import { readStandAloneMaps } from './stand-alone.js';
import type { Step } from './step.js';

/** Answers which file a name loads, and by which steps. `Runs` tells what is registered by the time a line runs. */
export class Loading {
  readonly composer: Composer | undefined;
  readonly contents: Contents;
  readonly standAloneMaps = lazy(() => readStandAloneMaps(this.program.files));

  /** The autoloaders that the project's files register, once those are read. The shims' own is not among them. */
  readonly ownLoaders = lazy((): OwnLoader[] => {
    const { program } = this;
    const known = this.packages.flatMap(({ readLoaders }) => readLoaders?.(program) ?? []);
    const isKnown = (file: PhpFile): boolean =>
      isInFolder(LEGACY_FOLDER, file.path) || known.some(({ definition }) => definition && fileOf(definition) === file);
    const others = program.files.own.filter((file) => file.facts.autoloaders.length > 0 && !isKnown(file));
    const read = others.flatMap((file) => {
      const map = this.standAloneMaps().find(({ loader }) => loader === file.path);
      if (!map) return readOwnLoaders(file, program, program.flow.members);
      return file.facts.autoloaders.map((registration): OwnLoader => {
        const call = file.nodeAt(registration);
        const { find } = map;
        return { file, registration, find, definition: call, activations: [call], hasOtherActivations: false };
      });
    });
    return [...read, ...known.map((loader) => ({ ...loader, isOfPackage: true }))];
  });

  /** The autoloaders as they would be after `composer dump-autoload`. */
  readonly intended = lazy(() => this.lookupsWith(this.composer?.declared));
  /** The autoloaders as PHP runs them now. */
  readonly actual = lazy(() => {
    const generated = this.composer?.generated();
    return generated ? this.lookupsWith(generated) : this.intended();
  });

  constructor(
    private readonly program: ProgramParts,
    private readonly packages: readonly PackageKnowledge[],
    private readonly legacyNames: () => readonly LegacyEntry[],
    withDev: boolean,
  ) {
    const { tree, disk, files, manifest } = program;
    this.composer = manifest && new Composer(tree, disk, files, manifest, withDev);
    this.contents = new Contents(program);
  }

  /** Whether a package makes a class of this name at run time. */
  isMadeAtRunTime(name: string): boolean {
    return this.packages.some(({ makesClass }) => makesClass?.(name, this.actual()));
  }

  testStarts(): TestStart[] {
    return this.packages.flatMap(({ readTestStart }) => readTestStart?.(this.program) ?? []);
  }

  private lookupsWith(rules: ComposerRules | undefined): Lookups {
    const { disk, classes, includes } = this.program;
    const lookups = new Lookups(disk, classes, includes);
    const { tryPath } = lookups;
    // These are loaded up front, so a class in one is never looked up.
    lookups.register((name) => {
      const eager = rules?.files.find((file) => lookups.providerFrom(file, name) !== undefined);
      return eager === undefined ? [] : [tryPath({ loader: 'composer', rule: 'files' }, eager, name)];
    });
    lookups.register((name) => this.ownSteps(lookups, name, 'first'));
    if (rules) lookups.register((name) => composerSteps(tryPath, rules, name));
    for (const { loader, find } of this.standAloneMaps()) {
      const source = { loader: 'stand-alone', rule: 'class-map', origin: loader } as const;
      lookups.register((name) => {
        const file = find(name);
        return [file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(source, file, name)];
      });
    }
    const isOnlyDeclared =
      this.composer?.declared.files.includes(LEGACY_AUTOLOAD) && !rules?.files.includes(LEGACY_AUTOLOAD);
    if (!isOnlyDeclared) lookups.register(this.shims(lookups));
    lookups.register((name) => this.ownSteps(lookups, name, 'last'));
    for (const { registerAutoloaders } of this.packages) registerAutoloaders?.(lookups, this.program);
    return lookups;
  }

  private shims({ tryPath }: Lookups): Autoloader {
    const files = new Map<string, { file: string; origin: string }>();
    for (const { from, to, file, isComposerLoaded, isForTests } of this.legacyNames()) {
      const origin = isForTests ? LEGACY_TEST_MAP : LEGACY_MAP;
      if (file !== '') for (const name of isComposerLoaded ? [from, to] : [to]) files.set(name, { file, origin });
    }
    return (name) => {
      const found = files.get(name);
      return found
        ? [tryPath({ loader: 'legacy-names', rule: 'class-map', origin: found.origin }, found.file, name)]
        : [];
    };
  }

  /** The project's loaders before and after Composer's. What tests and examples register has no bearing on the rest. */
  private readonly chained = lazy(() => {
    const isMap = (path: string): boolean => this.standAloneMaps().some(({ loader }) => loader === path);
    const loaders = this.ownLoaders().filter(({ file }) => !isSideFile(file.path) && !isMap(file.path));
    return { first: loaders.filter(isPrepended).reverse(), last: loaders.filter((loader) => !isPrepended(loader)) };
  });

  private *ownSteps({ tryPath }: Lookups, name: string, place: 'first' | 'last'): Generator<Step> {
    const tried = new Set<string>();
    for (const { file, find } of this.chained()[place]) {
      const path = find?.(name);
      if (path === undefined || tried.has(path) || isUntold(path)) continue;
      tried.add(path);
      yield tryPath({ loader: 'own', rule: 'function', origin: file.path }, path, name);
    }
  }
}
