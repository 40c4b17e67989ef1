import { isUtf8 } from 'node:buffer';

/** The encoding in which PHP source is read and written: one character per byte, whatever the file's own is. */
export const SOURCE_ENCODING = 'latin1';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };

/** Decodes the escapes of a double-quoted string. */
export function decodeEscapes(text: string): string {
  return text.replace(/\\(?:([\\$"])|([nrtvef])|([0-7]{1,3})|x([\da-fA-F]{1,2}))/g, (_, plain, letter, octal, hex) =>
    String(plain ?? ESCAPES[letter] ?? String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex, 16))),
  );
}

/** Text as it stands in PHP source, which is read with one character per byte. */
export function toSource(text: string): string {
  return /[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text;
}

/** The reverse of `toSource`, for paths and messages. Text, and bytes that are not UTF-8, stay as they are. */
export function fromSource(bytes: string): string {
  if (!/[^\0-\x7f]/.test(bytes) || /[^\0-\xff]/.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString() : bytes;
}
