import { indentAt, insertAt, lineStartAt, replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { append } from '../../../../collections.js';
import type { Statement } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase } from '../../../../php/names.js';
import type { Import } from '../../../../php/scope.js';
import type { Unit } from '../units.js';
import { endWithComment, type FileStyle, gapStart } from './style.js';

const ACCESS_GUARD = /^(?![^]*::)[^]*\b(die|exit)\b[^]*[;}]$/i;

/** What is added above a unit's code. */
export interface Header {
  /** The line that opens its namespace, with any line that closes the one before. */
  opening: string[];
  imports: string[];
  /** Imports to remove. */
  dropped: Import[];
  /** Paragraphs of statements that must run first. */
  prelude: string[][];
}

export function joinParagraphs(paragraphs: readonly string[][], eol: string, indent: string = ''): string {
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join(eol + indent))
    .join(eol + eol + indent);
}

/** Puts each part of a header where PHP wants it and a reader expects it. */
export function headerEdits(file: PhpFile, unit: Unit, header: Header, { eol }: FileStyle): TextEdit[] {
  const { opening, dropped, prelude } = header;
  const { source } = file;
  if (!unit.canImport) return prelude.length > 0 ? [inlinePrelude(file, prelude.flat().join(' '))] : [];

  const edits: TextEdit[] = [];
  const paragraphsAt = new Map<number, string[][]>();
  const add = (offset: number, lines: string[]): void => {
    if (lines.length > 0) append(paragraphsAt, offset, lines);
  };
  const startAfter = (isSkipped: (statement: Statement) => boolean): number =>
    unit.statements.find((statement) => !isSkipped(statement))?.leadStart ?? unit.end;
  const top = unit.start > 0 && opening.length > 0 ? unit.start : startAfter(({ kind }) => kind === 'declare');
  add(top, opening);

  const { edits: amongExisting, unplaced } = editImports(source, unit, header, eol);
  add(top, unplaced);
  // A guard against direct requests comes before all that runs.
  const isAbovePrelude = ({ kind, start, end }: Statement): boolean =>
    /^(declare|use)$/.test(kind) || (kind === 'setup' && ACCESS_GUARD.test(source.slice(start, end)));
  for (const lines of prelude) add(startAfter(isAbovePrelude), lines);

  for (const [offset, paragraphs] of paragraphsAt) {
    const gap = { start: gapStart(source, offset), end: offset };
    const indent = lineStartAt(source, offset) > gap.start ? indentAt(source, offset) : '';
    const isSpaced =
      /\n[^]*\n/.test(source.slice(gap.start, gap.end)) || (source[gap.start - 1] === '{' && indent !== '');
    const followsRemoval = dropped.some(({ statement }) => statement.end === gap.start);
    if (!isSpaced && !followsRemoval) edits.push(replace(gap, eol + eol + indent));
    edits.push(insertAt(offset, joinParagraphs(paragraphs, eol, indent) + eol + eol + indent));
  }
  return [...edits, ...amongExisting];
}

/** Closes the last of several braced namespaces. No text may follow outside it. */
export function closingBrace({ source, facts }: PhpFile, { eol }: FileStyle): TextEdit {
  const last = facts.statements.at(-1);
  const markup = last?.kind === 'markup' ? source.slice(last.start, last.end) : '';
  if (!last || markup === '' || /<\?(php)?$/i.test(markup))
    return insertAt(source.length, `${/[\r\n]$/.test(source) ? '' : eol}${eol}}${eol}`);
  const isComplete = /[;}]/.test(source.charAt((facts.statements.at(-2)?.end ?? 0) - 1));
  const printsNothing = /^\?>(\r?\n)?$/.test(source.slice(last.start));
  return isComplete && printsNothing ? insertAt(last.start, `${eol}}${eol}`) : insertAt(source.length, `<?php }${eol}`);
}

/** In a template, before its first tag, so that it prints what it did. */
function inlinePrelude({ source, facts }: PhpFile, code: string): TextEdit {
  const declared = facts.statements.findLast(({ kind }, index) => kind === 'declare' && index === 0);
  if (declared) return insertAt(declared.end, `${source[declared.end - 1] === ';' ? '' : ';'} ${code}`);
  return insertAt(facts.openTag?.start ?? 0, `<?php ${code} ?>`);
}

/** Classes, then functions, then constants; each sorted as code formatters do. */
export function importLines(clauses: readonly string[]): string[] {
  return clauses
    .map((clause) => ({ clause, key: sortKeyOf(clause) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ clause }) => `use ${clause};`);
}

/** Removes imports and sorts new lines in among a unit's own. If it has none at its top, the lines come back unplaced. */
function editImports(
  source: string,
  unit: Unit,
  { imports, dropped }: Header,
  eol: string,
): { edits: TextEdit[]; unplaced: string[] } {
  const lines = importLines(imports);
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
    const key = sortKeyOf(line.slice('use '.length, -1));
    const follower = staying.find(({ kind, name }) => key < sortKeyOf(kind === 'class' ? name : `${kind} ${name}`));
    const isClass = !/^use (function|const) /.test(line);
    const isLastOfKind = isClass ? follower?.kind !== 'class' : !follower;
    const last = isClass ? lastClass : staying.at(-1);
    const previous = isLastOfKind ? last : undefined;
    const { statement } = previous ?? follower ?? staying[0] ?? first ?? { statement: unit };
    const indent = indentAt(source, statement.start);
    if (previous) edits.push(insertAt(endWithComment(source, statement.end), eol + indent + line));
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
  const rank = clause.startsWith('function ') ? 1 : clause.startsWith('const ') ? 2 : 0;
  return rank + foldCase(clause).replace(/^\\/, '').replaceAll('\\', '!');
}
