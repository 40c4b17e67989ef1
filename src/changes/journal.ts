import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError } from '../errors.js';
import { type FileState, hashOf, writeState } from './disk.js';
import { assertNoLinks, STATE_FOLDER } from './paths.js';
import type { FileChange } from './tree.js';

export const JOURNAL_VERSION = 1;
const JOURNAL_FOLDER = `${STATE_FOLDER}/journal`;
const RECORD = 'run.json';
/** All the old bytes in one file, under a name that no class scanner takes for source. */
const BACKUP = 'backup.bin';
/** Present from before the first write of a run or of its undo until after the last. */
const UNFINISHED = 'unfinished';

export interface Fingerprint {
  hash: string;
  mode: number;
}

export interface JournalEntry {
  file: string;
  before: (Fingerprint & { offset: number; length: number }) | null;
  after: Fingerprint | null;
}

/** docs/formats.md describes this format. */
export interface RunRecord {
  version: number;
  command: string;
  time: string;
  files: JournalEntry[];
  createdFolders: string[];
}

/** One run's folder in the journal. */
export class JournalRun {
  private constructor(
    private readonly root: string,
    readonly folder: string,
  ) {}

  static latest(root: string): JournalRun | undefined {
    return runNumbers(root)
      .map((number) => new JournalRun(root, `${JOURNAL_FOLDER}/${number}`))
      .findLast((run) => fs.existsSync(run.pathOf(RECORD)));
  }

  /** Saves all that an undo needs. The record is written last: a folder without one is no run. */
  static begin(root: string, command: string, changes: readonly FileChange[], createdFolders: string[]): JournalRun {
    const run = new JournalRun(root, `${JOURNAL_FOLDER}/${(runNumbers(root).at(-1) ?? 0) + 1}`);
    const time = new Date().toISOString();
    const record: RunRecord = { version: JOURNAL_VERSION, command, time, files: entriesOf(changes), createdFolders };
    fs.mkdirSync(path.join(root, run.folder), { recursive: true });
    try {
      run.save(BACKUP, Buffer.concat(changes.flatMap(({ before }) => before?.content ?? [])));
      run.markUnfinished();
      run.save(RECORD, Buffer.from(JSON.stringify(record)));
    } catch (error) {
      run.remove();
      throw error;
    }
    return run;
  }

  get isUnfinished(): boolean {
    return fs.existsSync(this.pathOf(UNFINISHED));
  }

  get recordFile(): string {
    return `${this.folder}/${RECORD}`;
  }

  markUnfinished(): void {
    assertNoLinks(this.root, [`${this.folder}/${UNFINISHED}`]);
    fs.writeFileSync(this.pathOf(UNFINISHED), '');
  }

  markFinished(): void {
    fs.rmSync(this.pathOf(UNFINISHED));
  }

  readRecord(): string {
    return fs.readFileSync(this.pathOf(RECORD), 'utf8');
  }

  readBackup(): Buffer {
    return fs.readFileSync(this.pathOf(BACKUP));
  }

  remove(): void {
    fs.rmSync(this.pathOf(RECORD), { force: true });
    fs.rmSync(path.join(this.root, this.folder), { recursive: true, force: true });
  }

  private save(name: string, content: Buffer): void {
    // Private, because a backup may hold a file of credentials.
    writeState(this.pathOf(name), { content, mode: 0o600 }, { sync: true });
  }

  private pathOf(name: string): string {
    return path.join(this.root, this.folder, name);
  }
}

/** Refuses to build on a project that a killed run left half-written. */
export function assertNoUnfinishedRun(root: string): void {
  if (!JournalRun.latest(root)?.isUnfinished) return;
  throw new ModwrightError(
    'unfinished-run',
    `The last Modwright run in ${root} has not finished, so its files may be half-changed.`,
    'If it is no longer running, run `modwright undo` to restore them, then try again.',
  );
}

export function fingerprintOf({ content, mode }: FileState): Fingerprint {
  return { hash: hashOf(content), mode };
}

function entriesOf(changes: readonly FileChange[]): JournalEntry[] {
  let end = 0;
  return changes.map(({ file, before, after }) => {
    const offset = end;
    end += before?.content.length ?? 0;
    return {
      file,
      before: before ? { ...fingerprintOf(before), offset, length: end - offset } : null,
      after: after ? fingerprintOf(after) : null,
    };
  });
}

function runNumbers(root: string): number[] {
  const folder = path.join(root, JOURNAL_FOLDER);
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && /^[1-9]\d*$/.test(entry.name))
    .map((entry) => Number(entry.name))
    .sort((a, b) => a - b);
}
