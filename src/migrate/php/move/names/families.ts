import { groupBy, memoizeByName } from '../../../../collections.js';
import { oldNameOf } from '../../../../frameworks/lineage.js';
import { isLegalClassName } from '../../../../php/names.js';
import type { Program } from '../../../../php/program/program.js';
import { capitalize, isSameWord, type Kinship } from '../../../names/invention.js';
import { type OldClass, oldClassesOf } from './old-classes.js';

/**
 * A family is the classes under one prefix that are a kind of its last word, as `Acme_Node_If` is an `Acme_Node`.
 * One reserved word is an exception. Once a family has two, suffixes are the project's way, and every family that
 * needs one for a member takes it for all, as do the families below it.
 * @param namesAlike False where siblings must keep the names of their files.
 */
export function kinshipsIn(program: Program, namesAlike: boolean): (name: string) => Kinship | undefined {
  const nouns = new Map(oldClassesOf(program).map((member) => [member.from, nounOf(member, program)]));
  const families = groupBy(
    [...nouns.keys()].filter((name) => nouns.get(name)),
    parentOf,
  );
  const isNumber = (name: string): boolean => /^\d/.test(lastWordOf(name));
  const reservedIn = (family: readonly string[]): number =>
    family.filter((name) => !isLegalClassName(lastWordOf(name)) && !isNumber(name)).length;
  const usesSuffixes = [...families.values()].some((family) => reservedIn(family) > 1);

  const placeIn = memoizeByName((parent): Kinship['place'] => {
    const family = families.get(parent) ?? [];
    if (!namesAlike) return undefined;
    if (family.filter(isNumber).length * 2 > family.length) return 'before';
    return (usesSuffixes && reservedIn(family) > 0) || kinshipOf(parent)?.place === 'after' ? 'after' : undefined;
  });
  const kinshipOf = (name: string): Kinship | undefined => {
    const noun = nouns.get(name);
    return noun === undefined ? undefined : { noun, place: placeIn(parentOf(name)) };
  };
  return kinshipOf;
}

function parentOf(name: string): string {
  return name.replace(/_+[^_]*$/, '');
}

function lastWordOf(name: string): string {
  return name.slice(name.lastIndexOf('_') + 1);
}

function nounOf({ from, declaration, isTest }: OldClass, program: Program): string | undefined {
  const { classes } = program;
  const [own = '', parent = '', vendor] = from.split(/_+/).reverse();
  if (isTest || vendor === undefined || declaration.kind !== 'class' || /^(Abstract|Base)$/.test(own)) return undefined;
  const nouns = classes.ancestorsOf(declaration).map((name) => {
    const ancestor = classes.find(name);
    return capitalize(kindNamedBy(ancestor ? oldNameOf(program, ancestor) : name));
  });
  return nouns.find((noun) => isSameWord(noun, parent));
}

/** `Loader` for `Acme_Loader`, `Acme_LoaderInterface` and `Acme_Loader_Abstract`. */
function kindNamedBy(name: string): string {
  const words = name.split(/[_\\]+/).map((word) => word.replace(/^(Abstract|Base)|(Interface|Abstract|Base)$/g, ''));
  return words.findLast(Boolean) ?? '';
}
