import { isUtf8 } from 'node:buffer';
import { lineEndOf } from '../changes/text-edits.js';
import type { Tree } from '../changes/tree.js';
import { ModwrightError } from '../errors.js';

/** The text of a file that people edit by hand, with a way to save it again as it was saved. */
export interface DecodedText {
  text: string;
  encode: (text: string) => Buffer;
}

/** Decodes by the byte-order mark; without one as UTF-8, or as Latin-1 where the bytes are not valid UTF-8. */
export function decodeText(file: string, bytes: Buffer): DecodedText {
  const mark = bytes.toString('hex', 0, 3);
  if (mark === 'efbbbf' && isUtf8(bytes)) {
    return { text: bytes.toString('utf8', 3), encode: (text) => Buffer.from(`\uFEFF${text}`) };
  }
  if (bytes.length % 2 === 0 && /^(fffe|feff)/.test(mark)) {
    const ordered = (buffer: Buffer): Buffer => (mark.startsWith('feff') ? Buffer.from(buffer).swap16() : buffer);
    const text = ordered(bytes).toString('utf16le', 2);
    if (!text.includes('\0')) return { text, encode: (edited) => ordered(Buffer.from(`\uFEFF${edited}`, 'utf16le')) };
  }
  if (bytes.includes(0)) {
    throw new ModwrightError(
      'unreadable-encoding',
      `${file} has zero bytes in it: it is binary, UTF-32, or UTF-16 without a byte-order mark.`,
      'Save it as UTF-8.',
    );
  }
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  return { text: bytes.toString(encoding), encode: (text) => Buffer.from(text, encoding) };
}

/** Appends those of the lines that a file lacks, creating it if need be. */
export function addLines(tree: Tree, file: string, lines: readonly string[]): void {
  const { text, encode } = decodeText(file, tree.read(file) ?? Buffer.alloc(0));
  const present = new Set(text.split(/\r?\n/));
  const missing = lines.filter((line) => !present.has(line));
  if (missing.length === 0) return;
  const lineEnd = lineEndOf(text);
  const separator = text === '' || text.endsWith('\n') ? '' : lineEnd;
  tree.write(file, encode(text + separator + missing.join(lineEnd) + lineEnd));
}
