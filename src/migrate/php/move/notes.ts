import { shellWordOf } from '../../../changes/paths.js';
import { lineAt } from '../../../changes/text-edits.js';
import { groupsOf } from '../../../collections.js';
import { count } from '../../../counting.js';
import { LEGACY_AUTOLOAD } from '../../../php/legacy-map.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';
import { isMapChanged } from '../runtime.js';
import { overrulingsOf } from './overruling.js';

/** Only what is typed for the first time: a remembered one may have done its work. */
export function idleOverrulings(
  { choices }: Codebase,
  given: MigrationOptions,
  { overrule = [] }: MigrationOptions,
): string[] {
  const idle = given.overrule?.filter(
    (word) => overrulingsOf(overrule).unused.has(word) && !choices.overrule?.includes(word),
  );
  const hint = 'Check it against the findings. A class that has its namespace moves no more until `modwright undo`.';
  return idle?.map((word) => `--overrule ${shellWordOf(word)} changes nothing. ${hint}`) ?? [];
}

/** It explains why a migration counts more classes than `migrate status` does. */
export function unaliasedNotes({ length }: readonly unknown[] = []): string[] {
  const some = count(length, 'test class needs', 'test classes need');
  return length > 0 ? [`${some} no shim, so \`migrate status\` counts only the other classes.`] : [];
}

export function precautionNotes(pinned: readonly string[], overruled: number): string[] {
  const kinds = groupsOf(pinned, (what) => what).map(([what, { length }]) => `${what} (${length})`);
  return [
    ...(kinds.length > 0 ? [`Pinned, so that they stay as they were: ${kinds.join(', ')}.`] : []),
    ...(overruled > 0 ? [`${count(overruled, 'class moves', 'classes move')} only on your word, by --overrule.`] : []),
  ];
}

export function notesOn(
  { own, tree, composer }: Codebase,
  helperUses: number,
  { prefixes }: MigrationOptions,
): string[] {
  const notes: string[] = [];
  if (prefixes.length > 0) notes.push(`Only classes that start with ${prefixes.join(' or ')} were looked at.`);
  if (helperUses > 0) {
    const lines = own.reduce((sum, { source }) => sum + lineAt(source, source.length - 1), 0);
    const rate = ((helperUses * 1000) / Math.max(lines, 1)).toFixed(1);
    notes.push(`${count(helperUses, 'use')} of the LegacyName helper (${rate} per 1,000 lines).`);
  }
  if (!isMapChanged(tree)) return notes;
  if (composer) return [...notes, 'Run `composer dump-autoload` afterwards.'];
  return [...notes, `Code outside the project can use the new names once it requires ${LEGACY_AUTOLOAD}.`];
}
