import path from 'node:path';
import { Flags } from '@oclif/core';
import { assertNoUnfinishedRun } from '../changes/journal.js';
import type { Finding, Plan, ProgressListener } from '../changes/plan.js';
import { type ChangeKind, type FileChange, kindOf } from '../changes/tree.js';
import { BaseCommand } from './base-command.js';
import { saveOutputFile } from './output-file.js';

/** The parsed form of `WritingCommand.baseFlags`. */
export interface WriteFlags {
  'dry-run': boolean;
  patch: string | undefined;
  yes: boolean;
  strict: boolean;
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
  /** Lines that say what the changes mean. */
  summary: readonly string[];
  /** Writes the changes. Returns whether it did, for work that can be pointless. */
  apply: (onProgress?: ProgressListener) => boolean;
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
  protected async carryOut({ tree, findings }: Plan, flags: WriteFlags, summary: string[] = []): Promise<WriteResult> {
    assertNoUnfinishedRun(tree.root);
    const { applyTree } = await import('../changes/apply.js');
    const changes = tree.changes();
    const apply = (onProgress?: ProgressListener): boolean => {
      applyTree(tree, this.commandLine, onProgress);
      return changes.length > 0;
    };
    const result = await this.showAndApply({ root: tree.root, changes, findings, summary, apply }, flags);
    if (result.applied) this.print([`Done. \`modwright undo${this.folderArgument(tree.root)}\` takes it back.`]);
    return result;
  }

  protected async showAndApply(pending: PendingChanges, flags: WriteFlags): Promise<WriteResult> {
    const { root, changes, findings, summary } = pending;
    const { formatChanges, formatDiff, formatFindings } = await import('../report/terminal.js');
    if (flags['dry-run'] && !this.jsonEnabled()) for (const change of changes) this.print([formatDiff(change), '']);
    this.print([...formatFindings(findings), ...summary, ...formatChanges(changes)]);

    let applied = false;
    if (flags.patch !== undefined) {
      const { patchOf } = await import('../changes/patch.js');
      saveOutputFile(flags.patch, patchOf(root, changes));
      this.print([`Saved the patch as ${flags.patch}. The project is unchanged.`]);
    } else if (flags['dry-run']) {
      this.print(['Dry run: nothing was written.']);
    } else if (changes.length === 0 || (await this.confirm(root, flags))) {
      applied = pending.apply(await this.progressListener());
    } else {
      this.print(['Nothing was written.']);
    }
    if (flags.strict && findings.length > 0) process.exitCode = 1;
    return { root, applied, changes: changes.map((change) => ({ file: change.file, kind: kindOf(change) })), findings };
  }

  /** The command's name alone: its arguments may hold a password. */
  private get commandLine(): string {
    return `modwright ${this.id?.replaceAll(':', ' ')}`;
  }

  private folderArgument(root: string): string {
    const isInside = !path.relative(root, process.cwd()).startsWith('..');
    const folder = path.relative(process.cwd(), root);
    return isInside ? '' : ` ${/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`}`;
  }

  private async confirm(root: string, flags: WriteFlags): Promise<boolean> {
    if (flags.yes || !this.isInteractive) return true;
    const { confirm } = await import('@inquirer/prompts');
    return confirm({ message: `Write these changes to ${root}?` });
  }
}
