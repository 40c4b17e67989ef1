import { Tree } from '../../../src/changes/tree.js';
import { openProgram } from '../../../src/frameworks/index.js';
import type { ProgramOptions } from '../../../src/php/program/program.js';
import { createProject } from '../../support/project.js';

/** File contents by path. PHP files are given without their open tag. */
export type Sources = Record<string, string>;

export const OPEN_TAG = '<?php ';

export function projectOf(sources: Sources) {
  const files = Object.entries(sources).map(([file, text]) => [
    file,
    /\.(php|inc)$/.test(file) ? OPEN_TAG + text : text,
  ]);
  return createProject(Object.fromEntries(files));
}

export async function programAt(root: string, options?: ProgramOptions) {
  const program = openProgram(new Tree(root), options);
  await program.files.readOwn();
  return program;
}

export function programOf(sources: Sources, options?: ProgramOptions) {
  return programAt(projectOf(sources), options);
}
