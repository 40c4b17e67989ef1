import {
  didYouMean,
  FROM_EXTENSION,
  isIncomplete,
  isOptionalClass,
  similarClasses,
} from '../../autoload/missing-classes.js';
import { misplacementOf } from '../../autoload/placement.js';
import { memoize } from '../../collections.js';
import type { ClassReference } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { fromSource, toSource } from '../../php/literals.js';
import { shortNameOf } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import { classAround } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import type { Import } from '../../php/scope.js';
import { type Diagnosis, errorIf, placeAt } from '../diagnosis.js';
import { importRepair } from '../repairs.js';
import { mayBeCustomLoaded, needsClass, testsForClasses, usesOf } from '../sources.js';
import { runsOf } from '../trace/scripts.js';

/** A name that no class has. Without a reference, it is an import that the code does not use. */
export interface MissingName {
  file: PhpFile;
  name: string;
  reference?: ClassReference;
  /** The import that it goes through. */
  via?: Import;
}

/** The project's classes that a `use` in a file could give a short name to. */
export function namesakesFor({ classes }: Program, file: PhpFile, name: string): string[] {
  const isFitting = (other: Declaration): boolean =>
    other.name.includes('\\') && (!isSideFile(other.file) || isSideFile(file.path));
  const fitting = classes.own().withShortNameOf(name).filter(isFitting);
  return [...new Set(fitting.map((other) => other.name))];
}

/** A name such as `Cart` or `Stock\Shelf` that would mean a class of the project after a `use`. */
export function missingImport(program: Program, { file, reference, via, name }: MissingName): Diagnosis | undefined {
  const written = reference && !via ? fromSource(file.source.slice(reference.start, reference.end)) : '\\';
  const [rest = ''] = /\\.*/.exec(written) ?? [];
  if (!reference || written === rest || (rest !== '' && written === name)) return undefined;
  const meant = namesakesFor(program, file, name).flatMap((other) =>
    rest === '' || other.endsWith(`\\${written}`) ? other.slice(0, other.length - rest.length) : [],
  );
  // If the file's own class is misplaced, its namespace is what is wrong.
  const isMisplaced = (own: Declaration): boolean =>
    !program.loading.intended().loads(own.name) && misplacementOf(program, own).code.startsWith('namespace');
  const [first] = meant;
  if (first === undefined || program.classes.providedBy(file.path).some(isMisplaced)) return undefined;

  const isGlobal = !name.includes('\\');
  const isNamedInTest = reference.role === 'name' || file.mentionsOf(MENTION.string(shortNameOf(name))).length > 0;
  // No value fits a type that does not exist.
  const isNeeded = (needsClass(reference) || reference.role === 'type') && !(isNamedInTest && testsForClasses(file));
  const isCertain = isNeeded && !(isGlobal && mayBeGlobal(program, name));
  const isClear = meant.length === 1 && program.classes.foreign().withShortNameOf(name).length === 0;
  return errorIf(isCertain, 'unknown-class', placeAt(file, reference.start), {
    message: `Without a \`use\`, ${written} means ${isGlobal ? 'a global class' : name}, which no file declares.`,
    fix: `Add ${meant
      .slice(0, 3)
      .map((other) => `\`use ${other};\``)
      .join(' or ')}.`,
    repair: isCertain && isClear ? importRepair(file, reference, toSource(first)) : undefined,
    names: [name],
  });
}

/** A global parent, interface or trait that an application lacks. A library may leave it to its users. */
export function missingBase(program: Program, { file, reference, name }: MissingName): Diagnosis | undefined {
  const child = reference && classAround(file, reference);
  const isBase = child?.placement === 'top' && ['extends', 'implements', 'trait'].includes(reference?.role ?? '');
  if (!reference || !isBase || name.includes('\\') || isSideFile(file.path)) return undefined;
  const mayBeAbsent = testsForClasses(file) || FROM_EXTENSION.test(name) || isOptionalClass(program, name);
  if (mayBeAbsent || mayBeGlobal(program, name)) return undefined;
  const isUsed = usesOf(program, fromSource(child.name), file.path).some((use) => !isSideFile(use.file));
  return errorIf(isUsed, 'unknown-class', placeAt(file, reference.start), {
    message: `${fromSource(child.name)} cannot load without ${name}, which no file declares.`,
    fix: `${didYouMean(similarClasses(program, name))}Correct the name, create the class, or install what provides it.`,
    names: [name],
  });
}

/** A global name may be a host's class, or an alias that a framework makes at run time. */
function mayBeGlobal(program: Program, name: string): boolean {
  return !isSelfContained(program) || mayBeCustomLoaded(program, name, '');
}

const isSelfContained = memoize((program: Program): boolean => {
  const { files } = program;
  const runs = runsOf(program).filter(({ isCertain }) => isCertain);
  if (runs.every(({ trace }) => trace.loaded.isOpen) || isIncomplete(program)) return false;
  const computesAliases = files.mentioning(MENTION.call('class_alias')).some(({ facts }) => facts.aliases.length === 0);
  return !computesAliases && files.foreignPathsNaming('class_alias').length === 0;
});
