import { Args } from '@oclif/core';
import { fieldFlags, patternFlag, ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldModel extends ScaffoldCommand {
  static override summary = 'Add an entity and its persistence to a module.';
  static override description = 'Writes the entity, the classes that store it and its schema, and registers them.';
  static override examples = [
    '<%= config.bin %> scaffold model Album/Track --fields "title,seconds:int,album:ref(Album)"',
    '<%= config.bin %> scaffold model Album/Track --from-sql schema.sql',
  ];
  static override args = {
    name: Args.string({ description: 'Module/Name. Inside a module, the name alone.', ignoreStdin: true }),
  };
  static override flags = { ...fieldFlags, pattern: patternFlag };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldModel);
    const { generateModel } = await import('../../scaffold/generators/parts.js');
    return this.generate(generateModel, { ...args, ...flags }, flags);
  }
}
