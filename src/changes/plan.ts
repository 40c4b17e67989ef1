import type { Tree } from './tree.js';

/** Something the user should look at. docs/findings.md lists the codes. */
export interface Finding {
  code: string;
  /** Relative to the project's root, with forward slashes. */
  file: string;
  line: number;
  message: string;
  /** For a class that is held. Those with one reason have one cause; `way` lists the lines that lead there. */
  hold?: { class: string; reason: string; way: string[] };
  /** For a class that stays in its file. Those with one reason have one cause. */
  kept?: { class: string; reason: string };
}

/** By file, then by line. */
export function compareFindings(a: Finding, b: Finding): number {
  return a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1;
}

/** What a command would do. Nothing is on disk until the tree's changes are applied. */
export interface Plan {
  tree: Tree;
  findings: Finding[];
}

/** Told how far a long step has come. */
export type ProgressListener = (step: string, done: number, total: number) => void;
