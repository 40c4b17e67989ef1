import { indentAt, insertAt, lineStartAt, replace, type TextEdit } from '../../../../changes/text-edits.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import type { Import } from '../../../../php/scope.js';
import type { Unit } from '../units.js';
import { editImports, importLines } from './import-statements.js';
import { type FileStyle, gapStart } from './style.js';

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
export function headerEdits(
  file: PhpFile,
  unit: Unit,
  { opening, imports, dropped, prelude }: Header,
  { eol }: FileStyle,
): TextEdit[] {
  const { source } = file;
  if (!unit.canImport) return prelude.length > 0 ? [inlinePrelude(file, prelude.flat().join(' '))] : [];

  const edits: TextEdit[] = [];
  const paragraphsAt = new Map<number, string[][]>();
  const add = (offset: number, lines: string[]): void => {
    if (lines.length > 0) paragraphsAt.set(offset, [...(paragraphsAt.get(offset) ?? []), lines]);
  };
  const startAfter = (skipped: RegExp): number =>
    unit.statements.find(({ kind }) => !skipped.test(kind))?.leadStart ?? unit.end;
  const top = unit.start > 0 && opening.length > 0 ? unit.start : startAfter(/^declare$/);
  add(top, opening);

  const { edits: amongExisting, unplaced } = editImports(file, unit, importLines(imports), dropped, eol);
  add(top, unplaced);
  for (const lines of prelude) add(startAfter(/^(declare|use)$/), lines);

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
