import { Args, Flags } from '@oclif/core';
import { MapCommand, type MapResult } from '../../cli/map-command.js';

export default class AutoloadClassmap extends MapCommand {
  static override summary = "Write the class map that Zend's and Laminas's ClassMapAutoloader read.";
  static override description =
    'Finds every class, interface, trait, enum and alias in a folder, whatever its file is called, and writes autoload_classmap.php. It takes the flags of classmap_generator.php and runs no PHP.';
  static override examples = [
    '<%= config.bin %> autoload classmap library',
    '<%= config.bin %> autoload classmap library --register --exclude tests',
    '<%= config.bin %> autoload classmap -l models -o library/autoload_classmap.php -a',
    '<%= config.bin %> autoload classmap library --check',
  ];
  static override args = {
    dir: Args.string({ description: 'The folder to scan. Default: the current one.', ignoreStdin: true }),
  };
  static override flags = {
    register: Flags.boolean({
      description: 'Also write autoload_register.php, a loader that needs no framework.',
      exclusive: ['check'],
    }),
  };

  async run(): Promise<MapResult> {
    const { args, flags } = await this.parse(AutoloadClassmap);
    return this.generate({ kind: 'class', folder: args.dir, register: flags.register }, flags);
  }
}
