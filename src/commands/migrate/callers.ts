import { Args, Flags } from '@oclif/core';
import { chooseProject, languageFlag } from '../../cli/finish-flags.js';
import { readFlag } from '../../cli/read-flag.js';
import { repeatableFlag } from '../../cli/repeatable-flag.js';
import { type WriteResult, WritingCommand } from '../../cli/writing-command.js';
import type { CallersPlan } from '../../migrate/finish/types.js';
import type { Language } from '../../migrate/types.js';

export type CallersResult = WriteResult & Pick<CallersPlan, 'classes'> & { language: Language; notes: string[] };

export default class MigrateCallers extends WritingCommand {
  static override summary = "Update a project to a migrated library's new names.";
  static override description = "References change as in a migration. The project's own classes keep their names.";
  static override examples = [
    '<%= config.bin %> migrate callers . --map vendor/acme/library/legacy-names/map.php',
    '<%= config.bin %> migrate callers ../shop --map names.json --dry-run',
    '<%= config.bin %> migrate callers . --map node_modules/shop',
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
      description:
        "The library's name map from --write-map; or its legacy-names/map.php in PHP, its folder in scripts.",
      helpValue: 'FILE',
      required: true,
    }),
    exclude: repeatableFlag('Never edit these files.', 'GLOB'),
    read: readFlag,
    language: languageFlag,
    php: Flags.string({
      description: 'The lowest PHP version to write for. Default: the one in composer.json, or 7.4.',
      helpValue: 'VERSION',
    }),
  };

  async run(): Promise<CallersResult> {
    const { args, flags } = await this.parse(MigrateCallers);
    const { rememberChoices } = await import('../../migrate/choices.js');
    const { printable } = await import('../../report/terminal.js');
    const { formatCallers } = await import('../../report/lifecycle.js');
    const { map, exclude, php } = flags;
    const { language, options, notes } = await chooseProject(
      args.dir,
      { ...flags, language: flags.language ?? (map.endsWith('.php') ? 'php' : undefined) },
      await this.progressListener(),
      { php },
    );
    const { planCallers } = await (language === 'js'
      ? import('../../migrate/script/finish/callers.js')
      : import('../../migrate/php/finish/callers.js'));
    const plan = await planCallers({ ...options, map, php });
    const remembered = rememberChoices(plan.tree, language, options.folder, { exclude, read: flags.read });
    const summary = [...formatCallers(plan), ...remembered.map(printable), ...notes];
    return { ...(await this.carryOut(plan, flags, summary)), language, classes: plan.classes, notes };
  }
}
