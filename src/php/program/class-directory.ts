import { groupBy, lazy, memoizeByName } from '../../collections.js';
import type { Provision } from '../facts/facts.js';
import { fromSource } from '../literals.js';
import { foldCase, namespaceOf, shortNameOf } from '../names.js';

/** A class name that a file brings about, as text. */
export interface Declaration {
  name: string;
  file: string;
  line: number;
  provision: Provision;
}

/** The same for a name in any letter case, as text or as it stands in source. */
export function keyOfClass(name: string): string {
  return foldCase(fromSource(name));
}

/** Which of some files has which class name, whether or not anything loads it. */
export class ClassDirectory {
  private readonly byName: Map<string, Declaration[]>;
  private readonly byShortName = lazy(() => groupBy(this.all, ({ name }) => keyOfClass(shortNameOf(name))));
  private readonly namespaces = lazy(() => new Set([...this.byName.keys()].map(namespaceOf)));

  constructor(readonly all: readonly Declaration[]) {
    this.byName = groupBy(all, ({ name }) => keyOfClass(name));
  }

  named(name: string): Declaration[] {
    return this.byName.get(keyOfClass(name)) ?? [];
  }

  withShortNameOf(name: string): Declaration[] {
    return this.byShortName().get(keyOfClass(shortNameOf(name))) ?? [];
  }

  hasClassesIn(namespace: string): boolean {
    return this.namespaces().has(keyOfClass(namespace));
  }

  readonly hasClassesUnder = memoizeByName((namespace) => {
    const start = `${keyOfClass(namespace)}\\`;
    return namespace !== '' && [...this.namespaces()].some((inner) => `${inner}\\`.startsWith(start));
  });
}
