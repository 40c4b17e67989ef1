import {
  applyEdits,
  byStart,
  growthIn,
  indexFrom,
  lineStartAt,
  replace,
  spansIn,
  type TextEdit,
} from '../../../../changes/text-edits.js';
import { matchesOf } from '../../../../collections.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { tryToParse } from '../../../../php/syntax/parser.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { styleOf, withBracketsOf } from './style.js';

const TAB_WIDTH = 4;
const TEXT_TYPES = [...STRING_TYPES, 'shell_command_expression', 'text', 'text_interpolation'];
/** What stands in columns in code: an operator, a comment, a parameter, or what follows a comma. */
const CODE_STOP = /(?<=\S)[ \t]+(?=(=>|[-+.|]?=(?!=)|\/[/*]|#|as |[&.]*\$))|(?<=,)[ \t]+(?=\S)/g;
const TAG_FIELDS = /^(\s*\* +@\w+ +\S+)( +(?=\S))(?:([&.]*\$\w+)( +(?=\S)))?/;

interface Line {
  start: number;
  text: string;
  /** In columns. */
  indent: number;
}

/** The gap before something that may stand in a column with its like on other lines. */
interface Stop {
  line: Line;
  start: number;
  end: number;
  column: number;
  kind: string;
}

/** The edits in the file's style, and those of white space that keep aligned what was aligned. */
export function keepAlignment(file: PhpFile, given: readonly TextEdit[], hasDocblockReader: boolean): TextEdit[] {
  if (given.length === 0) return [];
  const { source } = file;
  const edits = withBracketsOf(source, given);
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const isInline = ({ start, end, text }: TextEdit): boolean => !/[\r\n]/.test(text + source.slice(start, end));
  const isFree = ({ start, end }: TextEdit): boolean =>
    (sorted[indexFrom(sorted, end) - 1]?.end ?? 0) <= start && !isFixed(file.root, start, hasDocblockReader);
  const inline = sorted.filter(isInline);
  // A line that moves takes its columns along, and a column that moves takes along the lines that hang from it.
  const moved = continuationEdits(source, inline).filter(isFree);
  const padded = columnEdits(source, [...inline, ...moved].sort(byStart), isFree);
  if (padded.length === 0) return [...edits, ...moved];
  return [...edits, ...padded, ...continuationEdits(source, [...inline, ...padded].sort(byStart)).filter(isFree)];
}

/** Indents the code in each `namespace X { … }` by one step, with no blank line next to the braces. */
export function indentNamespaces(source: string, step: string, hasDocblockReader: boolean): string {
  const bodies = tryToParse(source)
    ?.descendants('namespace_definition')
    .flatMap((each) => each.field('body') ?? []);
  const edits = (bodies ?? []).flatMap((body) =>
    matchesOf(/(\r?\n)+(?=([ \t]*)\S)/g, body.text).flatMap(({ 0: breaks, 1: eol = '', 2: indent = '', index }) => {
      const span = { start: body.start + index, end: body.start + index + breaks.length };
      const opensFixed = hasDocblockReader && source.startsWith('/**', span.end + indent.length);
      if (opensFixed || isFixed(body, span.end - 1, hasDocblockReader)) return [];
      return replace(span, span.end === body.end - 1 ? eol : (index === 1 ? eol : breaks) + step);
    }),
  );
  return applyEdits(source, edits);
}

/** Whether the program can see the white space at an offset. */
function isFixed({ tree }: Node, start: number, hasDocblockReader: boolean): boolean {
  const node = tree.nodeAt({ start, end: start + 1 });
  if (node.type === 'comment') return hasDocblockReader && node.text.startsWith('/**');
  return node.is(TEXT_TYPES) || node.closest(TEXT_TYPES) !== undefined || start < tree.root.start;
}

function widthOf(text: string): number {
  if (!/[\t\x80-\xff]/.test(text)) return text.length;
  let width = 0;
  // UTF-8 has up to three bytes after the first of a character.
  for (const character of text.replace(/(?<=[\xc2-\xf4])[\x80-\xbf]+/g, ''))
    width += character === '\t' ? TAB_WIDTH - (width % TAB_WIDTH) : 1;
  return width;
}

function lineFrom(source: string, start: number): Line {
  const text = source.slice(start, source.indexOf('\n', start) >>> 0);
  return { start, text, indent: widthOf(/^[ \t]*/.exec(text)?.[0] ?? '') };
}

function* linesBeside(source: string, from: Line, direction: 'above' | 'below'): Generator<Line> {
  for (let line = from; direction === 'above' ? line.start > 0 : line.start + line.text.length < source.length;) {
    line = lineFrom(
      source,
      direction === 'above' ? lineStartAt(source, line.start - 1) : line.start + line.text.length + 1,
    );
    yield line;
  }
}

function editedLines(source: string, edits: readonly TextEdit[]): Line[] {
  return [...new Set(edits.map(({ start }) => lineStartAt(source, start)))].map((start) => lineFrom(source, start));
}

function growthBefore({ start }: Line, end: number, edits: readonly TextEdit[]): number {
  return growthIn({ start, end }, spansIn({ start, end }, edits));
}

/** Moves the lines that start under something on a line above, as far as that moves. */
function continuationEdits(source: string, edits: readonly TextEdit[]): TextEdit[] {
  const step = widthOf(styleOf(source).step);
  const moves: TextEdit[] = [];
  let done = -1;
  for (const first of editedLines(source, edits)) {
    const parents = [{ line: first, shift: 0 }];
    for (const line of first.start > done ? linesBeside(source, first, 'below') : []) {
      if (line.text.trim() === '') continue;
      while ((parents.at(-1)?.line.indent ?? -1) >= line.indent) parents.pop();
      const parent = parents.at(-1);
      const anchor = parent && anchorOf(line, parent.line, step);
      if (!parent || (parent.line === first && anchor === undefined)) break;
      const shift = parent.shift + (anchor === undefined ? 0 : growthBefore(parent.line, anchor, edits));
      const [space = ''] = /^[ \t]*/.exec(line.text) ?? [];
      const span = { start: line.start, end: line.start + space.length };
      if (shift !== 0) moves.push(replace(span, respaced(space, line.indent + shift, first.text)));
      parents.push({ line, shift });
      done = line.start;
    }
  }
  return moves;
}

/** The offset in the line above of what a line is aligned with, unless it is merely indented. */
function anchorOf(line: Line, { start, text, indent }: Line, step: number): number | undefined {
  const depth = line.indent - indent;
  const isStepped = depth <= 2 * step && depth % step === 0;
  // An operator may hang to the left of its operand, and the items of a list are a step in from where it opens.
  const operator = /^\s*((\.|&&|\|\||[-+?:]|and|or) +)/i.exec(line.text)?.[1]?.length ?? 0;
  const opensList = /[([{]\s*$/.test(text) && !isStepped;
  const columns = [line.indent + operator, line.indent, ...(opensList ? [line.indent - step] : [])];
  const starts = matchesOf(isStepped ? /(?<=[([])\S/g : /(?<=[\s([!])\S|->|::|[([]/g, depth > 1 ? text : '');
  const found = starts.find(({ index }) => columns.includes(widthOf(text.slice(0, index))));
  // So far to the right, a line was meant to be aligned, if it is not quite.
  const index = found?.index ?? (depth > 4 * step ? text.search(/\S/) + depth : undefined);
  return index === undefined ? undefined : start + Math.min(index, text.length);
}

/** Tabs stay tabs where they only indent, and where the line was aligned with them. */
function respaced(space: string, width: number, firstLine: string): string {
  const tabsOf = (text: string): number => /^\t*/.exec(text)?.[0].length ?? 0;
  const tabs = tabsOf(space) > tabsOf(firstLine) ? Math.floor(width / TAB_WIDTH) : tabsOf(space);
  return '\t'.repeat(tabs) + ' '.repeat(Math.max(0, width - tabs * TAB_WIDTH));
}

function stopsOf(line: Line): Stop[] {
  const stopAt = (index: number, gap: string, kind: string): Stop => {
    const [start, column] = [line.start + index, widthOf(line.text.slice(0, index + gap.length))];
    return { line, start, end: start + gap.length, column, kind };
  };
  if (!/^\s*\*/.test(line.text))
    return matchesOf(CODE_STOP, line.text).map(({ 0: gap, 1: mark = ',', index }) =>
      stopAt(index, gap, mark.replace(/.*([$=])$/, '$1').replace(/\/.|#/, '#')),
    );
  const [, margin, indent = ''] = /^(\s*\*)( {4,})\S/.exec(line.text) ?? [];
  if (margin) return [stopAt(margin.length, indent, 'text')];
  const [all, lead = '', gap = '', variable, rest = ''] = TAG_FIELDS.exec(line.text) ?? [];
  if (all === undefined) return [];
  const first = stopAt(lead.length, gap, /^[&.]*\$/.test(line.text.slice(lead.length + gap.length)) ? '$' : 'text');
  return variable ? [first, stopAt(all.length - rest.length, rest, 'text')] : [first];
}

/** Pads the lines that have `=>`, `=`, a comment or a field of a tag in one column, so that they still have. */
function columnEdits(source: string, edits: readonly TextEdit[], isFree: (edit: TextEdit) => boolean): TextEdit[] {
  const seen = new Set<number>();
  const columns: Stop[][] = [];
  for (const stop of /\S(\t| [ \t])/.test(source) ? editedLines(source, edits).flatMap(stopsOf) : []) {
    if (seen.has(stop.start) || growthBefore(stop.line, stop.start + 1, edits) === 0) continue;
    const column = [...stopsBeside(source, stop, 'above'), stop, ...stopsBeside(source, stop, 'below')];
    for (const { start } of column) seen.add(start);
    // Lines with one space each may be of equal length by chance.
    const isMeant = column.some(({ start, end }) => source.slice(start, end) !== ' ');
    if (column.length > 1 && isMeant && column.every((each) => isFree(replace(each, '')))) columns.push(column);
  }
  const padding = new Map<number, TextEdit[]>();
  for (const column of columns.sort(([a], [b]) => (a?.column ?? 0) - (b?.column ?? 0))) {
    const rows = column.map((stop) => {
      const { line, start } = stop;
      const growth =
        growthBefore(line, start + 1, edits) + growthIn({ start: 0, end: start }, padding.get(line.start) ?? []);
      const width = widthOf(source.slice(line.start, start));
      return {
        stop,
        gap: stop.column - width,
        width: width + growth,
        hasTabs: source.slice(start, stop.end).includes('\t'),
      };
    });
    const widest = Math.max(...rows.map(({ width }) => width));
    const least = Math.min(...rows.map(({ gap }) => gap));
    const hasTabs = rows.some((row) => row.hasTabs);
    // A column with room to spare stays where it is, unless the one before it has moved.
    const stays = hasTabs || (least > 1 && !column.some(({ line }) => padding.has(line.start)));
    const wanted = stays ? Math.max(widest + 1, column[0]?.column ?? 0) : widest + least;
    const target = hasTabs ? Math.ceil(wanted / TAB_WIDTH) * TAB_WIDTH : wanted;
    for (const { stop, width, hasTabs: isTabbed } of rows) {
      const gap = isTabbed ? '\t'.repeat(Math.ceil((target - width) / TAB_WIDTH)) : ' '.repeat(target - width);
      padding.set(stop.line.start, [...(padding.get(stop.line.start) ?? []), replace(stop, gap)]);
    }
  }
  return [...padding.values()].flat();
}

/** A column goes on past comments and the further lines of a value, and ends at any other line without it. */
function* stopsBeside(source: string, stop: Stop, direction: 'above' | 'below'): Generator<Stop> {
  for (const line of linesBeside(source, stop.line, direction)) {
    const same = stopsOf(line).find(({ kind, column }) => kind === stop.kind && column === stop.column);
    const isInside =
      line.indent > stop.line.indent || (line.indent === stop.line.indent && /^\s*([)\]]|\/\/|#)/.test(line.text));
    if (same) yield same;
    else if (/^\s*\*/.test(stop.line.text) ? !/^\s*\* +(@param| {2})/.test(line.text) : !isInside) return;
  }
}
