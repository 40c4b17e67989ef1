import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError, messageOf, systemErrorCode } from '../errors.js';

export interface FileState {
  content: Buffer;
  /** Permission bits. */
  mode: number;
}

/** A file's bytes and mode, or undefined if there is no such file. */
export function readState(absolutePath: string): FileState | undefined {
  try {
    const stats = fs.statSync(absolutePath, { throwIfNoEntry: false });
    return stats?.isFile() ? { content: fs.readFileSync(absolutePath), mode: stats.mode & 0o7777 } : undefined;
  } catch (error) {
    if (systemErrorCode(error) === 'ENOTDIR') return undefined;
    throw new ModwrightError(
      'unreadable-file',
      `Cannot read ${absolutePath}: ${messageOf(error)}`,
      'Check the permissions of the file and its folders.',
    );
  }
}

export function hashOf(content: Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Where a file is written before it takes its place. Predictable, so that undo can clear it after a crash. */
export function temporaryPathOf(absolutePath: string): string {
  return path.join(path.dirname(absolutePath), '.modwright-partial');
}

/** Replaces a file in one step, so that a crash leaves the old bytes or the new ones, never a mixture. */
export function writeState(absolutePath: string, { content, mode }: FileState, { sync = false } = {}): void {
  const temporary = temporaryPathOf(absolutePath);
  const replaced = fs.statSync(absolutePath, { throwIfNoEntry: false });
  // Exclusive, so that a link planted under this name is never followed.
  const descriptor = fs.openSync(temporary, 'wx', mode);
  try {
    try {
      fs.writeFileSync(descriptor, content);
      if (replaced) keepOwner(descriptor, replaced);
      fs.fchmodSync(descriptor, mode);
      if (sync) fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, absolutePath);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

function keepOwner(descriptor: number, { uid, gid }: fs.Stats): void {
  if (uid === process.getuid?.() && gid === process.getgid?.()) return;
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch (error) {
    // Only root may give a file away; an editor that saves it has the same limit.
    if (systemErrorCode(error) !== 'EPERM') throw error;
  }
}

export function removeFolderIfEmpty(absolutePath: string): void {
  try {
    fs.rmdirSync(absolutePath);
  } catch (error) {
    if (!['ENOTEMPTY', 'EEXIST', 'ENOENT', 'ENOTDIR'].includes(systemErrorCode(error) ?? '')) throw error;
  }
}
