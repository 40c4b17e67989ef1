import { applyEdits, replace } from '../../../changes/text-edits.js';
import type { PhpParser } from '../../../php/parser.js';
import type { PhpFile } from '../../../php/read-files.js';
import type { ReadContext } from '../../../php/read/context.js';

/** Parses a file without the methods in which none of the offsets lie. Parsing is most of a search's time. */
export function readAround<Result>(
  parser: PhpParser,
  { source, facts }: PhpFile,
  offsets: readonly number[],
  read: (context: ReadContext) => Result,
): Result {
  let covered = 0;
  const blanks = facts.classes
    .flatMap(({ methods }) => methods)
    .sort((a, b) => a.start - b.start)
    .flatMap((method) => {
      const { name, start, end } = method;
      // A constructor may declare properties, and a method may hold a class.
      if (start < covered || /^__construct$/i.test(name) || offsets.some((at) => start <= at && at < end)) return [];
      covered = end;
      return replace(method, ' '.repeat(end - start));
    });
  return parser.read(applyEdits(source, blanks), (root) => read({ root, source, blocks: facts.blocks }));
}
