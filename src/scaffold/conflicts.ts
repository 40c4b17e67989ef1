import { ModwrightError } from '../errors.js';
import type { Workspace } from './workspace.js';

/** `preview` is for runs that write nothing: the diff shows what `--force` would do. */
export type ConflictPolicy = 'overwrite' | 'ask' | 'preview';

/** Settles each file that a generator would replace with something else. Line ends alone are no difference. */
export async function settleConflicts(workspace: Workspace, policy: ConflictPolicy): Promise<void> {
  const { tree, replaced, findings, questions, isNewApplication } = workspace;
  const normalized = (content: Buffer | undefined): string | undefined =>
    content?.toString('latin1').replaceAll('\r\n', '\n');
  for (const [file, before] of replaced) {
    if (normalized(before) === normalized(tree.read(file))) tree.write(file, before);
  }
  if (policy === 'overwrite') return;

  const conflicts = tree.changes().filter(({ file }) => replaced.has(file));
  if (policy === 'ask' && !questions.prompter && conflicts.length > 0) {
    throw new ModwrightError(
      'file-exists',
      `Nothing was written, because these files exist with other content:\n${conflicts.map(({ file }) => `  ${file}`).join('\n')}`,
      isNewApplication
        ? 'They belong to the project that is in this folder. Create the application in an empty one.'
        : 'See the differences with --dry-run, then overwrite them with --force, or choose another name.',
    );
  }
  for (const change of conflicts) {
    const { file, before } = change;
    if (policy === 'preview') {
      findings.push({
        code: 'file-exists',
        file,
        line: 1,
        message: `Exists with other content. ${isNewApplication ? 'Create the application in an empty folder.' : '--force overwrites it.'}`,
      });
    } else if (before && !(await questions.prompter?.confirmOverwrite(change))) {
      tree.write(file, before.content, before.mode);
    }
  }
}
