import fs from 'node:fs';
import { Args, Flags } from '@oclif/core';
import type { ProgressListener } from '../../changes/plan.js';
import { BaseCommand } from '../../cli/base-command.js';
import { chooseProject, languageFlag } from '../../cli/finish-flags.js';
import { catchingInterrupts } from '../../cli/interrupts.js';
import { UsageError } from '../../errors.js';
import type { Language } from '../../migrate/types.js';
import type { NodeCheck } from '../../migrate/verify/check-with-node.js';
import type { PhpCheck } from '../../migrate/verify/check-with-php.js';

const PROGRESS_MILLISECONDS = 5000;

export default class MigrateVerify extends BaseCommand {
  static override summary = "Check a migration with this machine's PHP or Node.";
  static override description =
    'Lints each changed PHP file, or checks the imports of scripts, and loads each class in fresh processes, old name first and new name first. ' +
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
      description:
        "The PHP file that sets up the project's autoloading; default: Composer's. For scripts, a module that Node imports first.",
      helpValue: 'FILE',
    }),
    'php-binary': Flags.string({ description: 'The PHP to run.', helpValue: 'PROGRAM', default: 'php' }),
    language: languageFlag,
    strict: Flags.boolean({ description: 'Also exit with 1 if something could not be checked.' }),
  };

  async run(): Promise<(PhpCheck | NodeCheck) & { language: Language; notes: string[] }> {
    const { args, flags } = await this.parse(MigrateVerify);
    const onProgress = (await this.progressListener()) ?? this.progressInLines();
    const { bootstrap, 'php-binary': phpBinary } = flags;
    const { language, options, notes } = await chooseProject(args.dir, flags, onProgress, {
      'php-binary': phpBinary !== 'php',
    });
    if (language === 'js' && bootstrap !== undefined && !fs.existsSync(bootstrap))
      throw new UsageError(
        `--bootstrap ${bootstrap}: there is no such file.`,
        'Name a module for Node to import first.',
      );
    const { formatCheck } = await import('../../report/load-check.js');
    const { result } = await catchingInterrupts(async (signal) =>
      language === 'js'
        ? (await import('../../migrate/verify/check-with-node.js')).checkWithNode({ ...options, bootstrap, signal })
        : (await import('../../migrate/verify/check-with-php.js')).checkWithPhp({
            ...options,
            phpBinary,
            bootstrap,
            signal,
          }),
    );
    this.print([...formatCheck(result), ...notes]);
    if (!result.passed || (flags.strict && result.findings.length > 0)) process.exitCode = 1;
    return { ...result, language, notes };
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
