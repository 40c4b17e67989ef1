import { Args } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldService extends ScaffoldCommand {
  static override summary = 'Add a service to a module.';
  static override description = 'Writes the class and its factory, and registers it.';
  static override examples = ['<%= config.bin %> scaffold service Album/Pricing'];
  static override args = {
    name: Args.string({ description: 'Module/Name. Inside a module, the name alone.', ignoreStdin: true }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldService);
    const { generateService } = await import('../../scaffold/generators/parts.js');
    return this.generate(generateService, args, flags);
  }
}
