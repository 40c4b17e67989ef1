import { append } from '../../../../collections.js';
import type { Hold } from '../../../../frameworks/advice.js';
import { isAmong } from '../../../../frameworks/index.js';
import type { ClassDeclaration } from '../../../../php/facts/facts.js';
import type { Classes, DeclaredClass } from '../../../../php/program/classes.js';

/** A class, with its descendants unless it is exact, that someone would see differently. */
export interface Sighting {
  name: string;
  isExact?: boolean;
  /** Gives the classes whose names are seen in place of one of those. */
  instead?: (member: DeclaredClass) => DeclaredClass[];
  hold: Hold;
}

/** All the holds of each class, in the order given. A test case has none: its runner is known. */
export function holdsOf(sightings: readonly Sighting[], classes: Classes): Map<ClassDeclaration, Hold[]> {
  const holds = new Map<ClassDeclaration, Hold[]>();
  const known = new Set<string>();
  for (const sighting of sightings) {
    const { name, isExact, instead, hold } = sighting;
    const key = [name, isExact, instead !== undefined, hold.reason].join();
    if (known.has(key)) continue;
    known.add(key);
    for (const { declaration } of classesSeenIn(sighting, classes))
      if (!isTestCase(declaration, classes)) append(holds, declaration, hold);
  }
  return holds;
}

export function classesSeenIn({ name, isExact, instead }: Omit<Sighting, 'hold'>, classes: Classes): DeclaredClass[] {
  const members = isExact ? classes.all(name) : classes.familyOf(name);
  return instead ? members.flatMap(instead) : members;
}

export function isTestCase(declaration: ClassDeclaration, classes: Classes): boolean {
  return classes.ancestorsOf(declaration).some((name) => isAmong('testCases', name));
}

export function nameReadAt(place: string, way?: string[], isCertain: boolean = true): Hold {
  const reason = `${place} ${isCertain ? 'uses' : 'may use'} its name as data, and that file may not be edited. Give that code the value in another way.`;
  return { code: 'name-read-outside', reason, way };
}
