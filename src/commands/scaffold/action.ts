import { Args } from '@oclif/core';
import { apiFlag, ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldAction extends ScaffoldCommand {
  static override summary = 'Add an action to a controller.';
  static override description = 'Adds the method and its view, and a route if none leads to it.';
  static override examples = ['<%= config.bin %> scaffold action Album/Track play'];
  static override args = {
    controller: Args.string({
      description: 'Module/Controller. Inside a module, the controller alone.',
      ignoreStdin: true,
    }),
    name: Args.string({ description: 'The action.', ignoreStdin: true }),
  };
  static override flags = { api: apiFlag };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldAction);
    const { generateAction } = await import('../../scaffold/generators/parts.js');
    return this.generate(generateAction, { ...args, ...flags }, flags);
  }
}
