import fs from 'node:fs';
import path from 'node:path';
import { type FileState, isSameState, readState } from './disk.js';
import { CaseExactDisk } from './letter-case.js';
import { assertWritablePath } from './paths.js';

/** One file's difference. No `before`: it is new. No `after`: it is deleted. */
export interface FileChange {
  file: string;
  before?: FileState;
  after?: FileState;
}

export type ChangeKind = 'create' | 'modify' | 'delete';

export function kindOf({ before, after }: FileChange): ChangeKind {
  if (!before) return 'create';
  return after ? 'modify' : 'delete';
}

const NEW_FILE_MODE = 0o666 & ~process.umask();

/** A project's files with planned edits laid over them. It reads from disk and never writes to it. */
export class Tree {
  /** Each file as it was first read, so that applying can tell if it was edited meanwhile. */
  private readonly original = new Map<string, FileState | undefined>();
  private readonly planned = new Map<string, FileState | undefined>();
  private readonly plannedEntries = new Map<string, Set<string>>();

  /** @param root Absolute; the folder need not exist yet. */
  constructor(readonly root: string) {}

  read(file: string): Buffer | undefined {
    return this.stateOf(normalise(file))?.content;
  }

  /** Use `latin1` for files in an unknown encoding: it maps each byte to one character and back. */
  readText(file: string, encoding: BufferEncoding = 'utf8'): string | undefined {
    return this.read(file)?.toString(encoding);
  }

  exists(file: string): boolean {
    return this.read(file) !== undefined;
  }

  modeOf(file: string): number | undefined {
    return this.stateOf(normalise(file))?.mode;
  }

  /** A string is written as UTF-8. The mode defaults to the file's present one. */
  write(file: string, content: Buffer | string, mode?: number): void {
    const place = this.claim(file);
    this.planned.set(place, {
      content: typeof content === 'string' ? Buffer.from(content) : content,
      mode: mode ?? this.stateOf(place)?.mode ?? NEW_FILE_MODE,
    });
  }

  delete(file: string): void {
    this.planned.set(this.claim(file), undefined);
  }

  isChanged(file: string): boolean {
    const place = normalise(file);
    return this.planned.has(place) && !isSameState(this.originalOf(place), this.planned.get(place));
  }

  /** The names in a folder, on disk or planned, sorted. */
  namesIn(folder: string): string[] {
    const place = path.join(this.root, folder);
    const stored = fs.existsSync(place) && fs.statSync(place).isDirectory() ? fs.readdirSync(place) : [];
    return [...new Set([...stored, ...this.plannedIn(folder)])].sort();
  }

  /** The names in a folder that lead to a file which was written or deleted. */
  private plannedIn(folder: string): Iterable<string> {
    return this.plannedEntries.get(normalise(folder)) ?? [];
  }

  /** Sorted by path. Writing the same bytes is no change. */
  changes(): FileChange[] {
    const files = [...this.planned.keys()].sort();
    const disk = new CaseExactDisk(this.root, files);
    return files
      .map((file) => ({
        file,
        before: disk.isMisspelled(file) ? undefined : this.originalOf(file),
        after: this.planned.get(file),
      }))
      .filter(({ before, after }) => !isSameState(before, after));
  }

  private claim(file: string): string {
    const normalized = normalise(file);
    assertWritablePath(normalized);
    this.originalOf(normalized);
    for (let entry = normalized; entry.includes('/'); entry = path.posix.dirname(entry)) {
      const folder = path.posix.dirname(entry);
      this.plannedEntries.set(
        folder,
        (this.plannedEntries.get(folder) ?? new Set<string>()).add(path.posix.basename(entry)),
      );
    }
    return normalized;
  }

  private stateOf(file: string): FileState | undefined {
    return this.planned.has(file) ? this.planned.get(file) : this.originalOf(file);
  }

  private originalOf(file: string): FileState | undefined {
    let state = this.original.get(file);
    if (!state && !this.original.has(file)) this.original.set(file, (state = readState(path.join(this.root, file))));
    return state;
  }
}

/** Nearly every path is normal already, and then stays the same string, which maps find faster. */
function normalise(file: string): string {
  return /^\.|^$|\/[./]/.test(file) ? path.posix.normalize(file) : file;
}
