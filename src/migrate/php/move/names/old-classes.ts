import { groupBy, lazy, memoize } from '../../../../collections.js';
import { oldNameOf } from '../../../../frameworks/lineage.js';
import { foldCase } from '../../../../php/names.js';
import { classesIn, type DeclaredClass } from '../../../../php/program/classes.js';
import type { Program } from '../../../../php/program/program.js';
import { isSameWord } from '../../../names/invention.js';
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

/** Finds the classes under one prefix that are a kind of its last word, as `Acme_Node_If` is an `Acme_Node`. */
export function familiesIn(program: Program): (name: string) => string[] | undefined {
  const { classes } = program;
  const prefixOf = (name: string): string => name.slice(0, name.lastIndexOf('_') + 1);
  const isKind = ({ from, declaration }: OldClass): boolean => {
    const [own = '', parent = '', vendor] = from.split(/_+/).reverse();
    if (vendor === undefined || declaration.kind !== 'class' || own === 'Abstract') return false;
    return classes.ancestorsOf(declaration).some((name) => {
      const ancestor = classes.find(name);
      return isSameWord(kindNamedBy(ancestor ? oldNameOf(program, ancestor) : name), parent);
    });
  };
  const byPrefix = lazy(() => groupBy(oldClassesOf(program), ({ from }) => prefixOf(from)));
  const kindsAmong = memoize((siblings: OldClass[]) => siblings.filter(isKind).map(({ from }) => from));
  return (name) => {
    const family = kindsAmong(byPrefix().get(prefixOf(name)) ?? []);
    return family.includes(name) ? family : undefined;
  };
}

/** `Loader` for `Acme_Loader`, `Acme_LoaderInterface` and `Acme_Loader_Abstract`. */
function kindNamedBy(name: string): string {
  const words = name.split(/[_\\]+/).map((word) => word.replace(/^(Abstract|Base)|(Interface|Abstract|Base)$/g, ''));
  return words.findLast(Boolean) ?? '';
}
