import path from 'node:path';
import { format } from 'node:util';
import type { Config } from '@oclif/core';
import type { RunResult } from './cli.js';

/** What every program of a test finds in its environment. */
export const QUIET_ENV = { COMPOSER_ALLOW_SUPERUSER: '1', NO_COLOR: '1' };

let config: Config | undefined;
let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs the built CLI in this process, which spares the second and more that it takes to start.
 * A process has one working folder and one console, so commands take turns.
 */
export function runInProcess(cwd: string, args: string[]): Promise<RunResult> {
  const result = queue.then(() => runAlone(cwd, args));
  queue = result.catch(() => {});
  return result;
}

async function runAlone(cwd: string, args: string[]): Promise<RunResult> {
  const [home, { log, error }, env] = [process.cwd(), console, { ...process.env }];
  let [stdout, stderr] = ['', ''];
  process.chdir(cwd);
  Object.assign(process.env, QUIET_ENV);
  console.log = (...parts) => void (stdout += `${format(...parts)}\n`);
  console.error = (...parts) => void (stderr += `${format(...parts)}\n`);
  try {
    // Loaded here, since it decides on colours as it loads.
    const oclif = await import('@oclif/core');
    oclif.settings.enableAutoTranspile = false;
    config ??= await oclif.Config.load(path.resolve(import.meta.dirname, '../..'));
    await oclif.run(args, config).catch((thrown) => {
      if (!(thrown instanceof oclif.Errors.ExitError)) throw thrown;
      process.exitCode = thrown.oclif.exit;
    });
    return { status: Number(process.exitCode ?? 0), stdout, stderr, output: stdout + stderr };
  } finally {
    process.chdir(home);
    process.exitCode = undefined;
    Object.assign(console, { log, error });
    for (const name of Object.keys(QUIET_ENV)) delete process.env[name];
    Object.assign(process.env, env);
  }
}

/** What a command prints with `--json`, be it a result or an error. */
export async function modwrightJson(cwd: string, command: string, ...args: string[]) {
  return JSON.parse((await runInProcess(cwd, [...command.split(' '), ...args, '--json'])).stdout);
}
