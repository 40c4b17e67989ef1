import type { Finding } from '../changes/plan.js';
import type { TextEdit } from '../changes/text-edits.js';
import type { PhpFile } from '../php/facts/php-file.js';
import type { DeclaredClass } from '../php/program/classes.js';
import type { Program } from '../php/program/program.js';

/** A class that is about to be renamed. */
export interface Subject extends DeclaredClass {
  from: string;
  to: string;
}

/** What a framework, or one of the migration's own checks, is asked about. */
export interface Review {
  program: Program;
  subjects: readonly Subject[];
  /** The lowest PHP to write for, such as 704. */
  php: number;
}

/** Why a class keeps its declaration. Classes with the same code and reason are reported together. */
export interface Hold {
  code: string;
  /** A sentence that names the line which would notice, then what the user can do. */
  reason: string;
  /** The lines by which this class gets there, each as `path:line`. */
  way?: string[];
  /** Set where even an alias would change behaviour. */
  withoutAlias?: boolean;
}

/** Lines to add to a class, with a tab for each further level. A property goes above the methods, and a method last. */
export interface NewMember {
  of: DeclaredClass;
  kind: 'trait' | 'property' | 'method';
  lines: string[];
}

/** It may replace a class reference or a `X::class` whole, but must not cut into one. */
export interface PinEdit extends TextEdit {
  /** The classes that its text writes as `\Full\Name`, the helper too. They are imported like any other. */
  classes?: string[];
}

export interface FileEdit {
  file: PhpFile;
  edit: PinEdit;
}

/** The name that a class has after the run, once it is known which are held. */
export type NameAfter = (member: DeclaredClass) => string;

/**
 * What has to happen for a class to behave as before. All but a hold counts only if the class moves.
 * - `pin`: spells out what would be derived from its name. `what` is such as `table name`. Equal changes count once.
 * - `adapt`: pins that depend on which classes move. It is asked even if `subject` is held.
 * - `stay`: it gets its namespace in the file that it is in. `reason` is a clause. The user cannot overrule a firm one.
 */
export type Advice = { subject: Subject } & (
  | { kind: 'hold'; hold: Hold }
  | { kind: 'pin'; what: string; change: NewMember | FileEdit }
  | { kind: 'adapt'; what: string; changes: (nameAfter: NameAfter) => FileEdit[] }
  | { kind: 'stay'; reason: string; isFirm?: boolean }
  | { kind: 'note'; finding: Finding }
);

export type Reviewer = (review: Review) => Iterable<Advice>;
