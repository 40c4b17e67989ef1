import { Args, Flags } from '@oclif/core';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { CallersPlan } from '../../migrate/php/finish/callers.js';

export type CallersResult = WriteResult & Pick<CallersPlan, 'classes'>;

export default class MigrateCallers extends WritingCommand {
  static override summary = "Update a PHP project to a migrated library's new names.";
  static override description = "References change as in a migration. The project's own classes keep their names.";
  static override examples = [
    '<%= config.bin %> migrate callers . --map vendor/acme/library/legacy-names/map.php',
    '<%= config.bin %> migrate callers ../shop --map names.json --dry-run',
  ];
  static override args = {
    dir: Args.string({
      description: 'The project that uses the library, or the part of it to update.',
      default: '.',
      ignoreStdin: true,
    }),
  };
  static override flags = {
    map: Flags.string({
      description: "The library's legacy-names/map.php, or its name map from --write-map.",
      helpValue: 'FILE',
      required: true,
    }),
    exclude: repeatableFlag('Never edit these files.', 'GLOB'),
    read: readFlag,
    php: Flags.string({
      description: 'The lowest PHP version to write for. Default: the one in composer.json, or 7.4.',
      helpValue: 'VERSION',
    }),
  };

  async run(): Promise<CallersResult> {
    const { args, flags } = await this.parse(MigrateCallers);
    const { rememberChoices } = await import('../../migrate/choices.js');
    const { resolveFolder } = await import('../../project/root.js');
    const { planCallers } = await import('../../migrate/php/finish/callers.js');
    const { printable } = await import('../../report/terminal.js');
    const { formatCallers } = await import('../../report/lifecycle.js');
    const { map, exclude, php } = flags;
    const folder = resolveFolder(args.dir);
    const plan = await planCallers({
      folder,
      map,
      exclude,
      php,
      read: flags.read?.map(resolveFolder),
      onProgress: await this.progressListener(),
    });
    const notes = rememberChoices(plan.tree, 'php', folder, { exclude, read: flags.read });
    return {
      ...(await this.carryOut(plan, flags, [...formatCallers(plan), ...notes.map(printable)])),
      classes: plan.classes,
    };
  }
}
