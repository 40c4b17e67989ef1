import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import os from 'node:os';
import { createInterface } from 'node:readline';
import type { ProgressListener } from '../../changes/plan.js';

const OUTPUT_KEPT = 64 * 1024;
/** How long to wait for output after a program has ended. A server that it started may hold the pipes for ever. */
const DRAIN_MILLISECONDS = 500;

export interface ProgramOptions {
  cwd: string;
  /** Without them, the command is a line for the system's shell. */
  args?: readonly string[];
  timeoutSeconds?: number;
  signal?: AbortSignal;
  /** Given each line that it prints, on either stream. */
  onLine?: (line: string) => void;
}

export interface ProgramResult {
  /** Null if it was killed. */
  status: number | null;
  timedOut: boolean;
  /** The end of what it printed, on both streams. */
  output: string;
}

/** Runs a program without input. A timeout or an abort ends it with all its children; an abort also rejects. */
export function runProgram(command: string, options: ProgramOptions): Promise<ProgramResult> {
  const { cwd, args, timeoutSeconds, signal, onLine } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(command, args ?? [], {
      cwd,
      shell: args === undefined,
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    let timedOut = false;
    const streams = [child.stdout, child.stderr];
    for (const stream of streams) {
      stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-OUTPUT_KEPT)));
      if (onLine) createInterface(stream).on('line', onLine);
    }
    const kill = (): void => killWithChildren(child);
    const timeOut = (): void => {
      timedOut = true;
      kill();
    };
    let timer = timeoutSeconds === undefined ? undefined : setTimeout(timeOut, timeoutSeconds * 1000);
    signal?.addEventListener('abort', kill);
    child.on('error', reject);
    child.on('exit', () => {
      clearTimeout(timer);
      timer = setTimeout(() => streams.forEach((stream) => stream.destroy()), DRAIN_MILLISECONDS);
    });
    child.on('close', (status) => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', kill);
      if (signal?.aborted) reject(signal.reason);
      else resolve({ status, timedOut, output });
    });
  });
}

export function lastLines(output: string, count = 20): string {
  return output.trimEnd().split(/\r?\n/).slice(-count).join('\n');
}

function killWithChildren({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}

export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  { step, perCore, onProgress }: { step: string; perCore: number; onProgress?: ProgressListener },
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  let done = 0;
  if (items.length > 0) onProgress?.(step, 0, items.length);
  const drain = async (): Promise<void> => {
    for (const [position, item] of queue) {
      results[position] = await work(item);
      onProgress?.(step, ++done, items.length);
    }
  };
  // Settled, so that no process is still at work when a failure removes the scratch folder.
  const outcomes = await Promise.allSettled(Array.from({ length: os.availableParallelism() * perCore }, drain));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  return results;
}
