import { lazy, memoize } from '../../../collections.js';
import { isBuiltinClass } from '../../builtin-classes.js';
import type { PhpFile } from '../../facts/php-file.js';
import { foldCase, namespaceOf } from '../../names.js';
import { declaredNameOf, ownerOf } from '../../syntax/namespaces.js';
import type { Node } from '../../syntax/tree.js';
import { scopeOf } from '../../syntax/variables.js';
import { type Classes, classesIn } from '../classes.js';
import type { ProgramFiles } from '../files.js';

/** Some classes, with their ancestors and descendants. */
export interface Circle {
  has: (method: Node) => boolean;
}

const WORD_TYPES = ['name', 'qualified_name', 'variable_name', 'string'];
const FILLER = /^(abstract|interface|base)$/;

/** Tells which classes some code names, in docblocks too. An object of unknown class is most likely of one of those. */
export class Acquaintances {
  constructor(
    private readonly files: ProgramFiles,
    private readonly classes: Classes,
  ) {}

  /** What a file and the ancestors of its classes name. */
  readonly of = memoize((file: PhpFile): Circle => {
    const above = classesIn(file).flatMap((member) => this.classes.withAncestors(member));
    return this.circleOf([file, ...above.map((member) => member.file)]);
  });

  readonly ofProject = lazy(() => this.circleOf(this.files.own));

  private circleOf(files: readonly PhpFile[]): Circle {
    const named = lazy(() => new Set(files.flatMap((file) => namedIn(file))));
    const above = lazy(() => new Set([...named()].flatMap((name) => this.ancestorsOf(name))));
    const has = (method: Node): boolean => {
      const owner = foldCase(classAround(method));
      return named().has(owner) || above().has(owner) || this.ancestorsOf(owner).some((name) => named().has(name));
    };
    return { has: memoize(has) };
  }

  private ancestorsOf(name: string): string[] {
    return this.classes.all(name).flatMap(({ declaration }) => this.classes.ancestorsOf(declaration).map(foldCase));
  }
}

const namedIn = memoize(({ facts }: PhpFile): string[] => {
  const names = facts.references
    .filter(({ role }) => role !== 'extends' && role !== 'implements')
    .map(({ name }) => foldCase(name));
  return [...new Set(names)].filter((name) => !isBuiltinClass(name));
});

const classAround = memoize((node: Node): string => declaredNameOf(ownerOf(node)) ?? '');

/** The first word of the class around a node. */
export function vendorOf(node: Node): string | undefined {
  return classAround(node).split(/[_\\]/, 1)[0];
}

/** The first two words of the class around a node, or of its namespace: the classes of one part of a package share them. */
export function componentOf(node: Node): string {
  const name = classAround(node);
  if (!name.includes('\\')) return name.split('_', 2).join('_');
  return namespaceOf(name).split('\\', 2).join('\\');
}

/** Whether the function around a call has the last word of a method's class in some name. */
export function isNamedAround(call: Node, method: Node): boolean {
  const word = lastWordOf(method);
  return word !== undefined && wordsIn(scopeOf(call)).includes(word);
}

const lastWordOf = memoize((method: Node) =>
  classAround(method)
    .split(/[_\\]|(?<=[a-z])(?=[A-Z])/)
    .map(foldCase)
    .findLast((each) => !FILLER.test(each)),
);

const wordsIn = memoize((scope: Node) =>
  scope
    .descendants(WORD_TYPES)
    .map(({ text }) => text)
    .join(' ')
    .toLowerCase(),
);
