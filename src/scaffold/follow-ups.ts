import { shellWordOf } from '../changes/paths.js';
import type { FollowUp } from './workspace.js';

export interface FollowUpResult {
  /** As the user would type it. */
  command: string;
  status: 'done' | 'failed' | 'not-run';
  /** What a failed program printed. */
  output?: string;
}

export function commandLineOf({ program, args }: FollowUp): string {
  return [program, ...args].map(shellWordOf).join(' ');
}

/** Runs a program without a shell. One that is not installed is `not-run`. */
export async function runFollowUp(root: string, followUp: FollowUp): Promise<FollowUpResult> {
  const { spawnSync } = await import('node:child_process');
  const command = commandLineOf(followUp);
  const { error, status, stdout, stderr } = spawnSync(
    followUp.program,
    [...followUp.args, ...(followUp.unattendedArgs ?? [])],
    {
      cwd: root,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe'],
      maxBuffer: 2 ** 26,
    },
  );
  if (error) return { command, status: 'not-run' };
  return status === 0 ? { command, status: 'done' } : { command, status: 'failed', output: (stdout + stderr).trim() };
}
