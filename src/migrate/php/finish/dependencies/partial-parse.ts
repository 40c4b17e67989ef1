import type { PhpParser } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import type { ReadContext } from '../../../../php/facts/context.js';

/** Parses a file without the methods in which none of the offsets lie. Parsing is most of a search's time. */
export function readAround<Result>(
  parser: PhpParser,
  { source, facts }: PhpFile,
  offsets: readonly number[],
  read: (context: ReadContext) => Result,
): Result {
  let covered = 0;
  const hidden = facts.classes
    .flatMap(({ methods }) => methods)
    .sort((a, b) => a.start - b.start)
    .flatMap(({ name, start, end }) => {
      // A constructor may declare properties, and a method may hold a class.
      if (start < covered || /^__construct$/i.test(name) || offsets.some((at) => start <= at && at < end)) return [];
      covered = end;
      return { start, end, isStatement: false };
    });
  return parser.read(source, (root) => read({ root, source, blocks: facts.blocks }), hidden);
}
