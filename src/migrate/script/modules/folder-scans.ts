import path from 'node:path';
import { foldersAbove } from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { lineAt } from '../../../changes/text-edits.js';
import type { ScriptProject } from '../../../script/project.js';

const FOLDER_SCAN =
  /\breaddir(Sync)?\(\s*(__dirname|import\.meta|new URL|(\w+\.)?(join|resolve)\(\s*(__dirname|import\.meta))|\brequire\.context\(|\bimport\.meta\.glob\b/;

/** Code that lists a folder in which the migration puts new files. */
export function folderScansOf(project: ScriptProject, planned: Iterable<string>): Finding[] {
  const created = [...planned].filter((file) => !project.modules.has(file));
  const folders = foldersAbove(created).add('.');
  return [...(created.length > 0 ? project.modules.values() : [])].flatMap(({ file, text, isEditable }) => {
    const scan = isEditable && folders.has(path.posix.dirname(file)) ? FOLDER_SCAN.exec(text) : null;
    const message =
      'This lists a folder of the project, which may now have new files and folders in it. Check that it passes over them.';
    return scan ? { code: 'folder-scan', file, line: lineAt(text, scan.index), message } : [];
  });
}
