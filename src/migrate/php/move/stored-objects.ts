import type { ClassDeclaration } from '../../../php/facts/facts.js';
import type { Codebase } from '../codebase.js';

export { assertEachMatches } from './stored/declared.js';

export interface StoredClass {
  cause: string;
  isReadOutside: boolean;
  isRepairable: boolean;
}

/** @deprecated `reviewStoredObjects` advises on them. */
export const findStoredClasses: (
  codebase: Codebase,
  globs: readonly string[],
) => Map<ClassDeclaration, StoredClass> = () => new Map();
