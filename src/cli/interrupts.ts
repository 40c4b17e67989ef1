import { setImmediate } from 'node:timers/promises';
import { ModwrightError } from '../errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs `work` with Ctrl-C and its kin turned into an abort signal. Synchronous work, such as writing, runs to its end.
 * @returns The result, and whether a signal came.
 */
export async function catchingInterrupts<Result>(
  work: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<{ result: Result; wasInterrupted: boolean }> {
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(
      new ModwrightError(
        'interrupted',
        'Interrupted. The project is as it was.',
        'Run the command again to start over.',
      ),
    );
  for (const name of SIGNALS) process.on(name, abort);
  try {
    const result = await work(controller.signal);
    // Signals arrive when the event loop polls, which the second turn is sure to follow.
    await setImmediate();
    await setImmediate();
    return { result, wasInterrupted: controller.signal.aborted };
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}
