import { contains, type Span } from '../changes/text-edits.js';
import { append } from '../collections.js';
import type { ClassDeclaration } from './facts/facts.js';
import { foldCase } from './names.js';
import type { PhpFile } from './facts/read-files.js';

export interface DeclaredClass {
  file: PhpFile;
  declaration: ClassDeclaration;
}

export function supertypesOf({ parent, interfaces, traits }: ClassDeclaration): string[] {
  return [...(parent === undefined ? [] : [parent]), ...interfaces, ...traits];
}

/** The innermost named class around a place in a file. */
export function classAround(file: PhpFile, span: Span): ClassDeclaration | undefined {
  return file.facts.classes.findLast((declaration) => contains(declaration, span));
}

/** The classes of a set of files by name, in any letter case and through aliases, and how they are related. */
export class ClassIndex {
  private readonly declarations = new Map<string, DeclaredClass[]>();
  private readonly originals = new Map<string, string>();
  private subtypes: Map<string, DeclaredClass[]> | undefined;

  add(file: PhpFile): void {
    this.subtypes = undefined;
    for (const declaration of file.facts.classes) {
      if (declaration.placement !== 'stub')
        append(this.declarations, foldCase(declaration.name), { file, declaration });
    }
    for (const { original, alias } of file.facts.aliases) this.originals.set(foldCase(alias), foldCase(original));
  }

  /** Every declaration of a name. */
  all(name: string): DeclaredClass[] {
    return this.declarations.get(this.keyOf(name)) ?? [];
  }

  /** In lower case, all that `find` finds. */
  names(): string[] {
    return [...this.declarations.keys(), ...[...this.originals.keys()].filter((alias) => this.find(alias))];
  }

  find(name: string): DeclaredClass | undefined {
    return this.all(name)[0];
  }

  /** The names of all that a class extends, implements or uses, however far up, whether declared here or not. */
  ancestorsOf(declaration: ClassDeclaration): string[] {
    const names = new Set(supertypesOf(declaration));
    for (const name of names)
      for (const above of this.all(name)) supertypesOf(above.declaration).forEach((next) => names.add(next));
    return [...names];
  }

  /** The class itself, if it is declared here, and all that extend, implement or use it. */
  familyOf(name: string): DeclaredClass[] {
    this.subtypes ??= this.indexSubtypes();
    const family = new Set([...this.all(name), ...(this.subtypes.get(this.keyOf(name)) ?? [])]);
    for (const member of family)
      this.subtypes.get(foldCase(member.declaration.name))?.forEach((next) => family.add(next));
    return [...family];
  }

  private keyOf(name: string): string {
    const key = foldCase(name);
    return this.declarations.has(key) ? key : (this.originals.get(key) ?? key);
  }

  private indexSubtypes(): Map<string, DeclaredClass[]> {
    const subtypes = new Map<string, DeclaredClass[]>();
    for (const declared of [...this.declarations.values()].flat()) {
      for (const name of supertypesOf(declared.declaration)) append(subtypes, this.keyOf(name), declared);
    }
    return subtypes;
  }
}
