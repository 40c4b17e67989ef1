import { packReadingOf } from './reading.js';

/** Reads a batch in a worker thread. */
export default function readBatch(sources: string[]): Uint8Array[] {
  // A small buffer is a view of a pool, all of which would be sent.
  return sources.map((source) => new Uint8Array(packReadingOf(source)));
}
