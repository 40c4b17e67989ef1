import { text } from 'node:stream/consumers';
import { Args, Flags } from '@oclif/core';
import type { Explanation } from '../../autoload/explain/explain.js';
import { BaseCommand } from '../../cli/base-command.js';

export default class AutoloadExplain extends BaseCommand {
  static override summary = 'Show how a class is looked up, and why it is not found.';
  static override description =
    "Follows Composer's autoloader and the modules' getAutoloaderConfig() step by step, without running PHP. Exits with 1 if the class does not load.";
  static override examples = [
    "<%= config.bin %> autoload explain 'Album\\Model\\AlbumTable'",
    '<%= config.bin %> autoload explain Album/Model/AlbumTable --no-dev',
    `<%= config.bin %> autoload explain 'Uncaught Error: Class "App\\PDO" not found in /var/www/src/Db.php:12'`,
    'tail -n 20 error.log | <%= config.bin %> autoload explain -',
  ];
  // A message that is pasted without quotes arrives as many words.
  static override strict = false;
  static override args = {
    class: Args.string({
      description: 'A class name, or an error message that has one. - reads it from standard input.',
      required: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    dir: Flags.string({ description: 'A folder of the project.', default: '.', helpValue: 'DIR' }),
    'no-dev': Flags.boolean({ description: 'Look up as after `composer install --no-dev`.', default: false }),
  };

  async run(): Promise<Explanation> {
    const { args, argv, flags } = await this.parse(AutoloadExplain);
    const [{ explain }, { atPlaceOfError }, { formatExplanation }] = await Promise.all([
      import('../../autoload/explain/explain.js'),
      import('../../doctor/doctor.js'),
      import('../../report/explanation.js'),
    ]);
    const input = args.class === '-' ? await text(process.stdin) : argv.join(' ');
    const explanation = await explain({ input, folder: flags.dir, withDev: !flags['no-dev'], atPlaceOfError });
    this.print(formatExplanation(explanation));
    if (explanation.status === 'not-found') process.exitCode = 1;
    return explanation;
  }
}
