import { groupBy, memoizeByName } from '../../../collections.js';
import type { Classes } from '../classes.js';
import { keyOfClass } from '../class-directory.js';
import type { Disk } from '../disk.js';
import type { Follow, Includes } from './includes.js';
import { type Step, takeUntil, type TryPath } from './step.js';

/** What an autoloader tries for a name. */
export type Autoloader = (name: string) => Iterable<Step>;

export interface Lookup {
  steps: Step[];
  /** The step that loads the class. */
  hit?: Step;
}

const isHit = ({ outcome }: Step): boolean => outcome === 'found';

/** A chain of autoloaders, followed without running it. Names are text here, and not source. */
export class Lookups {
  /** Files that set up an autoloader which is not in the chain, since it cannot be read in full. */
  readonly unknown: string[] = [];
  private readonly autoloaders: Autoloader[] = [];
  private readonly known = new Map<string, Step[]>();

  constructor(
    private readonly disk: Disk,
    private readonly classes: Classes,
    private readonly includes: Includes,
  ) {}

  /** As `spl_autoload_register` does. */
  register(autoloader: Autoloader, prepend: boolean = false): void {
    this.autoloaders.splice(prepend ? 0 : Infinity, 0, autoloader);
    this.known.clear();
  }

  lookUp(name: string): Lookup {
    const steps = this.known.get(name) ?? takeUntil(this.stepsFor(name), isHit);
    this.known.set(name, steps);
    return { steps, hit: steps.find(isHit) };
  }

  loads(name: string): boolean {
    return this.lookUp(name).hit !== undefined;
  }

  /** Where the class that loads is written, which may be a file that the loaded one includes. */
  declaringFileOf(name: string): string | undefined {
    const file = this.lookUp(name).hit?.path;
    return file === undefined ? undefined : this.providerFrom(file, name);
  }

  /** The file that makes a class when this one is loaded: itself, or one that it includes. */
  providerFrom(file: string, name: string): string | undefined {
    const key = keyOfClass(name);
    const isOwn = this.classes.providedBy(file).some((declaration) => keyOfClass(declaration.name) === key);
    return isOwn ? file : this.providersFrom(file).get(key)?.[0].file;
  }

  private readonly providersFrom = memoizeByName((file) => {
    const follow: Follow = (other, include) =>
      include.isInFunction ? [] : this.includes.usualTargetOf(other, include);
    const declarations = [...this.includes.closureOf([file], follow)].flatMap(this.classes.providedBy);
    return groupBy(declarations, ({ name }) => keyOfClass(name));
  });

  readonly tryPath: TryPath = (source, path, name) => {
    const actualPath = this.disk.spellingOf(path);
    if (actualPath === undefined) return { ...source, path, outcome: 'no-file' };
    const declares = [...new Set(this.classes.providedBy(actualPath).map((declaration) => declaration.name))];
    if (actualPath !== path) return { ...source, path, outcome: 'other-case', actualPath, declares };
    return { ...source, path, outcome: this.providerFrom(path, name) === undefined ? 'wrong-file' : 'found', declares };
  };

  /** The steps of all autoloaders, also those after the one that finds the class. */
  *stepsFor(name: string): Generator<Step> {
    for (const autoloader of this.autoloaders) yield* autoloader(name);
  }
}
