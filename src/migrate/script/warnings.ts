import path from 'node:path';
import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { ScriptProject } from '../../script/project.js';
import { lineOf } from '../../script/syntax.js';
import type { Placement, Unit } from './placement.js';

const FOLDER_SCAN =
  /\breaddir(Sync)?\(\s*(__dirname|import\.meta|new URL|(\w+\.)?(join|resolve)\(\s*(__dirname|import\.meta))|\brequire\.context\(|\bimport\.meta\.glob\b/;

/** What the new folders can disturb, and the plan cannot rule out. */
export function warningsAbout(project: ScriptProject, placement: Placement, units: readonly Unit[]): Finding[] {
  const moved = units.filter(({ hold, file, module }) => !hold && file !== module.file);
  const findings = new Map<string, Finding>();
  for (const { file, module, node } of moved) {
    const twin = placement.caseTwinOf(file);
    if (twin === undefined || findings.has(twin)) continue;
    const message = `${file.slice(0, twin.length)} and ${twin} are one folder on macOS and Windows. Rename ${twin}, or choose another folder with --to.`;
    findings.set(twin, { code: 'folder-case', file: module.file, line: lineOf(node), message });
  }
  for (const { file, text, isEditable } of moved.length > 0 ? project.modules.values() : []) {
    const scan = isEditable ? FOLDER_SCAN.exec(text) : null;
    const folder = path.posix.dirname(file);
    if (!scan || !moved.some((unit) => folder === '.' || unit.file.startsWith(`${folder}/`))) continue;
    const message =
      'This lists a folder of the project, which may now have namespace folders in it. Check that it passes over them.';
    findings.set(file, { code: 'folder-scan', file, line: lineAt(text, scan.index), message });
  }
  return [...findings.values()];
}
