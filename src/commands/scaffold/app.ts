import { Args } from '@oclif/core';
import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldApp extends ScaffoldCommand {
  static override summary = 'Create an application that is ready for modules.';
  static override description = 'It has a layout, navigation, error pages, tests, and migrations on SQLite.';
  static override examples = [
    '<%= config.bin %> scaffold app shop --target laminas',
    '<%= config.bin %> scaffold app shop --target typescript',
  ];
  static override args = { dir: Args.string({ description: 'Its folder, new or existing.', ignoreStdin: true }) };

  async run(): Promise<ScaffoldResult> {
    const { args, flags } = await this.parse(ScaffoldApp);
    const { generateApp } = await import('../../scaffold/generators/app.js');
    return this.generate(generateApp, args, flags);
  }
}
