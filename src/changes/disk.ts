import fs from 'node:fs';
import { ModwrightError, messageOf, systemErrorCode } from '../errors.js';

export interface FileState {
  content: Buffer;
  /** Permission bits. */
  mode: number;
}

export function isSameState(one: FileState | undefined, other: FileState | undefined): boolean {
  return one && other ? one.mode === other.mode && one.content.equals(other.content) : one === other;
}

export function permissionsOf({ mode }: fs.Stats): number {
  return mode & 0o7777;
}

/** A file's bytes and mode, or undefined if there is no such file. */
export function readState(absolutePath: string): FileState | undefined {
  try {
    const stats = fs.statSync(absolutePath, { throwIfNoEntry: false });
    return stats?.isFile() ? { content: readBytes(absolutePath, stats.size), mode: permissionsOf(stats) } : undefined;
  } catch (error) {
    if (systemErrorCode(error) === 'ENOTDIR') return undefined;
    throw new ModwrightError(
      'unreadable-file',
      `Cannot read ${absolutePath}: ${messageOf(error)}`,
      'Check the permissions of the file and its folders.',
    );
  }
}

/** Unlike `readFileSync`, it does not ask for the size again, unless the file has changed. */
function readBytes(absolutePath: string, size: number): Buffer {
  const buffer = Buffer.allocUnsafe(size + 1);
  const length = withDescriptor(fs.openSync(absolutePath, 'r'), (descriptor) => fs.readSync(descriptor, buffer));
  return length === size ? buffer.subarray(0, size) : fs.readFileSync(absolutePath);
}

let scratch = Buffer.alloc(0);

/** Whether a file, and no link to one, has these bytes and this mode. Cheaper than reading its state to compare. */
export function hasState(absolutePath: string, { content, mode }: FileState): boolean {
  const stats = entryAt(absolutePath);
  if (!stats?.isFile() || stats.size !== content.length || permissionsOf(stats) !== mode) return false;
  if (scratch.length < content.length) scratch = Buffer.allocUnsafe(content.length * 2);
  return withDescriptor(fs.openSync(absolutePath, 'r'), (descriptor) =>
    content.equals(scratch.subarray(0, fs.readSync(descriptor, scratch, 0, content.length, 0))),
  );
}

/** What lies at a path, without following a link there. */
export function entryAt(absolutePath: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(absolutePath, { throwIfNoEntry: false });
  } catch (error) {
    if (systemErrorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Exclusive, so that it never replaces a file or follows a link. */
export function createFile(absolutePath: string, { content, mode }: FileState): void {
  withDescriptor(fs.openSync(absolutePath, 'wx', mode), (descriptor) => {
    fs.writeFileSync(descriptor, content);
    try {
      fs.fchmodSync(descriptor, mode);
    } catch (error) {
      // FAT and some network disks have no modes.
      if (!['EPERM', 'ENOTSUP'].includes(systemErrorCode(error) ?? '')) throw error;
    }
  });
}

/**
 * Writes in place. That keeps the file's owner, ACL and bind mounts, needs no free space to take back, and on ext4 is
 * ten times faster than a rename or truncating first, which both force a flush. The journal covers a write cut short.
 */
export function overwriteFile(absolutePath: string, state: FileState): void {
  const descriptor = fs.openSync(absolutePath, fs.constants.O_WRONLY | fs.constants.O_NOFOLLOW);
  const isWritten = withDescriptor(descriptor, () => {
    const stats = fs.fstatSync(descriptor);
    // A hard link's other name may lie outside the project, and must keep the old bytes.
    if (stats.nlink > 1) return false;
    fs.writeFileSync(descriptor, state.content);
    if (stats.size > state.content.length) fs.ftruncateSync(descriptor, state.content.length);
    return true;
  });
  if (!isWritten) replaceFile(absolutePath, state);
}

export function replaceFile(absolutePath: string, state: FileState): void {
  fs.unlinkSync(absolutePath);
  createFile(absolutePath, state);
}

/** Waits until a file or a folder's listing would survive a power cut, where the system can tell. */
export function flush(absolutePath: string): void {
  try {
    withDescriptor(fs.openSync(absolutePath, process.platform === 'win32' ? 'r+' : 'r'), fs.fsyncSync);
  } catch (error) {
    if (!['EINVAL', 'EISDIR', 'EPERM', 'EACCES', 'ENOTSUP'].includes(systemErrorCode(error) ?? '')) throw error;
  }
}

export function removeFolderIfEmpty(absolutePath: string): void {
  try {
    fs.rmdirSync(absolutePath);
  } catch (error) {
    if (!['ENOTEMPTY', 'EEXIST', 'ENOENT', 'ENOTDIR', 'EBUSY'].includes(systemErrorCode(error) ?? '')) throw error;
  }
}

export function withDescriptor<Result>(descriptor: number, use: (descriptor: number) => Result): Result {
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
