import os from 'node:os';
import { mustRun } from './cli.js';

/** Keeps the settings of whoever runs the tests out of them. */
export const PLAIN_GIT = { GIT_CONFIG_GLOBAL: os.devNull, GIT_CONFIG_NOSYSTEM: '1' };

export async function git(folder: string, ...args: string[]) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.test'];
  return (await mustRun(folder, 'git', [...identity, ...args], PLAIN_GIT)).stdout;
}

export async function commitAll(folder: string) {
  await git(folder, 'init', '-q');
  await git(folder, 'add', '-A');
  await git(folder, 'commit', '-qm', 'State');
}
