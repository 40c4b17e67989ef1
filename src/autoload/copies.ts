import { foldCase, shortNameOf } from '../php/names.js';
import { isSideFile } from '../php/php-files.js';
import type { Declaration } from '../php/program/class-directory.js';
import type { Step } from '../php/program/loading/step.js';
import type { Program } from '../php/program/program.js';

const FAR = 100;
const LEFTOVER = /(?<![a-z])(backups?|bak|old|copy|orig|tmp|unused|archive)(?![a-z])/gi;

/** Whether a file's path has a word such as `backup` that its class's name lacks. */
export function isLeftover({ name, file }: Declaration): boolean {
  return file.match(LEFTOVER)?.some((word) => !foldCase(name).includes(foldCase(word))) ?? false;
}

/** The declaration that a name which does not load is meant to lead to. None if the file meant has lost that name. */
export function meantDeclarationOf(program: Program, name: string): Declaration | undefined {
  const loaders = program.loading.intended();
  const { steps } = loaders.lookUp(name);
  const declarations = program.classes.own().named(name);
  const [nearest] = declarations.toSorted((one, other) => distanceOf(one, steps) - distanceOf(other, steps));
  if (!nearest || program.includes.includersOf(nearest.file).length > 0) return nearest;
  const occupants = steps.flatMap(({ outcome, declares = [] }) => (outcome === 'wrong-file' ? declares : []));
  const isMeant = (other: string): boolean =>
    !loaders.loads(other) && (shortNameOf(other) === shortNameOf(name) || isLeftover(nearest));
  return occupants.some(isMeant) ? undefined : nearest;
}

/** Of several files with a class, the real one is nearest to where it is looked for, and not named like a leftover. */
function distanceOf(declaration: Declaration, steps: readonly Step[]): number {
  const { file, provision } = declaration;
  if (steps.some(({ actualPath }) => actualPath === file)) return 0;
  const parts = foldCase(file).split('/');
  const differences = steps.flatMap(({ path }) => {
    const sought = foldCase(path ?? '').split('/');
    const lacking = (one: string[], other: string[]): number => one.filter((part) => !other.includes(part)).length;
    return path === undefined ? [] : lacking(parts, sought) + lacking(sought, parts);
  });
  const isLesser = provision !== 'declared' || isSideFile(file) || isLeftover(declaration);
  return Math.min(FAR, ...differences) + (isLesser ? 2 * FAR : 1);
}
