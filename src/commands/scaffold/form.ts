import { Args } from '@oclif/core';
import { fieldFlags, ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldForm extends ScaffoldCommand {
  static override summary = 'Add a form with its validation to a module.';
  static override description = 'Writes the form and its rules, and registers it.';
  static override examples = [
    '<%= config.bin %> scaffold form Album/Review --fields "author:email,stars:int,comment:text?"',
  ];
  static override args = {
    name: Args.string({ description: 'Module/Name. Inside a module, the name alone.', ignoreStdin: true }),
  };
  static override flags = { ...fieldFlags };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldForm);
    const { generateForm } = await import('../../scaffold/generators/parts.js');
    return this.generate(generateForm, { ...args, ...flags }, flags);
  }
}
