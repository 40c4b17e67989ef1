import { Command, Errors, type Interfaces } from '@oclif/core';
import type { ProgressListener } from '../changes/plan.js';
import { ModwrightError } from '../errors.js';
import type { ProgressBar } from '../report/progress.js';

/** What every command shares: `--json`, errors with a next step, exit codes, and the progress bar. */
export abstract class BaseCommand extends Command {
  static override enableJsonFlag = true;

  private progressBar: ProgressBar | undefined;

  /** Whether a person is there to answer. If not, nothing ever prompts. */
  protected get isInteractive(): boolean {
    return Boolean(process.stdin.isTTY && process.stdout.isTTY) && !this.jsonEnabled();
  }

  protected async progressListener(): Promise<ProgressListener | undefined> {
    if (!process.stderr.isTTY || this.jsonEnabled()) return undefined;
    const { ProgressBar } = await import('../report/progress.js');
    this.progressBar ??= new ProgressBar();
    return this.progressBar.update;
  }

  protected print(lines: readonly string[]): void {
    this.progressBar?.stop();
    if (lines.length > 0) this.log(lines.join('\n'));
  }

  protected override async catch(error: Error & Partial<Interfaces.OclifError>): Promise<void> {
    this.progressBar?.stop();
    if (error instanceof Errors.ExitError) throw error;
    const known = error instanceof ModwrightError ? error : undefined;
    const isBadUsage = error instanceof Errors.CLIError;
    process.exitCode = known?.exitCode ?? (isBadUsage ? 2 : 1);
    if (this.jsonEnabled()) {
      const code = known?.code ?? (isBadUsage ? 'usage' : 'internal');
      this.logJson({ error: { code, message: error.message, nextStep: known?.nextStep } });
    } else if (known) {
      const { printable } = await import('../report/terminal.js');
      this.logToStderr(printable(`Error: ${known.message}\n${known.nextStep}`));
    } else if (error.name === 'ExitPromptError') {
      this.logToStderr('Cancelled. Nothing was written.');
    } else {
      throw error;
    }
  }
}
