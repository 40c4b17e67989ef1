import { ModwrightError } from '../../../errors.js';
import { parsePhp, PhpSyntaxError } from '../../../php/syntax/parser.js';
import type { Node } from '../../../php/syntax/tree.js';

export function unparsable(file: string, { line, message }: { line: number; message: string }): ModwrightError {
  return new ModwrightError(
    'unparsable-file',
    `${file}:${line} cannot be used: ${message}.`,
    'Check the file with `php -l`, then run the command again.',
  );
}

export function parseOrExplain(file: string, source: string): Node {
  try {
    return parsePhp(source);
  } catch (error) {
    throw error instanceof PhpSyntaxError ? unparsable(file, error) : error;
  }
}
