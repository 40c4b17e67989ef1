import { Args, Flags } from '@oclif/core';
import { chooseProject, finisherFor, languageFlag } from '../../cli/finish-flags.js';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import { UsageError } from '../../errors.js';
import type { Status } from '../../migrate/finish/types.js';

export default class MigrateStatus extends WritingCommand {
  static override summary = 'Show how far a migration has come, and what to do next.';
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
    language: languageFlag,
  };

  async run(): Promise<Status | WriteResult> {
    const { args, flags } = await this.parse(MigrateStatus);
    if (flags.patch !== undefined && !flags.accept)
      throw new UsageError('Without --accept there is nothing to save as a patch.', 'Leave out --patch.');
    const { formatStatus } = await import('../../report/status.js');
    const { printable } = await import('../../report/terminal.js');
    const { language, options, notes } = await chooseProject(args.dir, flags, await this.progressListener());
    const { planBaseline, readStatus } = await finisherFor(language);
    if (flags.accept) return this.carryOut(await planBaseline(options), flags, notes);
    const status = await readStatus({ ...options, skipsSearch: flags.check && !flags.strict && !this.jsonEnabled() });
    status.notes.push(...notes);
    this.print([
      ...formatStatus(status, { ...flags, hasOtherLanguage: notes.length > 0 }),
      ...status.notes.map(printable),
    ]);
    if ((flags.check && status.additions.length > 0) || (flags.strict && status.findings.length > 0))
      process.exitCode = 1;
    return status;
  }
}
