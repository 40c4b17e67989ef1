// The public API: docs/json.md. Everything else in src/ may change at any time.
import { applyChanges } from './changes/apply.js';
import { assertNoUnfinishedRun, JournalRun } from './changes/journal.js';
import { patchOf } from './changes/patch.js';
import { assertWritablePath } from './changes/paths.js';
import type { Finding, ProgressListener } from './changes/plan.js';
import type { FileChange } from './changes/tree.js';
import { applyUndo, planUndo } from './changes/undo.js';
import { readNameMap } from './migrate/name-map.js';
import * as migrate from './migrate/plan.js';
import type { ClassOutcome, Language, MigrationOptions } from './migrate/types.js';
import { resolveFolder } from './project/root.js';

export type { FileState } from './changes/disk.js';
export { ModwrightError } from './errors.js';
export type { ClassOutcome, FileChange, Finding, Language, ProgressListener };

/** The flags of `migrate namespaces`. */
export interface PlanOptions extends Partial<
  Pick<
    MigrationOptions,
    | 'prefixes'
    | 'exclude'
    | 'rootNamespace'
    | 'naming'
    | 'rename'
    | 'mainClass'
    | 'to'
    | 'flat'
    | 'inPlace'
    | 'newNamesIn'
    | 'docs'
    | 'upgradeGuide'
    | 'php'
    | 'language'
    | 'includeGenerated'
    | 'read'
    | 'stored'
    | 'overrule'
    | 'aliasOnly'
    | 'deprecations'
    | 'onProgress'
  >
> {
  /** A name map file. */
  map?: string;
}

/** What a migration would do. */
export interface Plan {
  /** The project's folder, which every other path is relative to. */
  readonly root: string;
  readonly language: Language;
  readonly classes: readonly ClassOutcome[];
  readonly changes: readonly FileChange[];
  readonly findings: readonly Finding[];
  /** What was left out, and what to do next. */
  readonly notes: readonly string[];
}

/** Plans moving the underscore-named classes in a folder to namespaces. Writes nothing. */
export async function planMigration(folder: string, options: PlanOptions = {}): Promise<Plan> {
  const { prefixes = [], exclude = [], map } = options;
  assertNoUnfinishedRun(JournalRun.nearest(folder));
  const { tree, language, classes, findings, notes } = await migrate.planMigration({
    ...options,
    folder: resolveFolder(folder),
    prefixes,
    exclude,
    read: options.read?.map(resolveFolder),
    map: map === undefined ? undefined : readNameMap(map),
  });
  return { root: tree.root, language, classes, changes: tree.changes(), findings, notes };
}

/** A patch for `git apply`. Bytes, because each file keeps its own encoding. */
export function diff({ root, changes }: Plan): Buffer {
  return patchOf(root, changes);
}

/** Writes a plan, all of it or nothing, so that `undo` can take it back. */
export async function apply({ root, changes }: Plan, options: { onProgress?: ProgressListener } = {}): Promise<void> {
  for (const { file } of changes) assertWritablePath(file);
  applyChanges({ root, changes, command: 'modwright migrate namespaces', onProgress: options.onProgress });
}

/** Takes back the last run that changed the project around a folder. `force` also restores files edited since. */
export async function undo(folder: string, options: { force?: boolean } = {}): Promise<void> {
  applyUndo(planUndo(resolveFolder(folder), options));
}
