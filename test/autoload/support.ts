import { type DoctorFinding, planDoctor } from '../../src/doctor/doctor.js';
import { applyChanges } from '../../src/changes/apply.js';
import type { Tree } from '../../src/changes/tree.js';

export function apply(tree: Tree) {
  applyChanges({ root: tree.root, changes: tree.changes(), command: 'test' });
}

export function summaryOf({ severity, code, file, line }: DoctorFinding) {
  return `${severity} ${code} ${file}:${line}`;
}

/** Runs the checks, less the one for packages, which these projects never install. */
export function diagnose(folder: string, fix = false) {
  return planDoctor({ folder, fix, exclude: [], ignore: ['dependencies-missing'] });
}

export async function findingsIn(folder: string) {
  return (await diagnose(folder)).findings.map(summaryOf);
}
