import { indentAt, insertAt, lineStartAt, replace, type TextEdit } from '../../changes/text-edits.js';
import type { ConfigPrinter, NewKey, NewValue } from './print.js';
import type { ConfigArray, ConfigEntry } from './values.js';

/** Comments from here to the end of the line. */
const LINE_TAIL = /^(?:[ \t]*\/\*(?:(?!\*\/)[^\r\n])*\*\/)*[ \t]*(?:(?:\/\/|#(?!\[))[^\r\n]*)?(?=\r?\n)/;

/** Adds an entry at the end of an array, or before one of its entries. */
export function insertEntry(
  source: string,
  array: ConfigArray,
  entry: { key?: NewKey; value: NewValue },
  printer: ConfigPrinter,
  before?: ConfigEntry,
): TextEdit[] {
  const { lineEnd, step } = printer;
  const neighbour = before ?? array.entries.at(-1);
  const print = (indent: string | undefined): string => {
    const value = printer.value(entry.value, indent);
    if (entry.key === undefined) return value;
    const width = indent === undefined ? 0 : alignedKeyWidth(source, array);
    return `${printer.value(entry.key, indent).padEnd(width)} => ${value}`;
  };

  if (!neighbour) {
    const outer = indentAt(source, array.start);
    const line = `${lineEnd}${outer}${step}${print(outer + step)}${printer.trailingCommas ? ',' : ''}${lineEnd}${outer}`;
    const commentsEnd =
      array.inside.start + source.slice(array.inside.start, array.inside.end).replace(/[ \t\r\n]+$/, '').length;
    return [replace({ start: commentsEnd, end: array.inside.end }, line)];
  }

  const isTall = array.entries.some(({ start }) => startsLine(source, start));
  const indent = isTall ? indentAt(source, neighbour.start) : undefined;
  const separator = isTall ? lineEnd + indent : ' ';
  if (before) return [insertAt(withLeadingComments(source, array, before), `${print(indent)},${separator}`)];

  const end = neighbour.commaEnd ?? neighbour.end;
  const tail = (isTall && LINE_TAIL.exec(source.slice(end, array.inside.end))?.[0]) || '';
  const hasComma = neighbour.commaEnd !== undefined;
  return [
    insertAt(end, hasComma ? '' : ','),
    insertAt(end + tail.length, separator + print(indent) + (hasComma ? ',' : '')),
  ];
}

/** Removes an entry, and its line if it has that to itself. Comments stay. */
export function removeEntry(source: string, entry: ConfigEntry): TextEdit[] {
  const end = entry.commaEnd ?? entry.end;
  const [rest = '', lineEnd] = /^[ \t]*(\r?\n)?/.exec(source.slice(end)) ?? [];
  const start = lineEnd && startsLine(source, entry.start) ? lineStartAt(source, entry.start) : entry.start;
  return [replace({ start, end: lineEnd && start === entry.start ? end : end + rest.length }, '')];
}

export function startsLine(source: string, offset: number): boolean {
  return lineStartAt(source, offset) + indentAt(source, offset).length === offset;
}

/** Where the comment lines directly above an entry begin. */
function withLeadingComments(source: string, array: ConfigArray, entry: ConfigEntry): number {
  const from = array.entries[array.entries.indexOf(entry) - 1]?.commaEnd ?? array.inside.start;
  const gap = source.slice(from, entry.start);
  const comments = gap.includes('/*') ? undefined : /(?<=\n[ \t]*)(?:(?:\/\/|#)[^\n]*\n[ \t]*)+$/.exec(gap)?.[0];
  return entry.start - (comments?.length ?? 0);
}

/** The width of the keys at the end of an array, if they are padded to line their arrows up. */
function alignedKeyWidth(source: string, { entries }: ConfigArray): number {
  const widthOf = (entry: ConfigEntry): number => (entry.arrow ?? entry.start) - entry.start - 1;
  const last = entries.at(-1);
  if (!last || source.slice(last.start, last.end).includes('\n')) return 0;
  const isPadded = (entry: ConfigEntry): boolean =>
    entry.key !== undefined && entry.key.end - entry.start < widthOf(entry);
  return entries.some((entry) => isPadded(entry) && widthOf(entry) === widthOf(last)) ? widthOf(last) : 0;
}
