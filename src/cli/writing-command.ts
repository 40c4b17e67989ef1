import path from 'node:path';
import { Flags } from '@oclif/core';
import { assertNoUnfinishedRun, JournalRun } from '../changes/journal.js';
import { isWithin, shellPathOf } from '../changes/paths.js';
import type { Finding, Plan, ProgressListener } from '../changes/plan.js';
import { type ChangeKind, type FileChange, kindOf } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';
import { BaseCommand } from './base-command.js';
import { catchingInterrupts } from './interrupts.js';

/** The parsed form of `WritingCommand.baseFlags`. */
export interface WriteFlags {
  'dry-run': boolean;
  patch: string | undefined;
  yes: boolean;
  strict: boolean;
  /** Whether to write, if the command has shown its changes and asked by itself. */
  answer?: boolean;
}

/** The part of `--json` that every writing command shares. */
export interface WriteResult {
  root: string;
  applied: boolean;
  changes: { file: string; kind: ChangeKind }[];
  findings: Finding[];
}

export interface PendingChanges {
  root: string;
  changes: FileChange[];
  findings: Finding[];
}

export function pendingChangesOf({ tree, findings }: Plan): PendingChanges {
  return { root: tree.root, changes: tree.changes(), findings };
}

/** A command that changes the project. It plans; this class shows, asks and applies. */
export abstract class WritingCommand extends BaseCommand {
  static override baseFlags = {
    'dry-run': Flags.boolean({ description: 'Show the diff and write nothing.', default: false, helpGroup: 'WRITING' }),
    patch: Flags.string({
      description: 'Save the changes as a patch for `git apply`, and leave the project as it is.',
      helpValue: 'FILE',
      helpGroup: 'WRITING',
    }),
    yes: Flags.boolean({ char: 'y', description: 'Do not ask before writing.', default: false, helpGroup: 'WRITING' }),
    strict: Flags.boolean({ description: 'Exit with 1 if there are findings.', default: false, helpGroup: 'WRITING' }),
  };

  /** Shows a plan and, unless this is a preview or the user declines, applies it through the journal. */
  protected async carryOut(plan: Plan, flags: WriteFlags, summary: string[] = []): Promise<WriteResult> {
    const pending = pendingChangesOf(plan);
    const { root, changes } = pending;
    assertNoUnfinishedRun(JournalRun.latest(root));
    const applied = (await this.review(pending, flags, summary)) && changes.length > 0;
    if (applied) {
      const { applyChanges } = await import('../changes/apply.js');
      await this.writeWhole(
        (onProgress) => applyChanges({ root, changes, command: this.commandLine, onProgress }),
        this.doneMessage(root),
      );
    }
    return this.resultOf(pending, applied, flags);
  }

  /** Shows the changes with a summary of what they mean, or saves their patch. Returns whether to write them. */
  protected async review(pending: PendingChanges, flags: WriteFlags, summary: readonly string[]): Promise<boolean> {
    const { root, changes } = pending;
    if (flags.answer === undefined) await this.show(pending, flags, summary);
    if (flags.patch !== undefined) await this.savePatch(flags.patch, root, changes);
    else if (flags['dry-run']) this.print(['Dry run: nothing was written.']);
    else if (changes.length === 0 || (await this.confirm(root, flags))) return true;
    else this.print(['Nothing was written.']);
    return false;
  }

  protected async show(
    { changes, findings }: PendingChanges,
    flags: WriteFlags,
    summary: readonly string[],
  ): Promise<void> {
    const { formatChanges, formatFindings } = await import('../report/terminal.js');
    if (flags['dry-run'] && !this.jsonEnabled()) {
      const { formatDiff } = await import('../report/diff.js');
      for (const change of changes) this.print([formatDiff(change), '']);
    }
    this.print([...formatFindings(findings), ...summary, ...formatChanges(changes)]);
  }

  /** Ctrl-C takes effect once `write` is through, which is sooner than any way back. */
  protected async writeWhole(write: (onProgress?: ProgressListener) => void, doneMessage: string): Promise<void> {
    const onProgress = await this.progressListener();
    const { wasInterrupted } = await catchingInterrupts(() => write(onProgress));
    if (wasInterrupted) {
      throw new ModwrightError('interrupted', 'Interrupted, but every file was written first.', doneMessage);
    }
    this.print([doneMessage]);
  }

  /** Also sets the exit code for `--strict`. */
  protected resultOf({ root, changes, findings }: PendingChanges, applied: boolean, flags: WriteFlags): WriteResult {
    if (flags.strict && findings.length > 0) process.exitCode = 1;
    return { root, applied, changes: changes.map((change) => ({ file: change.file, kind: kindOf(change) })), findings };
  }

  protected doneMessage(root: string): string {
    const folder = path.relative(process.cwd(), root);
    const argument = isWithin(root, process.cwd()) ? '' : ` ${shellPathOf(folder)}`;
    return `Done. \`modwright undo${argument}\` takes it back.`;
  }

  protected override async noticeUnfinishedRun(run: JournalRun): Promise<void> {
    assertNoUnfinishedRun(run);
  }

  private async savePatch(file: string, root: string, changes: readonly FileChange[]): Promise<void> {
    const { patchFolderOf, patchOf } = await import('../changes/patch.js');
    const { saveOutputFile } = await import('./output-file.js');
    saveOutputFile(file, patchOf(root, changes), (existing) => existing.startsWith('diff --git '));
    const advice = changes.length > 0 ? `\`git apply\` takes it in ${patchFolderOf(root)}.` : 'It is empty.';
    this.print([`Saved the patch as ${file}. The project is unchanged. ${advice}`]);
  }

  private async confirm(root: string, flags: WriteFlags): Promise<boolean> {
    if (flags.answer !== undefined) return flags.answer;
    if (flags.yes || !this.isInteractive) return true;
    const { confirm } = await import('@inquirer/prompts');
    return confirm({ message: `Write these changes to ${root}?` });
  }
}
