import { isUtf8 } from 'node:buffer';
import { unescape } from './syntax/nodes.js';

/** The pattern of a quoted PHP string. */
export const STRING_LITERAL = String.raw`'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"`;

/** The value of a quoted string, unless it interpolates. */
export function valueOfLiteral(literal: string): string | undefined {
  const inner = literal.slice(1, -1);
  if (literal.startsWith("'")) return inner.replace(/\\(['\\])/g, '$1');
  return inner.replace(/\\[^]/g, '').includes('$') ? undefined : unescape(inner);
}

/** Text as it stands in PHP source, which is read with one character per byte. */
export function toSource(text: string): string {
  return /[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text;
}

/** The reverse of `toSource`, for paths and messages. Bytes that are not UTF-8 stay as they are. */
export function fromSource(bytes: string): string {
  if (!/[^\0-\x7f]/.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString() : bytes;
}
