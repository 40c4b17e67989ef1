import type { Span } from '../../changes/text-edits.js';
import type { ComponentSyntax } from '../pages/markup.js';
import type { SpecifierMap } from '../resolver.js';
import type { Value } from './value.js';

/** What is known of a tool that finds scripts by their paths. Every part is optional. */
export interface ScriptTool {
  settings?: {
    /** Tested against the path of each of the project's files. */
    files?: RegExp;
    /** Keys of package.json. */
    keys?: readonly string[];
    /** Its command, where package.json's scripts may name a settings file with `--config`. */
    command?: RegExp;
    read: (settings: Settings) => Iterable<Fact>;
  };
  /** Chooses the files whose calls are worth reading, by their text. */
  hint?: RegExp;
  /** By the function's name, as `spellingsOf` gives it. The first that fits is asked. */
  calls?: readonly [RegExp, (call: Call) => Fact[]][];
  /** Its single-file components. */
  component?: ComponentSyntax;
  /** Endings such as `.ios`, by which it prefers one file to another. */
  twinSuffixes?: readonly string[];
  /** What follows from the names of the project's files. */
  layout?: (files: readonly string[]) => Iterable<PathUse>;
}

/** One settings file, with the project's files that it builds on. It is searched by key, since it is never run. */
export interface Settings {
  file: string;
  /** The folder of the file, and that of its package. Both are absolute. */
  folder: string;
  packageFolder: string;
  /** The values of each property or assignment with one of these names, at any depth. */
  all(...keys: string[]): Value[];
  /** The values of a key in the objects around a value, the innermost first. */
  around(value: Value, key: string): Value[];
}

export interface Call {
  /** The call itself. */
  at: Value;
  name: string;
  args: Value[];
  packageFolder: string;
}

/**
 * - `names`: the path has to exist, and a shim will do.
 * - `loads`: the files are loaded as a set. A shim will do, but a new file would be loaded too.
 * - `lists`: the files are listed, for a purpose that is not known. Code must not leave the list.
 * - `needs`: the code has to be at this very path.
 * - `covers`: the files get a treatment that others do not, so code must not cross the line.
 * - `measures`: the same, where only a report depends on it.
 */
export type Effect = 'names' | 'loads' | 'lists' | 'needs' | 'covers' | 'measures';

/** Takes a path from the project's root, and the same as an absolute one. */
export type Matcher = (absolute: string, file: string) => boolean;

/** A place, other than an import, that knows files by their paths. */
export interface PathUse {
  file: string;
  line: number;
  effect: Effect;
  /** What the place does, as in `loads every file of its folder`. */
  what: string;
  matches: Matcher;
  /** Which files it means could not be worked out. */
  isVague?: boolean;
  /** Set if `file` is itself a stand-in for the matched file: where it has to lie for one at another path. */
  placeFor?: (moved: string) => string;
  /** Where it spells one plain path. */
  span?: Span;
}

export interface Alias extends SpecifierMap {
  at: Value;
}

/** A call that takes a module's path, and can be given a new one. */
export interface ModuleCall {
  path: Value;
  /** What it does to the module, as in `mocks`. */
  verb: string;
  /** Whether the call gives the module. */
  gives?: 'module' | 'promise';
  /** What importers get in place of the module, or a function that makes it. */
  standIn?: Value;
  factory?: Value;
  /** Stand-ins by specifier, as the module writes those or as the caller would. */
  stubs?: { table: Value; from: 'module' | 'caller' };
}

export type Fact =
  | { use: PathUse }
  | { alias: Alias }
  | { moduleCall: ModuleCall }
  /** A name that compiled JSX uses, in the files below an absolute folder. */
  | { jsxName: string; folder: string }
  /** Top-level names of other modules that a test reads or replaces. */
  | { privateNames: string[] }
  | { twinSuffixes: string[] };
