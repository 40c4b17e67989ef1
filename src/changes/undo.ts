import path from 'node:path';
import fs from 'node:fs';
import { messageOf, ModwrightError } from '../errors.js';
import { createFile, type FileState, isSameState, removeFolderIfEmpty } from './disk.js';
import { type Fingerprint, hashOf } from './fingerprint.js';
import { pathsOf, readRun, type RecordedRun } from './journal-record.js';
import { JournalRun } from './journal.js';
import { CaseExactDisk } from './letter-case.js';
import { assertNoOtherWriter, withLock } from './lock.js';
import { assertNoLinks, isWithin, STATE_FOLDER } from './paths.js';
import type { Finding, ProgressListener } from './plan.js';
import type { FileChange } from './tree.js';
import { assertStillApplies, writeBackwards } from './write.js';

export interface UndoPlan {
  root: string;
  run: JournalRun;
  record: RecordedRun;
  disk: CaseExactDisk;
  changes: FileChange[];
  /** The files with bytes that the journal does not know, which are copied before they are replaced. */
  setAside: { file: string; copy: string; content: Buffer }[];
  findings: Finding[];
}

/** Plans taking back the last run of the project that holds `folder`. */
export function planUndo(folder: string, { force = false } = {}): UndoPlan {
  const run = JournalRun.nearest(folder);
  if (!run) {
    throw new ModwrightError(
      'nothing-to-undo',
      `There is no Modwright run to undo in ${path.resolve(folder)} or above it.`,
      'Run this in the project that was changed, or name its folder: `modwright undo DIR`.',
    );
  }
  const { root } = run;
  assertNoOtherWriter(root);
  const record = readRun(run);
  const paths = pathsOf(record);
  assertNoLinks(root, paths);
  const disk = new CaseExactDisk(root, paths);
  const wasInterrupted = run.interruptedFileTest();

  const changes: FileChange[] = [];
  const unknown: FileChange[] = [];
  for (const { file, before, after } of record.files.toReversed()) {
    const change = { file, before: disk.read(file), after: before };
    if (isSameState(change.before, before)) continue;
    // A half-written file goes first, since the journal forgets which it was once another is announced.
    if (wasInterrupted(file)) changes.unshift(change);
    else changes.push(change);
    const isOld = before !== undefined && change.before?.content.equals(before.content);
    if (!isOld && !hasContent(change.before, after)) unknown.unshift(change);
  }
  const edited = unknown.map(({ file }) => file).filter((file) => !wasInterrupted(file));
  if (edited.length > 0 && !force) {
    throw new ModwrightError(
      'edited-since',
      `Nothing was undone, because these files were edited after \`${record.command}\`:\n  ${edited.join('\n  ')}`,
      `Run \`modwright undo --force\` to restore them too. It keeps a copy of each in ${STATE_FOLDER}/set-aside.`,
    );
  }
  return { root, run, record, disk, changes, ...planSettingAside(unknown) };
}

export function applyUndo(plan: UndoPlan, onProgress?: ProgressListener): void {
  const { root, record } = plan;
  explainingUndoFailure(root, () => {
    withLock(root, () => restore(plan, onProgress));
    if (record.createdRoot && !isWithin(root, process.cwd())) removeFolderIfEmpty(root);
  });
}

/** Works under the caller's lock. Can be cut short at any point and run again: the journal goes last. */
export function restore({ root, run, record, disk, changes, setAside }: UndoPlan, onProgress?: ProgressListener): void {
  if (JournalRun.latest(root)?.folder !== run.folder) {
    throw new ModwrightError('busy', `Another Modwright run changed ${root} meanwhile.`, 'Run the command again.');
  }
  assertStillApplies(root, changes, disk);
  for (const { copy, content } of setAside) {
    assertNoLinks(root, [copy]);
    fs.mkdirSync(path.dirname(path.join(root, copy)), { recursive: true });
    createFile(path.join(root, copy), { content, mode: 0o600 });
  }
  writeBackwards({ run, disk, onProgress }, changes, record);
}

export function explainingUndoFailure(root: string, undo: () => void): void {
  try {
    undo();
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    throw new ModwrightError(
      'write-failed',
      `Could not restore every file in ${root}: ${messageOf(error)}.`,
      'The old files are safe in the journal. Remove the cause, then run `modwright undo`.',
    );
  }
}

function planSettingAside(unknown: readonly FileChange[]): Pick<UndoPlan, 'setAside' | 'findings'> {
  const folder = `${STATE_FOLDER}/set-aside/${new Date().toISOString().replace(/[:.]/g, '-')}`;
  // The suffix keeps class scanners away.
  const setAside = unknown.flatMap(({ file, before }) =>
    before?.content.length ? { file, copy: `${folder}/${file}.bak`, content: before.content } : [],
  );
  const findings = setAside.map(({ file, copy }) => ({
    code: 'set-aside',
    file,
    line: 1,
    message: `It was edited or half-written. Undoing keeps those bytes in ${copy}.`,
  }));
  return { setAside, findings };
}

function hasContent(state: FileState | undefined, expected: Fingerprint | undefined): boolean {
  return (state && hashOf(state.content)) === expected?.hash;
}
