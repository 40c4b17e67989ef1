import { Args } from '@oclif/core';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { ShimOutcome } from '../../migrate/php/finish/finalize.js';

export interface FinalizeResult extends WriteResult {
  classes: ShimOutcome[];
  /** Whether no shim, old path or helper call is left. */
  complete: boolean;
}

export default class MigrateFinalize extends WritingCommand {
  static override summary = 'Remove the shims that nothing in the project needs, and list what keeps the others.';
  static override description = 'Code outside the project that uses a removed name or path will break.';
  static override examples = [
    '<%= config.bin %> migrate finalize --dry-run',
    '<%= config.bin %> migrate finalize --keep "Acme_Api_*"',
    '<%= config.bin %> migrate finalize --ignore stored-name --ignore name-at-run-time:lib/Acme/Factory.php',
    '<%= config.bin %> migrate finalize --rename-strings lib --rename-strings tests',
  ];
  static override args = {
    dir: Args.string({
      description: 'The project, or the part of it whose shims should go.',
      default: '.',
      ignoreStdin: true,
    }),
  };
  static override flags = {
    keep: repeatableFlag('Keep these old names, for callers outside the project.', 'GLOB'),
    ignore: repeatableFlag('Let findings of this code keep nothing, in all files or in some.', 'CODE[:GLOB]'),
    'rename-strings': repeatableFlag(
      'In these files, give the new name to each string that is an old name, if nothing else keeps that name.',
      'GLOB',
    ),
    exclude: repeatableFlag('Never edit these files.', 'GLOB'),
    read: readFlag,
  };

  async run(): Promise<FinalizeResult> {
    const { args, flags } = await this.parse(MigrateFinalize);
    const { rememberChoices } = await import('../../migrate/choices.js');
    const { resolveFolder } = await import('../../project/root.js');
    const { planFinalize } = await import('../../migrate/php/finish/finalize.js');
    const { printable } = await import('../../report/terminal.js');
    const { formatFinalize } = await import('../../report/finalize.js');
    const { keep, ignore, exclude } = flags;
    const folder = resolveFolder(args.dir);
    const plan = await planFinalize({
      folder,
      keep,
      ignore,
      renameStrings: flags['rename-strings'],
      exclude,
      read: flags.read?.map(resolveFolder),
      onProgress: await this.progressListener(),
    });
    const notes = plan.isComplete ? [] : rememberChoices(plan.tree, 'php', folder, { exclude, read: flags.read });
    return {
      ...(await this.carryOut(plan, flags, [...formatFinalize(plan), ...notes.map(printable)])),
      classes: plan.classes,
      complete: plan.isComplete,
    };
  }
}
