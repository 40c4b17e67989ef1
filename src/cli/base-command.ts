import { stripVTControlCharacters } from 'node:util';
import { Command, Errors, ux } from '@oclif/core';
import { assertNoUnfinishedRun, JournalRun } from '../changes/journal.js';
import type { ProgressListener } from '../changes/plan.js';
import { ModwrightError, systemErrorCode, UsageError } from '../errors.js';
import type { ProgressBar } from '../report/progress.js';
import { reportFailure } from './failure.js';

/** What every command shares: `--json`, errors with a next step, exit codes, and the progress bar. */
export abstract class BaseCommand extends Command {
  static override enableJsonFlag = true;

  private progressBar: ProgressBar | undefined;

  /** Whether a person is there to answer. If not, nothing ever prompts. */
  protected get isInteractive(): boolean {
    return Boolean(process.stdin.isTTY && process.stdout.isTTY) && !this.jsonEnabled();
  }

  /** The command's name alone: its arguments may hold a password. */
  protected get commandLine(): string {
    return `modwright ${this.id?.replaceAll(':', ' ')}`;
  }

  /** Also looks for a run that was cut short, before its half-written files can mislead the command. */
  protected override parse: Command['parse'] = async (options, argv) => {
    const parsed = await super.parse(options, argv);
    const folder: unknown = parsed.args.dir ?? parsed.flags.dir;
    const run = JournalRun.nearest(typeof folder === 'string' ? folder : '.');
    if (run?.isUnfinished) await this.noticeUnfinishedRun(run);
    return parsed;
  };

  /** A command that only reads goes on, with a warning. */
  protected async noticeUnfinishedRun(run: JournalRun): Promise<void> {
    try {
      assertNoUnfinishedRun(run);
    } catch (error) {
      if (!(error instanceof ModwrightError)) throw error;
      const { printable } = await import('../report/terminal.js');
      console.error(printable(`Warning: ${error.message}\n${error.nextStep}`));
    }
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

  /** oclif cuts JSON into tokens to colour it, even without a theme, which takes long for a large result. */
  protected override logJson(json: unknown): void {
    if (this.config.theme?.json) super.logJson(json);
    else ux.stdout(JSON.stringify(json, null, 2));
  }

  protected override async catch(error: Error): Promise<void> {
    this.progressBar?.stop();
    if (error instanceof Errors.ExitError) throw error;
    if (error.name === 'ExitPromptError') {
      process.exitCode = 1;
      return this.logToStderr('Cancelled. Nothing was written.');
    }
    await reportFailure(await this.explain(error), this.jsonEnabled());
  }

  private async explain(error: Error): Promise<ModwrightError> {
    if (error instanceof ModwrightError) return error;
    if (error instanceof Errors.CLIError) return this.explainBadUsage(error);
    if ('syscall' in error && systemErrorCode(error)) {
      return new ModwrightError('system', error.message, 'Check that path and its permissions, then try again.');
    }
    return new ModwrightError(
      'internal',
      error.message,
      `This is a fault in Modwright. Please report it, with these lines:\n${error.stack}`,
    );
  }

  private async explainBadUsage(error: Error): Promise<UsageError> {
    const { didYouMean } = await import('./suggest.js');
    const [unknownFlag] = 'flags' in error && Array.isArray(error.flags) ? error.flags : [];
    const flags = Object.keys(this.config.findCommand(this.id ?? '')?.flags ?? {});
    const suggestion = unknownFlag && didYouMean(String(unknownFlag).replace(/^-+|=.*/gs, ''), flags, '--');
    return new UsageError(
      stripVTControlCharacters(error.message).replace('\nSee more help with --help', ''),
      [suggestion ?? [], `\`${this.commandLine} --help\` shows the usage.`].flat().join(' '),
    );
  }
}
