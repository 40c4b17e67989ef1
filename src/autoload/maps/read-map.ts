import type { Span } from '../../changes/text-edits.js';
import { codeOnly } from '../../php/syntax/masking.js';
import { fromSource, STRING_LITERAL, valueOfLiteral } from '../../php/literals.js';
import { folderOf, joinPath } from '../../project/walk.js';

/** The span is the element, without its comma. */
export interface MapEntry extends Span {
  /** A class or template name, as it stands in the source. Absent where only running the file would tell. */
  key?: string;
  /** Relative to the root. Absent unless it is made of the map's own folder and plain strings. */
  file?: string;
  valueStart: number;
  /** The offset of its comma. */
  comma?: number;
}

/** A PHP file that returns one array of paths. */
export interface MapFile {
  file: string;
  source: string;
  entries: MapEntry[];
  /** The offset of the array's closing bracket. */
  close: number;
}

const PATH_PART = new RegExp(
  String.raw`\s*(?:(${STRING_LITERAL})|(DIRECTORY_SEPARATOR)|(__DIR__|dirname\(\s*__FILE__\s*\))|(dirname\(\s*__DIR__\s*\)))\s*(?:\.|$)`,
  'giy',
);
const WHOLE_LITERAL = new RegExp(`^(?:${STRING_LITERAL})$`);

/** Reads a map, whichever tool wrote it. Undefined if the file does anything but return an array at its end. */
export function readMap(file: string, source: string): MapFile | undefined {
  const code = codeOnly(source);
  const opening = /^[^{}]*?\breturn\s*(?:array\s*\(|\[)/i.exec(code);
  if (!opening) return undefined;
  const isPlain = !/\b(?:namespace|use)\s/i.test(opening[0]);
  const entries: MapEntry[] = [];
  const addEntry = (from: number, to: number, comma?: number): void => {
    const element = code.slice(from, to);
    const start = to - element.trimStart().length;
    const end = from + element.trimEnd().length;
    if (start >= end) return;
    const [head = '', key = ''] = /^([^=]*?)\s*=>\s*/.exec(code.slice(start, end)) ?? [];
    const valueStart = start + head.length;
    entries.push({
      start,
      end,
      valueStart,
      comma,
      key: keyOf(source.slice(start, start + key.length), isPlain),
      file: pathOf(source.slice(valueStart, end), folderOf(file)),
    });
  };

  const punctuation = /[,()[\]{}]/g;
  let from = (punctuation.lastIndex = opening[0].length);
  let depth = 0;
  for (let found = punctuation.exec(code); found; found = punctuation.exec(code)) {
    const { 0: mark, index } = found;
    if (mark === ',') {
      if (depth > 0) continue;
      addEntry(from, index, index);
      from = index + 1;
    } else if ('([{'.includes(mark)) depth++;
    else if (depth-- === 0) {
      addEntry(from, index);
      return /^[\s;]*$/.test(code.slice(index + 1)) ? { file, source, entries, close: index } : undefined;
    }
  }
  return undefined;
}

function keyOf(written: string, isPlain: boolean): string | undefined {
  if (WHOLE_LITERAL.test(written)) return valueOfLiteral(written);
  const [, absolute, name] = /^(\\)?([\\\w\x80-\xff]+)::class$/i.exec(written) ?? [];
  return absolute || isPlain ? name : undefined;
}

function pathOf(expression: string, folder: string): string | undefined {
  const [first, ...rest] = expression.matchAll(PATH_PART);
  const last = rest.at(-1);
  if (!(first?.[3] ?? first?.[4]) || !last || last.index + last[0].length !== expression.length) return undefined;
  const parts = rest.map(([, literal, separator]) => (literal ? valueOfLiteral(literal) : separator && '/'));
  const text = parts.join('').replaceAll('\\', '/');
  if (parts.includes(undefined) || !text.startsWith('/')) return undefined;
  return joinPath(folder, first?.[4] ? '..' : '.', fromSource(text));
}
