import path from 'node:path';
import { Config } from '@oclif/core';
import { vi } from 'vitest';

const config = await Config.load(path.resolve(import.meta.dirname, '../..'));

/** Runs a command of the built CLI with `--json` in this process, which spares each test a start and a parser load. */
export async function modwrightJson(cwd: string, command: string, ...args: string[]) {
  const [home, printed] = [process.cwd(), vi.spyOn(console, 'log').mockImplementation(() => {})];
  process.chdir(cwd);
  try {
    await config.runCommand(command.replaceAll(' ', ':'), [...args, '--json']);
    return JSON.parse(printed.mock.calls.join('\n'));
  } finally {
    process.chdir(home);
    process.exitCode = undefined;
    printed.mockRestore();
  }
}
