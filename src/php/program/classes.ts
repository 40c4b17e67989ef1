import { contains, indexFrom, lineAt, type Span } from '../../changes/text-edits.js';
import { append, groupBy, lazy, memoize, memoizeByName } from '../../collections.js';
import { isBuiltinClass } from '../builtin-classes.js';
import type { ClassDeclaration, ProvidedName } from '../facts/facts.js';
import { PhpFile } from '../facts/php-file.js';
import { fromSource } from '../literals.js';
import { foldCase } from '../names.js';
import { scanNames } from '../scan-names.js';
import type { Node } from '../syntax/tree.js';
import { ClassDirectory, type Declaration, keyOfClass } from './class-directory.js';
import type { Disk } from './disk.js';
import type { ProgramFiles } from './files.js';

export interface DeclaredClass {
  file: PhpFile;
  declaration: ClassDeclaration;
}

/** A class with its traits and parents, in the order in which PHP looks for a method. */
export interface Lineage {
  members: DeclaredClass[];
  /** The parents and traits that no file declares, PHP's own too. */
  unknown: string[];
}

export function supertypesOf({ parent, interfaces, traits }: ClassDeclaration): string[] {
  return [...(parent === undefined ? [] : [parent]), ...interfaces, ...traits];
}

/** The classes of a file, less those in `if (false)`. */
export const classesIn = memoize((file: PhpFile): DeclaredClass[] =>
  file.facts.classes.filter(({ placement }) => placement !== 'stub').map((declaration) => ({ file, declaration })),
);

const classesByKey = memoize((file: PhpFile) =>
  groupBy(classesIn(file), ({ declaration }) => keyOfClass(declaration.name)),
);
const aliasesByKey = memoize((file: PhpFile) => groupBy(file.facts.aliases, ({ alias }) => keyOfClass(alias)));
const aliasesByOriginal = memoize((file: PhpFile) =>
  groupBy(file.facts.aliases, ({ original }) => keyOfClass(original)),
);

/** The declared name of a class, then the aliases that its own file gives it. */
export function namesOf({ file, declaration: { name } }: DeclaredClass): string[] {
  const aliases = aliasesByOriginal(file).get(keyOfClass(name)) ?? [];
  return [...new Set([name, ...aliases.map(({ alias }) => alias)])];
}

/** The innermost named class around a place in a file. */
export function classAround({ facts: { classes } }: PhpFile, span: Span): ClassDeclaration | undefined {
  for (let index = indexFrom(classes, span.start + 1) - 1; index >= 0; index--) {
    const declaration = classes[index];
    if (declaration && contains(declaration, span)) return declaration;
    // Only a class inside a function can have another around it.
    if (declaration?.placement !== 'function') break;
  }
  return undefined;
}

/** The syntax of a method that a class declares itself. */
export function methodOf({ file, declaration }: DeclaredClass, name: string): Node | undefined {
  const method = methodsByKey(declaration).get(foldCase(name))?.[0];
  return method && file.nodeAt(method);
}

const methodsByKey = memoize(({ methods }: ClassDeclaration) => groupBy(methods, ({ name }) => foldCase(name)));

/** Answers who declares a name, in any letter case and through aliases, and how classes are related. */
export class Classes {
  /** The names in the project's files. Where those are not read yet, it comes from the scan for class maps. */
  readonly own = lazy(() => {
    const isRead = this.files.own.length > 0;
    return new ClassDirectory(this.files.ownPaths().flatMap(isRead ? this.providedBy : this.scannedIn));
  });
  /** The names in foreign files, by that scan. It tells which file to read for a name. */
  readonly foreign = lazy(() => new ClassDirectory(this.files.foreignPaths().flatMap(this.scannedIn)));

  /** The names that one file brings about. */
  readonly providedBy = memoizeByName((path): Declaration[] => {
    const file = this.files.readingOf(path);
    return file instanceof PhpFile ? declarationsOf(path, file.source, file.facts.provides) : this.scannedIn(path);
  });

  /** The same without parsing, as far as the scan for class maps shows. */
  readonly scannedIn = memoizeByName((path): Declaration[] => {
    const source = this.disk.sourceOf(path);
    return declarationsOf(path, source, scanNames(source));
  });

  /** Every declaration of a name, the project's own first. */
  readonly all = memoizeByName((name) => this.declarationsOf(name, new Set()));

  /** The names of all that a class extends, implements or uses, however far up, whether declared or not. */
  readonly ancestorsOf = memoize((declaration: ClassDeclaration): string[] => {
    const names = new Set(supertypesOf(declaration));
    for (const name of names)
      for (const above of this.all(name)) supertypesOf(above.declaration).forEach((next) => names.add(next));
    return [...names];
  });

  private hierarchy: Hierarchy | undefined;

  constructor(
    private readonly files: ProgramFiles,
    private readonly disk: Disk,
  ) {}

