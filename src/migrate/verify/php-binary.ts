import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { messageOf, ModwrightError } from '../../errors.js';
import { lastLines, type ProgramResult, runProgram } from './run-program.js';

export const TIMEOUT_SECONDS = 60;
const SETTINGS = ['display_errors=1', 'html_errors=0', 'log_errors=0', 'error_reporting=-1', 'opcache.enable_cli=0'];
const PROBE =
  "echo 'PHP ', PHP_VERSION, ' ', (int) (function_exists('pcntl_fork') && function_exists('pcntl_waitpid'));";

/** The machine's PHP, with a scratch folder that `close` removes. */
export class PhpBinary {
  private readonly scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-verify-')));
  private scratchFiles = 0;

  private constructor(
    private readonly program: string,
    readonly version: string,
    readonly canFork: boolean,
    private readonly signal?: AbortSignal,
  ) {}

  static async open(name: string, signal?: AbortSignal): Promise<PhpBinary> {
    const program = path.basename(name) === name ? name : path.resolve(name);
    const { output } = await runProgram(program, {
      cwd: '.',
      args: ['-r', PROBE],
      timeoutSeconds: TIMEOUT_SECONDS,
    }).catch((error: unknown) => ({ output: messageOf(error) }));
    const [, version, canFork] = /PHP (\d+\.\d+\.\d+)\S* ([01])/.exec(output) ?? [];
    if (version) return new PhpBinary(program, version, canFork === '1', signal);
    throw new ModwrightError(
      'no-php',
      `Cannot run PHP as \`${name}\`: ${lastLines(output, 3)}`,
      'Install the PHP command line, or name it with --php-binary.',
    );
  }

  newScratchPath(): string {
    return path.join(this.scratch, String(++this.scratchFiles));
  }

  /** The syntax error in a file, if it has one. */
  async lint(file: string): Promise<{ line: number; message: string } | undefined> {
    // Without php.ini, PHP starts twice as fast; but a setting there, such as short_open_tag, may make the file legal.
    if ((await this.run(this.scratch, ['-n', '-l', file])).status === 0) return undefined;
    const { status, output } = await this.run(this.scratch, ['-l', file]);
    if (status === 0) return undefined;
    const [, message = lastLines(output, 3), line = 1] =
      /(?:Parse|Fatal) error: +(.*?) in .* on line (\d+)/s.exec(output) ?? [];
    return { line: Number(line), message };
  }

  close(): void {
    fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  run(cwd: string, args: readonly string[], timeoutSeconds = TIMEOUT_SECONDS): Promise<ProgramResult> {
    const settings = SETTINGS.flatMap((setting) => ['-d', setting]);
    return runProgram(this.program, { cwd, args: [...settings, ...args], timeoutSeconds, signal: this.signal });
  }
}
