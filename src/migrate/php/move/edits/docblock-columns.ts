import { lineStartAt, replace, type TextEdit } from '../../../../changes/text-edits.js';
import { append, matchesOf } from '../../../../collections.js';
import { applyWithin } from './style.js';

const PARAM_TAG = /^([ \t]*\* +@param +)(\S+)( +)([&.]*\$\w+)( +(?=\S))?/gm;

/** Where the `@param` tags of a docblock stand in columns, gives the edits that keep them so as their types change. */
export function keepColumns(source: string, edits: readonly TextEdit[]): TextEdit[] {
  const byDocblock = new Map<number, TextEdit[]>();
  for (const edit of edits) {
    if (/^[ \t]*\* +@param /.test(source.slice(lineStartAt(source, edit.start), edit.start)))
      append(byDocblock, source.lastIndexOf('/**', edit.start), edit);
  }
  return [...byDocblock].flatMap(([start, own]) => realign(source, start, own));
}

function realign(source: string, docblockStart: number, edits: readonly TextEdit[]): TextEdit[] {
  const docblock = source.slice(docblockStart, source.indexOf('*/', docblockStart));
  const tags = matchesOf(PARAM_TAG, docblock).map((match) => {
    const [, lead = '', type = '', gap = '', variable = '', rest] = match;
    const start = docblockStart + match.index + lead.length;
    const gapStart = start + type.length;
    const growth = applyWithin(source, { start, end: gapStart }, edits).length - type.length;
    const variableEnd = gapStart + gap.length + variable.length;
    const column = lead.length + type.length + gap.length;
    const textColumn = rest && column + variable.length + rest.length;
    return { growth, gapStart, gap, variableEnd, rest, column, textColumn };
  });
  const spaces = (start: number, old: string, length: number): TextEdit =>
    replace({ start, end: start + old.length }, ' '.repeat(Math.max(1, length)));
  // Lines that continue a description stand in its column, so that column must not move.
  const continues = /@param.*\n[ \t]*\* {8,}\S/.test(docblock);

  if (tags.length > 1 && tags.every(({ column }) => column === tags[0]?.column)) {
    const slack =
      Math.min(...tags.map(({ gap, growth }) => gap.length - growth)) - Math.min(...tags.map(({ gap }) => gap.length));
    const shift = continues ? 0 : slack;
    return tags.map(({ gapStart, gap, growth }) => spaces(gapStart, gap, gap.length - growth - shift));
  }
  const sharesTextColumn = tags.length > 1 && tags.every(({ textColumn }) => textColumn === tags[0]?.textColumn);
  return tags.flatMap(({ variableEnd, rest, growth }) =>
    rest && (continues || sharesTextColumn) ? spaces(variableEnd, rest, rest.length - growth) : [],
  );
}
