import { Args, Flags } from '@oclif/core';
import { type WriteResult, WritingCommand } from '../cli/writing-command.js';

export default class Undo extends WritingCommand {
  static override summary = 'Take back the last run that changed something.';
  static override description = 'Restores every byte and file mode. Repeat it to go further back.';
  static override examples = ['<%= config.bin %> undo', '<%= config.bin %> undo --dry-run'];
  static override args = {
    dir: Args.string({ description: 'A folder in the project.', default: '.', ignoreStdin: true }),
  };
  static override flags = {
    force: Flags.boolean({
      description: 'Also restore files that were edited since. Copies go to .modwright/set-aside.',
    }),
  };

  async run(): Promise<WriteResult & { notes: string[] }> {
    const { args, flags } = await this.parse(Undo);
    const { resolveFolder } = await import('../project/root.js');
    const { applyUndo, planUndo } = await import('../changes/undo.js');
    const { printable } = await import('../report/terminal.js');
    const { notesOnUndoing } = await import('../scaffold/undone-migrations.js');
    const plan = planUndo(resolveFolder(args.dir), { force: flags.force });
    const { command, time } = plan.record;
    const pending = { ...plan, changes: plan.changes.toSorted((a, b) => (a.file < b.file ? -1 : 1)) };
    const summary = `Undoing \`${command}\` of ${time}${plan.run.isUnfinished ? ', which was cut short' : ''}.`;
    const notes = notesOnUndoing(command, plan.changes);
    const applied = await this.review(pending, flags, [summary, ...notes].map(printable));
    if (applied) {
      const { wasAutoloaderBuiltSince } = await import('../project/composer-state.js');
      const warning = wasAutoloaderBuiltSince(plan.root, new Date(time))
        ? " Run `composer dump-autoload` now: Composer's autoloader was built after that run, and may need its files."
        : '';
      await this.writeWhole((onProgress) => applyUndo(plan, onProgress), `Undone.${warning}`);
    }
    return { ...this.resultOf(pending, applied, flags), notes };
  }

  /** This command is the cure. */
  protected override async noticeUnfinishedRun(): Promise<void> {}
}
