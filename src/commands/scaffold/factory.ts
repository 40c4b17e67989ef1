import { Args, Flags } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldFactory extends ScaffoldCommand {
  static override summary = 'Write and register the factory of a class.';
  static override description =
    'Reads the constructor without running it. A parameter that cannot be inferred is asked for, or named in the error.';
  static override examples = [
    '<%= config.bin %> scaffold factory Album/Service/PricingService',
    '<%= config.bin %> scaffold factory module/Album/src/Service/Mailer.php --inject sender=config:mail.sender',
  ];
  static override args = { class: Args.string({ description: 'Its name or its file.', ignoreStdin: true }) };
  static override flags = {
    inject: Flags.string({
      description: 'What to pass for a parameter: a service, or config:KEY.PATH for a setting. Repeatable.',
      helpValue: 'PARAMETER=SERVICE',
      multiple: true,
      multipleNonGreedy: true,
    }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldFactory);
    const { generateFactory } = await import('../../scaffold/generators/factory.js');
    return this.generate(generateFactory, { ...args, ...flags }, flags);
  }
}
