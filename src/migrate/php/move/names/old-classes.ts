import { groupBy, memoize } from '../../../../collections.js';
import { oldNameOf } from '../../../../frameworks/lineage.js';
import { foldCase } from '../../../../php/names.js';
import { classesIn, type DeclaredClass } from '../../../../php/program/classes.js';
import type { Program } from '../../../../php/program/program.js';
import { isLegacyName } from '../../../naming.js';

export interface OldClass extends DeclaredClass {
  from: string;
  isTest: boolean;
}

/** The project's classes that are or were global. A rule made of all of them gives the same names in one run or many. */
export const oldClassesOf = memoize((program: Program): OldClass[] =>
  program.files.own.flatMap(classesIn).flatMap((member) => {
    const from = oldNameOf(program, member);
    return from.includes('\\') ? [] : { ...member, from, isTest: program.files.isTest(member.file.path) };
  }),
);

/** The classes, such as `Acme`, whose name several others start with. */
export function mainClassesOf(program: Program): string[] {
  const shipped = oldClassesOf(program).filter(({ isTest }) => !isTest);
  const byFirstWord = groupBy(shipped, ({ from }) => (isLegacyName(from) ? foldCase(from.split('_')[0] ?? '') : ''));
  const isMain = (name: string): boolean => (byFirstWord.get(foldCase(name))?.length ?? 0) > 1;
  return shipped.map(({ declaration }) => declaration.name).filter(isMain);
}
