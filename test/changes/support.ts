import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Tree } from '../../src/changes/tree.js';
import { applyUndo, planUndo } from '../../src/changes/undo.js';
import { run } from '../support/cli.js';
import { createProject, snapshot, writeFiles } from '../support/project.js';
import { planSample, SAMPLE_FILES, setSampleModes } from './sample.js';

export const SAMPLE_PROGRAM = path.join(import.meta.dirname, 'sample.js');

export function plannedProject(folder = '') {
  const root = path.join(createProject(), folder);
  writeFiles(root, SAMPLE_FILES);
  setSampleModes(root);
  return { root, tree: planSample(new Tree(root)) as Tree, before: snapshot(root) };
}

export function undo(root: string, options = {}) {
  applyUndo(planUndo(root, options));
}

/** Runs a Node program that is struck at one of its changes to the disk. */
export function runSabotaged(root: string, args: string[], position: number, blow: string) {
  const preload = pathToFileURL(path.join(import.meta.dirname, 'sabotage.js')).href;
  return run(root, process.execPath, ['--import', preload, ...args], { SABOTAGE: `${position} ${blow}` });
}
