import { Args, Flags } from '@oclif/core';
import type { ProgressListener } from '../changes/plan.js';
import { type WriteResult, WritingCommand } from '../cli/writing-command.js';

export default class Undo extends WritingCommand {
  static override summary = 'Take back the last run that changed something.';
  static override description = 'Restores every byte and file mode. Repeat it to go further back.';
  static override examples = ['<%= config.bin %> undo', '<%= config.bin %> undo --dry-run'];
  static override args = { dir: Args.string({ description: 'A folder in the project.', default: '.' }) };
  static override flags = {
    force: Flags.boolean({ description: 'Also restore files that were edited since, losing those edits.' }),
  };

  async run(): Promise<WriteResult> {
    const { args, flags } = await this.parse(Undo);
    const { resolveFolder } = await import('../project/root.js');
    const { applyUndo, planUndo } = await import('../changes/undo.js');
    const { printable } = await import('../report/terminal.js');
    const plan = planUndo(resolveFolder(args.dir), { force: flags.force });
    const summary = [printable(`Undoing \`${plan.record.command}\` of ${plan.record.time}.`)];
    const apply = (onProgress?: ProgressListener): boolean => {
      applyUndo(plan, onProgress);
      return true;
    };
    const result = await this.showAndApply({ ...plan, findings: [], summary, apply }, flags);
    if (result.applied) this.print(['Undone.']);
    return result;
  }
}