  find(name: string): DeclaredClass | undefined {
    return this.all(name)[0];
  }

  /** Whether any file has a class or an alias of this name, also one that cannot be parsed. */
  has(name: string): boolean {
    return this.own().named(name).length > 0 || this.foreign().named(name).length > 0;
  }

  /** The files that declare a name itself, also those that cannot be parsed. */
  pathsDeclaring(name: string): string[] {
    const declarations = [...this.own().named(name), ...this.foreign().named(name)];
    return declarations
      .filter(({ provision }) => provision !== 'alias' && provision !== 'stub')
      .map(({ file }) => file);
  }

  /** The class of this name in one file. */
  in(path: string, name: string): DeclaredClass | undefined {
    const file = this.files.at(path);
    return file && classesByKey(file).get(keyOfClass(name))?.[0];
  }

  /** A class with all its declared ancestors. */
  withAncestors(member: DeclaredClass): DeclaredClass[] {
    return [member, ...this.ancestorsOf(member.declaration).flatMap(this.all)];
  }

  /** @param find Chooses among several declarations of a name. */
  lineageOf(
    member: DeclaredClass | undefined,
    find: (name: string, child: DeclaredClass) => DeclaredClass | undefined = (name) => this.find(name),
  ): Lineage {
    const [members, unknown] = [new Set<DeclaredClass>(), new Set<string>()];
    const visit = (current: DeclaredClass): void => {
      members.add(current);
      const { traits, parent } = current.declaration;
      for (const name of parent === undefined ? traits : [...traits, parent]) {
        const above = find(name, current);
        if (!above) unknown.add(name);
        else if (!members.has(above)) visit(above);
      }
    };
    if (member) visit(member);
    return { members: [...members], unknown: [...unknown] };
  }

  /** The class itself, if it is declared, and all in own and included files that extend, implement or use it. */
  familyOf(name: string): DeclaredClass[] {
    const fileCount = this.files.own.length + this.files.foreign.length;
    if (this.hierarchy?.fileCount !== fileCount) this.hierarchy = this.readHierarchy(fileCount);
    return this.hierarchy.familyOf(name);
  }

  /** Whether a class is another, or extends, implements or uses it. */
  isSubtype(name: string, type: string): boolean {
    const key = this.keyOf(type);
    const ancestors = this.all(name).flatMap(({ declaration }) => this.ancestorsOf(declaration));
    return [name, ...ancestors].some((each) => this.keyOf(each) === key);
  }

  /** Whether one object can be of both types, as far as the declared classes show. */
  overlap(one: string, other: string): boolean {
    const isOfOther = ({ declaration }: DeclaredClass): boolean => this.isSubtype(declaration.name, other);
    return (this.all(other).length > 0 && this.isSubtype(other, one)) || this.familyOf(one).some(isOfOther);
  }

  /** The same for all names of one class. */
  private readonly keyOf = memoizeByName((name) => keyOfClass(this.find(name)?.declaration.name ?? name));

  private declarationsOf(name: string, followed: Set<string>): DeclaredClass[] {
    const key = keyOfClass(name);
    if (followed.has(key)) return [];
    followed.add(key);
    const own = this.own().named(name);
    // A package may bring a stand-in for a class that older PHP lacks.
    const foreign = own.length === 0 && isBuiltinClass(name) ? [] : this.foreign().named(name);
    const paths = new Set([...own, ...foreign].map(({ file }) => file));
    const files = [...paths].flatMap((path) => this.files.at(path) ?? []);
    const declared = files.flatMap((file) => classesByKey(file).get(key) ?? []);
    const alias = files.flatMap((file) => aliasesByKey(file).get(key) ?? []).at(-1);
    return declared.length > 0 || !alias ? declared : this.declarationsOf(alias.original, followed);
  }

  private readHierarchy(fileCount: number): Hierarchy {
    const subtypes = new Map<string, DeclaredClass[]>();
    const classes = new Set([...this.files.own, ...this.files.foreign].flatMap(classesIn));
    for (const member of classes) {
      for (const name of supertypesOf(member.declaration)) {
        append(subtypes, this.keyOf(name), member);
        for (const above of this.all(name)) classes.add(above);
      }
    }
    const familyOf = memoizeByName((name) => {
      const family = new Set([...this.all(name), ...(subtypes.get(this.keyOf(name)) ?? [])]);
      for (const member of family)
        subtypes.get(keyOfClass(member.declaration.name))?.forEach((next) => family.add(next));
      return [...family];
    });
    return { fileCount, familyOf };
  }
}

interface Hierarchy {
  /** How many files it was read from. */
  fileCount: number;
  familyOf: (name: string) => DeclaredClass[];
}

function declarationsOf(file: string, source: string, names: readonly ProvidedName[]): Declaration[] {
  return names.map(({ name, provision, offset }) => ({
    name: fromSource(name),
    file,
    line: lineAt(source, offset),
    provision,
  }));
}
