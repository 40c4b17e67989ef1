import { Args, Flags } from '@oclif/core';
import { apiFlag, ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldController extends ScaffoldCommand {
  static override summary = 'Add a controller to a module.';
  static override description = 'Writes it with a view for each action, and registers it with a route.';
  static override examples = ['<%= config.bin %> scaffold controller Album/Track --actions list,show'];
  static override args = {
    name: Args.string({ description: 'Module/Name. Inside a module, the name alone.', ignoreStdin: true }),
  };
  static override flags = {
    actions: Flags.string({ description: 'Its actions, separated by commas. Default: index.', helpValue: 'LIST' }),
    api: apiFlag,
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldController);
    const { generateController } = await import('../../scaffold/generators/parts.js');
    return this.generate(generateController, { ...args, ...flags }, flags);
  }
}
