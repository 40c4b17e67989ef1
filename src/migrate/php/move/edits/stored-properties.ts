import { indentAt, insertAt, type TextEdit } from '../../../../changes/text-edits.js';
import type { Candidate } from '../../migration.js';
import { type FileStyle, gapStart } from './style.js';

/** Adds the method by which objects stored under the old name get their private properties back. */
export function restoreStoredProperties(
  { file, declaration, from }: Candidate,
  { eol, step }: FileStyle,
  helper: string,
): TextEdit {
  const brace = declaration.end - 1;
  const lastMember = gapStart(file.source, brace);
  const outer = indentAt(file.source, declaration.start);
  const lines = [
    `/** Reads objects that were serialized as ${from} too. */`,
    'public function __unserialize(array $data)',
    '{',
    `${step}${helper}::restore($this, $data);`,
    '}',
  ];
  const closesOnItsLine = file.source.slice(lastMember, brace).includes('\n');
  return insertAt(
    lastMember,
    eol + lines.map((line) => eol + outer + step + line).join('') + (closesOnItsLine ? '' : eol + outer),
  );
}
