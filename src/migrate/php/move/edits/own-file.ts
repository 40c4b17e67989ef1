import type { TextEdit } from '../../../../changes/text-edits.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { accessGuardsOf } from '../other-hands/guards.js';
import type { Unit } from '../units.js';
import { type Header, importLines, joinParagraphs } from './headers.js';
import { applyWithin, type FileStyle } from './style.js';

/** The source of a new file for a class that is cut out of another. */
export function fileOfItsOwn(
  file: PhpFile,
  unit: Unit,
  { edits, header }: { edits: TextEdit[]; header: Header },
  { eol }: FileStyle,
): string {
  const { source, facts } = file;
  // The licence may follow a statement, as long as it stands above the first class.
  const ends = [facts.openTag?.end, ...facts.statements.map(({ end }) => end)];
  const gaps = facts.statements
    .filter(({ start }) => start <= (facts.classes[0]?.start ?? 0))
    .map(({ leadStart }, index) => source.slice(ends[index], leadStart).trim());
  const notice = gaps.find((gap) => /licen[cs]e|copyright/i.test(gap));
  const declares = facts.statements.filter(({ kind }) => kind === 'declare');
  const guards = accessGuardsOf(file).filter(({ canTravel }) => canTravel);
  const paragraphs = [
    ['<?php'],
    notice === undefined ? [] : [notice],
    declares.map(({ start, end }) => source.slice(start, end)),
    [`namespace ${unit.namespace};`],
    importLines(header.imports),
    guards.map(({ start, end }) => source.slice(start, end).replace(/[^;}]$/, '$&;')),
    [applyWithin(source, unit, edits)],
  ];
  return joinParagraphs(paragraphs, eol) + eol;
}
