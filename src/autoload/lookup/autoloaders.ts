import { LEGACY_MAP, type LegacyEntry } from '../../php/legacy-map.js';
import { foldCase } from '../../php/names.js';
import type { Application } from '../laminas/application.js';
import type { ConfigReader } from '../laminas/config-tree.js';
import { composerSteps } from './composer-lookup.js';
import type { ComposerRules } from './composer-rules.js';
import type { Disk } from './disk.js';
import { moduleMapSteps, modulePathSteps, type ModuleRules, readModuleRules, standardSteps } from './module-lookup.js';
import { type Step, takeUntil, tryPath } from './step.js';

/** A class map with the loader of `autoload classmap --register` beside it. */
export interface StandAloneMap {
  loader: string;
  /** By name in lower case. */
  entries: Map<string, string>;
}

export interface LoaderSetUp {
  composer?: ComposerRules;
  application?: Application;
  legacyNames: readonly LegacyEntry[];
  standAloneMaps: readonly StandAloneMap[];
}

export interface Lookup {
  steps: Step[];
  /** The step that loads the class. */
  hit?: Step;
}

/** All the autoloaders of a project that can be followed without running it. */
export class Autoloaders {
  /** The files that declare the listed modules' classes, by module. */
  readonly moduleFiles = new Map<string, string>();
  readonly moduleRules: ModuleRules = { classMaps: [], rules: [], unknown: [] };
  private readonly legacyFiles = new Map<string, string>();
  private readonly lookups = new Map<string, Lookup>();

  constructor(
    private readonly disk: Disk,
    reader: ConfigReader,
    readonly setUp: LoaderSetUp,
  ) {
    for (const { from, to, file, isComposerLoaded } of setUp.legacyNames) {
      if (file !== '') for (const name of isComposerLoaded ? [from, to] : [to]) this.legacyFiles.set(name, file);
    }
    for (const module of setUp.application?.listed.keys() ?? []) {
      const file = this.declaringFileOf(`${module}\\Module`) ?? this.declaringFileOf(module);
      if (file !== undefined) this.moduleFiles.set(module, file);
    }
    if (setUp.application?.usesModuleLoader) this.moduleRules = readModuleRules(reader, [...this.moduleFiles.values()]);
    this.lookups.clear();
  }

  lookUp(name: string): Lookup {
    let lookup = this.lookups.get(name);
    if (!lookup) {
      const steps = takeUntil(this.stepsFor(name), ({ outcome }) => outcome === 'found');
      this.lookups.set(name, (lookup = { steps, hit: steps.find(({ outcome }) => outcome === 'found') }));
    }
    return lookup;
  }

  loads(name: string): boolean {
    return this.lookUp(name).hit !== undefined;
  }

  /** Where the class that loads is written, which may be a file that the loaded one includes. */
  declaringFileOf(name: string): string | undefined {
    const file = this.lookUp(name).hit?.path;
    if (file === undefined) return undefined;
    const declares = (place: string): boolean =>
      this.disk.declarationsIn(place).some((declaration) => foldCase(declaration.name) === foldCase(name));
    return declares(file) ? file : [...this.disk.closureOf(file)].find(declares);
  }

  private *stepsFor(name: string): Generator<Step> {
    const { disk, moduleRules } = this;
    const { composer, application, standAloneMaps } = this.setUp;
    yield* moduleMapSteps(disk, moduleRules, name);
    if (composer) yield* composerSteps(disk, composer, name);
    if (application?.usesModuleLoader) yield* modulePathSteps(disk, application, name);
    yield* standardSteps(disk, moduleRules, name);
    for (const { loader, entries } of standAloneMaps) {
      const source = { loader: 'stand-alone', rule: 'class-map', origin: loader } as const;
      const file = entries.get(foldCase(name));
      yield file === undefined ? { ...source, outcome: 'no-rule' } : tryPath(disk, source, file, name);
    }
    const legacyFile = this.legacyFiles.get(name);
    if (legacyFile !== undefined) {
      yield tryPath(disk, { loader: 'legacy-names', rule: 'class-map', origin: LEGACY_MAP }, legacyFile, name);
    }
    // These are loaded up front, so a class in one is never looked up.
    const eager = composer?.files.find((file) => disk.provides(file, name));
    if (eager !== undefined) yield tryPath(disk, { loader: 'composer', rule: 'files' }, eager, name);
  }
}
