import type { Tree } from '../../changes/tree.js';
import type { ComposerManifest } from '../../project/composer.js';
import type { Classes } from './classes.js';
import type { Disk } from './disk.js';
import type { ProgramFiles } from './files.js';
import type { ArgumentTable } from './flow/class-arguments.js';
import type { Flow } from './flow/flow.js';
import type { Includes } from './loading/includes.js';
import type { Lookups } from './loading/lookups.js';
import type { OwnLoader } from './loading/own-loaders.js';

/** All of a program but its autoloaders, which are made from this. */
export interface ProgramParts {
  tree: Tree;
  disk: Disk;
  manifest: ComposerManifest | undefined;
  files: ProgramFiles;
  classes: Classes;
  flow: Flow;
  includes: Includes;
}

/** What a test runner has loaded before it includes a test. */
export interface TestStart {
  hasComposer: boolean;
  /** For each of its configurations, the file that it includes first, if there is one. */
  bootstraps: (string | undefined)[];
}

/** What the model needs to be told about a package. `frameworks/` has the answers; the model names no package. */
export interface PackageKnowledge {
  /** The arguments of its methods that only find a class. */
  takesClass?: ArgumentTable;
  /** Its autoloaders that are set up by calls. They replace what the model reads in the files that they name. */
  readLoaders?: (program: ProgramParts) => OwnLoader[];
  /** Adds its autoloaders that are set up by configuration. */
  registerAutoloaders?: (lookups: Lookups, program: ProgramParts) => void;
  /** Whether it makes a class of this name at run time, from no file. */
  makesClass?: (name: string, lookups: Lookups) => boolean;
  /** Classes that make their descendants test cases. */
  testCases?: RegExp;
  /** The files and folders that its test suites list, each with a final slash. */
  readSuitePlaces?: (program: ProgramParts) => string[];
  readTestStart?: (program: ProgramParts) => TestStart;
}
