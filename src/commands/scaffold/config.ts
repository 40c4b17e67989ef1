import { Args, Flags } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';
import { DRIVERS } from '../../scaffold/target.js';

export default class ScaffoldConfig extends ScaffoldCommand {
  static override summary = 'Configure the database, caching, or settings of your own.';
  static override description =
    'Credentials go only into a local file that git ignores, with a .dist copy beside it that holds none.';
  static override examples = [
    '<%= config.bin %> scaffold config db --driver pgsql --database shop --user shop',
    '<%= config.bin %> scaffold config cache',
    '<%= config.bin %> scaffold config mail',
  ];
  static override args = {
    name: Args.string({ description: 'db, cache, or a name for a global and local pair of files.', ignoreStdin: true }),
  };
  static override flags = {
    driver: Flags.option({ description: 'The kind of database.', options: DRIVERS, helpGroup: 'DATABASE' })(),
    host: Flags.string({ description: 'Default: 127.0.0.1.', helpValue: 'HOST', helpGroup: 'DATABASE' }),
    port: Flags.string({
      description: 'Default: the usual one of the driver.',
      helpValue: 'PORT',
      helpGroup: 'DATABASE',
    }),
    database: Flags.string({
      description: 'Its name, or the file for SQLite. Default: named after the project.',
      helpValue: 'NAME',
      helpGroup: 'DATABASE',
    }),
    user: Flags.string({ description: 'Default: named after the project.', helpValue: 'NAME', helpGroup: 'DATABASE' }),
    password: Flags.string({
      description: 'Default: the variable MODWRIGHT_DB_PASSWORD, which stays out of the shell history.',
      helpValue: 'TEXT',
      helpGroup: 'DATABASE',
    }),
  };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldConfig);
    const { generateConfig } = await import('../../scaffold/generators/config.js');
    return this.generate(generateConfig, { ...args, ...flags }, flags);
  }
}
