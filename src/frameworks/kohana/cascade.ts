import { posix } from 'node:path';
import { memoize } from '../../collections.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { foldCase } from '../../php/names.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import type { Advice, Review } from '../advice.js';
import { spellsConstant } from '../lineage.js';

/** The names that routes, `Model::factory()`, Minion and the stock modules' drivers build. */
const BUILT_NAME =
  /^(Controller|Model|Task|Auth|Cache|Database|Image|Session|Encrypt_Engine|HTTP_Exception|ORM_Behavior)_/i;

export const usesKohana = memoize((program: Program): boolean => {
  const { files, classes } = program;
  const isGuarded = spellsConstant(program, 'SYSPATH');
  const isNamed = ({ facts }: PhpFile): boolean => facts.references.some(({ name }) => /^Kohana(_|$)/.test(name));
  return isGuarded || classes.has('Kohana_Core') || classes.has('Kohana_ORM') || files.own.some(isNamed);
});

/** Kohana loads a class from the first layer that has its path: the application, then the modules, then the system. */
export function* reviewCascade({ program, subjects }: Review): Generator<Advice> {
  for (const subject of subjects) {
    if (layerOf(program, subject.file.path, subject.from) !== undefined)
      yield { subject, kind: 'stay', reason: 'Kohana lets one layer replace another by this path' };
  }
}

export function prefers(program: Program, { file, declaration: { name } }: DeclaredClass, otherPath: string): boolean {
  const [layer, other] = [file.path, otherPath].map((path) => layerOf(program, path, name));
  const isApplication = (folder: string): boolean => program.disk.exists(posix.join(folder, 'bootstrap.php'));
  return (
    layer !== undefined && other !== undefined && usesKohana(program) && isApplication(layer) && !isApplication(other)
  );
}

export function asksForOldName(program: Program, { file }: DeclaredClass, oldName: string): string | undefined {
  if (!usesKohana(program) || layerOf(program, file.path, oldName) === undefined) return undefined;
  const isAsked = BUILT_NAME.test(oldName) || program.classes.foreign().named(oldName).length > 0;
  return isAsked ? `Kohana asks for ${oldName}, a name that it builds or has in a lower layer.` : undefined;
}

/** The folder around `classes/`, from the root, if a file has the path that belongs to a name. */
function layerOf({ root }: Program, path: string, name: string): string | undefined {
  const ending = `/classes/${foldCase(name).replaceAll('_', '/')}.php`;
  const steps = ending
    .split('/')
    .slice(1)
    .map(() => '..');
  return foldCase(`/${posix.basename(root)}/${path}`).endsWith(ending) ? posix.join(path, ...steps) : undefined;
}
