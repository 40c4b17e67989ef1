import { Args, Flags } from '@oclif/core';
import type { ProgressListener } from '../../changes/plan.js';
import { BaseCommand } from '../../cli/base-command.js';
import { catchingInterrupts } from '../../cli/interrupts.js';
import type { PhpCheck } from '../../migrate/verify/check-with-php.js';

const PROGRESS_MILLISECONDS = 5000;

export default class MigrateVerify extends BaseCommand {
  static override summary = "Check a migration with this machine's PHP.";
  static override description =
    'Lints each changed file, and loads each class in fresh processes, old name first and new name first. ' +
    "This runs the project's autoloader and includes its class files. Exits with 1 if the migration broke something.";
  static override examples = [
    '<%= config.bin %> migrate verify',
    '<%= config.bin %> migrate verify library/Acme --bootstrap tests/bootstrap.php',
    '<%= config.bin %> migrate verify --php-binary php7.4',
  ];
  static override args = {
    dir: Args.string({ description: 'The project, or the part of it to check.', default: '.', ignoreStdin: true }),
  };
  static override flags = {
    bootstrap: Flags.string({
      description: "The PHP file that sets up the project's autoloading. Default: Composer's, if it is there.",
      helpValue: 'FILE',
    }),
    'php-binary': Flags.string({ description: 'The PHP to run.', helpValue: 'PROGRAM', default: 'php' }),
    strict: Flags.boolean({ description: 'Also exit with 1 if something could not be checked.' }),
  };

  async run(): Promise<PhpCheck> {
    const { args, flags } = await this.parse(MigrateVerify);
    const { resolveFolder } = await import('../../project/root.js');
    const { checkWithPhp } = await import('../../migrate/verify/check-with-php.js');
    const { formatPhpCheck } = await import('../../report/php-check.js');
    const options = {
      folder: resolveFolder(args.dir),
      phpBinary: flags['php-binary'],
      bootstrap: flags.bootstrap,
      onProgress: (await this.progressListener()) ?? this.progressInLines(),
    };
    const { result } = await catchingInterrupts((signal) => checkWithPhp({ ...options, signal }));
    this.print(formatPhpCheck(result));
    if (!result.passed || (flags.strict && result.findings.length > 0)) process.exitCode = 1;
    return result;
  }

  /** For a log, where no bar can be drawn. A short check prints none. */
  private progressInLines(): ProgressListener {
    let shownAt = performance.now();
    return (step, done, total) => {
      if (performance.now() - shownAt < PROGRESS_MILLISECONDS) return;
      shownAt = performance.now();
      this.logToStderr(`${step} ${done}/${total}`);
    };
  }
}
