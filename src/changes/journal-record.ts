import { z } from 'zod';
import { messageOf, ModwrightError } from '../errors.js';
import { type FileState, hashOf } from './disk.js';
import { type Fingerprint, JOURNAL_VERSION, type JournalRun, type RunRecord } from './journal.js';
import { assertWritablePath } from './paths.js';

const size = z.int().nonnegative();
const fingerprint = z.object({ hash: z.string(), mode: size.max(0o7777) });
const recordSchema: z.ZodType<RunRecord> = z.object({
  version: z.literal(JOURNAL_VERSION),
  command: z.string(),
  time: z.string(),
  files: z.array(
    z.object({
      file: z.string().min(1),
      before: fingerprint.extend({ offset: size, length: size }).nullable(),
      after: fingerprint.nullable(),
    }),
  ),
  createdFolders: z.array(z.string().min(1)),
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
    for (const place of [...record.files.map(({ file }) => file), ...record.createdFolders]) assertWritablePath(place);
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

function assertKnownVersion(json: unknown, run: JournalRun): void {
  const { version } = z.object({ version: z.int() }).parse(json);
  if (version <= JOURNAL_VERSION) return;
  throw new ModwrightError(
    'newer-format',
    `${run.recordFile} was written by a newer Modwright (journal format ${version}).`,
    'Upgrade Modwright, then undo again.',
  );
}
