import { Args } from '@oclif/core';
import { chooseProject } from '../../cli/finish-flags.js';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { RequiresPlan } from '../../migrate/php/finish/requires.js';

export type RequiresResult = WriteResult & Pick<RequiresPlan, 'removed' | 'plainScripts' | 'checkingFiles'>;

export default class MigrateRequires extends WritingCommand {
  static override summary = 'Remove the require lines that only load a class which the autoloader finds.';
  static override description = 'Every other line that loads a class stays, and is listed with the reason.';
  static override examples = [
    '<%= config.bin %> migrate requires --dry-run',
    '<%= config.bin %> migrate requires library --autoloaded tests --autoloaded "bin/*.php"',
  ];
  static override args = {
    dir: Args.string({ description: 'The project, or the part of it to edit.', default: '.', ignoreStdin: true }),
  };
  static override flags = {
    autoloaded: repeatableFlag('These scripts always run with the autoloader, though they do not load it.', 'GLOB'),
    'ignore-checks': repeatableFlag(
      'Where these files ask whether some class is loaded, the answer depends on no require line.',
      'GLOB',
    ),
    exclude: repeatableFlag('Never edit these files, and do not count them as ways to run the others.', 'GLOB'),
    read: readFlag,
  };

  async run(): Promise<RequiresResult> {
    const { args, flags } = await this.parse(MigrateRequires);
    const { rememberChoices } = await import('../../migrate/choices.js');
    const { planRequires } = await import('../../migrate/php/finish/requires.js');
    const { printable } = await import('../../report/terminal.js');
    const { formatRequires } = await import('../../report/lifecycle.js');
    const { autoloaded, exclude } = flags;
    const onProgress = await this.progressListener();
    const { options, notes: unseen } = await chooseProject(args.dir, { ...flags, language: 'php' }, onProgress);
    const plan = await planRequires({ ...options, autoloaded, ignoreChecks: flags['ignore-checks'] });
    const notes = rememberChoices(plan.tree, 'php', options.folder, { exclude, read: flags.read });
    if (unseen.length > 0) notes.push('Not looked at: the scripts. This command is for PHP alone.');
    const { removed, plainScripts, checkingFiles } = plan;
    return {
      ...(await this.carryOut(plan, flags, [...formatRequires(plan), ...notes.map(printable)])),
      removed,
      plainScripts,
      checkingFiles,
    };
  }
}
