import type { ts } from 'ts-morph';
import type { TextEdit } from '../changes/text-edits.js';
import type { Module } from '../script/module.js';
import type { ScriptProject } from '../script/project.js';

/** What one package does with the classes of scripts. A pattern is tested against a dotted callee, or against a path. */
export interface ClassTool {
  /** Calls that make a global class under the name in their first argument. */
  declaresGlobal?: RegExp;
  /** Calls, with or without `new`, that give a class. */
  makesClass?: RegExp;
  /** Calls that give a function component. */
  wrapsComponent?: RegExp;
  /** Calls that run the source of a function somewhere else. */
  takesSource?: RegExp;
  /** Files that hold values as a test printed them. */
  snapshots?: RegExp;
  /** Files whose classes it records by name. */
  recordsClassesIn?: RegExp;
  /** None: the class is not one of its own. */
  claim?: (subject: ClaimSubject) => Claim | undefined;
}

export interface ClaimSubject {
  project: ScriptProject;
  module: Module;
  declaration: ts.ClassLikeDeclaration;
  /** The old one. */
  name: string;
  /** Another class of the project has its new short name. */
  hasNamesake: boolean;
  /** It extends a class of the project, or one extends it. */
  hasRelatives: boolean;
}

/** How a package depends on the name of one class. */
export interface Claim {
  /** What it does with the name, as a sentence without its full stop. */
  what: string;
  /** Spell out what it derives from the name, the way its manual says. */
  edits: TextEdit[];
  /** With the edits, it works whatever the class is called. */
  isEnough: boolean;
  /** The packages that this answers for. */
  packages: RegExp;
  /** Whether a mention of the class only hands it to the package. */
  takes: (node: ts.Node) => boolean;
  /** It takes each export of a file that it loads, and refuses to get this class twice. */
  refusesAlias?: boolean;
}
