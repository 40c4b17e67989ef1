/** Rewrites valid PHP that the grammar rejects into PHP that it accepts, of the same length. */
export function maskUnsupportedSyntax(source: string): string {
  // Bytes from 0x80 are letters to PHP, but some are white space or no letter to the grammar.
  return source.replace(/[\x80-\xa0]/g, (byte) => String.fromCharCode(byte.charCodeAt(0) + 0x100));
}
