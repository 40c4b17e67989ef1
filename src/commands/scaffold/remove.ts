import { Args, Flags } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldRemove extends ScaffoldCommand {
  static override summary = 'Take out a module and its registrations.';
  static override description =
    'Refuses while other code or tables refer to the module, asks before it deletes your own work, and drops no table. Name several modules if they refer to each other.';
  static override examples = [
    '<%= config.bin %> scaffold remove Album',
    '<%= config.bin %> scaffold remove Store Staff',
    '<%= config.bin %> scaffold remove auth',
  ];
  static override strict = false;
  static override args = { module: Args.string({ description: 'One or more modules.', ignoreStdin: true }) };
  static override flags = {
    force: Flags.boolean({
      description: 'Delete edited files and files that were not generated, without asking.',
      default: false,
      helpGroup: 'WRITING',
    }),
  };

  async run(): Promise<ScaffoldResult> {
    const { argv, flags } = await this.parse(ScaffoldRemove);
    const { removeModules } = await import('../../scaffold/generators/remove.js');
    const isPreview = flags['dry-run'] || flags.patch !== undefined;
    const names = argv.flatMap((names) => String(names).split(',')).filter(Boolean);
    return this.generate(removeModules, { names, force: flags.force, isPreview }, flags);
  }
}
