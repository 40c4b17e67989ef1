import { isBuiltinClass } from '../../../php/builtin-classes.js';
import { supertypesOf } from '../../../php/class-index.js';
import type { ClassDeclaration, Statement } from '../../../php/facts/facts.js';
import { foldCase } from '../../../php/names.js';
import type { PhpFile } from '../../../php/facts/read-files.js';

/** Whether PHP declares a class before its file starts to run. `maybe`: if its parent is loaded by then. */
export function hoistingOf(file: PhpFile, declaration: ClassDeclaration): 'always' | 'maybe' | 'never' {
  const { placement, interfaces, traits, parent, kind, start } = declaration;
  if (placement !== 'top' || interfaces.length + traits.length > 0 || kind === 'enum') return 'never';
  if (parent === undefined || isBuiltinClass(parent)) return 'always';
  const above = file.facts.classes.find((other) => other.start < start && foldCase(other.name) === foldCase(parent));
  return above ? hoistingOf(file, above) : 'maybe';
}

/** The statements that run, less the `class_alias` calls, which only ever follow what they need. */
export function activeStatements({ facts }: PhpFile): Statement[] {
  const isAlias = ({ start }: Statement): boolean => facts.aliases.some(({ statement }) => statement?.start === start);
  return facts.statements.filter((statement) => statement.kind === 'code' && !isAlias(statement));
}

export function hasCodeBefore(file: PhpFile, { start }: ClassDeclaration): boolean {
  return activeStatements(file).some(({ end }) => end <= start);
}

/** The hoisted classes that something above them may rely on, with their parents. */
export function hoistedInUse(file: PhpFile): Set<ClassDeclaration> {
  const { classes, statements } = file.facts;
  const isParentOf = (child: ClassDeclaration, { name }: ClassDeclaration): boolean =>
    supertypesOf(child).map(foldCase).includes(foldCase(name));
  const firstToRun = statements.find(({ kind }) => kind === 'code' || kind === 'include')?.start ?? Infinity;
  const inUse = new Set<ClassDeclaration>();
  for (const declaration of classes.toReversed().filter((each) => hoistingOf(file, each) === 'always')) {
    const isNeeded = classes.some(
      (other) => (other.start < declaration.start || inUse.has(other)) && isParentOf(other, declaration),
    );
    if (isNeeded || firstToRun < declaration.start) inUse.add(declaration);
  }
  return inUse;
}
