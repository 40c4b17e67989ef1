import { z } from 'zod';
import { messageOf, ModwrightError } from '../errors.js';
import type { FileState } from './disk.js';
import { type Fingerprint, hashOf } from './fingerprint.js';
import { JOURNAL_VERSION, type JournalRun, type RunRecord } from './journal.js';
import { assertWritablePath } from './paths.js';

const size = z.int().nonnegative();
const mode = size.max(0o7777);
const fingerprint = z.object({ hash: z.string(), mode });
const place = z.string().refine((text) => text.split('/').every((name) => name !== '' && name !== '.'), 'Invalid path');
const recordSchema: z.ZodType<RunRecord> = z.object({
  version: z.literal(JOURNAL_VERSION),
  command: z.string(),
  time: z.string(),
  files: z.array(
    z.object({
      file: place,
      before: fingerprint.extend({ offset: size, length: size }).nullable(),
      after: fingerprint.nullable(),
    }),
  ),
  createdFolders: z.array(place),
  removedFolders: z.array(z.object({ folder: place, mode })),
  createdRoot: z.boolean(),
});

export interface RecordedRun extends Omit<RunRecord, 'files'> {
  files: { file: string; before?: FileState; after?: Fingerprint }[];
}

/** Reads a run back, trusting nothing: a journal can be damaged, or come with someone else's project. */
export function readRun(run: JournalRun): RecordedRun {
  try {
    const json: unknown = JSON.parse(run.readRecord());
    assertKnownVersion(json, run);
    const record = recordSchema.parse(json);
    pathsOf(record).forEach(assertWritablePath);
    const backup = run.readBackup();
    const files = record.files.map(({ file, before, after }) => {
      if (!before) return { file, after: after ?? undefined };
      const content = backup.subarray(before.offset, before.offset + before.length);
      if (hashOf(content) !== before.hash) throw new Error(`the backup of ${file} does not match its checksum`);
      return { file, before: { content, mode: before.mode }, after: after ?? undefined };
    });
    return { ...record, files };
  } catch (error) {
    if (error instanceof ModwrightError) throw error;
    throw new ModwrightError(
      'damaged-journal',
      `${run.recordFile} is damaged: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`,
      `Restore the files from version control, and delete ${run.folder}.`,
    );
  }
}

/** Every file and folder that a run names. */
export function pathsOf({ files, createdFolders, removedFolders }: RunRecord | RecordedRun): string[] {
  return [...files.map(({ file }) => file), ...createdFolders, ...removedFolders.map(({ folder }) => folder)];
}

function assertKnownVersion(json: unknown, run: JournalRun): void {
  const { version } = z.object({ version: z.int() }).parse(json);
  if (version <= JOURNAL_VERSION) return;
  throw new ModwrightError(
    'newer-format',
    `${run.recordFile} was written by a newer Modwright (journal format ${version}).`,
    'Upgrade Modwright, then undo again.',
  );
}
