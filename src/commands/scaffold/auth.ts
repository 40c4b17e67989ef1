import { ScaffoldCommand, type ScaffoldResult } from '../../cli/scaffold-command.js';

export default class ScaffoldAuth extends ScaffoldCommand {
  static override summary = 'Put a login before all pages and JSON routes.';
  static override description =
    'Adds a module Auth with hashed passwords, sessions, a limit on attempts, and a command that creates a user.';
  static override examples = ['<%= config.bin %> scaffold auth'];

  async run(): Promise<ScaffoldResult> {
    const { flags } = await this.parse(ScaffoldAuth);
    const { generateAuth } = await import('../../scaffold/generators/auth.js');
    return this.generate(generateAuth, {}, flags);
  }
}
