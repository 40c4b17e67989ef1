import fs from 'node:fs';
import path from 'node:path';
import type { StructuredPatchHunk } from 'diff';
// The whole library takes five times as long to load.
import { structuredPatch } from 'diff/lib/patch/create.js';
import type { FileState } from './disk.js';
import { findUpwards, projectPath } from './paths.js';
import type { FileChange } from './tree.js';

/** Finding the shortest diff takes time by the square of its length, and a longer one is a rewrite anyway. */
const LONGEST_MINIMAL_DIFF = 3000;

/** One file's change in git's format. Bytes, because the file's encoding is unknown. */
export function diffOf({ file, before, after }: FileChange, folder = ''): Buffer {
  const [oldName, newName] = [quote(`a/${folder}${file}`), quote(`b/${folder}${file}`)];
  const lines = [`diff --git ${oldName} ${newName}`, ...modeLines(before, after)];
  const [oldText, newText] = [before?.content.toString('latin1') ?? '', after?.content.toString('latin1') ?? ''];
  const hunks = hunksOf(oldText, newText);
  if (hunks.length > 0) lines.push(`--- ${before ? oldName : '/dev/null'}`, `+++ ${after ? newName : '/dev/null'}`);
  const body = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  return Buffer.from(`${[...lines, ...body].join('\n')}\n`, 'latin1');
}

/** Where a patch's paths start. `git apply` reads them from the top of the repository, and silently skips all others. */
export function patchFolderOf(root: string): string {
  return findUpwards(root, (folder) => fs.existsSync(path.join(folder, '.git'))) ?? root;
}

export function patchOf(root: string, changes: readonly FileChange[]): Buffer {
  const top = patchFolderOf(root);
  const folder = top === root ? '' : `${projectPath(top, root)}/`;
  return Buffer.concat(changes.map((change) => diffOf(change, folder)));
}

export function hunksOf(oldText: string, newText: string): StructuredPatchHunk[] {
  if (oldText === newText) return [];
  const options = { context: 3, maxEditLength: LONGEST_MINIMAL_DIFF };
  const minimal = oldText && newText ? structuredPatch('', '', oldText, newText, '', '', options) : undefined;
  if (minimal) return minimal.hunks;
  const [removed, added] = [wholeText('-', oldText), wholeText('+', newText)];
  const lines = [...removed.lines, ...added.lines];
  return [{ oldStart: 1, oldLines: removed.count, newStart: 1, newLines: added.count, lines }];
}

function wholeText(sign: string, text: string): { count: number; lines: string[] } {
  const lines = text.split('\n').map((line) => sign + line);
  if (lines.at(-1) === sign) return { count: lines.length - 1, lines: lines.slice(0, -1) };
  return { count: lines.length, lines: [...lines, '\\ No newline at end of file'] };
}

function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}

function modeLines(before: FileState | undefined, after: FileState | undefined): string[] {
  const [oldMode, newMode] = [before, after].map((state) => state && (state.mode & 0o100 ? '100755' : '100644'));
  if (!oldMode) return [`new file mode ${newMode}`];
  if (!newMode) return [`deleted file mode ${oldMode}`];
  return oldMode === newMode ? [] : [`old mode ${oldMode}`, `new mode ${newMode}`];
}

/** Git's quoting of unusual paths, on their UTF-8 bytes. */
function quote(name: string): string {
  const bytes = Buffer.from(name).toString('latin1');
  const escaped = bytes.replace(
    /[^ -~\x80-\xff]|["\\]/g,
    (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return escaped === bytes && !bytes.includes(' ') ? bytes : `"${escaped}"`;
}
