import path from 'node:path';
import { type FileState, readState } from './disk.js';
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

  /** @param root Absolute; the folder need not exist yet. */
  constructor(readonly root: string) {}

  read(file: string): Buffer | undefined {
    return this.stateOf(path.posix.normalize(file))?.content;
  }

  /** Use `latin1` for files in an unknown encoding: it maps each byte to one character and back. */
  readText(file: string, encoding: BufferEncoding = 'utf8'): string | undefined {
    return this.read(file)?.toString(encoding);
  }

  exists(file: string): boolean {
    return this.read(file) !== undefined;
  }

  modeOf(file: string): number | undefined {
    return this.stateOf(path.posix.normalize(file))?.mode;
  }

  /** A string is written as UTF-8. The mode defaults to the file's present one. */
  write(file: string, content: Buffer | string, mode: number = this.modeOf(file) ?? NEW_FILE_MODE): void {
    this.plan(file, { content: typeof content === 'string' ? Buffer.from(content) : content, mode });
  }

  delete(file: string): void {
    this.plan(file, undefined);
  }

  /** Sorted by path. Writing the same bytes is no change. */
  changes(): FileChange[] {
    return [...this.planned.keys()]
      .sort()
      .map((file) => ({ file, before: this.originalOf(file), after: this.planned.get(file) }))
      .filter(({ before, after }) => !isSameState(before, after));
  }

  private plan(file: string, state: FileState | undefined): void {
    const normalized = path.posix.normalize(file);
    assertWritablePath(normalized);
    this.originalOf(normalized);
    this.planned.set(normalized, state);
  }

  private stateOf(file: string): FileState | undefined {
    return this.planned.has(file) ? this.planned.get(file) : this.originalOf(file);
  }

  private originalOf(file: string): FileState | undefined {
    if (!this.original.has(file)) this.original.set(file, readState(path.join(this.root, file)));
    return this.original.get(file);
  }
}

export function isSameState(one: FileState | undefined, other: FileState | undefined): boolean {
  return one && other ? one.mode === other.mode && one.content.equals(other.content) : one === other;
}
