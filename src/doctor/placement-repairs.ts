import type { Misplacement } from '../autoload/placement.js';
import { insertAt, lineEndOf, lineStartAt, replace } from '../changes/text-edits.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { isInCode } from '../php/facts/references.js';
import { fromSource, toSource } from '../php/literals.js';
import { foldCase, isKeyword, namespaceOf, shortNameOf } from '../php/names.js';
import type { Declaration } from '../php/program/class-directory.js';
import { activeStatements } from '../php/program/loading/hoisting.js';
import { runsCode } from '../php/program/loading/scripts.js';
import type { Program } from '../php/program/program.js';
import { blockAt, importFor } from '../php/scope.js';
import { isInFolder, joinPath } from '../project/walk.js';
import { isPathNeeded } from './needed-paths.js';
import type { Repair } from './repairs.js';
import { isIncluded, ownFileAt, usesOf } from './sources.js';

/** The one way to make a class load that breaks nothing, if the project's code shows which that is. */
export function placementRepair(
  program: Program,
  declaration: Declaration,
  misplacement: Misplacement,
): Repair | undefined {
  const { name, file: path } = declaration;
  const { code, rule, impliedName, expectedPath } = misplacement;
  const file = ownFileAt(program, path);
  if (!file || program.classes.own().named(name).length > 1) return undefined;
  if (rule?.kind === 'files') {
    const isLoadable = file.facts.aliases.every(({ original }) =>
      program.loading.intended().loads(fromSource(original)),
    );
    return isLoadable && activeStatements(file).length === 0 && !runsCode(file)
      ? (repairs) => repairs.addRule(rule)
      : undefined;
  }
  if (code === 'letter-case') return expectedPath === undefined ? undefined : respell(program, path, expectedPath);
  // Loading a file runs it.
  if (rule)
    return file.facts.statements.some(({ kind }) => kind === 'code') ? undefined : (repairs) => repairs.addRule(rule);
  if (impliedName === undefined || program.hasClass(impliedName) || file.facts.classes.length > 1) return undefined;

  const isUsedAsDeclared = usesOf(program, name, path).length > 0;
  const isUsedAsImplied = usesOf(program, impliedName, path).length > 0;
  const isNamedUnread = program.files.unreadable.some(({ source }) => source.includes(toSource(name)));
  if (isIncluded(program, path) === 'yes' || isNamedUnread) return undefined;
  if (!isUsedAsDeclared && (isUsedAsImplied || code === 'namespace-repeats-class'))
    return renameNamespace(program, file, name, namespaceOf(impliedName));
  const canMove = file.facts.locations.length === 0 && file.facts.includes.length === 0 && !isPathNeeded(program, path);
  if (!isUsedAsDeclared || isUsedAsImplied || expectedPath === undefined || !canMove) return undefined;
  return (repairs) => repairs.move(path, expectedPath);
}

/** Safe only if nothing else in the file gets its meaning from the namespace. */
function renameNamespace(program: Program, file: PhpFile, name: string, namespace: string): Repair | undefined {
  const { path, source, facts } = file;
  const [block] = facts.blocks;
  const [first] = facts.statements.filter(({ kind }) => kind !== 'declare');
  if (!block || !first || facts.blocks.length > 1 || namespace === '' || namespace.split('\\').some(isKeyword))
    return undefined;
  const dependsOnNamespace = facts.references.filter(isInCode).some((reference) => {
    const written = source.slice(reference.start, reference.end);
    const isRelative = !written.startsWith('\\') && !importFor(written, blockAt(facts.blocks, reference.start));
    const isOwnName = foldCase(fromSource(reference.name)) === foldCase(name);
    return isRelative ? !isOwnName && (block.name === '' || program.hasClass(fromSource(reference.name))) : isOwnName;
  });
  const readsNamespace = facts.nameReads.some(({ kind }) => kind === 'namespace');
  if (dependsOnNamespace || facts.globals.length + facts.relativeNames.length > 0 || readsNamespace) return undefined;

  if (block.headerEnd !== undefined) {
    const start = source.indexOf(block.name, block.start + 'namespace'.length);
    if (block.name === '' || start === -1) return undefined;
    return (repairs) => repairs.edit(path, replace({ start, end: start + block.name.length }, toSource(namespace)));
  }
  // Output before a namespace statement is fatal, and in a namespace a method named like its class is no constructor.
  const hasOldConstructor = facts.classes.some(({ name, methods }) =>
    methods.some((method) => foldCase(method.name) === foldCase(shortNameOf(name))),
  );
  if (facts.openTag?.start !== 0 || first.kind === 'markup' || hasOldConstructor) return undefined;
  const gap = lineStartAt(source, first.leadStart) === first.leadStart ? lineEndOf(source).repeat(2) : ' ';
  return (repairs) => repairs.edit(path, insertAt(first.leadStart, `namespace ${toSource(namespace)};${gap}`));
}

/** Renames each part of a path that differs, a folder with all in it. */
function respell(program: Program, file: string, wanted: string): Repair | undefined {
  const { own } = program.files.listing();
  const segments = file.split('/');
  const renames = wanted.split('/').flatMap((name, index) => {
    const place = segments.slice(0, index + 1).join('/');
    return name === segments[index] ? [] : { place, name, files: own.filter((other) => isInFolder(place, other)) };
  });
  if (renames.some(({ place, name }) => program.disk.exists(joinPath(place, '..', name)))) return undefined;
  if (renames.some(({ place, files }) => isPathNeeded(program, place) || loadsFrom(program, files))) return undefined;
  return (repairs) => renames.forEach(({ place, name, files }) => repairs.rename(place, name, files));
}

/** Whether a class loads from one of these files as they are spelled. */
function loadsFrom(program: Program, files: readonly string[]): boolean {
  return files.flatMap(program.classes.providedBy).some(({ name, file }) => {
    const spellings = [name, ...usesOf(program, name, file).map((use) => use.name)];
    return spellings.some((spelling) => program.loading.intended().lookUp(spelling).hit?.path === file);
  });
}
