import { execFile } from 'node:child_process';
import path from 'node:path';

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
    env: { ...process.env, ...certificates, COMPOSER_ALLOW_SUPERUSER: '1', NO_COLOR: '1', ...env },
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

export async function mustRun(cwd: string, command: string, args: string[], env?: NodeJS.ProcessEnv) {
  const result = await run(cwd, command, args, env);
  if (result.status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${result.output}`);
  return result;
}

/** Runs the built CLI. */
export function modwright(cwd: string, ...args: string[]) {
  return run(cwd, process.execPath, [CLI, ...args]);
}

export function mustModwright(cwd: string, ...args: string[]) {
  return mustRun(cwd, process.execPath, [CLI, ...args]);
}
