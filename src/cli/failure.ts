import type { ModwrightError } from '../errors.js';

/** Prints an error with its next step, and sets the exit code. */
export async function reportFailure(error: ModwrightError, asJson: boolean): Promise<void> {
  const { code, message, nextStep } = error;
  process.exitCode = error.exitCode;
  if (asJson) return console.log(JSON.stringify({ error: { code, message, nextStep } }, null, 2));
  const { printable } = await import('../report/terminal.js');
  console.error(printable(`Error: ${message}\n${nextStep}`));
}
