import { execFile } from 'node:child_process';
import path from 'node:path';
import { QUIET_ENV, runInProcess } from './cli-in-process.js';
import { composerEnv } from './php-settings.js';

export const CLI = path.resolve(import.meta.dirname, '../../bin/run.js');

export interface RunResult {
  status: number;
  stdout: string;
  stderr: string;
  /** Both streams. */
  output: string;
}

/** Runs a program without a terminal. */
export function run(cwd: string, command: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  // Reading further certificates triples the time that Node takes to start, and only an install needs them.
  const isOffline = command === process.execPath && !args.includes('scaffold');
  const certificates = isOffline ? { NODE_EXTRA_CA_CERTS: undefined } : {};
  const options = {
    cwd,
    env: { ...process.env, ...certificates, ...(command === 'composer' && composerEnv()), ...QUIET_ENV, ...env },
    maxBuffer: 2 ** 28,
  };
  return new Promise<RunResult>((resolve) => {
    const child = execFile(command, args, options, (error, stdout, stderr) => {
      const status = typeof error?.code === 'number' ? error.code : Number(error !== null);
      resolve({ status, stdout, stderr, output: stdout + stderr || (error?.message ?? '') });
    });
    child.stdin?.end();
  });
}

function mustSucceed(result: RunResult, words: string[]) {
  if (result.status !== 0) throw new Error(`${words.join(' ')} failed:\n${result.output}`);
  return result;
}

export async function mustRun(cwd: string, command: string, args: string[], env?: NodeJS.ProcessEnv) {
  return mustSucceed(await run(cwd, command, args, env), [command, ...args]);
}

/** Runs the built CLI in this process. For signals, input or a true start: `run(cwd, process.execPath, [CLI, …])`. */
export function modwright(cwd: string, ...args: string[]) {
  return runInProcess(cwd, args);
}

export async function mustModwright(cwd: string, ...args: string[]) {
  return mustSucceed(await modwright(cwd, ...args), ['modwright', ...args]);
}
