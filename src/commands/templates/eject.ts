import { Args, Flags } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class TemplatesEject extends ScaffoldCommand {
  static override summary = 'Copy the built-in templates into the project, to edit them.';
  static override description =
    'Names their folder in modwright.json. From then on, a template in that folder wins over the built-in one.';
  static override examples = [
    '<%= config.bin %> templates eject',
    '<%= config.bin %> templates eject crud/view --to dev/templates',
  ];
  static override args = {
    only: Args.string({ description: 'Copy only the templates whose name starts with this.', ignoreStdin: true }),
  };
  static override flags = {
    to: Flags.string({
      description: 'The folder, relative to the root. Default: modwright-templates.',
      helpValue: 'DIR',
    }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(TemplatesEject);
    const { ejectTemplates } = await import('../../scaffold/generators/eject.js');
    return this.generate(ejectTemplates, { ...args, ...flags }, flags);
  }
}
