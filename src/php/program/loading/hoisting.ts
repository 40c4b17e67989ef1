import type { Span } from '../../../changes/text-edits.js';
import { append, memoize } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import type { ClassDeclaration, Statement } from '../../facts/facts.js';
import type { PhpFile } from '../../facts/php-file.js';
import { foldCase } from '../../names.js';
import { supertypesOf } from '../classes.js';

/** Whether PHP declares a class before its file starts to run. `maybe`: if its parent is loaded by then, or on some versions. */
export type Hoisting = 'always' | 'maybe' | 'never';

const hoistingsIn = memoize(({ facts }: PhpFile) => {
  const [hoistings, above] = [new Map<ClassDeclaration, Hoisting>(), new Map<string, Hoisting>()];
  for (const declaration of facts.classes) {
    const { placement, interfaces, traits, parent, kind, name } = declaration;
    const isPlain = placement === 'top' && interfaces.length + traits.length === 0 && kind !== 'enum';
    const byParent =
      parent === undefined || isBuiltinClass(parent) ? 'always' : (above.get(foldCase(parent)) ?? 'maybe');
    // From PHP 8.0 such a class has the interface Stringable, and not every version hoists it.
    const isStringable = declaration.methods.some((method) => foldCase(method.name) === '__tostring');
    const hoisting = isPlain ? (isStringable && byParent === 'always' ? 'maybe' : byParent) : 'never';
    hoistings.set(declaration, hoisting);
    if (!above.has(foldCase(name))) above.set(foldCase(name), hoisting);
  }
  return hoistings;
});

export function hoistingOf(file: PhpFile, declaration: ClassDeclaration): Hoisting {
  return hoistingsIn(file).get(declaration) ?? 'never';
}

/** The statements that do nothing but make an alias, in order. */
export const aliasStatementsOf = memoize(({ facts }: PhpFile): Span[] =>
  facts.aliases.flatMap(({ statement }) => statement ?? []),
);

/** The statements that run, less the `class_alias` calls, which only ever follow what they need. */
export const activeStatements = memoize((file: PhpFile): Statement[] => {
  const aliasStarts = new Set(aliasStatementsOf(file).map(({ start }) => start));
  return file.facts.statements.filter(({ kind, start }) => kind === 'code' && !aliasStarts.has(start));
});

export function hasCodeBefore(file: PhpFile, { start }: ClassDeclaration): boolean {
  return (activeStatements(file)[0]?.end ?? Infinity) <= start;
}

/** The classes of a file that extend, implement or use each name, by that name in lower case. */
export const subtypesIn = memoize(({ facts }: PhpFile) => {
  const subtypes = new Map<string, ClassDeclaration[]>();
  for (const declaration of facts.classes)
    for (const name of supertypesOf(declaration)) append(subtypes, foldCase(name), declaration);
  return subtypes;
});

/** The hoisted classes that something above them may rely on, with their parents. */
export function hoistedInUse(file: PhpFile): Set<ClassDeclaration> {
  const { classes, statements } = file.facts;
  const firstToRun = statements.find(({ kind }) => kind === 'code' || kind === 'include')?.start ?? Infinity;
  const inUse = new Set<ClassDeclaration>();
  for (const declaration of classes.toReversed().filter((each) => hoistingOf(file, each) === 'always')) {
    const children = subtypesIn(file).get(foldCase(declaration.name)) ?? [];
    const isNeeded = children.some((child) => child.start < declaration.start || inUse.has(child));
    if (isNeeded || firstToRun < declaration.start) inUse.add(declaration);
  }
  return inUse;
}
