import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { shellWordOf } from '../../changes/paths.js';
import { hasPhpExtension, isSideFile } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { adviceOn, PARSER } from '../../php/syntax/parser.js';
import { type Diagnosis, error, warning } from '../diagnosis.js';
import { isFrontController, runsOf } from '../trace/scripts.js';
import { misspelledHeader } from './headers.js';

export function checkUnreadableFiles(program: Program): Diagnosis[] {
  const isRun = (file: string): boolean =>
    isFrontController(file) ||
    runsOf(program).some(({ trace, isCertain }) => isCertain && trace.loaded.files.has(file));
  return program.files.unreadable.flatMap((unreadable) => {
    const { path: file, line, message } = unreadable;
    if (!hasPhpExtension(file) || isSideFile(file)) return [];
    const isUnparsed = message.startsWith(PARSER);
    const slip = isUnparsed ? misspelledHeader(program, unreadable) : undefined;
    const refusal = !slip && isUnparsed && isRun(file) ? refusalOf(path.join(program.root, file)) : undefined;
    if (!refusal) {
      const details = { message: `The file was not checked: ${message}.`, fix: adviceOn(message) };
      return slip ?? warning('unreadable-file', { file, line }, details);
    }
    const details = { message: `PHP refuses the file: ${refusal.cause}.`, fix: 'Correct the syntax.' };
    return error('unreadable-file', { file, line: refusal.line }, details);
  });
}

/** Our parser has gaps, so only PHP can tell that a file is wrong. `php -l` runs none of it. */
function refusalOf(file: string): { cause: string; line: number } | undefined {
  const flags = ['-n', '-d', 'display_errors=1', '-d', 'html_errors=0', '-l', file];
  const { stdout } = spawnSync('php', flags, { encoding: 'utf8', timeout: 20_000 });
  const [, cause, line] = /^(?:Parse|Fatal) error: +(.*) in .* on line (\d+)/m.exec(stdout ?? '') ?? [];
  return cause === undefined ? undefined : { cause, line: Number(line) };
}

export function unreadableFolder(folder: string): Diagnosis {
  return warning(
    'unreadable-folder',
    { file: folder, line: 1 },
    {
      message: 'The folder cannot be listed, so nothing in it was checked.',
      fix: `Check its permissions, or leave it out with --exclude ${shellWordOf(folder)}.`,
    },
  );
}

export function deniedFile(file: string): Diagnosis {
  const details = { message: 'The file cannot be opened, so it was not checked.', fix: 'Check its permissions.' };
  return warning('unreadable-file', { file, line: 1 }, details);
}
