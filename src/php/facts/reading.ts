import { parsePhp, PhpSyntaxError } from '../syntax/parser.js';
import type { FileFacts } from './facts.js';
import { readFacts } from './read-facts.js';

/** Why a file has no facts. The message is a clause. */
export interface ReadError {
  line: number;
  message: string;
}

/** The facts and the syntax tree of a source, or why it has none. */
export type Reading = { facts: FileFacts; cells: Int32Array } | { error: ReadError };

const LENGTH_BYTES = 4;

/** Reads a source into bytes, as threads and the cache pass it on: the length of some JSON, that JSON, and the tree. */
export function packReadingOf(source: string): Buffer {
  try {
    const root = parsePhp(source);
    return pack({ facts: readFacts(root) }, root.tree.cells);
  } catch (error) {
    if (error instanceof PhpSyntaxError) return pack({ error: { line: error.line, message: error.message } });
    if (error instanceof RangeError) return pack({ error: { line: 1, message: 'an expression is nested too deeply' } });
    throw error;
  }
}

function pack(data: { facts: FileFacts } | { error: ReadError }, cells: Int32Array = new Int32Array()): Buffer {
  const json = Buffer.from(JSON.stringify(data));
  // Padded, so that the numbers after it can mostly be used where they lie.
  const padding = Buffer.alloc(-json.length & 3, ' ');
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(json.length + padding.length);
  return Buffer.concat([length, json, padding, new Uint8Array(cells.buffer)]);
}

export function unpackReading(packed: Uint8Array): Reading {
  const bytes = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  const jsonEnd = LENGTH_BYTES + bytes.readUInt32LE();
  const data = JSON.parse(bytes.toString('utf8', LENGTH_BYTES, jsonEnd)) as { facts: FileFacts } | { error: ReadError };
  const numbers = bytes.byteOffset % 4 === 0 ? bytes.subarray(jsonEnd) : new Uint8Array(bytes.subarray(jsonEnd));
  const cells = new Int32Array(numbers.buffer, numbers.byteOffset, numbers.length / 4);
  return 'error' in data ? data : { facts: data.facts, cells };
}
