import type { Span } from '../changes/text-edits.js';
import type { PhpFile } from '../php/facts/php-file.js';
import type { DeclaredClass } from '../php/program/classes.js';
import type { ArgumentTable } from '../php/program/flow/class-arguments.js';
import type { PackageKnowledge } from '../php/program/knowledge.js';
import type { Program } from '../php/program/program.js';
import type { Reviewer } from './advice.js';

/** Words by which a package can be told. Each is tested against one name or one path, never against source text. */
export interface Signs {
  /** Classes that make their descendants test cases. */
  testCases?: RegExp;
  /** Files that its test runner finds by listing folders. */
  discoveredTests?: RegExp;
  /** Docblock tags, without the `@`, in which it reads a class name at run time. */
  annotations?: RegExp;
  /** Its classes without a namespace, if they neither build a project's class names nor read types from docblocks. */
  passiveClasses?: RegExp;
  /**
   * Its functions, and its methods as `Class::method`, whose use of class names `review` answers for, so that the
   * general rule passes them over. They need not be installed. A parent that is not is asked about as `Class::`.
   */
  explains?: RegExp;
  /** Its calls, as `calleeOf` spells them, that only test their first two arguments for equality. */
  equalityTests?: RegExp;
  /** Classes that set up an autoloader when they are used. */
  loaderClasses?: RegExp;
  /** Methods, in lower case, that add to an autoloader. */
  loaderMethods?: RegExp;
  /** Names of files that list classes, follow each change, and need none of them. */
  listings?: RegExp;
  /** Its classes that run only with the tests, so that what they store does not last. */
  testTools?: RegExp;
  /** Its settings files, if they list the folders and files to work on. */
  pathSettings?: RegExp;
  /** Paths of the reports and caches that it writes. */
  outputs?: RegExp;
}

/** All that Modwright knows of one package. Every part is optional. docs/architecture.md tells how to add one. */
export interface Framework extends PackageKnowledge, Signs {
  /** Where the project has a copy of it outside `vendor/`, given the paths of all its files. */
  upstream?: (paths: ReadonlySet<string>) => Upstream[];
  /** How it names and finds classes, if the project is built on it. */
  conventions?: (program: Program) => Conventions | undefined;
  /** The arguments of its functions and methods that it serializes and keeps. */
  stores?: ArgumentTable;
  /** Tells what it would notice of each rename, and how to prevent that. */
  review?: Reviewer;
  /** Whether it always loads this class in place of the one of the same name in another file. */
  prefers?: (program: Program, member: DeclaredClass, otherPath: string) => boolean;
  /** For a class that has moved: how it asks for the old name, which no code in the project may show. A sentence. */
  asksForOldName?: (program: Program, member: DeclaredClass, oldName: string) => string | undefined;
  /** The places in a file where a pin may spell an old name, and which need no class of that name. */
  spareNamesIn?: (file: PhpFile) => SpareName[];
}

export interface Conventions {
  /** Such as `CodeIgniter`. */
  name: string;
  /** Whether it makes a file's path of a class's name, so that a file which moves leaves a forwarder for good. */
  findsByPath?: boolean;
  /** Set where underscores join words: the namespace to start with, and whether the classes may share a prefix. */
  words?: { root?: string; hasPrefix: boolean };
}

/** A table that is named like a class, or a part of a shim. */
export interface SpareName extends Span {
  /** For a shim: what to cut out, given which old names go. */
  removal?: (isRetired: (oldName: string) => boolean) => Span[];
}

/** Other people's code in the project, which their next release would overwrite. */
export interface Upstream {
  /** Such as `Magento`. */
  name: string;
  /** Files, and folders with a final slash. */
  places: string[];
}
