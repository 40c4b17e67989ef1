import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, ModwrightError } from '../../errors.js';
import { lastLines, type ProgramResult, runProgram } from './run-program.js';

const LOAD_SCRIPT = fileURLToPath(new URL('../../../assets/verify/load.php', import.meta.url));
const TIMEOUT_SECONDS = 60;
const SETTINGS = ['display_errors=1', 'html_errors=0', 'log_errors=0', 'error_reporting=-1'].flatMap((setting) => [
  '-d',
  setting,
]);

/** How assets/verify/load.php finds classes. Paths are absolute. */
export interface LoaderSettings {
  bootstrap: string | null;
  includePath: string[];
  /** Files by class name in lower case. */
  classes: Record<string, string>;
  /** Whether `classes` goes before the project's autoloader. */
  prefersClassList: boolean;
}

export interface LoadResult {
  outcome: 'loaded' | 'not-found' | 'mismatch' | 'stopped';
  message: string;
}

/** Loads `first` in a fresh process, by the project's autoloader or by including `file`, and looks for `second`. */
export type ClassLoader = (first: string, second: string, file?: string) => Promise<LoadResult>;

/** The machine's PHP, with a scratch folder that `close` removes. */
export class PhpBinary {
  private readonly scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-verify-')));
  private scratchFiles = 0;

  private constructor(
    private readonly program: string,
    readonly version: string,
    private readonly signal?: AbortSignal,
  ) {}

  static async open(name: string, signal?: AbortSignal): Promise<PhpBinary> {
    const program = path.basename(name) === name ? name : path.resolve(name);
    const { output } = await runProgram(program, { cwd: '.', args: ['-v'], timeoutSeconds: TIMEOUT_SECONDS }).catch(
      (error: unknown) => ({ output: messageOf(error) }),
    );
    const version = /^PHP (\d+\.\d+\.\d+)/m.exec(output)?.[1];
    if (version) return new PhpBinary(program, version, signal);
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
    const { status, output } = await this.run(this.scratch, ['-l', file]);
    if (status === 0) return undefined;
    const [, message = lastLines(output, 3), line = 1] =
      /(?:Parse|Fatal) error: +(.*?) in .* on line (\d+)/s.exec(output) ?? [];
    return { line: Number(line), message };
  }

  loader(root: string, settings: LoaderSettings): ClassLoader {
    const settingsFile = this.newScratchPath();
    fs.writeFileSync(settingsFile, JSON.stringify(settings));
    return async (first, second, file) => {
      const resultFile = this.newScratchPath();
      const args = [LOAD_SCRIPT, settingsFile, resultFile, first, second, file ? path.join(root, file) : ''];
      const { timedOut, output } = await this.run(root, args);
      if (!fs.existsSync(resultFile)) {
        return { outcome: 'stopped', message: timedOut ? 'it does not end' : lastLines(output, 3) || 'PHP crashes' };
      }
      const [outcome, text = ''] = fs.readFileSync(resultFile, 'utf8').split('\n');
      const message = text.replace(/^Uncaught (Error: )?/, '').replaceAll(root + path.sep, '');
      if (outcome !== 'no-bootstrap') return { outcome: outcome as LoadResult['outcome'], message };
      throw new ModwrightError(
        'bootstrap-failed',
        `${settings.bootstrap} does not load: ${message}`,
        "If it is Composer's, run `composer dump-autoload`. Otherwise correct it, or name another with --bootstrap.",
      );
    };
  }

  close(): void {
    fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  private run(cwd: string, args: readonly string[]): Promise<ProgramResult> {
    return runProgram(this.program, {
      cwd,
      args: [...SETTINGS, ...args],
      timeoutSeconds: TIMEOUT_SECONDS,
      signal: this.signal,
    });
  }
}
