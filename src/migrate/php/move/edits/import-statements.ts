import { indentAt, insertAt, replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import type { Import } from '../../../../php/scope.js';
import type { Unit } from '../units.js';
import { endWithComment } from './style.js';

/** Classes, then functions, then constants; each sorted as code formatters do. */
export function importLines(clauses: readonly string[]): string[] {
  const rankOf = (clause: string): number => (clause.startsWith('function ') ? 1 : clause.startsWith('const ') ? 2 : 0);
  return clauses
    .map((clause) => ({ clause, key: rankOf(clause) + sortKeyOf(clause) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ clause }) => `use ${clause};`);
}

/** Removes imports and sorts new lines in among a unit's own. If it has none at its top, the lines come back unplaced. */
export function editImports(
  { source }: PhpFile,
  unit: Unit,
  lines: string[],
  dropped: readonly Import[],
  eol: string,
): { edits: TextEdit[]; unplaced: string[] } {
  const all = unit.block.imports.filter((known) => unit.covers(known));
  const siblingsOf = ({ statement }: Import): Import[] =>
    all.filter((known) => known.statement.start === statement.start);
  const vanishes = (known: Import): boolean => siblingsOf(known).every((sibling) => dropped.includes(sibling));
  const atTop = all.filter(({ start }) => start <= unit.firstCode);
  const staying = atTop.filter((known) => !vanishes(known));
  const lastClass = staying.findLast(({ kind }) => kind === 'class');
  const [first] = atTop;

  const edits: TextEdit[] = [];
  for (const line of first ? lines : []) {
    const follower = staying.find(
      ({ kind, name }) => kind === 'class' && sortKeyOf(line.slice('use '.length, -1)) < sortKeyOf(name),
    );
    const { statement } = follower ?? lastClass ?? staying[0] ?? first ?? { statement: unit };
    const indent = indentAt(source, statement.start);
    if (!follower && lastClass) edits.push(insertAt(endWithComment(source, statement.end), eol + indent + line));
    else if (staying.length > 0) edits.push(insertAt(statement.start, line + eol + indent));
  }
  const takesTheirPlace = first !== undefined && staying.length === 0 && lines.length > 0;
  if (takesTheirPlace) edits.push(replace(first.statement, lines.join(eol + indentAt(source, first.start))));

  for (const known of dropped) {
    const siblings = siblingsOf(known);
    const next = siblings[siblings.indexOf(known) + 1];
    if (vanishes(known)) {
      const isReplaced = takesTheirPlace && known.statement.start === first.statement.start;
      const takesBlankLine = staying.length === 0 && lines.length === 0 && known === atTop.at(-1);
      if (!next && !isReplaced) edits.push(replace(withItsLine(source, known.statement, takesBlankLine), ''));
    } else if (next && siblings.some((later) => later.start > known.start && !dropped.includes(later))) {
      edits.push(replace({ start: known.start, end: next.start }, ''));
    } else
      edits.push(replace({ start: siblings[siblings.indexOf(known) - 1]?.end ?? known.start, end: known.end }, ''));
  }
  return { edits, unplaced: first ? [] : lines };
}

/** With the line end and indentation after it, so that the next line takes its place. */
function withItsLine(source: string, { start, end }: Span, takesBlankLine: boolean): Span {
  const rest = source.slice(end, end + 200);
  const space = takesBlankLine ? /^[ \t]*(\r?\n[ \t]*){1,2}/ : /^[ \t]*\r?\n([ \t]*(?=\S))?/;
  return { start, end: end + (space.exec(rest)?.[0].length ?? 0) };
}

function sortKeyOf(clause: string): string {
  return foldCase(clause).replace(/^\\/, '').replaceAll('\\', '!');
}
