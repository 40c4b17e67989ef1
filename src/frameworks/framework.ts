import type { PackageKnowledge } from '../php/program/knowledge.js';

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
  /** Classes that set up an autoloader when they are used. */
  loaderClasses?: RegExp;
  /** Methods, in lower case, that add to an autoloader. */
  loaderMethods?: RegExp;
  /** Names of files that list classes, follow each change, and need none of them. */
  listings?: RegExp;
  /** Paths of the reports and caches that it writes. */
  outputs?: RegExp;
}

/** All that Modwright knows of one package. Every part is optional. docs/architecture.md tells how to add one. */
export interface Framework extends PackageKnowledge, Signs {}
