import { Args, Flags } from '@oclif/core';
import { MapCommand, type MapResult } from '../../cli/map-command.js';

export default class AutoloadTemplatemap extends MapCommand {
  static override summary = "Write the template map of a module's view scripts.";
  static override description =
    "Writes template_map.php, for the template_map key of the module's view_manager config. It takes the flags of templatemap_generator.php and runs no PHP.";
  static override examples = [
    '<%= config.bin %> autoload templatemap Album',
    '<%= config.bin %> autoload templatemap module/Album -e phtml,twig -o module/Album/config/template_map.php',
    '<%= config.bin %> autoload templatemap Album --check',
  ];
  static override args = {
    dir: Args.string({ description: "The module's folder or name. Default: the current folder.", ignoreStdin: true }),
  };
  static override flags = {
    view: Flags.string({ char: 'v', description: 'The view scripts. Default: view in DIR.', helpValue: 'DIR' }),
    extensions: Flags.string({
      char: 'e',
      description: 'Extensions, separated by commas, or * for all. Default: phtml.',
      helpValue: 'LIST',
    }),
  };

  async run(): Promise<MapResult> {
    const { args, flags } = await this.parse(AutoloadTemplatemap);
    return this.generate({ kind: 'template', folder: args.dir, view: flags.view, extensions: flags.extensions }, flags);
  }
}
