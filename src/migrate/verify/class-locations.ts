import path from 'node:path';
import { lineAt } from '../../changes/text-edits.js';
import { fromSource } from '../../php/literals.js';
import { type Declaration, keyOfClass } from '../../php/program/class-directory.js';
import { classesIn, namesOf } from '../../php/program/classes.js';
import { runsCode } from '../../php/program/loading/scripts.js';
import { psr0PathOf } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import type { LoaderSettings } from './class-loader.js';

/** A class with a namespaced name. */
export interface NamespacedClass {
  name: string;
  /** The global name that it also has, unless its shim is gone. */
  oldName?: string;
  file: string;
  line: number;
  isConditional: boolean;
  /** Whether loading its file does more than declare things. */
  runsCode: boolean;
}

/** The project's file for a name. Of several, the one at its PSR-0 path. */
export function ownFileOf({ classes }: Program, name: string): string | undefined {
  const declarations = classes
    .own()
    .named(name)
    .filter(({ provision }) => provision !== 'stub');
  return (declarations.findLast(includeFolderOf) ?? declarations[0])?.file;
}

/** What lets PHP load any class of the project without the project's own autoloaders. */
export function loaderSettingsOf(program: Program): Pick<LoaderSettings, 'classes' | 'includePath'> {
  const declarations = program.classes.own().all.filter(({ provision }) => provision !== 'stub');
  const inRoot = (place: string): string => path.join(program.root, place);
  // Old code includes classes by their PSR-0 paths, and counts on the include path for it.
  const folders = declarations.flatMap(
    (declaration) => (declaration.name.includes('_') && includeFolderOf(declaration)) || [],
  );
  return {
    classes: Object.fromEntries(
      declarations.map(({ name, file }) => [keyOfClass(name), inRoot(ownFileOf(program, name) ?? file)]),
    ),
    includePath: [...new Set(folders)].map(inRoot),
  };
}

/** The folder in which a class lies at its PSR-0 path, if there is one. */
function includeFolderOf({ name, file }: Declaration): string | undefined {
  const inner = `/${psr0PathOf(name)}`;
  return `/${file}`.endsWith(inner) ? `./${file}`.slice(0, -inner.length) : undefined;
}

/** Held classes too, whose namespaced name is the alias. */
export function namespacedClassesOf({ files }: Program): NamespacedClass[] {
  return files.own.flatMap(classesIn).flatMap((member) => {
    const { file, declaration } = member;
    const names = namesOf(member).map(fromSource);
    const name = names.find((candidate) => candidate.includes('\\'));
    if (name === undefined) return [];
    return {
      name,
      oldName: names.find((candidate) => !candidate.includes('\\')),
      file: file.path,
      line: lineAt(file.source, declaration.nameSpan.start),
      isConditional: declaration.placement !== 'top',
      runsCode: runsCode(file),
    };
  });
}
