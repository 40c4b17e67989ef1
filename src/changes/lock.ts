import fs from 'node:fs';
import path from 'node:path';
import { ModwrightError, systemErrorCode } from '../errors.js';
import { removeFolderIfEmpty } from './disk.js';
import { assertNoLinks, STATE_FOLDER } from './paths.js';

const LOCK_NAME = /^lock-(\d+)$/;

/**
 * Runs `work` as the project's only writer.
 * Each process leaves a file named after itself and then looks for others, so two cannot both get in,
 * and the file of a killed process blocks nobody.
 */
export function withLock<Result>(root: string, work: () => Result): Result {
  const folder = path.join(root, STATE_FOLDER);
  const ownName = `lock-${process.pid}`;
  assertNoLinks(root, [`${STATE_FOLDER}/.gitignore`, `${STATE_FOLDER}/${ownName}`, `${STATE_FOLDER}/journal`]);
  fs.mkdirSync(folder, { recursive: true });
  try {
    fs.writeFileSync(path.join(folder, ownName), '');
    for (const name of fs.readdirSync(folder)) {
      const pid = Number(LOCK_NAME.exec(name)?.[1] ?? process.pid);
      if (pid === process.pid) continue;
      if (isRunning(pid)) throw busy(root, pid);
      fs.rmSync(path.join(folder, name), { force: true });
    }
    fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
    return work();
  } finally {
    fs.rmSync(path.join(folder, ownName), { force: true });
    removeIfUnused(folder);
  }
}

function removeIfUnused(folder: string): void {
  removeFolderIfEmpty(path.join(folder, 'journal'));
  if (fs.readdirSync(folder).some((name) => name !== '.gitignore')) return;
  fs.rmSync(path.join(folder, '.gitignore'), { force: true });
  removeFolderIfEmpty(folder);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}

function busy(root: string, pid: number): ModwrightError {
  return new ModwrightError(
    'busy',
    `Another Modwright run (process ${pid}) is writing to ${root}.`,
    `Wait for it to end. If that process is not Modwright, delete ${STATE_FOLDER}/lock-${pid}.`,
  );
}
