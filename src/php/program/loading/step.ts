export type Loader = 'composer' | 'modules' | 'legacy-names' | 'stand-alone' | 'own';

export type StepRule =
  | 'class-map'
  | 'authoritative'
  | 'psr-4'
  | 'psr-4-fallback'
  | 'psr-0'
  | 'psr-0-fallback'
  | 'include-path'
  | 'files'
  | 'module-path'
  | 'namespaces'
  | 'prefixes'
  | 'function';

/**
 * - `no-rule`: nothing of this kind applies to the name. `no-file`: the path does not exist.
 * - `other-case`: it exists only in other letter case. `wrong-file`: it exists, but does not make the class.
 */
export type Outcome = 'no-rule' | 'no-file' | 'other-case' | 'wrong-file' | 'found';

export interface StepSource {
  loader: Loader;
  rule: StepRule;
  prefix?: string;
  /** Where the rule comes from: `autoload`, `autoload-dev`, a package's name, or a file. */
  origin?: string;
}

/** One thing that an autoloader tries. */
export interface Step extends StepSource {
  outcome: Outcome;
  /** Relative to the root. */
  path?: string;
  /** For `other-case`, the file that is there. */
  actualPath?: string;
  /** The classes of the file that is there. */
  declares?: string[];
}

/** Tells what opening a path does for a name. */
export type TryPath = (source: StepSource, path: string, name: string) => Step;

/** Whether the loader includes this step's file, and so tries no further. */
export function opensFile({ outcome }: Step): boolean {
  return outcome === 'found' || outcome === 'wrong-file';
}

/** The steps up to the first that passes the test, with that one. */
export function takeUntil(steps: Iterable<Step>, isLast: (step: Step) => boolean): Step[] {
  const taken: Step[] = [];
  for (const step of steps) {
    taken.push(step);
    if (isLast(step)) break;
  }
  return taken;
}

export function psr4PathOf(name: string): string {
  return `${name.replaceAll('\\', '/')}.php`;
}

/** Underscores count as folders in the short name only. */
export function psr0PathOf(name: string): string {
  return psr4PathOf(name.replace(/[^\\]*$/, (short) => short.replaceAll('_', '/')));
}
