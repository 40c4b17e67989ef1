import type { Hold } from '../../../../frameworks/advice.js';
import { isAmong } from '../../../../frameworks/index.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate } from '../../migration.js';
import { isTestCase } from './sighting.js';

const REMEDY = 'Install that code, or name its folder with --read.';

/** A parent or a trait that no file declares may derive a table, a module or a template from the name. */
export function unseenParentHolds(candidate: Candidate, { classes }: Codebase): Hold[] {
  const unseen = classes
    .lineageOf(candidate)
    .unknown.filter((name) => !isBuiltinClass(name) && !isAmong('explains', `${name}::`));
  if (unseen.length === 0 || isTestCase(candidate.declaration, classes)) return [];
  return unseen.map((name) => ({
    code: 'unseen-parent',
    reason: `It descends from ${name}, which is declared nowhere and may read its name. ${REMEDY}`,
  }));
}

/** @param callee As `Callee.undeclared` spells it. */
export function handedToUnknownCode(callee: string, way: string[]): Hold {
  return {
    code: 'unknown-code',
    reason: `It is handed to ${callee}${callee.includes('$') ? '' : '()'}, which is declared nowhere and may read its name. ${REMEDY}`,
    way,
  };
}
