import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import type { LegacyEntry } from '../../php/legacy-map.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import { acceptStock, beyondBaseline } from '../finish/baseline.js';
import type { Codebase } from './codebase.js';
import { type Outcome, takeStock } from './stock.js';

/** Accepts the legacy classes and old names that the project has once the tree is applied. */
export function recordBaseline(codebase: Codebase, entries: LegacyEntry[], outcomes?: Map<PhpFile, Outcome>): void {
  acceptStock(codebase.tree, 'php', takeStock(codebase, entries, outcomes));
}

export function newSinceBaseline(codebase: Codebase): Finding[] {
  const { tree, legacy } = codebase;
  return beyondBaseline(tree, 'php', takeStock(codebase, legacy.entries), {
    moved: legacy.entries,
    lineOf: ({ file, offset }) => lineAt(tree.readText(file, SOURCE_ENCODING) ?? '', offset),
  }).filter(({ file }) => !codebase.isExcluded(file));
}
