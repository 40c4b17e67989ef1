import { Args, Flags } from '@oclif/core';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import { UsageError } from '../../errors.js';
import type { Status } from '../../migrate/php/finish/status.js';

export default class MigrateStatus extends WritingCommand {
  static override summary = 'Show how far a PHP migration has come, and what to do next.';
  static override description = 'Writes nothing, unless --accept is given.';
  static override examples = [
    '<%= config.bin %> migrate status',
    '<%= config.bin %> migrate status --all',
    '<%= config.bin %> migrate status --check',
    '<%= config.bin %> migrate status --accept',
  ];
  static override args = {
    dir: Args.string({ description: 'The project, or the part of it to show.', default: '.', ignoreStdin: true }),
  };
  static override flags = {
    all: Flags.boolean({ description: 'List every class that has not moved, and every place.', exclusive: ['check'] }),
    check: Flags.boolean({
      description: 'Exit with 1 if a legacy class or a use of an old name is new since the migration.',
    }),
    accept: Flags.boolean({
      description: 'Save the present state as the one that --check compares with.',
      exclusive: ['check'],
    }),
    exclude: repeatableFlag('Leave these files out.', 'GLOB'),
    read: readFlag,
  };

  async run(): Promise<Status | WriteResult> {
    const { args, flags } = await this.parse(MigrateStatus);
    if (flags.patch !== undefined && !flags.accept)
      throw new UsageError('Without --accept there is nothing to save as a patch.', 'Leave out --patch.');
    const { resolveFolder } = await import('../../project/root.js');
    const { planBaseline, readStatus } = await import('../../migrate/php/finish/status.js');
    const { formatStatus } = await import('../../report/status.js');
    const { printable } = await import('../../report/terminal.js');
    const options = {
      folder: resolveFolder(args.dir),
      exclude: flags.exclude,
      read: flags.read?.map(resolveFolder),
      onProgress: await this.progressListener(),
    };
    if (flags.accept) return this.carryOut(await planBaseline(options), flags);
    const status = await readStatus({ ...options, skipsSearch: flags.check && !flags.strict && !this.jsonEnabled() });
    this.print([...formatStatus(status, flags), ...status.notes.map(printable)]);
    if ((flags.check && status.additions.length > 0) || (flags.strict && status.findings.length > 0))
      process.exitCode = 1;
    return status;
  }
}
