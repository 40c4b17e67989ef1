import { Args, Flags } from '@oclif/core';
import { apiFlag, fieldFlags, patternFlag, ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldModule extends ScaffoldCommand {
  static override summary = 'Add a module that lists, adds, edits and deletes rows.';
  static override description =
    'Writes and registers the entity, persistence, form, controller, routes, views, schema and tests. Outside an application it offers to create one.';
  // The line that oclif derives repeats each flag for every other that it excludes.
  static override usage = 'scaffold module [NAME] [--fields LIST | --from-sql FILE | --bare | --wrap DIR] [OPTIONS]';
  static override examples = [
    '<%= config.bin %> scaffold module Album --fields "artist:string(100),title:string(100)"',
    '<%= config.bin %> scaffold module Post --pattern repository --fields "title,body:text,author:ref(Author)?"',
    '<%= config.bin %> scaffold module Invoice --from-sql schema.sql',
    '<%= config.bin %> scaffold module About --bare',
  ];
  static override args = { name: Args.string({ description: 'Such as Album or blog-post.', ignoreStdin: true }) };
  static override flags = {
    ...fieldFlags,
    pattern: patternFlag,
    api: apiFlag,
    bare: Flags.boolean({
      description: 'Only a controller and one view.',
      exclusive: ['fields', 'from-sql', 'table', 'pattern'],
    }),
    wrap: Flags.string({
      description: 'Wrap a library without namespaces as a module with a class map (Laminas).',
      helpValue: 'DIR',
      exclusive: ['fields', 'from-sql', 'table', 'pattern', 'bare', 'api'],
    }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldModule);
    const { generateModule } = await import('../../scaffold/generators/module.js');
    return this.generate(generateModule, { ...args, ...flags }, flags);
  }
}
