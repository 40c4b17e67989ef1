import type { LegacyEntry, LegacyMap } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { activeStatements } from '../../../php/program/loading/hoisting.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';
import type { Candidate } from '../migration.js';
import type { FileMove } from '../tool-paths.js';
import { composerSectionOf } from './runtime-loading.js';
import { movesWhole } from './units.js';

/** What earlier runs recorded, with what this one adds. */
export function mapAfter(
  candidates: readonly Candidate[],
  unaliased: ReadonlySet<Candidate>,
  codebase: Codebase,
  options: MigrationOptions,
): LegacyMap & { unaliased: string[] } {
  const { legacy, files } = codebase;
  const entries = new Map<string, LegacyEntry>();
  // The first format had the tests among the other classes.
  for (const entry of legacy.entries)
    entries.set(foldCase(entry.from), { ...entry, isForTests: entry.isForTests ?? files.isTest(entry.file) });
  for (const candidate of candidates.filter((each) => !each.hold?.withoutAlias && !unaliased.has(each)))
    entries.set(foldCase(candidate.from), entryOf(candidate, codebase));
  return {
    entries: [...entries.values()],
    deprecations: legacy.deprecations || options.deprecations === true,
    unaliased: [...new Set([...(legacy.unaliased ?? []), ...[...unaliased].map(({ to }) => to)])],
  };
}

export function fileMovesOf(moving: readonly Candidate[]): FileMove[] {
  return moving
    .filter(({ file, target }) => target !== file.path)
    .map((each) => ({ path: each.file.path, target: each.target, isPartial: !movesWhole(each.file, [each]) }));
}

/** The renames that no map lists. */
export function unaliasedEntries(unaliased: ReadonlySet<Candidate>): LegacyEntry[] {
  return [...unaliased].map(({ from, to, target }) => ({
    from,
    to,
    file: target,
    isComposerLoaded: false,
    isHeld: false,
  }));
}

function entryOf(candidate: Candidate, codebase: Codebase): LegacyEntry {
  const { from, to, file, target, hold, declaration } = candidate;
  const isComposerLoaded = composerSectionOf(codebase, from, file.path) !== undefined;
  // The old file brings the class's functions and siblings along; but a script is only run where Composer ran it.
  const isScript = !isComposerLoaded && declaration.placement === 'top' && activeStatements(file).length > 0;
  let path = movesWhole(file, [candidate]) || isScript ? target : file.path;
  if ((isScript && path === file.path) || hold?.code === 'duplicate-class' || declaration.placement === 'function')
    path = '';
  const isForTests = codebase.files.isTest(file.path);
  return { from, to, file: path, isComposerLoaded: isComposerLoaded && !hold, isHeld: hold !== undefined, isForTests };
}
