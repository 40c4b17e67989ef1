import { Args, Flags } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldField extends ScaffoldCommand {
  static override summary = 'Add fields to a module, with a migration.';
  static override description =
    'Edits the code around your own changes. Where it finds no certain place, it prints the lines to add.';
  static override examples = [
    '<%= config.bin %> scaffold field Album "year:int?"',
    '<%= config.bin %> scaffold field Album/Track "isrc:string(12)?:unique,genres:many(Genre)"',
  ];
  static override args = {
    name: Args.string({ description: 'The module, or Module/Model.', ignoreStdin: true }),
    list: Args.string({ description: 'The fields, as name:type separated by commas.', ignoreStdin: true }),
  };
  static override flags = {
    fields: Flags.string({ description: 'The fields, in place of the argument.', helpValue: 'LIST' }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldField);
    const { generateField } = await import('../../scaffold/generators/field.js');
    const lists = [args.list, flags.fields].filter((list) => list !== undefined);
    return this.generate(
      generateField,
      { name: args.name, fields: lists.length > 0 ? lists.join(',') : undefined },
      flags,
    );
  }
}
