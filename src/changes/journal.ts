import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../errors.js';
import { entryAt, flush, withDescriptor } from './disk.js';
import type { Fingerprint } from './fingerprint.js';
import type { FolderChanges } from './folders.js';
import { assertNoOtherWriter } from './lock.js';
import { assertNoLinks, findUpwards, STATE_FOLDER } from './paths.js';

export const JOURNAL_VERSION = 1;
const JOURNAL_FOLDER = `${STATE_FOLDER}/journal`;
const RECORD = 'run.json';
const RECORD_DRAFT = 'run.json.partial';
/** All the old bytes in one file, under a name that no class scanner takes for source. */
const BACKUP = 'backup.bin';
/** Present from before the first write of a run or of its undo until after the last. */
const UNFINISHED = 'unfinished';

export interface JournalEntry {
  file: string;
  before: (Fingerprint & { offset: number; length: number }) | null;
  after: Fingerprint | null;
}

/** docs/formats.md describes this format. */
export interface RunRecord extends FolderChanges {
  version: number;
  command: string;
  time: string;
  files: JournalEntry[];
  /** Whether the run made the project's folder itself. */
  createdRoot: boolean;
}

/** One run's folder in the journal. */
export class JournalRun {
  private constructor(
    readonly root: string,
    readonly folder: string,
  ) {}

  /** Oldest first. */
  static all(root: string): JournalRun[] {
    return JournalRun.folders(root).filter((run) => run.hasRecord);
  }

  static latest(root: string): JournalRun | undefined {
    return JournalRun.folders(root).findLast((run) => run.hasRecord);
  }

  /** The last run of the project that holds `folder`. The search ends at a repository's top. */
  static nearest(folder: string): JournalRun | undefined {
    const root = findUpwards(
      folder,
      (place) => Boolean(JournalRun.latest(place)) || fs.existsSync(path.join(place, '.git')),
    );
    return root === undefined ? undefined : JournalRun.latest(root);
  }

  /** Saves all that an undo needs, under the lock. The record is written last: a folder without one is no run. */
  static begin(root: string, record: RunRecord, backup: readonly Buffer[]): JournalRun {
    for (const abandoned of JournalRun.folders(root)) if (!abandoned.hasRecord) abandoned.remove();
    const run = new JournalRun(root, `${JOURNAL_FOLDER}/${(runNumbers(root).at(-1) ?? 0) + 1}`);
    fs.mkdirSync(path.join(root, run.folder), { recursive: true });
    try {
      run.save(BACKUP, backup);
      run.save(UNFINISHED, []);
      run.save(RECORD_DRAFT, [Buffer.from(JSON.stringify(record))]);
      fs.renameSync(run.pathOf(RECORD_DRAFT), run.pathOf(RECORD));
      flush(path.join(root, run.folder));
    } catch (error) {
      run.remove();
      throw error;
    }
    return run;
  }

  private static folders(root: string): JournalRun[] {
    return runNumbers(root).map((number) => new JournalRun(root, `${JOURNAL_FOLDER}/${number}`));
  }

  get isUnfinished(): boolean {
    return fs.existsSync(this.pathOf(UNFINISHED));
  }

  get recordFile(): string {
    return `${this.folder}/${RECORD}`;
  }

  private get hasRecord(): boolean {
    return fs.existsSync(this.pathOf(RECORD));
  }

  markUnfinished(): void {
    assertNoLinks(this.root, [`${this.folder}/${UNFINISHED}`]);
    fs.closeSync(fs.openSync(this.pathOf(UNFINISHED), 'a', 0o600));
  }

  /** Runs the `work` of an unfinished run, which announces each file before it writes to it. */
  track(work: (announce: (file: string) => void) => void): void {
    const marker = fs.openSync(this.pathOf(UNFINISHED), 'r+');
    withDescriptor(marker, () => {
      work((file) => fs.writeSync(marker, `${JSON.stringify(file)}\n`, 0));
      fs.ftruncateSync(marker);
    });
  }

  /** Recognises the one file that may be half-written. */
  interruptedFileTest(): (file: string) => boolean {
    const [line] = this.isUnfinished ? this.read(UNFINISHED).toString().split('\n') : [];
    return (file) => JSON.stringify(file) === line;
  }

  markFinished(): void {
    fs.rmSync(this.pathOf(UNFINISHED));
  }

  readRecord(): string {
    return this.read(RECORD).toString();
  }

  readBackup(): Buffer {
    return this.read(BACKUP);
  }

  remove(): void {
    fs.rmSync(this.pathOf(RECORD), { force: true });
    fs.rmSync(path.join(this.root, this.folder), { recursive: true, force: true });
  }

  private read(name: string): Buffer {
    assertNoLinks(this.root, [`${this.folder}/${name}`]);
    return fs.readFileSync(this.pathOf(name));
  }

  private save(name: string, parts: readonly Buffer[]): void {
    // Private, because a backup may hold a file of credentials.
    withDescriptor(fs.openSync(this.pathOf(name), 'wx', 0o600), (descriptor) => {
      for (const part of parts) fs.writeFileSync(descriptor, part);
    });
    if (parts.length > 0) flush(this.pathOf(name));
  }

  private pathOf(name: string): string {
    return path.join(this.root, this.folder, name);
  }
}

/** Refuses to build on a project that another run is writing, or that a killed run left half-written. */
export function assertNoUnfinishedRun(run: JournalRun | undefined): void {
  if (!run?.isUnfinished) return;
  assertNoOtherWriter(run.root);
  throw new ModwrightError(
    'unfinished-run',
    `The last Modwright run in ${run.root} was cut short, so its files may be half-changed.`,
    'Run `modwright undo` there to restore them, then try again.',
  );
}

function runNumbers(root: string): number[] {
  const folder = path.join(root, JOURNAL_FOLDER);
  if (!fs.existsSync(folder) || entryAt(folder)?.isFile()) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && /^[1-9]\d{0,8}$/.test(entry.name))
    .map((entry) => Number(entry.name))
    .sort((a, b) => a - b);
}
