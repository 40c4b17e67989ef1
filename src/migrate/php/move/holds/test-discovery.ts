import { posix } from 'node:path';
import { isAmong } from '../../../../frameworks/index.js';
import type { ClassDeclaration } from '../../../../php/facts/facts.js';
import { shortNameOf } from '../../../../php/names.js';
import type { Classes } from '../../../../php/program/classes.js';
import type { Codebase } from '../../codebase.js';
import type { Candidate, Hold } from '../../migration.js';

export function isTestCase(declaration: ClassDeclaration, classes: Classes): boolean {
  return classes.ancestorsOf(declaration).some((name) => isAmong('testCases', name));
}

/** A runner that finds no class named like the file runs every name that the file declared, aliases too. */
export function testDiscoveryHold({ file, declaration, to }: Candidate, { classes }: Codebase): Hold | undefined {
  if (!isAmong('discoveredTests', file.path) || declaration.isAbstract || !isTestCase(declaration, classes))
    return undefined;
  const fileName = posix.basename(file.path, '.php');
  const namesake = file.facts.classes.find(({ name }) => `_${name}`.endsWith(`_${fileName}`));
  if (namesake && (namesake !== declaration || shortNameOf(to) === fileName)) return undefined;
  return {
    code: 'test-discovery',
    reason: `Its file is not named ${shortNameOf(to)}.php, so a test runner would run it under both names. Rename the file.`,
    withoutAlias: true,
  };
}
