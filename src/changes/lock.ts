import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError, systemErrorCode } from '../errors.js';
import { entryAt, removeFolderIfEmpty } from './disk.js';
import { assertNoLinks, STATE_FOLDER } from './paths.js';

const LOCK_NAME = /^lock-([1-9]\d*)$/;

/**
 * Makes this process the project's only writer, until the returned function is called.
 * Each process leaves a file named after itself and then looks for others, so two cannot both get in,
 * and the file of a killed process blocks nobody.
 */
export function lock(root: string): () => void {
  const folder = path.join(root, STATE_FOLDER);
  const lockOf = (pid: number): string => path.join(folder, `lock-${pid}`);
  const unlock = (): void => {
    try {
      fs.rmSync(lockOf(process.pid), { force: true });
      removeIfUnused(folder);
    } catch {
      // The work's own outcome stands, and the next run clears what is left here.
    }
  };
  assertNoLinks(
    root,
    ['.gitignore', `lock-${process.pid}`, 'journal'].map((name) => `${STATE_FOLDER}/${name}`),
  );
  fs.mkdirSync(folder, { recursive: true });
  try {
    fs.closeSync(fs.openSync(lockOf(process.pid), 'a'));
    const others = otherLockHolders(root);
    assertNoneRunning(root, others);
    for (const pid of others) fs.rmSync(lockOf(pid), { force: true });
    const ignoreFile = path.join(folder, '.gitignore');
    if (!entryAt(ignoreFile)?.size) fs.writeFileSync(ignoreFile, '*\n');
  } catch (error) {
    unlock();
    throw error;
  }
  return unlock;
}

export function withLock<Result>(root: string, work: () => Result): Result {
  const unlock = lock(root);
  try {
    return work();
  } finally {
    unlock();
  }
}

export function assertNoOtherWriter(root: string): void {
  assertNoneRunning(root, otherLockHolders(root));
}

function otherLockHolders(root: string): number[] {
  return namesIn(path.join(root, STATE_FOLDER))
    .map((name) => Number(LOCK_NAME.exec(name)?.[1] ?? process.pid))
    .filter((pid) => pid !== process.pid);
}

function assertNoneRunning(root: string, pids: readonly number[]): void {
  const pid = pids.find(isRunning);
  if (pid === undefined) return;
  throw new ModwrightError(
    'busy',
    `Another Modwright run (process ${pid}) is writing to ${root}.`,
    `Wait for it to end. If that process is not Modwright, delete ${STATE_FOLDER}/lock-${pid}.`,
  );
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}

function removeIfUnused(folder: string): void {
  if (namesIn(folder).some((name) => LOCK_NAME.test(name))) return;
  removeFolderIfEmpty(path.join(folder, 'journal'));
  if (namesIn(folder).some((name) => name !== '.gitignore')) return;
  fs.rmSync(path.join(folder, '.gitignore'), { force: true });
  removeFolderIfEmpty(folder);
}

/** Another run may remove the folder at any moment. */
function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    if (systemErrorCode(error) === 'ENOENT') return [];
    throw error;
  }
}
