import fs from 'node:fs';
import path from 'node:path';
import { shellWordOf } from '../../changes/paths.js';
import { attempt } from '../../errors.js';
import { hasPhpExtension, isSideFile } from '../../php/php-files.js';
import type { Program } from '../../php/program/program.js';
import { adviceOn, PARSER } from '../../php/syntax/parser.js';
import { type Diagnosis, errorIf, warning } from '../diagnosis.js';
import { isFrontController, runsOf } from '../trace/scripts.js';

export function checkUnreadableFiles(program: Program): Diagnosis[] {
  const isRun = (file: string): boolean =>
    isFrontController(file) ||
    runsOf(program).some(({ trace, isCertain }) => isCertain && trace.loaded.files.has(file));
  return program.files.unreadable.flatMap(({ path: file, line, message }) => {
    const details = { message: `The file was not checked: ${message}.`, fix: adviceOn(message) };
    const isFatal = message.startsWith(PARSER) && isRun(file);
    return hasPhpExtension(file) && !isSideFile(file)
      ? errorIf(isFatal, 'unreadable-file', { file, line }, details)
      : [];
  });
}

export function unreadableFolder(folder: string): Diagnosis {
  return warning(
    'unreadable-folder',
    { file: folder, line: 1 },
    {
      message: 'The folder cannot be listed, so nothing in it was checked, and its classes may be reported as missing.',
      fix: `Check its permissions, or leave it out with --exclude ${shellWordOf(folder)}.`,
    },
  );
}

/** The PHP files that this user may not open. */
export function deniedFilesAmong(root: string, files: readonly string[]): Set<string> {
  const isReadable = (file: string): boolean =>
    attempt(() => fs.accessSync(path.join(root, file), fs.constants.R_OK) ?? true) ?? false;
  return new Set(files.filter((file) => hasPhpExtension(file) && !isReadable(file)));
}

export function deniedFile(file: string): Diagnosis {
  const details = { message: 'The file cannot be opened, so it was not checked.', fix: 'Check its permissions.' };
  return warning('unreadable-file', { file, line: 1 }, details);
}
