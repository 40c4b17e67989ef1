import { Args } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldMigration extends ScaffoldCommand {
  static override summary = 'Add an empty migration to a module.';
  static override description = 'It is numbered to run after all that exist.';
  static override examples = ['<%= config.bin %> scaffold migration Album index-titles'];
  static override args = {
    module: Args.string({ description: 'The module, or Module/name.', ignoreStdin: true }),
    name: Args.string({ description: 'What the migration does, such as index-titles.', ignoreStdin: true }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldMigration);
    const { generateMigration } = await import('../../scaffold/generators/migration.js');
    return this.generate(generateMigration, args, flags);
  }
}
