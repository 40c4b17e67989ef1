import { Flags } from '@oclif/core';
import { apiFlag, patternFlag, ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldModules extends ScaffoldCommand {
  static override summary = 'Add a module for each table of a database dump.';
  static override description =
    'Reads the output of mysqldump, phpMyAdmin, pg_dump or sqlite3. A table that only pairs rows becomes a many-to-many field, and one that has a module already is passed over.';
  static override examples = [
    '<%= config.bin %> scaffold modules --from-sql dump.sql',
    '<%= config.bin %> scaffold modules --from-sql dump.sql --tables customers,orders',
  ];
  static override flags = {
    'from-sql': Flags.string({ description: 'The dump.', helpValue: 'FILE', required: true }),
    tables: Flags.string({ description: 'Only these tables, separated by commas.', helpValue: 'LIST' }),
    except: Flags.string({ description: 'All but these tables.', helpValue: 'LIST' }),
    pattern: patternFlag,
    api: apiFlag,
  };

  async run(): Promise<ScaffoldResult> {
    const { flags } = await this.parse(ScaffoldModules);
    const { generateModules } = await import('../../scaffold/generators/modules.js');
    return this.generate(generateModules, flags, flags);
  }
}
