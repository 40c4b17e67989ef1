import { groupBy } from '../../collections.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import type { Declaration, Disk } from './disk.js';

/** Where the classes of some files are, whether or not anything loads them. Letter case does not count. */
export class ClassIndex {
  readonly all: Declaration[];
  private readonly byName: Map<string, Declaration[]>;
  private readonly byShortName: Map<string, Declaration[]>;
  private readonly namespaces = new Set<string>();
  private readonly outerNamespaces = new Set<string>();

  constructor(disk: Disk, files: readonly string[]) {
    this.all = files.flatMap((file) => disk.declarationsIn(file));
    this.byName = groupBy(this.all, ({ name }) => foldCase(name));
    this.byShortName = groupBy(this.all, ({ name }) => foldCase(shortNameOf(name)));
    for (const name of this.byName.keys()) this.namespaces.add(namespaceOf(name));
    for (const inner of this.namespaces) {
      for (let outer = inner; outer !== ''; outer = namespaceOf(outer)) this.outerNamespaces.add(outer);
    }
  }

  named(name: string): Declaration[] {
    return this.byName.get(foldCase(name)) ?? [];
  }

  withShortNameOf(name: string): Declaration[] {
    return this.byShortName.get(foldCase(shortNameOf(name))) ?? [];
  }

  hasClassesIn(namespace: string): boolean {
    return this.namespaces.has(foldCase(namespace));
  }

  hasClassesUnder(namespace: string): boolean {
    return this.outerNamespaces.has(foldCase(namespace));
  }
}
