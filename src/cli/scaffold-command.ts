import path from 'node:path';
import { Flags } from '@oclif/core';
import { shellPathOf } from '../changes/paths.js';
import { leaveParserUnoptimised } from '../optimiser.js';
import { FIELD_TYPES } from '../scaffold/fields/type-names.js';
import type { FollowUpResult } from '../scaffold/follow-ups.js';
import type { Generator } from '../scaffold/session.js';
import { PATTERNS } from '../scaffold/target.js';
import type { Workspace } from '../scaffold/workspace.js';
import { type WriteFlags, type WriteResult, WritingCommand } from './writing-command.js';

export interface ScaffoldFlags extends WriteFlags {
  target: string | undefined;
  force: boolean;
  'no-install': boolean;
}

export interface ScaffoldResult extends WriteResult {
  target: string;
  /** The package manager's commands that the change calls for. */
  commands: FollowUpResult[];
  /** Commands that are left for the user to run in the root. */
  nextSteps: string[];
  notes: string[];
}

export const fieldFlags = {
  fields: Flags.string({
    summary: 'The fields, as name:type separated by commas. Default: one name field.',
    description: `Types: ${FIELD_TYPES}. A ? makes a field optional, and :unique or :default(value) may follow its type.`,
    helpValue: 'LIST',
    exclusive: ['from-sql'],
  }),
  'from-sql': Flags.string({ description: 'Read the fields from a CREATE TABLE statement.', helpValue: 'FILE' }),
  table: Flags.string({ description: 'The name of the table; with --from-sql, which one to read.', helpValue: 'NAME' }),
};

export const patternFlag = Flags.option({
  description: 'How the code reaches the database. Default: table for Laminas.',
  options: PATTERNS,
})();

export const apiFlag = Flags.boolean({ description: 'JSON routes in place of pages.' });

/** A command that runs one generator. */
export abstract class ScaffoldCommand extends WritingCommand {
  static override baseFlags = {
    ...WritingCommand.baseFlags,
    target: Flags.string({
      description: 'laminas or typescript. Default: that of the project you are in.',
      helpValue: 'NAME',
    }),
    force: Flags.boolean({ description: 'Overwrite files that differ.', default: false, helpGroup: 'WRITING' }),
    'no-install': Flags.boolean({
      description: "Print the package manager's commands instead of running them.",
      default: false,
      helpGroup: 'WRITING',
    }),
  };

  protected async generate<Options>(
    generator: Generator<Options>,
    options: Options,
    flags: ScaffoldFlags,
  ): Promise<ScaffoldResult> {
    leaveParserUnoptimised();
    const [{ Questions }, { settleConflicts }, { terminalPrompter }] = await Promise.all([
      import('../scaffold/questions.js'),
      import('../scaffold/conflicts.js'),
      import('./prompter.js'),
    ]);
    const prompter = this.isInteractive ? terminalPrompter((lines) => this.print(lines)) : undefined;
    const questions = new Questions(prompter, flags.yes);
    const { target, workspace } = await generator(options, { cwd: process.cwd(), target: flags.target, questions });
    const isPreview = flags['dry-run'] || flags.patch !== undefined;
    await settleConflicts(workspace, flags.force ? 'overwrite' : isPreview ? 'preview' : 'ask');
    if (workspace.tree.changes().length > 0) {
      await target.finish?.(workspace);
      const { recordFiles } = await import('../scaffold/records.js');
      if (workspace.kind === 'application') recordFiles(workspace, await target.modules(workspace));
    }

    const { staleCaches } = workspace;
    if (!isPreview) for (const file of staleCaches) workspace.tree.delete(file);
    const summary =
      isPreview && staleCaches.length > 0 ? ['The config cache goes stale with this change, and is not shown.'] : [];

    const result = await this.carryOut(workspace, flags, summary);
    const commands = await this.followUp(workspace, result.applied && !flags['no-install']);
    const pending = commands.filter(({ status }) => status !== 'done').map(({ command }) => command);
    const nextSteps = [...new Set([...pending, ...workspace.nextSteps])];
    if (result.applied) await this.printNextSteps(workspace, nextSteps);
    return { ...result, target: target.name, commands, nextSteps, notes: workspace.notes };
  }

  private async followUp({ tree, followUps }: Workspace, mayRun: boolean): Promise<FollowUpResult[]> {
    const { commandLineOf, runFollowUp } = await import('../scaffold/follow-ups.js');
    const { printable } = await import('../report/terminal.js');
    const results: FollowUpResult[] = [];
    for (const followUp of followUps) {
      const command = commandLineOf(followUp);
      if (mayRun) this.print([`Running ${printable(command)}`]);
      const result: FollowUpResult = mayRun ? await runFollowUp(tree.root, followUp) : { command, status: 'not-run' };
      if (result.status === 'failed')
        this.print([printable(result.output ?? ''), 'That failed. The files are written.']);
      else if (mayRun && result.status === 'not-run') this.print([`${followUp.program} could not be started.`]);
      results.push(result);
    }
    return results;
  }

  private async printNextSteps({ tree, notes }: Workspace, steps: readonly string[]): Promise<void> {
    const { printable, style } = await import('../report/terminal.js');
    const folder = path.relative(process.cwd(), tree.root);
    const commands = folder === '' ? steps : [`cd ${shellPathOf(folder)}`, ...steps];
    if (steps.length > 0) this.print(['', style.bold('Next:'), ...commands.map((step) => `  ${printable(step)}`)]);
    if (notes.length > 0) this.print(['', ...notes.map(printable)]);
  }
}
