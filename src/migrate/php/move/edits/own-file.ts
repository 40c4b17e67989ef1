import type { TextEdit } from '../../../../changes/text-edits.js';
import type { Statement } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { wordOf } from '../../../../php/syntax/nodes.js';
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
  const notice = source.slice(facts.openTag?.end, facts.statements[0]?.leadStart).trim();
  const declares = facts.statements.filter(({ kind }) => kind === 'declare');
  const guards = facts.statements.filter((each) => each.end <= unit.start && isAccessGuard(file, each));
  const paragraphs = [
    ['<?php'],
    /licen[cs]e|copyright/i.test(notice) ? [notice] : [],
    declares.map(({ start, end }) => source.slice(start, end)),
    [`namespace ${unit.namespace};`],
    importLines(header.imports),
    guards.map(({ start, end }) => source.slice(start, end).replace(/[^;}]$/, '$&;')),
    [applyWithin(source, unit, edits)],
  ];
  return joinParagraphs(paragraphs, eol) + eol;
}

/** Such as `defined('ABSPATH') || exit;`, which keeps a direct request from printing an error with the server's path. */
function isAccessGuard(file: PhpFile, statement: Statement): boolean {
  if (statement.kind !== 'setup') return false;
  const parts = file.nodeAt(statement).descendants(['name', 'exit_statement']);
  const words = parts.map((part) => wordOf(part) ?? 'exit');
  return /^(defined )+(die|exit)$/.test(words.join(' '));
}
