import { diffOf } from '../changes/patch.js';
import type { FileChange } from '../changes/tree.js';
import { printable, style, textOf } from './terminal.js';

export function formatDiff(change: FileChange): string {
  const lines = printable(textOf(diffOf(change)).replaceAll('\r\n', '\n'))
    .split('\n')
    .slice(0, -1);
  const firstHunk = lines.findIndex((line) => line.startsWith('@@'));
  return lines
    .map((line, index) => {
      if (firstHunk === -1 || index < firstHunk) return style.bold(line);
      if (line.startsWith('@@')) return style.cyan(line);
      if (line.startsWith('+')) return style.green(line);
      return line.startsWith('-') ? style.red(line) : line;
    })
    .join('\n');
}
